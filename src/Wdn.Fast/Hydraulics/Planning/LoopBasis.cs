namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>
/// Finds independent loops that are short, because the fewer loops share a chain, the sparser the matrix is.
/// <para>
/// Each chain outside a spanning tree closes one loop, by the shortest way back. Loops that overlap by more than half are
/// then subtracted from each other. A chain that can shut is kept in one loop where possible. Its stiffness then stands on
/// the matrix's diagonal alone, where it costs no digits.
/// </para>
/// <para>
/// An outlet at a bound is as stiff, but a way to a source for each would fill the matrix. So its loop comes back
/// through the nearest outlet before it. The network's own loops are closed first, without any outlet, and so keep their digits.
/// </para>
/// </summary>
internal sealed class LoopBasis
{
    private const int ShorteningPasses = 8;

    private readonly List<Chain> chains;
    private readonly Adjacency graph;
    private readonly List<List<Signed>> loops = [];
    private readonly bool[] canShut;
    private readonly bool[] isOutlet;
    private readonly bool[] usable;
    private readonly int[] visitedBy;
    private readonly Signed[] arrival;

    private LoopBasis(List<Chain> chains, bool[] canShut, bool[] isOutlet, int vertices)
    {
        this.canShut = canShut;
        this.isOutlet = isOutlet;
        this.chains = chains;
        graph = new(vertices, [.. chains.Select(chain => (chain.From, chain.To))]);
        usable = new bool[chains.Count];
        visitedBy = new int[vertices];
        arrival = new Signed[vertices];
    }

    /// <summary>Fills in each chain's loops and returns their number.</summary>
    public static int Assign(List<Chain> chains, bool[] canShut, bool[] isOutlet, int vertices, int root)
    {
        var basis = new LoopBasis(chains, canShut, isOutlet, vertices);
        basis.CloseChords(root);
        for (int pass = 0, shortened = 1; pass < ShorteningPasses && shortened > 0; pass++)
        {
            shortened = Enumerable.Range(0, basis.loops.Count).Count(basis.Shorten);
        }

        return basis.loops.Count;
    }

    /// <summary>Closes each chord, nearest the root first, by the shortest path over the tree and the chords before it.</summary>
    private void CloseChords(int root)
    {
        int[] rank = new int[graph.Vertices];

        // Each outlet is made a loop from the root to itself here, which no tree takes.
        var pipework = new Adjacency(graph.Vertices, [.. chains.Select((chain, index) => isOutlet[index] ? (root, root) : (chain.From, chain.To))]);
        foreach ((int position, Signed step) in pipework.Tree([root], chain => canShut[chain]).Index())
        {
            usable[step.Index] = true;
            rank[graph.Destination(step)] = position + 1;
        }

        int Depth(int chain) => Math.Max(rank[chains[chain].From], rank[chains[chain].To]);
        int[] chords = [.. Enumerable.Range(0, chains.Count).Where(chain => !usable[chain]).OrderBy(chain => (isOutlet[chain], canShut[chain])).ThenBy(Depth)];
        foreach (int chord in chords)
        {
            // Searching from the end far from the root keeps the root, which may have very many chains, for last.
            var first = new Signed(chord, rank[chains[chord].To] >= rank[chains[chord].From] ? 1 : -1);
            loops.Add([]);
            Replace(loops.Count - 1, [first, .. ShortestPath(graph.Destination(first), graph.Origin(first))]);
            usable[chord] = !canShut[chord];
        }
    }

    private List<Signed> ShortestPath(int start, int goal)
    {
        int search = visitedBy[start] = loops.Count;
        Queue<int> queue = new([start]);
        while (visitedBy[goal] != search)
        {
            foreach (Signed step in graph.Leaving(queue.Dequeue()))
            {
                int next = graph.Destination(step);
                if (usable[step.Index] && visitedBy[next] != search)
                {
                    visitedBy[next] = search;
                    arrival[next] = step;
                    queue.Enqueue(next);
                }
            }
        }

        List<Signed> path = [];
        for (int vertex = goal; vertex != start; vertex = graph.Origin(arrival[vertex]))
        {
            path.Add(arrival[vertex]);
        }

        return path;
    }

    /// <summary>Subtracts a loop that lies more than half on this one, which leaves a shorter loop and the basis whole.</summary>
    private bool Shorten(int loop)
    {
        Dictionary<int, (int Count, int Agreement)> overlaps = [];
        foreach (Signed step in loops[loop])
        {
            foreach (Signed other in chains[step.Index].Loops.Where(other => other.Index != loop))
            {
                (int count, int agreement) = overlaps.GetValueOrDefault(other.Index);
                overlaps[other.Index] = (count + 1, agreement + step.Sign * other.Sign);
            }
        }

        int best = -1;
        int bestGain = 0;
        foreach ((int other, (int count, int agreement)) in overlaps)
        {
            int gain = 2 * count - loops[other].Count;
            if (Math.Abs(agreement) == count && gain > bestGain && !Spreads(other, loop))
            {
                best = other;
                bestGain = gain;
            }
        }

        if (best >= 0)
        {
            IEnumerable<Signed> both = loops[loop].Concat(loops[best].Select(step => step.Times(-Math.Sign(overlaps[best].Agreement))));
            Replace(loop, [.. both.GroupBy(step => step.Index).Where(steps => steps.Count() == 1).Select(steps => steps.First())]);
        }

        return best >= 0;
    }

    /// <summary>Whether subtracting one loop from another would give that one a further chain that can shut, or its first outlet.</summary>
    private bool Spreads(int subtracted, int loop)
    {
        bool HasOutlet(int each) => loops[each].Exists(step => isOutlet[step.Index]);
        bool IsNew(Signed step) => !chains[step.Index].Loops.Exists(through => through.Index == loop);
        return loops[subtracted].Exists(step => canShut[step.Index] && IsNew(step)) || (HasOutlet(subtracted) && !HasOutlet(loop));
    }

    private void Replace(int loop, List<Signed> steps)
    {
        loops[loop].ForEach(step => chains[step.Index].Loops.Remove(new(loop, step.Sign)));
        steps.ForEach(step => chains[step.Index].Loops.Add(new(loop, step.Sign)));
        loops[loop] = steps;
    }
}
