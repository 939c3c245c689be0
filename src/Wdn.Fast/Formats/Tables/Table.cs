using System.Text;
using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>The header of a sheet and the rows below it, with the decimal marks that they show.</summary>
internal sealed partial class Table
{
    private const int MaxRowsBeforeHeader = 30;

    /// <summary>Files that are not Unicode are tried in these code pages too: Russian and Chinese.</summary>
    private static readonly int[] OtherCodePages = [1251, 936];

    private readonly Sheet sheet;

    private Table(Sheet sheet, Place place, string[] header, IReadOnlyList<SheetRow> rows)
    {
        this.sheet = sheet;
        Place = place;
        Header = header;
        Rows = rows;
    }

    /// <summary>Of the header.</summary>
    public Place Place { get; }

    public string[] Header { get; }

    public IReadOnlyList<SheetRow> Rows { get; }

    /// <summary>A header in English and in lower case, without accents, brackets or anything but letters.</summary>
    public static string NameOf(string header) => header.Length > 100 ? "" : HeaderWords.InEnglish(Bracketed().Replace(WithoutLastUnit(header), ""));

    /// <summary>"mm" from "Diameter (mm)" or "diameter_mm". Whatever else stands in brackets is passed on, to be refused and not ignored.</summary>
    public static string UnitOf(string header)
    {
        string plain = UnitWords.Plain(header);
        return (FlowUnitWord().Match(plain) is { Success: true } flow ? flow : UnitWord().Match(plain)) is { Success: true } word
            ? word.Groups[1].Value
            : Bracketed().Match(plain).Value.Trim('(', ')', '[', ']', ' ');
    }

    /// <summary>The sheets of a CSV file or a workbook.</summary>
    /// <param name="path">The file.</param>
    /// <param name="mostRows">Below the header. A file that is far past this is refused before its cells are read.</param>
    /// <param name="log">Takes the faults.</param>
    public static IReadOnlyList<Sheet> Open(string path, int mostRows, InputLog log)
    {
        int tooMany = mostRows + MaxRowsBeforeHeader + 2;
        byte[] bytes = TextFile.ReadBytes(path, log);
        List<Sheet> sheets = TextFile.IsWorkbook(bytes) ? WorkbookSheets.Read(path, bytes, tooMany, log) : [.. CsvSheets.Read(Decode(path, bytes, log), tooMany)];
        return sheets.TrueForAll(each => each.Count >= tooMany) ? throw TooLong(new(path), mostRows, log) : sheets;
    }

    /// <summary>The table whose header passes a test; null if there is none.</summary>
    /// <param name="sheets">A file's sheets.</param>
    /// <param name="isHeader">The test.</param>
    /// <param name="mostRows">Below the header.</param>
    /// <param name="howToChoose">What to tell a user whose workbook has several.</param>
    /// <param name="log">Takes those errors.</param>
    public static Table? Find(IReadOnlyList<Sheet> sheets, Predicate<string[]> isHeader, int mostRows, string howToChoose, InputLog log)
    {
        IEnumerable<Table> tables =
            from sheet in sheets
            let header = sheet.Rows.Take(MaxRowsBeforeHeader).Index().FirstOrDefault(row => isHeader(row.Item.Cells))
            where header.Item is not null
            select sheet.Count - header.Index - 1 > mostRows ? throw TooLong(new(sheet.File, header.Item.Line), mostRows, log) : Below(sheet, header.Item);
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

    /// <summary>The same place in the file, with its cells arranged otherwise.</summary>
    public Table With(string[] header, IEnumerable<SheetRow> rows) => new(sheet, Place, header, [.. rows]);

    /// <summary>Leaves out the rows that are totals, with a note.</summary>
    /// <param name="isItem">Whether a row is of a node or a pipe, which may be called anything.</param>
    /// <param name="log">Takes the note.</param>
    public Table WithoutTotals(Predicate<SheetRow> isItem, InputLog log)
    {
        HashSet<SheetRow> totals = [.. TotalRows.Among(Rows).Where(row => !isItem(row))];
        if (totals.Count > 0)
        {
            log.Note(PlaceOf(totals.First()), totals.Count == 1 ? "this row is a total, and is skipped" : $"this row and {totals.Count - 1} more are totals, and are skipped");
        }

        return With(Header, Rows.Where(row => !totals.Contains(row)));
    }

    /// <summary>Says which columns were taken for what, and which were not.</summary>
    public void NoteColumns(IEnumerable<string> uses, IEnumerable<int> taken, InputLog log)
    {
        string[] unread = [.. Enumerable.Range(0, Header.Length).Except(taken).Select(column => Header[column]).Where(header => header.Length > 0)];
        log.Note(Place, string.Join(", ", uses) + (unread.Length > 0 ? $"; not read: {InputLog.List(unread)}" : ""));
    }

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

    /// <summary>Russian headers give their unit after a comma, and not in brackets.</summary>
    private static string WithoutLastUnit(string header) =>
        header.LastIndexOf(',') is > 0 and int comma && UnitOf(header[comma..]) is { Length: > 0 } unit && UnitWords.Plain(header[(comma + 1)..]).Trim() == unit ? header[..comma] : header;

    private static InputException TooLong(Place place, int mostRows, InputLog log) => log.Fatal(place, $"the table has more than the limit of {mostRows} rows");

    /// <summary>A spreadsheet on Windows saves in the system's code page. The words of a header show which that was.</summary>
    private static TextFile Decode(string path, byte[] bytes, InputLog log)
    {
        const int Start = 4096;
        bool isUnknown = log.CodePage is null && !TextFile.IsUnicode(bytes);
        bool Fits(int page) => HeaderWords.HasOtherScript(CodePagesEncodingProvider.Instance.GetEncoding(page)!.GetString(bytes, 0, Math.Min(Start, bytes.Length)));
        if (isUnknown && Array.Find(OtherCodePages, Fits) is > 0 and int codePage)
        {
            log.Note(new(path), $"its header shows it to be in code page {codePage}; if the model's IDs are in that too, give --code-page {codePage}");
            return TextFile.Decode(path, bytes, new() { CodePage = codePage });
        }

        return TextFile.Decode(path, bytes, log);
    }

    private static Table Below(Sheet sheet, SheetRow header)
    {
        List<SheetRow> rows = [.. sheet.Rows.Where(row => row.Line > header.Line && !row.Cells.SequenceEqual(header.Cells))];
        string[] names = header.Cells;
        if (rows is [var units, ..] && IsRowOfUnits(units, header))
        {
            names = [.. names.Select((name, column) => units[column] is "" or "-" || units[column] == name ? name : $"{name} ({units[column].Trim('(', ')', '[', ']')})")];
            rows.RemoveAt(0);
        }

        return new(sheet, new(sheet.File, header.Line), names, rows);
    }

    private static bool IsRowOfUnits(SheetRow row, SheetRow header) =>
        header.Cells.Length > 1
        && !row.Cells.Any(cell => cell.Any(char.IsDigit) && !FlowUnitWord().IsMatch($"({UnitWords.Plain(cell)})"))
        && row.Cells.Select(UnitWords.Plain).Any(cell => PerLength().IsMatch(cell) || UnitWord().IsMatch($"({cell})") || FlowUnitWord().IsMatch($"({cell})"));

    [GeneratedRegex(@"(?:/|per)[\s_]*(m|met(?:er|re)|km|ft|foot|lf)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex PerLength();

    [GeneratedRegex(@"(?<=[\s_(\[/,]|pressure|diameter)(?<!kg/|kgf/|N/|m/|ft/|[(\[][0-9.,]+\s)(mm|cm|m|met(?:er|re)s|in|inch|inches|ft|feet|psig?|kpa|mpa|barg?|atm)\.?[)\]\s]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitWord();

    [GeneratedRegex(@"(?<=[\s_(\[,])(l/s|lps|l/min|lpm|m[3³]/[hds]|cm[hd]|gpm|cfs|mgd|m/s|ft/s|m/km)[)\]\s]*$", RegexOptions.IgnoreCase)]
    private static partial Regex FlowUnitWord();

    [GeneratedRegex(@"[(\[（].*")]
    private static partial Regex Bracketed();

    private char[] ProvenMarks(IEnumerable<int> columns) =>
    [
        .. (from row in Rows
            from column in columns
            where !row.IsNumber.ElementAtOrDefault(column)
            select NumberText.ProvenMark(NumberText.Split(row[column])?.Digits)).OfType<char>().Distinct(),
    ];
}
