namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>An edge or a loop with a direction: +1 along it, -1 against it.</summary>
internal readonly record struct Signed(int Index, int Sign)
{
    public Signed Times(int sign) => new(Index, Sign * sign);
}

/// <summary>For each vertex of a multigraph, the edges that leave it.</summary>
internal sealed class Adjacency(int vertices, (int From, int To)[] ends)
{
    private readonly SignedLists leaving = new(vertices, ends.SelectMany((end, edge) => new[] { (end.From, new Signed(edge, 1)), (end.To, new Signed(edge, -1)) }));

    public int Vertices => vertices;

    [MethodImpl(Inline)]
    public ReadOnlySpan<Signed> Leaving(int vertex) => leaving[vertex];

    [MethodImpl(Inline)]
    public int Origin(Signed step) => step.Sign > 0 ? ends[step.Index].From : ends[step.Index].To;

    [MethodImpl(Inline)]
    public int Destination(Signed step) => step.Sign > 0 ? ends[step.Index].To : ends[step.Index].From;

    /// <summary>A breadth-first spanning forest: the step that reaches each vertex, parents first.</summary>
    /// <param name="roots">Where it starts.</param>
    /// <param name="isLastResort">The edges that it takes only to what it cannot reach otherwise.</param>
    public List<Signed> Tree(IEnumerable<int> roots, Predicate<int>? isLastResort = null)
    {
        bool[] reached = new bool[Vertices];
        Queue<int> queue = new(roots);
        foreach (int root in queue)
        {
            reached[root] = true;
        }

        List<Signed> steps = [];
        Queue<Signed> putOff = [];
        void Take(Signed step)
        {
            if (!reached[Destination(step)])
            {
                reached[Destination(step)] = true;
                steps.Add(step);
                queue.Enqueue(Destination(step));
            }
        }

        while (queue.Count + putOff.Count > 0)
        {
            if (!queue.TryDequeue(out int vertex))
            {
                Take(putOff.Dequeue());
                continue;
            }

            foreach (Signed step in Leaving(vertex))
            {
                if (isLastResort?.Invoke(step.Index) == true)
                {
                    putOff.Enqueue(step);
                }
                else
                {
                    Take(step);
                }
            }
        }

        return steps;
    }
}
