namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>Edges of one chain that one pass treats together, turned so that the first loop runs along them.</summary>
internal sealed record Series(Signed[] Edges, Signed[] Loops);

/// <summary>The independent loops of a flow graph, numbered in the order of elimination, and each edge's part in them.</summary>
internal sealed class LoopPlan
{
    public LoopPlan(FlowGraph graph, SupplyTree tree)
    {
        IReadOnlyList<Edge> edges = graph.Edges;
        Chains = FindChains(graph, out int loops);
        List<Chain> chains = Chains.FindAll(chain => chain.Loops.Count > 0);
        Elimination = Renumber(chains, loops);
        LoopsOf = LoopsOfEdges(chains, edges.Count);

        // Like series side by side make the passes' branches predictable, and those of one loop share the cache.
        IEnumerable<Series> allSeries = chains.Select(chain => PipesOf(chain, edges)).Where(series => series.Edges.Length > 0);
        Pairs = [.. Enumerable.Range(0, edges.Count).Where(edge => edges[edge].IsPair)];
        IEnumerable<Series> pairsAlone = Pairs.Where(edge => LoopsOf[edge].Length == 0).Select(edge => new Series([new(edge, 1)], []));
        PipeSeries = [.. pairsAlone, .. allSeries.OrderBy(series => series.Edges.Length).ThenBy(series => series.Loops[0].Index)];
        LoopedPipes = [.. PipeSeries.SelectMany(series => series.Edges)];
        Bridges = [.. tree.Steps.Select(step => step.Index).Where(edge => edges[edge] is { Kind: EdgeKind.Pipe, IsPair: false } && LoopsOf[edge].Length == 0)];
        StatusEdges = [.. Enumerable.Range(0, edges.Count).Where(edge => edges[edge].Kind != EdgeKind.Pipe).OrderBy(edge => edges[edge].Kind)];
        OptionalPipes = [.. StatusEdges.Where(edge => edges[edge].Kind == EdgeKind.OptionalPipe)];
        DeviceEdges = [.. StatusEdges.Where(edge => edges[edge].Kind == EdgeKind.Device)];
        Outlets = StatusEdges[(OptionalPipes.Length + DeviceEdges.Length)..];
        AllSeries = [.. PipeSeries, .. StatusEdges.Select(edge => new Series([new(edge, 1)], LoopsOf[edge]))];
        SeriesOf = new Signed[edges.Count];
        foreach ((int index, Series series) in AllSeries.Index())
        {
            Array.ForEach(series.Edges, edge => SeriesOf[edge.Index] = edge with { Index = index });
        }
    }

    /// <summary>Those in loops, and those on the way to a PRV or PSV, which is a chain by itself. All sources are one vertex, after the last.</summary>
    public List<Chain> Chains { get; }

    /// <summary>For each edge but the bridges, its series and its direction there.</summary>
    public Signed[] SeriesOf { get; }

    public Elimination Elimination { get; }

    /// <summary>For each edge, the loops that run through it.</summary>
    public Signed[][] LoopsOf { get; }

    public Series[] PipeSeries { get; }

    /// <summary>The pipes' series, and then one for each edge with a status.</summary>
    public Series[] AllSeries { get; }

    /// <summary>The edges that are pairs. Each is a small loop in itself, so it counts as looped wherever it lies.</summary>
    public int[] Pairs { get; }

    /// <summary>The pipe edges in loops, series by series.</summary>
    public Signed[] LoopedPipes { get; }

    /// <summary>The pipe edges in no loop, whose flow the demands fix.</summary>
    public int[] Bridges { get; }

    /// <summary>The optional pipes, then the devices, and then the outlets by their kinds.</summary>
    public int[] StatusEdges { get; }

    public int[] OptionalPipes { get; }

    public int[] DeviceEdges { get; }

    public int[] Outlets { get; }

    private static List<Chain> FindChains(FlowGraph graph, out int loops)
    {
        // With the sources merged into one root, a path between two of them is a loop like any other.
        int root = graph.Vertices;
        int Merged(int vertex) => graph.IsFixed(vertex) ? root : vertex;
        var merged = new Adjacency(root + 1, [.. graph.Edges.Select(edge => (Merged(edge.From), Merged(edge.To)))]);
        HashSet<int> branchNodes = [root, .. graph.Edges.Where(graph.MayRegulate).SelectMany(valve => (int[])[Merged(valve.From), Merged(valve.To)])];
        List<Chain> chains = ChainFinder.Find(merged, graph.Edges.Count, branchNodes);

        bool[] canShut = [.. chains.Select(chain => chain.Edges.Exists(step => graph.CanShut(step.Index)))];
        bool[] isOutlet = [.. chains.Select(chain => chain.Edges.Exists(step => graph.IsBoundedOutlet(step.Index)))];
        loops = LoopBasis.Assign(chains, canShut, isOutlet, root + 1, root);
        return chains;
    }

    /// <summary>Orders the loops for a sparse factor, and gives each chain its loops by their new numbers, rising.</summary>
    private static Elimination Renumber(List<Chain> chains, int loops)
    {
        HashSet<int>[] coupled = [.. Enumerable.Range(0, loops).Select(_ => new HashSet<int>())];
        foreach (Chain chain in chains)
        {
            foreach (Signed loop in chain.Loops)
            {
                coupled[loop.Index].UnionWith(chain.Loops.Select(other => other.Index));
                coupled[loop.Index].Remove(loop.Index);
            }
        }

        var elimination = new Elimination([.. coupled.Select(others => others.Order().ToArray())]);
        foreach (List<Signed> members in chains.Select(chain => chain.Loops))
        {
            for (int member = 0; member < members.Count; member++)
            {
                members[member] = members[member] with { Index = elimination.Position[members[member].Index] };
            }

            members.Sort((first, second) => first.Index.CompareTo(second.Index));
        }

        return elimination;
    }

    private static Signed[][] LoopsOfEdges(List<Chain> chains, int edges)
    {
        var loopsOf = new Signed[edges][];
        Array.Fill(loopsOf, []);
        foreach (Chain chain in chains)
        {
            foreach (Signed step in chain.Edges)
            {
                loopsOf[step.Index] = [.. chain.Loops.Select(loop => loop.Times(step.Sign))];
            }
        }

        return loopsOf;
    }

    private static Series PipesOf(Chain chain, IReadOnlyList<Edge> edges)
    {
        int turn = chain.Loops[0].Sign;
        IEnumerable<Signed> pipes = chain.Edges.Where(step => edges[step.Index].Kind == EdgeKind.Pipe);
        return new([.. pipes.Select(step => step.Times(turn))], [.. chain.Loops.Select(loop => loop.Times(turn))]);
    }
}
