using System.Numerics;

namespace Wdn.Fast;

/// <summary>All that is worked out once for a problem: its graph, loops, factorisation and tables. Shared by all threads.</summary>
internal sealed class HydraulicPlan
{
    private readonly Lazy<PlanTables<float>> singleTables;
    private readonly Lazy<PlanTables<double>> doubleTables;

    public HydraulicPlan(Problem problem)
    {
        Problem = problem;
        Law = new(problem.Network, problem.Law);
        Graph = new(problem, Law);
        List<Edge> edges = Graph.Edges;
        int root = Graph.FixedHeads.Count;
        Datum = problem.Network.Nodes.Max(node => node.FixedHead) ?? 0;
        Adjacency = new(root, [.. edges.Select(edge => (edge.From, edge.To))]);
        Tree = Adjacency.Tree(Enumerable.Range(0, Graph.Supplied.Length).Where(node => Graph.FixedHeads[node] is not null))
            .FindAll(step => edges[step.Index].Kind != EdgeKind.Emitter);
        WatchedSteps = PutWatchedStepsFirst();
        TreeFlows = FlowsOnTree();

        // With the sources merged into one root, a path between two of them is a loop like any other.
        int Merged(int vertex) => Graph.FixedHeads[vertex] is null ? vertex : root;
        List<Chain> chains = Fast.Chains.Find(new(root + 1, [.. edges.Select(edge => (Merged(edge.From), Merged(edge.To)))]), edges.Count, root);
        int loops = LoopBasis.Assign(chains, root + 1, root);
        Chains = chains.FindAll(chain => chain.Loops.Count > 0);
        Elimination elimination = OrderLoops(loops);
        Layout = new(this);
        Strand[] strands = [.. Layout.Strands, .. Layout.Switches.Select(edge => new Strand([new(edge, 1)], Layout.LoopsOf[edge]))];
        Factor = new(elimination, [.. strands.Select(strand => strand.Loops)], [.. strands.Select(strand => strand.Edges.Sum(Drive))]);
        Devices = [.. Layout.Switches.Where(edge => edges[edge].Kind != EdgeKind.Gate).Select(edge => new Device(problem.Network, edges[edge]))];
        Prices = new(problem);
        singleTables = new(() => new(this));
        doubleTables = new(() => new(this));
    }

    public Problem Problem { get; }

    public PipeLaw Law { get; }

    public FlowGraph Graph { get; }

    public Adjacency Adjacency { get; }

    /// <summary>The highest source. Heads are kept relative to it, so that altitude costs no digits.</summary>
    public double Datum { get; }

    /// <summary>The step that reaches each junction from a source, parents first.</summary>
    public List<Signed> Tree { get; }

    /// <summary>How many of the tree's first steps lead to the heads that devices and controls look at in every pass.</summary>
    public int WatchedSteps { get; }

    /// <summary>For each edge, its flow if the tree alone met the demands.</summary>
    public double[] TreeFlows { get; }

    /// <summary>The chains that lie in loops. Loops are numbered in the order of elimination.</summary>
    public List<Chain> Chains { get; }

    public FactorPlan Factor { get; }

    public LaneLayout Layout { get; }

    /// <summary>One for each of the last of <see cref="LaneLayout.Switches"/>.</summary>
    public Device[] Devices { get; }

    public Zones Zones => field ??= new(Graph);

    public PriceTable Prices { get; }

    /// <summary>A shut edge is 1e9 times stiffer than a pipe, and a hair-thin pipe nearly so: more than a float's digits span.</summary>
    public bool NeedsDouble => Layout.Switches.Length > 0 || !Tables<float>().IsInRange;

    public PlanTables<T> Tables<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => (PlanTables<T>)(typeof(T) == typeof(float) ? (object)singleTables.Value : doubleTables.Value);

    /// <summary>The head that sources at its ends put across an edge.</summary>
    public double Drive(Signed step) =>
        (Graph.FixedHeads[Adjacency.Origin(step)] - Datum ?? 0) - (Graph.FixedHeads[Adjacency.Destination(step)] - Datum ?? 0);

    /// <summary>The coefficients of a pipe edge at a size. Parallel pipes share a loss, so their 1 / scale adds up.</summary>
    public void Coefficients(Edge edge, int size, Span<double> coefficients)
    {
        // Where its gate is shut a pipe carries nothing, and any real size will do.
        double diameter = Graph.Diameter(edge, 0, size);
        Law.Coefficients(Problem.Network.Links[edge.Links[0]], diameter > 0 ? diameter : 0.1, coefficients);
        if (edge.Links.Count > 1)
        {
            coefficients[0] = 1 / Enumerable.Range(0, edge.Links.Count).Sum(member => Conductance(edge, member, size));
        }
    }

    /// <summary>The part of an edge's flow that one of its links carries.</summary>
    public double Share(Edge edge, int member, int size) => edge.Links.Count == 1 ? 1
        : Conductance(edge, member, size) / Enumerable.Range(0, edge.Links.Count).Sum(other => Conductance(edge, other, size));

    public double VelocityPerFlow(Edge edge, int size) => Graph.Diameter(edge, 0, size) is > 0 and double diameter ? 1 / PipeLaw.Area(diameter) : 0;

    private double Conductance(Edge edge, int member, int size) =>
        Graph.Diameter(edge, member, size) is > 0 and double diameter ? 1 / Law.Scale(Problem.Network.Links[edge.Links[member]], diameter) : 0;

    private int PutWatchedStepsFirst()
    {
        HashSet<int> watched =
        [
            .. Graph.Edges.Where(edge => edge.Kind > EdgeKind.Gate).SelectMany(edge => (int[])[edge.From, edge.To]),
            .. Problem.Network.Controls.Select(control => control.Node),
        ];
        foreach (Signed step in Enumerable.Reverse(Tree).Where(step => watched.Contains(Adjacency.Destination(step))))
        {
            watched.Add(Adjacency.Origin(step));
        }

        Signed[] ordered = [.. Tree.OrderBy(step => !watched.Contains(Adjacency.Destination(step)))];
        Tree.Clear();
        Tree.AddRange(ordered);
        return Tree.Count(step => watched.Contains(Adjacency.Destination(step)));
    }

    private double[] FlowsOnTree()
    {
        double[] carried = [.. Enumerable.Range(0, Adjacency.Vertices).Select(Graph.Demand)];
        double[] flows = new double[Graph.Edges.Count];
        foreach (Signed step in Enumerable.Reverse(Tree))
        {
            flows[step.Index] = step.Sign * carried[Adjacency.Destination(step)];
            carried[Adjacency.Origin(step)] += carried[Adjacency.Destination(step)];
        }

        return flows;
    }

    private Elimination OrderLoops(int loops)
    {
        HashSet<int>[] coupled = [.. Enumerable.Range(0, loops).Select(_ => new HashSet<int>())];
        foreach (Chain chain in Chains)
        {
            chain.Loops.ForEach(loop => coupled[loop.Index].UnionWith(chain.Loops.Select(other => other.Index).Where(other => other != loop.Index)));
        }

        var elimination = new Elimination([.. coupled.Select(others => others.Order().ToArray())]);
        foreach (List<Signed> members in Chains.Select(chain => chain.Loops))
        {
            Signed[] renumbered = [.. members.Select(loop => loop with { Index = elimination.Position[loop.Index] }).OrderBy(loop => loop.Index)];
            members.Clear();
            members.AddRange(renumbered);
        }

        return elimination;
    }
}
