using System.Globalization;

namespace Wdn.Fast.Results.Text;

/// <summary>How figures are shown to people. A missing one is a dash.</summary>
internal static class Show
{
    public static string Whole(double? value) => Fixed(value, 0);

    public static string Fixed(double? value, int decimals) => value is double number && double.IsFinite(number) ? number.ToString($"N{decimals}") : "-";

    public static string Cost(double? value) => Fixed(value, value % 1 == 0 ? 0 : 2);

    /// <summary>A sign stands before the amount, and a code after it. A currency without a smaller coin has no decimals.</summary>
    public static string Money(double? value, string? currency)
    {
        string amount = currency is "¥" or "JPY" or "₩" or "KRW" or "₫" or "VND" or "CLP" or "RWF" ? Whole(value) : Cost(value);
        return currency switch
        {
            null or "" => amount,
            "EUR" => $"€{amount}",
            "GBP" => $"£{amount}",
            "₽" or "₫" or "₴" => $"{amount} {currency}",
            _ when char.GetUnicodeCategory(currency[^1]) == UnicodeCategory.CurrencySymbol => currency + amount,
            _ => $"{amount} {currency}",
        };
    }

    /// <summary>Hours and minutes from the start of a period, with any seconds.</summary>
    public static string Time(long seconds) => $"{seconds / 3600}:{seconds / 60 % 60:00}{(seconds % 60 == 0 ? "" : $":{seconds % 60:00}")}";

    public static string Hours(long seconds) => $"{seconds / 3600.0:0.####}";

    public static string Percent(double fraction) => $"{100 * fraction:0}%";

    /// <summary>A percentage that is rounded down, so that only all is 100.</summary>
    public static string Share(double fraction) => $"{Math.Floor(1000 * fraction + 1e-9) / 10:#,0.0}%";

    public static string Share(double? fraction) => fraction is double known ? Share(known) : "";

    /// <summary>Three significant digits.</summary>
    public static string Short(double? value) =>
        value is not double number || !double.IsFinite(number) ? "-"
        : number == 0 ? "0"
        : Math.Abs(number) < 1e-4 ? number.ToString("0.0e0")
        : Fixed(number, Math.Max(0, 2 - (int)Math.Floor(Math.Log10(Math.Abs(number)))));

    /// <summary>Three significant digits, in thousands or millions.</summary>
    public static string Rate(double? value) => value switch
    {
        >= 999_500 => $"{Short(value / 1e6)} M",
        >= 999.5 => $"{Short(value / 1e3)} k",
        _ => Short(value),
    };

    public static double Significant(double value, int digits) => double.Parse(value.ToString($"G{digits}"));

    /// <summary>A name that is safe in a path.</summary>
    public static string Slug(string name) =>
        string.Join('-', string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : ' ')).ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Text from a file must not steer the terminal.</summary>
    public static string Printable(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;

    public static string LinkKind(LinkKind kind) => kind <= Fast.LinkKind.Pump ? $"{kind}".ToLowerInvariant() : $"{kind}".ToUpperInvariant();

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A clause as a sentence of its own.</summary>
    public static string Sentence(string clause) => $"{char.ToUpperInvariant(clause[0])}{clause[1..]}.";
}
