using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>The header of a sheet and the rows below it, with the decimal marks that they show.</summary>
internal sealed partial class Table
{
    private const int MaxRowsBeforeHeader = 30;

    private readonly Sheet sheet;

    private Table(Sheet sheet, SheetRow header)
    {
        this.sheet = sheet;
        Place = new(sheet.File, header.Line);
        Header = header.Cells;
        List<SheetRow> rows = [.. sheet.Rows.Where(row => row.Line > header.Line && !row.Cells.SequenceEqual(header.Cells))];
        if (rows is [var units, ..] && IsRowOfUnits(units, header))
        {
            Header = [.. header.Cells.Select((name, column) => units[column] is "" || units[column] == name ? name : $"{name} ({units[column].Trim('(', ')', '[', ']')})")];
            rows.RemoveAt(0);
        }

        Rows = rows;
    }

    /// <summary>Of the header.</summary>
    public Place Place { get; }

    public string[] Header { get; }

    public IReadOnlyList<SheetRow> Rows { get; }

    /// <summary>A header in lower case, without brackets or anything but letters.</summary>
    public static string NameOf(string header) =>
        header.Length > 100 ? "" : NotLetters().Replace(Bracketed().Replace(header, ""), "").ToLowerInvariant();

    /// <summary>"mm" from "Diameter (mm)" or "diameter_mm". Whatever else stands in brackets is passed on, to be refused and not ignored.</summary>
    public static string UnitOf(string header) =>
        UnitWord().Match(header) is { Success: true } word ? word.Groups[1].Value : Bracketed().Match(header).Value.Trim('(', ')', '[', ']', ' ');

    /// <summary>The sheets of a CSV file or a workbook.</summary>
    public static IReadOnlyList<Sheet> Open(string path, InputLog log)
    {
        byte[] bytes = TextFile.ReadBytes(path, log);
        return TextFile.IsWorkbook(bytes) ? WorkbookSheets.Read(path, bytes, log) : [.. CsvSheets.Read(TextFile.Decode(path, bytes, log))];
    }

    /// <summary>The table whose header passes a test; null if there is none.</summary>
    /// <param name="sheets">A file's sheets.</param>
    /// <param name="isHeader">The test.</param>
    /// <param name="howToChoose">What to tell a user whose workbook has several.</param>
    /// <param name="log">Takes that error.</param>
    public static Table? Find(IReadOnlyList<Sheet> sheets, Predicate<string[]> isHeader, string howToChoose, InputLog log)
    {
        IEnumerable<Table> tables =
            from sheet in sheets
            let header = sheet.Rows.Take(MaxRowsBeforeHeader).FirstOrDefault(row => isHeader(row.Cells))
            where header is not null
            select new Table(sheet, header);
        Table[] found = [.. sheets is [{ Separator: not null }, ..] ? tables.Take(1) : tables];
        return found.Length <= 1 ? found.FirstOrDefault()
            : throw log.Fatal(found[1].Place, $"the sheets {InputLog.List(found.Select(table => table.sheet.Name!))} each have such a table; {howToChoose}");
    }

    public static InputException NoHeader(string path, IReadOnlyList<Sheet> sheets, string wanted, InputLog log)
    {
        string start = string.Join(' ', sheets.Take(1).SelectMany(sheet => sheet.Rows.Take(1)).SelectMany(row => row.Cells));
        return log.Fatal(new(path, 1), $"no header row names the columns ({wanted}); the file starts with {InputLog.Quote(start)}");
    }

    public Place PlaceOf(SheetRow row) => new(sheet.File, row.Line);

    /// <summary>The rows that have any of some columns, as cells by key. Empty cells are left out.</summary>
    public List<Dictionary<string, Cell>> Read(IReadOnlyDictionary<string, int> columns, InputLog log)
    {
        // A column that does not show its own decimal mark is taken to have that of the others.
        char? fileMark = ProvenMarks(columns.Values) is [char only] ? only : null;
        Dictionary<int, char?> marks = columns.Values.Distinct().ToDictionary(column => column, column => ProvenMarks([column]) is [char own] ? own : fileMark);
        string[] units = [.. Header.Select(UnitOf)];
        Cell CellOf(SheetRow row, int column)
        {
            bool hasPoint = row.IsNumber.ElementAtOrDefault(column);
            char? mark = hasPoint ? '.' : marks[column] ?? (sheet.Separator == ',' && !row[column].Contains(',') ? '.' : null);
            return new(PlaceOf(row), row[column], mark, units[column]);
        }

        List<Dictionary<string, Cell>> table = [];
        foreach (SheetRow row in Rows)
        {
            if (sheet.Separator is char separator && row.Cells.Skip(Header.Length).Any(cell => cell.Length > 0))
            {
                string text = InputLog.Quote(string.Join(separator, row.Cells));
                log.Error(PlaceOf(row), $"the row has more cells than the header; put quotes around a value with '{separator}', in {text}");
            }
            else if (columns.Any(column => row[column.Value].Length > 0))
            {
                table.Add(columns.Where(column => row[column.Value].Length > 0).ToDictionary(column => column.Key, column => CellOf(row, column.Value)));
            }
        }

        if (Rows.FirstOrDefault(row => row.IsHidden) is { } hidden)
        {
            log.Warn(PlaceOf(hidden), $"hidden rows are read like the others, and there are {Rows.Count(row => row.IsHidden)}");
        }

        return table;
    }

    private static bool IsRowOfUnits(SheetRow row, SheetRow header) =>
        header.Cells.Length > 1
        && !row.Cells.Any(cell => cell.Any(char.IsDigit))
        && row.Cells.Any(cell => PerLength().IsMatch(cell) || UnitWord().IsMatch($"({cell})"));

    [GeneratedRegex(@"(?:/|per)[\s_]*(m|met(?:er|re)|km|ft|foot|lf)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex PerLength();

    [GeneratedRegex(@"(?<=[\s_(\[/]|pressure|diameter)(?<!kg/|kgf/|N/|m/|ft/|[(\[][0-9.,]+\s)(mm|cm|m|met(?:er|re)s|in|inch|inches|ft|feet|psig?|kpa|mpa|barg?|atm)\.?[)\]\s]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"[(\[].*")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\P{L}")]
    private static partial Regex NotLetters();

    private char[] ProvenMarks(IEnumerable<int> columns) =>
    [
        .. (from row in Rows
            from column in columns
            where !row.IsNumber.ElementAtOrDefault(column)
            select NumberText.ProvenMark(NumberText.Split(row[column])?.Digits)).OfType<char>().Distinct(),
    ];
}
