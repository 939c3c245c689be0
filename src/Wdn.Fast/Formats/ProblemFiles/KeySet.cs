using System.Text.Json;
using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>The keys of a problem file, or of one of its groups or loads. Command-line options arrive as the same keys.</summary>
/// <param name="place">Where the object starts.</param>
/// <param name="items">Its members by their known keys.</param>
/// <param name="log">Takes the faults of their values.</param>
internal sealed class KeySet(Place place, Dictionary<string, JsonItem> items, InputLog log)
{
    public Place Place => place;

    public JsonItem? this[string key] => items.GetValueOrDefault(key);

    /// <summary>The path of the file that a value names. One in a file is relative to it, and may come from Windows: backslashes, and any letter case.</summary>
    public static string PathOf(JsonItem item, string key, InputLog log)
    {
        if (item.Place.Line == 0)
        {
            return item.Text;
        }

        string file = Path.Combine(Path.GetDirectoryName(item.Place.File) ?? "", item.Text.Replace('\\', '/').Replace('\0', ' '));
        string folder = Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".";
        if (!File.Exists(file) && Directory.Exists(folder))
        {
            IEnumerable<string> alike = Directory.EnumerateFiles(folder).Where(other => Path.GetFileName(other).Equals(Path.GetFileName(file), StringComparison.OrdinalIgnoreCase));
            file = alike.ToArray() is [string only] ? only : file;
        }

        return item.Kind == JsonTokenType.String && File.Exists(file)
            ? file
            : throw log.Fatal(item.Place, $"'{key}' names {InputLog.Quote(item.Text)}, but there is no such file beside the problem file");
    }

    public bool Has(string key) => items.ContainsKey(key);

    public Cell? Cell(string key) => this[key]?.ToCell();

    /// <summary>These keys, and those of some others that they leave open.</summary>
    public KeySet Over(KeySet defaults, IEnumerable<string> inherited)
    {
        Dictionary<string, JsonItem> merged = new(items);
        foreach (string key in inherited.Where(defaults.Has))
        {
            merged.TryAdd(key, defaults[key]!);
        }

        return new(place, merged, log);
    }

    public bool? Flag(string key)
    {
        string? word = Word(key, "true", "false");
        return word is null ? null : word == "true";
    }

    /// <summary>One of some words, in any letter case; null if the key is missing or faulty.</summary>
    public string? Word(string key, params string[] choices) => this[key] is { } item ? WordOf(item, key, choices) : null;

    public string? WordOf(JsonItem item, string key, params string[] choices)
    {
        string? word = choices.FirstOrDefault(choice => choice.Equals(item.Text.Trim(), StringComparison.OrdinalIgnoreCase));
        if (word is null)
        {
            log.Error(item.Place, $"{key} is {string.Join(" or ", choices.Select(choice => $"'{choice}'"))}, not {InputLog.Quote(item.Text)}");
        }

        return word;
    }

    /// <summary>A list's items, or a single value as a list of one.</summary>
    public IReadOnlyList<JsonItem> OneOrMany(string key) => this[key] is not { } item ? [] : item.IsArray ? item.Children : [item];

    /// <summary>The objects of a list, or a single one.</summary>
    public List<KeySet> Objects(string key, string[] known)
    {
        foreach (JsonItem entry in OneOrMany(key).Where(entry => !entry.IsObject))
        {
            log.Error(entry.Place, $"each entry of '{key}' is an object with {string.Join(", ", known)}, not {InputLog.Quote(entry.Text)}");
        }

        return [.. OneOrMany(key).Where(entry => entry.IsObject).Select(entry => new KeySet(entry.Place, entry.Members(known, log), log))];
    }

    /// <summary>A list of objects as rows of cells.</summary>
    public List<Dictionary<string, Cell>> Rows(string key, string[] known) =>
        [.. Objects(key, known).Select(entry => known.Where(entry.Has).ToDictionary(name => name, name => entry.Cell(name)!)).Where(row => row.Count > 0)];

    /// <summary>The rows of a table of a node and one value, which may also be an object from the one to the other.</summary>
    public IEnumerable<Dictionary<string, Cell>> ByNode(string key, TableColumn[] columns, Chooser junctions, string suspect) => this[key] is { IsObject: true } map
        ? map.Children.Select(item => new Dictionary<string, Cell> { [columns[0].Key] = new(item.Place, item.Key, null), [columns[1].Key] = item.ToCell() })
        : Table(key, columns, junctions, suspect);

    /// <summary>The rows of a table, which is a list of objects or the name of a file.</summary>
    public List<Dictionary<string, Cell>> Table(string key, TableColumn[] columns, Chooser ids, string suspect) =>
        this[key] is { IsArray: false, IsObject: false } file
            ? KeyedTable.Read(PathOf(file, key, log), columns, log, ids.Knows, suspect)
            : Rows(key, [.. columns.Select(column => column.Key)]);
}
