using System.Buffers;
using nietras.SeparatedValues;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Splits a spreadsheet's export into cells.</summary>
internal static class CsvSheets
{
    private static readonly SearchValues<char> Blanks = SearchValues.Create(";\t,| \"\r\n");

    /// <summary>The file under each separator that it may use, the least likely to occur by chance first.</summary>
    /// <param name="file">The file.</param>
    /// <param name="mostCounted">Its lines are not counted past this.</param>
    public static IEnumerable<Sheet> Read(TextFile file, int mostCounted)
    {
        int count = CountLines(file.Text, mostCounted);
        return ";\t,|".Select(separator => new Sheet(file.Path, Rows(file.Text, separator)) { Separator = separator, Count = count });
    }

    /// <summary>Those that are neither empty nor comments.</summary>
    private static int CountLines(ReadOnlySpan<char> text, int most)
    {
        int count = 0;
        while (count < most && text.IndexOfAnyExcept(Blanks) is >= 0 and int start)
        {
            text = text[start..];
            count += text.StartsWith("# ") ? 0 : 1;
            text = text.IndexOfAny('\r', '\n') is >= 0 and int end ? text[end..] : [];
        }

        return count;
    }

    private static IEnumerable<SheetRow> Rows(string text, char separator)
    {
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .FromText(text.Contains('"') ? WithInchMarks(text, separator) : text);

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
