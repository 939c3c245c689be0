using System.Globalization;
using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats;

/// <summary>Reads numbers as people and spreadsheets write them, and refuses those that could mean two things.</summary>
internal static partial class NumberText
{
    /// <summary>No quantity of a water network comes near this, and products of larger ones overflow.</summary>
    private const double Largest = 1e15;

    public static string Write(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static bool TryPlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) <= Largest;

    /// <summary>The same, with a decimal comma allowed in place of the point.</summary>
    public static bool TryWithComma(string text, out double value) => TryPlain(text.Replace(',', '.'), out value);

    /// <summary>The hours in "6", "6.5", "6:30" or "6:30:00"; NaN for anything else.</summary>
    public static double Hours(string text)
    {
        string[] parts = text.Replace(',', '.').Split(':');
        double hours = 0;
        for (int part = 0; part < parts.Length; part++)
        {
            hours += part < 3 && TryPlain(parts[part], out double value) && value >= 0 ? value / Math.Pow(60, part) : double.NaN;
        }

        return hours;
    }

    /// <summary>Parts "€ 1.234,50 /m" into its digits and the words around them; null if it holds no single number.</summary>
    public static (string Digits, string Words)? Split(string text)
    {
        Match match = text.Length < 100 ? Quantity().Match(text.Replace('\u2212', '-')) : Match.Empty;
        string digits = string.Concat(match.Groups["digits"].Value.Where(letter => !char.IsWhiteSpace(letter) && letter is not ('\'' or '\u2019')));
        return match.Success ? (match.Groups["sign"].Value + digits, UnitWords.Plain((match.Groups["before"].Value + match.Groups["after"].Value).Trim())) : null;
    }

    /// <summary>The decimal mark that these digits prove; null for "12" and for "1,234".</summary>
    public static char? ProvenMark(ReadOnlySpan<char> digits)
    {
        int last = digits.LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return null;
        }

        char mark = digits[last];
        return digits.Count(mark) > 1 ? Other(mark) : digits.Contains(Other(mark)) || !Grouped().IsMatch(digits) ? mark : null;
    }

    /// <summary>The mark in digits such as "2.125", if as thousands they would be more than some value; otherwise null.</summary>
    public static char? DecimalMarkBelow(string digits, double? most)
    {
        int mark = digits.AsSpan().IndexOfAny('.', ',');
        return mark >= 0 && TryPlain(digits.Remove(mark, 1), out double thousands) && Math.Abs(thousands) > most ? digits[mark] : null;
    }

    /// <summary>A text such as 2 1/2" or 2½", with its number as a decimal; null if it has no such fraction.</summary>
    public static string? WithoutFraction(string text)
    {
        string spelt = text.Length < 100 ? text.Replace("½", " 1/2", StringComparison.Ordinal).Replace("¼", " 1/4", StringComparison.Ordinal).Replace("¾", " 3/4", StringComparison.Ordinal) : "";
        if (!spelt.Contains('/') || Fraction().Match(spelt) is not { Success: true } match)
        {
            return null;
        }

        double Part(string name) => TryPlain(match.Groups[name].ValueSpan, out double value) ? value : 0;
        return Part("above") < Part("below") ? $"{Write(Part("whole") + Part("above") / Part("below"))} {match.Groups["after"].Value}" : null;
    }

    /// <summary>Reads digits, given the decimal mark that the rest of the file uses. Returns the fault, or null.</summary>
    public static string? Read(string digits, char? fileMark, out double value)
    {
        value = 0;
        char? mark = ProvenMark(digits) ?? fileMark;
        if (mark is null && digits.AsSpan().ContainsAny('.', ','))
        {
            string decimals = digits.Replace(',', '.');
            return $"is ambiguous: write {decimals}0 for a decimal, or {decimals.Replace(".", "", StringComparison.Ordinal)} for thousands";
        }

        char point = mark ?? '.';
        string[] parts = digits.Split(point);
        bool wellGrouped = !digits.Contains(Other(point)) || (Grouped().IsMatch(parts[0]) && !parts[1..].Any(part => part.Contains(Other(point))));
        string plain = digits.Replace($"{Other(point)}", "", StringComparison.Ordinal).Replace(point, '.');
        return wellGrouped && TryPlain(plain, out value) ? null : "is not a number";
    }

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    [GeneratedRegex(@"^\s*(?:(?<whole>[0-9]{1,2})[\s.-]+)?(?<above>[0-9]{1,2})/(?<below>2|4|8|16)\s*(?<after>[^0-9]*)$")]
    private static partial Regex Fraction();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,][0-9]{2})*([.,][0-9]{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^\s*(?<sign>[-+]?)(?<before>(?:[\p{L}\p{Sc}⌀]+(?:\.(?=\s))?)?)\s*(?<digits>[-+]?[.,]?[0-9](?:[0-9.,]|[\s'\u2019](?=[0-9]{3}(?![0-9])))*(?:[eE][-+]?[0-9]+)?)(?<after>[^0-9]*|\s*mH2O\s*|\s*[mм]3/\p{L}+\s*)$")]
    private static partial Regex Quantity();
}
