using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>A column to look for.</summary>
/// <param name="Key">Its key in a problem file.</param>
/// <param name="Headers">Patterns for its header's <see cref="Table.NameOf">name</see>, from the most to the least specific.</param>
internal sealed record TableColumn(string Key, params string[] Headers)
{
    /// <summary>Those of some columns that match the most specific pattern that any does.</summary>
    public int[] Among(IEnumerable<int> columns, string[] names) =>
        Headers.Select(pattern => columns.Where(column => Regex.IsMatch(names[column], pattern)).ToArray()).FirstOrDefault(hits => hits.Length > 0) ?? [];
}
