namespace Wdn.Fast.Reference;

/// <summary>A symmetric positive definite system with a fixed pattern, solved by LLᵀ in minimum-degree order.</summary>
internal sealed class SparseCholesky
{
    private readonly int[] order;
    private readonly int[] position;
    private readonly int[][] rows;
    private readonly double[][] values;
    private readonly double[] diagonal;
    private readonly double[] assembled;

    public SparseCholesky(int size, IEnumerable<(int, int)> couplings)
    {
        HashSet<int>[] graph = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
        foreach ((int a, int b) in couplings)
        {
            graph[a].Add(b);
            graph[b].Add(a);
        }

        var waiting = new SortedSet<(int Degree, int Unknown)>(graph.Select((others, unknown) => (others.Count, unknown)));
        order = new int[size];
        position = new int[size];
        for (int step = 0; step < size; step++)
        {
            int pivot = order[step] = waiting.Min.Unknown;
            position[pivot] = step;
            waiting.Remove(waiting.Min);
            foreach (int other in graph[pivot])
            {
                waiting.Remove((graph[other].Count, other));
                graph[other].UnionWith(graph[pivot]);
                graph[other].ExceptWith([other, pivot]);
                waiting.Add((graph[other].Count, other));
            }
        }

        rows = [.. order.Select(pivot => graph[pivot].Select(other => position[other]).Order().ToArray())];
        values = [.. rows.Select(column => new double[column.Length])];
        diagonal = new double[size];
        assembled = new double[size];
    }

    public void Clear()
    {
        Array.Clear(diagonal);
        Array.ForEach(values, column => Array.Clear(column));
    }

    public void Add(int first, int second, double value)
    {
        int column = Math.Min(position[first], position[second]);
        int row = Math.Max(position[first], position[second]);
        if (column == row)
        {
            diagonal[column] += value;
        }
        else
        {
            values[column][Array.IndexOf(rows[column], row)] += value;
        }
    }

    /// <summary>Factors the matrix, and replaces the right-hand side by the solution.</summary>
    public void Solve(double[] x)
    {
        diagonal.CopyTo(assembled, 0);
        for (int column = 0; column < order.Length; column++)
        {
            int[] below = rows[column];
            double[] entries = values[column];
            double pivot = diagonal[column] = Math.Sqrt(Math.Max(diagonal[column], 1e-15 * assembled[column]));
            double solved = x[order[column]] /= pivot;
            for (int i = 0; i < below.Length; i++)
            {
                entries[i] /= pivot;
                x[order[below[i]]] -= entries[i] * solved;
            }

            for (int i = 0; i < below.Length; i++)
            {
                diagonal[below[i]] -= entries[i] * entries[i];
                int[] targetRows = rows[below[i]];
                double[] target = values[below[i]];
                for (int j = i + 1, at = 0; j < below.Length; j++)
                {
                    while (targetRows[at] != below[j])
                    {
                        at++;
                    }

                    target[at] -= entries[i] * entries[j];
                }
            }
        }

        for (int column = order.Length - 1; column >= 0; column--)
        {
            double sum = x[order[column]];
            for (int i = 0; i < rows[column].Length; i++)
            {
                sum -= values[column][i] * x[order[rows[column][i]]];
            }

            x[order[column]] = sum / diagonal[column];
        }
    }
}
