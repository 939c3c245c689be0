using System.Text;
using nietras.SeparatedValues;

namespace Wdn.Fast.Results.Text;

internal static class CsvText
{
    /// <summary>Strings are users' text and stay text; other cells are numbers, or empty.</summary>
    /// <param name="headers">The columns.</param>
    /// <param name="rows">The cells.</param>
    /// <param name="forSpreadsheets">Adds the byte-order mark without which Excel does not read UTF-8.</param>
    public static byte[] Write(string[] headers, IEnumerable<object?[]> rows, bool forSpreadsheets = true)
    {
        using SepWriter writer = Sep.New(',').Writer(options => options with { Escape = true }).ToText();
        writer.Header.Add(headers);
        foreach (object?[] cells in rows)
        {
            using SepWriter.Row row = writer.NewRow();
            for (int column = 0; column < headers.Length; column++)
            {
                row[headers[column]].Set(cells[column] is string text ? Inert(text) : $"{cells[column]}".AsSpan());
            }
        }

        // Sep writes the header with the first row.
        string table = writer.ToString() is { Length: > 0 } written ? written : string.Join(',', headers) + Environment.NewLine;
        return [.. forSpreadsheets ? Encoding.UTF8.Preamble : [], .. Encoding.UTF8.GetBytes(table)];
    }

    /// <summary>A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.</summary>
    private static string Inert(string text) => text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
}
