namespace Wdn.Fast;

/// <summary>An edge or a loop with a direction: +1 along it, -1 against it.</summary>
internal readonly record struct Signed(int Index, int Sign)
{
    public Signed Times(int sign) => new(Index, Sign * sign);
}

/// <summary>For each vertex of a multigraph, the edges that leave it.</summary>
internal sealed class Adjacency
{
    private readonly int[] first;
    private readonly Signed[] leaving;
    private readonly (int From, int To)[] ends;

    public Adjacency(int vertices, (int From, int To)[] ends)
    {
        this.ends = ends;
        first = new int[vertices + 1];
        foreach ((int from, int to) in ends)
        {
            first[from]++;
            first[to]++;
        }

        for (int vertex = 0; vertex < vertices; vertex++)
        {
            first[vertex + 1] += first[vertex];
        }

        leaving = new Signed[2 * ends.Length];
        for (int edge = ends.Length - 1; edge >= 0; edge--)
        {
            leaving[--first[ends[edge].To]] = new(edge, -1);
            leaving[--first[ends[edge].From]] = new(edge, 1);
        }
    }

    public int Vertices => first.Length - 1;

    public ReadOnlySpan<Signed> Leaving(int vertex) => leaving.AsSpan(first[vertex]..first[vertex + 1]);

    public int Origin(Signed step) => step.Sign > 0 ? ends[step.Index].From : ends[step.Index].To;

    public int Destination(Signed step) => Origin(step.Times(-1));

    /// <summary>A breadth-first spanning forest: the step that reaches each vertex, parents first.</summary>
    public List<Signed> Tree(IEnumerable<int> roots)
    {
        bool[] reached = new bool[Vertices];
        Queue<int> queue = new(roots);
        foreach (int root in queue)
        {
            reached[root] = true;
        }

        List<Signed> steps = [];
        while (queue.TryDequeue(out int vertex))
        {
            foreach (Signed step in Leaving(vertex))
            {
                if (!reached[Destination(step)])
                {
                    reached[Destination(step)] = true;
                    steps.Add(step);
                    queue.Enqueue(Destination(step));
                }
            }
        }

        return steps;
    }
}
