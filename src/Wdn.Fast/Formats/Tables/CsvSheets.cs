using nietras.SeparatedValues;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Splits a spreadsheet's export into cells.</summary>
internal static class CsvSheets
{
    /// <summary>The file under each separator that it may use, the least likely to occur by chance first.</summary>
    public static IEnumerable<Sheet> Read(TextFile file) =>
        ";\t,|".Select(separator => new Sheet(file.Path, Rows(file.Text, separator)) { Separator = separator });

    private static IEnumerable<SheetRow> Rows(string text, char separator)
    {
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(WithInchMarks(text, separator));

        // Without a header, Sep's own LineNumberFrom is one too high for the first row.
        for (int line = 1; reader.MoveNext(); line = reader.Current.LineNumberToExcl)
        {
            string[] cells = new string[reader.Current.ColCount];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = reader.Current[column].ToString().Trim();
            }

            if (cells.Any(cell => cell.Length > 0) && !cells[0].StartsWith("# ", StringComparison.Ordinal))
            {
                yield return new(line, cells);
            }
        }
    }

    /// <summary>A quote inside a cell that did not start with one is an inch mark, but Sep would read on to the next quote.</summary>
    private static string WithInchMarks(string text, char separator)
    {
        char[] letters = text.ToCharArray();
        bool atStart = true, isQuoted = false, inQuotes = false;
        foreach (ref char letter in letters.AsSpan())
        {
            isQuoted = atStart ? letter == '"' : isQuoted;
            inQuotes ^= isQuoted && letter == '"';
            atStart = !inQuotes && (letter == separator || letter is '\r' or '\n' || (atStart && letter == ' '));
            letter = letter == '"' && !isQuoted ? '\u2033' : letter;
        }

        return new(letters);
    }
}
