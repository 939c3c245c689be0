using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Reads a table whose first column names a node or a pipe, and whose others say something of it.</summary>
internal static class KeyedTable
{
    /// <summary>A network has no more nodes, and a design no more pipes.</summary>
    public const int MostRows = Network.MaxNodes;

    private const string AnyId = "^(id|name|label)$";

    public static readonly TableColumn Node = new("node", "^node(id)?$", "^(junction|node)s?(id|name|label|no|number)?$|^(id|name|n|no)(junction|node)$", AnyId, "^(id|name)?nos?$");

    public static readonly TableColumn Pipe = new("pipe", "^pipe(id)?$", "^(pipe|link)s?(id|name|label|no|number)?$|^(id|name|n|no)(pipe|link)$", AnyId);

    /// <summary>The rows as cells by key. The header must name the first column and at least one other.</summary>
    /// <param name="path">A CSV file or a workbook.</param>
    /// <param name="columns">What to look for.</param>
    /// <param name="log">Takes the faults, and a note of the columns.</param>
    /// <param name="isId">Whether a text is an ID of the network.</param>
    /// <param name="suspect">A pattern for headers that look as if they should be read, and are warned of if not.</param>
    /// <param name="mostRows">Below the header.</param>
    public static List<Dictionary<string, Cell>> Read(string path, TableColumn[] columns, InputLog log, Predicate<string>? isId = null, string? suspect = null, int mostRows = MostRows)
    {
        IReadOnlyList<Sheet> sheets = Table.Open(path, mostRows, log);
        bool IsHeader(string[] header) => Locate(header, columns) is { Count: > 1 } found && found.ContainsKey(columns[0].Key);
        Table table = Table.Find(sheets, IsHeader, mostRows, "keep only one", log)
            ?? throw Table.NoHeader(path, sheets, string.Join(", ", columns.Select(column => column.Key)), log);

        Dictionary<string, int> taken = Choose(table, columns, log);
        IEnumerable<int> unused = Enumerable.Range(0, table.Header.Length).Except(taken.Values);
        foreach (int column in unused.Where(column => suspect is not null && Regex.IsMatch(NameOf(table.Header[column]), suspect)))
        {
            string wanted = string.Join(" and ", columns.Skip(1).Select(other => other.Key));
            log.Warn(table.Place, $"column {InputLog.Quote(table.Header[column])} is not read; the values are taken from columns named {wanted}");
        }

        return WithoutTotals(table, taken[columns[0].Key], isId, log).Read(taken, log);
    }

    /// <summary>The IDs in a file: a column that a header names, or a plain list with one to a line.</summary>
    public static IEnumerable<Cell> ReadIds(string path, TableColumn column, Predicate<string> isId, InputLog log)
    {
        IReadOnlyList<Sheet> sheets = Table.Open(path, MostRows, log);

        // Under a wrong separator a row is one long cell, so those that split it are tried first.
        Sheet[] widestFirst = [.. sheets.OrderByDescending(sheet => sheet.Rows.Take(30).Any(row => row.Cells.Length > 1))];
        if (Table.Find(widestFirst, header => !Array.TrueForAll(header, isId) && Locate(header, [column]).Count > 0, MostRows, "keep only one", log) is { } table)
        {
            Dictionary<string, int> taken = Choose(table, [column], log);
            return WithoutTotals(table, taken[column.Key], isId, log).Read(taken, log).Select(row => row[column.Key]);
        }

        Sheet list = widestFirst[0];
        return list.Rows.All(row => row.Cells.Skip(1).All(cell => cell.Length == 0))
            ? list.Rows.Select(row => new Cell(new(list.File, row.Line), row[0], null))
            : throw Table.NoHeader(path, sheets, column.Key, log);
    }

    /// <summary>An ID as a cell holds it. Our own CSV files put an apostrophe before one that looks like a formula.</summary>
    public static bool TryFind(Dictionary<string, int> known, string id, out int index) =>
        known.TryGetValue(id, out index) || (id.StartsWith('\'') && known.TryGetValue(id[1..], out index));

    private static Table WithoutTotals(Table table, int idColumn, Predicate<string>? isId, InputLog log) =>
        table.WithoutTotals(row => isId?.Invoke(row[idColumn]) == true, log);

    /// <summary>A header such as "Required (L/s)" says what it is of by its unit alone.</summary>
    private static string NameOf(string header)
    {
        string name = Table.NameOf(header);
        if (name is not ("required" or "needed" or "available" or "residual" or "minrequired"))
        {
            return name;
        }

        string unit = Table.UnitOf(header);
        return name + (Units.FlowNamed(unit) is not null ? "flow" : new Units("LPS").PressureNamed(unit) is not null ? "pressure" : "");
    }

    /// <summary>The column for each key that has one. A note names them, unless the header is nothing but those keys.</summary>
    private static Dictionary<string, int> Choose(Table table, TableColumn[] columns, InputLog log)
    {
        Dictionary<string, int[]> found = Locate(table.Header, columns);
        foreach ((string key, int[] hits) in found.Where(column => column.Value.Length > 1))
        {
            string choices = $"{InputLog.Quote(table.Header[hits[0]])} or {InputLog.Quote(table.Header[hits[1]])}";
            log.Error(table.Place, $"the {key} could be column {choices}; name the right one '{key}', and delete the other");
        }

        Dictionary<string, int> taken = columns.Where(column => found.ContainsKey(column.Key)).ToDictionary(column => column.Key, column => found[column.Key][0]);
        if (!table.Header.All(header => header.Length == 0 || taken.ContainsKey(header)))
        {
            table.NoteColumns(taken.Select(column => $"{column.Key} from {InputLog.Quote(table.Header[column.Value])}"), taken.Values, log);
        }

        return taken;
    }

    private static Dictionary<string, int[]> Locate(string[] header, TableColumn[] columns)
    {
        string[] names = [.. header.Select(NameOf)];
        Dictionary<string, int[]> found = [];

        // The first column has the loosest patterns, so it chooses last.
        foreach (TableColumn column in columns.Reverse())
        {
            int[] hits = column.Among([.. Enumerable.Range(0, names.Length).Except(found.Values.SelectMany(taken => taken))], names);
            if (hits.Length > 0)
            {
                found[column.Key] = hits;
            }
        }

        return found;
    }
}
