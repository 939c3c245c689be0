namespace Wdn.Fast.Formats.Inp;

/// <summary>The nodes or the links read so far, by ID.</summary>
internal sealed class InpTable<T>(string kind)
{
    private readonly Dictionary<string, int> indices = [];

    public List<T> Items { get; } = [];

    public List<int> Lines { get; } = [];

    public T this[int index]
    {
        get => Items[index];
        set => Items[index] = value;
    }

    public void Add(InpRow row, T item)
    {
        if (indices.TryAdd(row[0], Items.Count))
        {
            Items.Add(item);
            Lines.Add(row.Line);
        }
        else
        {
            row.Error($"{kind} {InputLog.Quote(row[0])} is also defined on line {Lines[indices[row[0]]]}");
        }
    }

    public int? Find(string id) => indices.TryGetValue(id, out int index) ? index : null;

    /// <summary>The index of the item that the field names; null after an error.</summary>
    public int? Require(InpRow row, int field)
    {
        int? index = Find(row[field]);
        if (index is null)
        {
            row.Error($"{kind} {InputLog.Quote(row[field])} is not defined");
        }

        return index;
    }
}
