namespace Wdn.Fast;

/// <summary>Edges of one chain that one pass treats together, turned so that the first loop runs along them.</summary>
internal sealed record Strand(Signed[] Edges, Signed[] Loops);

/// <summary>
/// Where each edge and vertex lives in a solver's lane memory. A looped pipe has a record of its scaled flow, loss and
/// coefficients; other edges have only a loss.
/// </summary>
internal sealed class LaneLayout
{
    public const int ScaledFlow = 0, Loss = 1, Scale = 2, Parameters = 3;

    public LaneLayout(HydraulicPlan plan)
    {
        List<Edge> edges = plan.Graph.Edges;
        var loopsOf = new Signed[edges.Count][];
        Array.Fill(loopsOf, []);
        List<Strand> strands = [];
        foreach (Chain chain in plan.Chains)
        {
            int turn = chain.Loops[0].Sign;
            chain.Edges.ForEach(step => loopsOf[step.Index] = [.. chain.Loops.Select(loop => loop.Times(step.Sign))]);
            strands.Add(new([.. chain.Edges.Where(step => edges[step.Index].Kind == EdgeKind.Pipe).Select(step => step.Times(turn))], [.. chain.Loops.Select(loop => loop.Times(turn))]));
        }

        // Like strands side by side make the passes' branches predictable.
        Strands = [.. strands.Where(strand => strand.Edges.Length > 0).OrderBy(strand => strand.Edges.Length)];
        LoopedPipes = [.. Strands.SelectMany(strand => strand.Edges)];
        LoopsOf = loopsOf;
        Bridges = [.. plan.Tree.Select(step => step.Index).Where(edge => edges[edge].Kind == EdgeKind.Pipe && loopsOf[edge].Length == 0)];
        Switches = [.. Enumerable.Range(0, edges.Count).Where(edge => edges[edge].Kind != EdgeKind.Pipe).OrderBy(edge => edges[edge].Kind)];
        RecordLength = Scale + plan.Law.CoefficientCount;
        FirstBridge = LoopedPipes.Length * RecordLength;
        FirstSwitch = FirstBridge + Bridges.Length;
        LossOf = new Signed[edges.Count];
        foreach ((int position, Signed pipe) in LoopedPipes.Index())
        {
            LossOf[pipe.Index] = new(position * RecordLength + Loss, pipe.Sign);
        }

        foreach ((int position, int edge) in Bridges.Concat(Switches).Index())
        {
            LossOf[edge] = new(FirstBridge + position, 1);
        }

        Sources = [.. Enumerable.Range(0, plan.Adjacency.Vertices).Where(vertex => plan.Graph.FixedHeads[vertex] is not null)];
        HeadOf = [.. Enumerable.Repeat(-1, plan.Adjacency.Vertices)];
        foreach ((int slot, int vertex) in Sources.Concat(plan.Tree.Select(plan.Adjacency.Destination)).Index())
        {
            HeadOf[vertex] = slot;
        }
    }

    public Strand[] Strands { get; }

    /// <summary>The pipe edges in loops, in the order of their records.</summary>
    public Signed[] LoopedPipes { get; }

    /// <summary>The pipe edges in no loop. Their flow is fixed, so their loss is a table over the sizes.</summary>
    public int[] Bridges { get; }

    /// <summary>The gates, then the devices and emitters.</summary>
    public int[] Switches { get; }

    /// <summary>For each edge, the loops that run through it.</summary>
    public Signed[][] LoopsOf { get; }

    public int RecordLength { get; }

    public int FirstBridge { get; }

    public int FirstSwitch { get; }

    public int EdgeSlots => FirstSwitch + Switches.Length;

    /// <summary>For each edge, the slot of its loss and the direction in which it is kept.</summary>
    public Signed[] LossOf { get; }

    /// <summary>The vertices with a fixed head, which take the first head slots.</summary>
    public int[] Sources { get; }

    /// <summary>For each vertex, the slot of its head; -1 if it is cut off for good.</summary>
    public int[] HeadOf { get; }
}
