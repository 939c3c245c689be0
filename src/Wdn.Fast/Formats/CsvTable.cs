using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Wdn.Fast.Formats;

/// <summary>A column to look for.</summary>
/// <param name="Key">Its key in a problem file.</param>
/// <param name="Headers">Patterns for its header, from the most to the least specific.</param>
internal sealed record CsvColumn(string Key, params string[] Headers);

/// <summary>Finds a table in a spreadsheet's export: its separator, its header row and its decimal mark.</summary>
internal static partial class CsvTable
{
    private const int MaxRowsBeforeHeader = 30;

    /// <summary>Rows with the first column and at least one other, as cells by column key. Empty cells are left out.</summary>
    public static List<Dictionary<string, Cell>> Read(TextFile file, CsvColumn[] columns, InputLog log)
    {
        foreach (char separator in ";\t,|")
        {
            foreach ((int line, string[] header) in Rows(file.Text, separator).Take(MaxRowsBeforeHeader))
            {
                if (header.Length > 1 && Locate(header, columns, new(file.Path, line), log) is { } positions)
                {
                    List<(int Line, string[] Cells)> rows = [.. Rows(file.Text, separator).Where(row => row.Line > line)];
                    if (rows is [var (_, units), ..] && !units.Any(cell => cell.Any(char.IsDigit)) && units.Any(cell => PerLength().IsMatch(cell) || UnitWord().IsMatch($"({cell})")))
                    {
                        return ToCells(file.Path, rows[1..], [.. header.Select((name, column) => $"{name} ({units.ElementAtOrDefault(column)})")], positions, separator, log);
                    }

                    return ToCells(file.Path, rows, header, positions, separator, log);
                }
            }
        }

        string wanted = string.Join(", ", columns.Select(column => column.Key));
        throw log.Fatal(new(file.Path, 1), $"no header row names the columns ({wanted}); the file starts with {InputLog.Quote(file.Text.AsSpan(0, Math.Min(60, file.Text.Length)))}");
    }

    private static IEnumerable<(int Line, string[] Cells)> Rows(string text, char separator)
    {
        using SepReader reader = Sep.New(separator).Reader(o => o with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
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
                yield return (line, cells);
            }
        }
    }

    /// <summary>A quote inside a cell that did not start with one is an inch mark, but Sep would read on to the next quote.</summary>
    private static string WithInchMarks(string text, char separator)
    {
        char[] letters = text.ToCharArray();
        bool atStart = true;
        bool isQuoted = false;
        bool inQuotes = false;
        foreach (ref char letter in letters.AsSpan())
        {
            isQuoted = atStart ? letter == '"' : isQuoted;
            inQuotes ^= isQuoted && letter == '"';
            atStart = !inQuotes && (letter == separator || letter is '\r' or '\n' || (atStart && letter == ' '));
            letter = letter == '"' && !isQuoted ? '\u2033' : letter;
        }

        return new(letters);
    }

    private static Dictionary<string, int>? Locate(string[] header, CsvColumn[] columns, Place place, InputLog log)
    {
        string[] names = [.. header.Select(cell => cell.Length > 100 ? "" : NotLetters().Replace(Bracketed().Replace(cell, ""), "").ToLowerInvariant())];
        Dictionary<string, int[]> found = [];

        // The first column has the loosest patterns, so it chooses last.
        foreach (CsvColumn column in columns.Reverse())
        {
            IEnumerable<int> free = Enumerable.Range(0, names.Length).Except(found.Values.SelectMany(taken => taken));
            if (column.Headers.Select(pattern => free.Where(index => Regex.IsMatch(names[index], pattern)).ToArray()).FirstOrDefault(hits => hits.Length > 0) is { } hits)
            {
                found[column.Key] = hits;
            }
        }

        if (!found.ContainsKey(columns[0].Key) || found.Count < 2)
        {
            return null;
        }

        foreach ((string key, int[] hits) in found.Where(column => column.Value.Length > 1))
        {
            log.Error(place, $"the {key} could be column {InputLog.Quote(header[hits[0]])} or {InputLog.Quote(header[hits[1]])}; name only the right one '{key}'");
        }

        bool wantsPressures = columns.Any(column => column.Key.EndsWith("Pressure", StringComparison.Ordinal));
        foreach (int unused in Enumerable.Range(0, names.Length).Except(found.Values.SelectMany(taken => taken)).Where(index => wantsPressures && Regex.IsMatch(names[index], "pressure|head|hgl")))
        {
            log.Warn(place, $"column {InputLog.Quote(header[unused])} is not read; the limits are in columns named minPressure and maxPressure");
        }

        return found.ToDictionary(column => column.Key, column => column.Value[0]);
    }

    private static List<Dictionary<string, Cell>> ToCells(
        string path, List<(int Line, string[] Cells)> rows, string[] header, Dictionary<string, int> positions, char separator, InputLog log)
    {
        char[] Marks(IEnumerable<int> columns) =>
        [
            .. rows.SelectMany(row => columns.Select(column => NumberText.Split(row.Cells.ElementAtOrDefault(column) ?? "")))
                .Select(number => NumberText.ProvenMark(number?.Digits)).OfType<char>().Distinct(),
        ];

        char? fileMark = Marks(positions.Values) is [char only] ? only : null;
        Dictionary<int, char?> marks = positions.Values.ToDictionary(column => column, column => Marks([column]) is [char own] ? own : fileMark);
        Dictionary<string, string> units = positions.ToDictionary(column => column.Key, column => column.Key == "cost" ? CostUnit(header[column.Value]) : HeaderUnit(header[column.Value]));
        List<Dictionary<string, Cell>> table = [];
        foreach ((int line, string[] cells) in rows.Where(row => !row.Cells.SequenceEqual(header)))
        {
            var place = new Place(path, line);
            if (cells.Skip(header.Length).Any(cell => cell.Length > 0))
            {
                log.Error(place, $"the row has more cells than the header; put quotes around a value with '{separator}', in {InputLog.Quote(string.Join(separator, cells))}");
                continue;
            }

            table.Add(positions.Where(column => cells.ElementAtOrDefault(column.Value) is { Length: > 0 }).ToDictionary(column => column.Key, column =>
            {
                string text = cells[column.Value];
                char? mark = marks[column.Value] ?? (separator == ',' && !text.Contains(',') ? '.' : null);
                return new Cell(place, text, mark, units[column.Key]);
            }));
        }

        return [.. table.Where(row => row.Count > 0)];
    }

    /// <summary>"mm" from "Diameter (mm)" or "diameter_mm". Whatever else stands in brackets is passed on, to be refused and not ignored.</summary>
    private static string HeaderUnit(string header) =>
        UnitWord().Match(header) is { Success: true } word ? word.Groups[1].Value : Bracketed().Match(header).Value.Trim('(', ')', '[', ']', ' ');

    /// <summary>"/ft" from "Cost ($/ft)" or "price per foot". A multiple, as in "per 100 m" or "k€", is passed on to be refused.</summary>
    private static string CostUnit(string header) =>
        Multiple().IsMatch(header) ? $"/{header}" : PerLength().Match(header) is { Success: true } per ? "/" + per.Groups[1].Value : "";

    [GeneratedRegex(@"(?:/|per)[\s_]*[0-9]|\b[kM](?:\p{Sc}|EUR|USD)|(?i:thousand|million)|000s?\b|(?:/|\bper)[\s_]*(?i:mile|yd|yard|cm|pipe|piece|each)")]
    private static partial Regex Multiple();

    [GeneratedRegex(@"(?:/|per)[\s_]*(m|met(?:er|re)|km|ft|foot|lf)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex PerLength();

    [GeneratedRegex(@"(?<=[\s_(\[/]|pressure|diameter)(?<!kg/|kgf/|N/)(mm|cm|m|met(?:er|re)s|in|inch|inches|ft|feet|psig?|kpa|mpa|barg?|atm)\.?[)\]\s]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"[(\[].*")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\P{L}")]
    private static partial Regex NotLetters();
}
