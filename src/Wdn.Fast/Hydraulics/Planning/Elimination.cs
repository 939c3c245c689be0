namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>The order in which a symmetric matrix's unknowns are eliminated, and the pattern of its factor.</summary>
internal sealed class Elimination
{
    /// <param name="neighbours">For each unknown, the others that it is coupled to, sorted. Used up.</param>
    public Elimination(int[][] neighbours)
    {
        List<int> order = MinimumDegree(neighbours);

        // Columns at one height of the elimination tree are independent. Side by side, the CPU overlaps them.
        int[] height = new int[order.Count];
        foreach (int pivot in order)
        {
            foreach (int later in neighbours[pivot])
            {
                height[later] = Math.Max(height[later], height[pivot] + 1);
            }
        }

        Updates = neighbours.Sum(column => (long)column.Length * (column.Length + 1) / 2);
        IsSmall = Updates + 10L * order.Count <= 60_000;
        order = IsSmall ? [.. order.OrderBy(pivot => height[pivot]).ThenBy(pivot => neighbours[pivot].Length)] : order;
        Position = new int[order.Count];
        foreach ((int position, int pivot) in order.Index())
        {
            Position[pivot] = position;
        }

        Columns = [.. order.Select(pivot => neighbours[pivot].Select(row => Position[row]).Order().ToArray())];
    }

    /// <summary>For each unknown, its place in the order.</summary>
    public int[] Position { get; }

    /// <summary>For each column of the factor, the rows below the diagonal.</summary>
    public int[][] Columns { get; }

    /// <summary>The multiply-adds of one factorisation.</summary>
    public long Updates { get; }

    /// <summary>Whether code with an instruction for every update is quick to compile, and stays in the cache.</summary>
    public bool IsSmall { get; }

    private static List<int> MinimumDegree(int[][] neighbours)
    {
        var queue = new PriorityQueue<int, (int Degree, int Unknown)>(neighbours.Select((row, unknown) => (unknown, (row.Length, unknown))));
        bool[] eliminated = new bool[neighbours.Length];
        int[] merged = new int[neighbours.Length];
        List<int> order = [];
        while (queue.TryDequeue(out int pivot, out (int Degree, int) queued))
        {
            if (eliminated[pivot] || queued.Degree != neighbours[pivot].Length)
            {
                continue;
            }

            eliminated[pivot] = true;
            order.Add(pivot);
            foreach (int other in neighbours[pivot])
            {
                neighbours[other] = merged[..Union(neighbours[other], neighbours[pivot], pivot, other, merged)];
                queue.Enqueue(other, (neighbours[other].Length, other));
            }
        }

        return order;
    }

    [System.Runtime.CompilerServices.MethodImpl(HotPass)]
    private static int Union(int[] first, int[] second, int without, int norThis, int[] union)
    {
        int count = 0;
        for (int i = 0, j = 0; i < first.Length || j < second.Length;)
        {
            int a = i < first.Length ? first[i] : int.MaxValue, b = j < second.Length ? second[j] : int.MaxValue, next = Math.Min(a, b);
            i = i + (a == next ? 1 : 0);
            j = j + (b == next ? 1 : 0);
            if (next != without && next != norThis)
            {
                union[count++] = next;
            }
        }

        return count;
    }
}
