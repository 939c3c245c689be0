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
        return match.Success ? (match.Groups["sign"].Value + digits, (match.Groups["before"].Value + match.Groups["after"].Value).Trim()) : null;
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

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,][0-9]{2})*([.,][0-9]{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^\s*(?<sign>[-+]?)(?<before>(?:[\p{L}\p{Sc}]+(?:\.(?=\s))?)?)\s*(?<digits>[-+]?[.,]?[0-9](?:[0-9.,]|[\s'\u2019](?=[0-9]{3}(?![0-9])))*(?:[eE][-+]?[0-9]+)?)(?<after>[^0-9]*|\s*mH2O\s*|\s*m3/[hds]\s*)$")]
    private static partial Regex Quantity();
}
