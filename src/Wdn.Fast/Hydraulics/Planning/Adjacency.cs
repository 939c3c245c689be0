using System.Runtime.CompilerServices;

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
