using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Finds the rows of a table that only add up others.</summary>
internal static partial class TotalRows
{
    /// <summary>With fewer rows above it, a row could be their sum by chance.</summary>
    private const int FewestSummed = 3;

    /// <summary>Those that say so in their first cell, and a last row that has nothing but the sums of its columns.</summary>
    public static IEnumerable<SheetRow> Among(IReadOnlyList<SheetRow> rows) =>
        rows.Where(SaysTotal).Concat(rows.Count > FewestSummed && IsSum(rows[^1], rows.SkipLast(1)) ? [rows[^1]] : []);

    /// <summary>A product may be called "Total installed 200 mm", so a label with a figure is no total, unless it is a rate of tax.</summary>
    private static bool SaysTotal(SheetRow row)
    {
        string label = Array.Find(row.Cells, cell => cell.Length > 0) ?? "";
        return MayBeTotal().IsMatch(label) && !Figure().IsMatch(label) && Total().IsMatch(Table.NameOf(label));
    }

    private static bool IsSum(SheetRow last, IEnumerable<SheetRow> above)
    {
        static double Value(string cell) => NumberText.Split(cell) is var (digits, _) && NumberText.Read(digits, '.', out double value) is null ? value : double.NaN;
        int[] filled = [.. Enumerable.Range(0, last.Cells.Length).Where(column => last[column].Length > 0)];
        return filled.All(column => Value(last[column]) is > 0 and double sum && Math.Abs(above.Sum(row => row[column].Length > 0 ? Value(row[column]) : 0) - sum) <= 1e-3 * sum);
    }

    /// <summary>A quick first look, which spares most rows the translation.</summary>
    [GeneratedRegex(@"tot|s[uo]m|gesamt|[^\u0000-\u024F]", RegexOptions.IgnoreCase)]
    private static partial Regex MayBeTotal();

    [GeneratedRegex(@"[0-9](?![0-9.,]*\s*%)")]
    private static partial Regex Figure();

    [GeneratedRegex("^(grand|sub|sous|zwischen|end|price|cost)?(total|sum(s|of.*)?$)")]
    private static partial Regex Total();
}
