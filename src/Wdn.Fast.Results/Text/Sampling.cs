namespace Wdn.Fast.Results.Text;

internal static class Sampling
{
    /// <summary>At most so many items, evenly spaced, with the first and the last.</summary>
    public static IReadOnlyList<T> Evenly<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most ? items : [.. Enumerable.Range(0, most).Select(step => items[(int)((long)step * (items.Count - 1) / (most - 1))])];
}
