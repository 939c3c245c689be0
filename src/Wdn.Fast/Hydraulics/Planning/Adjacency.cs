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

    /// <summary>The edges that lie in no loop. It is Tarjan's depth-first search, with a stack of its own for deep networks.</summary>
    public List<int> Bridges()
    {
        // A vertex's order is when it was first seen, from 1. Its low is the least order that the part beyond it has an edge to.
        int[] order = new int[Vertices], low = new int[Vertices];
        Stack<(int Vertex, int Arrival, int Next)> path = [];
        List<int> bridges = [];
        int seen = 0;
        void Visit(int vertex, int arrival)
        {
            order[vertex] = low[vertex] = ++seen;
            path.Push((vertex, arrival, 0));
        }

        foreach (int start in Enumerable.Range(0, Vertices).Where(vertex => order[vertex] == 0))
        {
            for (Visit(start, -1); path.TryPop(out (int Vertex, int Arrival, int Next) top);)
            {
                if (top.Next < Leaving(top.Vertex).Length)
                {
                    Signed step = Leaving(top.Vertex)[top.Next];
                    int other = Destination(step);
                    path.Push(top with { Next = top.Next + 1 });
                    if (order[other] == 0)
                    {
                        Visit(other, step.Index);
                    }
                    else if (step.Index != top.Arrival)
                    {
                        low[top.Vertex] = Math.Min(low[top.Vertex], order[other]);
                    }
                }
                else if (path.TryPeek(out (int Vertex, int Arrival, int Next) parent))
                {
                    low[parent.Vertex] = Math.Min(low[parent.Vertex], low[top.Vertex]);
                    bridges.AddRange(low[top.Vertex] > order[parent.Vertex] ? [top.Arrival] : []);
                }
            }
        }

        return bridges;
    }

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
