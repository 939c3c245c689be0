using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Reads a table whose first column names a node or a pipe, and whose others say something of it.</summary>
internal static class KeyedTable
{
    public static readonly TableColumn Node =
        new("node", "^node(id)?$", "^(junction|node)(id|name|label|no|number)?$", "^(id|name|label|knoten|noeud|nodo|nudo)$");

    public static readonly TableColumn Pipe =
        new("pipe", "^pipe(id)?$", "^(pipe|link)s?(id|name|label|no|number)?$", "^(id|name|label|rohr|leitung|conduite|tubería|tubo)$");

    /// <summary>The rows as cells by key. The header must name the first column and at least one other.</summary>
    /// <param name="path">A CSV file or a workbook.</param>
    /// <param name="columns">What to look for.</param>
    /// <param name="log">Takes the faults.</param>
    /// <param name="suspect">A pattern for headers that look as if they should be read, and are warned of if not.</param>
    public static List<Dictionary<string, Cell>> Read(string path, TableColumn[] columns, InputLog log, string? suspect = null)
    {
        IReadOnlyList<Sheet> sheets = Table.Open(path, log);
        bool IsHeader(string[] header) => Locate(header, columns) is { Count: > 1 } found && found.ContainsKey(columns[0].Key);
        Table table = Table.Find(sheets, IsHeader, "keep only one", log)
            ?? throw Table.NoHeader(path, sheets, string.Join(", ", columns.Select(column => column.Key)), log);

        Dictionary<string, int[]> found = Locate(table.Header, columns);
        foreach ((string key, int[] hits) in found.Where(column => column.Value.Length > 1))
        {
            string choices = $"{InputLog.Quote(table.Header[hits[0]])} or {InputLog.Quote(table.Header[hits[1]])}";
            log.Error(table.Place, $"the {key} could be column {choices}; name only the right one '{key}'");
        }

        IEnumerable<int> unused = Enumerable.Range(0, table.Header.Length).Except(found.Values.SelectMany(taken => taken));
        foreach (int column in unused.Where(column => suspect is not null && Regex.IsMatch(Table.NameOf(table.Header[column]), suspect)))
        {
            string wanted = string.Join(" and ", columns.Skip(1).Select(other => other.Key));
            log.Warn(table.Place, $"column {InputLog.Quote(table.Header[column])} is not read; the limits are in columns named {wanted}");
        }

        return table.Read(found.ToDictionary(column => column.Key, column => column.Value[0]), log);
    }

    /// <summary>The IDs in a file: a column that a header names, or a plain list with one to a line.</summary>
    public static IEnumerable<Cell> ReadIds(string path, TableColumn column, InputLog log)
    {
        IReadOnlyList<Sheet> sheets = Table.Open(path, log);

        // Under a wrong separator a row is one long cell, so those that split it are tried first.
        Sheet[] widestFirst = [.. sheets.OrderByDescending(sheet => sheet.Rows.Take(30).Any(row => row.Cells.Length > 1))];
        if (Table.Find(widestFirst, header => Locate(header, [column]).Count > 0, "keep only one", log) is { } table)
        {
            int position = Locate(table.Header, [column])[column.Key][0];
            return table.Read(new Dictionary<string, int> { [column.Key] = position }, log).Select(row => row[column.Key]);
        }

        Sheet list = widestFirst[0];
        return list.Rows.All(row => row.Cells.Skip(1).All(cell => cell.Length == 0))
            ? list.Rows.Select(row => new Cell(new(list.File, row.Line), row[0], null))
            : throw Table.NoHeader(path, sheets, column.Key, log);
    }

    /// <summary>An ID as a cell holds it. Our own CSV files put an apostrophe before one that looks like a formula.</summary>
    public static bool TryFind(Dictionary<string, int> known, string id, out int index) =>
        known.TryGetValue(id, out index) || (id.StartsWith('\'') && known.TryGetValue(id[1..], out index));

    private static Dictionary<string, int[]> Locate(string[] header, TableColumn[] columns)
    {
        string[] names = [.. header.Select(Table.NameOf)];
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
