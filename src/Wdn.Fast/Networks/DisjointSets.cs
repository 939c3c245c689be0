namespace Wdn.Fast.Networks;

/// <summary>Union-find over the numbers below a count.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parent = [.. Enumerable.Range(0, count)];

    public int Find(int item)
    {
        while (parent[item] != item)
        {
            item = parent[item] = parent[parent[item]];
        }

        return item;
    }

    /// <summary>Returns false if the two were in one set already.</summary>
    public bool Join(int first, int second)
    {
        first = Find(first);
        second = Find(second);
        parent[first] = second;
        return first != second;
    }
}
