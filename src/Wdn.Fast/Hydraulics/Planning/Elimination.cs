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
        IEnumerable<int> Level(IEnumerable<int> pivots) => pivots.OrderBy(pivot => height[pivot]).ThenBy(pivot => neighbours[pivot].Length);
        order = IsSmall ? [.. Level(order)] : [.. ForTheCache(order, neighbours, Level)];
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

    /// <summary>
    /// Goes depth first through the elimination tree, so that a column's entries are still in the cache when its parent
    /// comes, and columns with the same rows stand together. The twigs of each stretch come first, level by level.
    /// </summary>
    private static IEnumerable<int> ForTheCache(List<int> order, int[][] columns, Func<IEnumerable<int>, IEnumerable<int>> level)
    {
        const int Stretch = 512, LongestTwigColumn = 9;
        int[] position = new int[order.Count];
        foreach ((int index, int pivot) in order.Index())
        {
            position[pivot] = index;
        }

        int Parent(int pivot) => columns[pivot].Length == 0 ? -1 : columns[pivot].MinBy(row => position[row]);
        ILookup<int, int> children = order.ToLookup(Parent);
        bool[] isTwig = new bool[order.Count];
        order.ForEach(pivot => isTwig[pivot] = columns[pivot].Length <= LongestTwigColumn && children[pivot].All(child => isTwig[child]));

        List<int> parentsFirst = [];
        Stack<int> pending = new(children[-1]);
        while (pending.TryPop(out int pivot))
        {
            parentsFirst.Add(pivot);
            foreach (int child in children[pivot])
            {
                pending.Push(child);
            }
        }

        parentsFirst.Reverse();
        return parentsFirst.Chunk(Stretch).SelectMany(pivots => level(pivots.Where(pivot => isTwig[pivot])).Concat(pivots.Where(pivot => !isTwig[pivot])));
    }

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
