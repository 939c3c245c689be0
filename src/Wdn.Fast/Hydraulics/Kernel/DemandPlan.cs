using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>An edge that is not in the tree, with the head slots of its ends in the direction in which its flow is kept.</summary>
/// <param name="From">Where its water comes from.</param>
/// <param name="To">Where it goes.</param>
/// <param name="Place">Its record; or for an edge with a status, its index among those.</param>
internal readonly record struct Chord(int From, int To, int Place);

/// <summary>A demand at a head slot, before the factor of one of the <see cref="DemandPlan.Patterns"/>.</summary>
internal readonly record struct DemandTerm(int Slot, int Pattern, double Value);

/// <summary>
/// The lists with which each lane gets demands and source heads of its own. Shared by all threads. The solver needs
/// flows that meet the demands before it starts. It gets them by letting each chord keep its flow, and carrying what
/// is left up the spanning tree.
/// </summary>
/// <remarks>Flows have a slot for each head slot, which is that of the tree's edge to it; and then one for each chord that is a pipe.</remarks>
internal sealed class DemandPlan
{
    public DemandPlan(HydraulicPlan plan, LaneLayout layout)
    {
        LoopPlan loops = plan.Loops;
        FlowGraph graph = plan.Graph;
        Dictionary<int, Signed> inTree = plan.Tree.Steps.ToDictionary(step => step.Index, step => step with { Index = layout.HeadOf[graph.Adjacency.Destination(step)] });
        Chord ChordOf(Signed step, int place) => new(layout.HeadOf[graph.Adjacency.Origin(step)], layout.HeadOf[graph.Adjacency.Destination(step)], place);

        FirstChord = layout.NoHead + 1;
        List<Chord> chords = [];
        Signed FlowOf(Signed pipe)
        {
            if (inTree.TryGetValue(pipe.Index, out Signed slot))
            {
                return slot.Times(pipe.Sign);
            }

            chords.Add(ChordOf(pipe, layout.RecordOf(pipe.Index)!.Value));
            return new(FirstChord + chords.Count - 1, 1);
        }

        LoopedFlows = [.. loops.LoopedPipes.Select(FlowOf)];
        BridgeFlows = [.. loops.Bridges.Select(bridge => inTree[bridge])];
        PipeChords = [.. chords];
        StatusChords = [.. loops.StatusEdges.Index().Where(edge => !inTree.ContainsKey(edge.Item)).Select(edge => ChordOf(new(edge.Item, 1), edge.Index))];
        TreeStatusEdges = [.. loops.StatusEdges.Index().Where(edge => inTree.ContainsKey(edge.Item)).Select(edge => (edge.Index, inTree[edge.Item]))];

        SourcesOf = new(plan.Factor.Size, plan.Problem.Network.IsRunning ? Sources(plan, layout) : []);
        Driven = [.. Enumerable.Range(0, plan.Factor.Size).Where(loop => !SourcesOf[loop].IsEmpty)];

        Dictionary<IReadOnlyList<double>, int> patterns = new() { [Array.Empty<double>()] = 0 };
        DemandTerm Term(Patterned demand, double multiplier)
        {
            patterns.TryAdd(demand.Pattern, patterns.Count);
            return new(layout.HeadOf[demand.Index], patterns[demand.Pattern], demand.Value * multiplier);
        }

        IEnumerable<DemandTerm> Steady(Network network, HashSet<int> except) =>
            network.Nodes.Index().Where(node => node.Item.Demand != 0 && !except.Contains(node.Index)).Select(node => new DemandTerm(layout.HeadOf[node.Index], 0, node.Item.Demand));

        DemandTerm[] TermsOf(Scenario scenario)
        {
            Network network = plan.Problem.Loads[scenario.Load].Network;
            IReadOnlyList<Patterned> patterned = scenario is Period or IncidentFamily { Day: not null } ? network.Schedule.Demands : [];
            IEnumerable<DemandTerm> moving = patterned.Select(demand => Term(demand, network.Schedule.DemandMultiplier));
            return scenario is SteadyState ? [] : [.. moving, .. Steady(network, [.. patterned.Select(demand => demand.Index)])];
        }

        Terms = [.. plan.Problem.Scenarios.Select(TermsOf)];
        Patterns = [.. patterns.OrderBy(pattern => pattern.Value).Select(pattern => pattern.Key.ToArray())];

        DeviceOf = [.. plan.Problem.Network.Links.Select(_ => -1)];
        foreach ((int device, int edge) in loops.DeviceEdges.Index())
        {
            DeviceOf[graph.Edges[edge].Links[0]] = device;
        }

        IEnumerable<(int Node, Signed Link)> Ends(Link link, int index) => DeviceOf[index] < 0 ? [] : [(link.From, new(index, -1)), (link.To, new(index, 1))];
        DevicesAt = new(graph.Nodes, plan.Problem.Network.Links.SelectMany(Ends));
    }

    public int FirstChord { get; }

    /// <summary>For each looped pipe, the slot of its flow, with the sign that gives the direction in which it is kept.</summary>
    public Signed[] LoopedFlows { get; }

    public Signed[] BridgeFlows { get; }

    public Chord[] PipeChords { get; }

    public Chord[] StatusChords { get; }

    public (int StatusEdge, Signed Flow)[] TreeStatusEdges { get; }

    /// <summary>For each loop, the head slots of the sources that it leaves and enters. Empty without a period.</summary>
    public SignedLists SourcesOf { get; }

    /// <summary>The loops that have such sources.</summary>
    public int[] Driven { get; }

    /// <summary>The first has no factors, and so stands for 1.</summary>
    public double[][] Patterns { get; }

    /// <summary>For each scenario, its demands. A steady state has none here, since its start already meets them.</summary>
    public DemandTerm[][] Terms { get; }

    /// <summary>For each link, its index among the devices, or -1.</summary>
    public int[] DeviceOf { get; }

    /// <summary>For each node, its links that have a device: +1 if a positive flow enters it.</summary>
    public SignedLists DevicesAt { get; }

    private static IEnumerable<(int Loop, Signed Source)> Sources(HydraulicPlan plan, LaneLayout layout)
    {
        Adjacency graph = plan.Graph.Adjacency;
        return
            from series in plan.Loops.AllSeries
            from step in series.Edges
            from end in (Signed[])[new(graph.Origin(step), 1), new(graph.Destination(step), -1)]
            where plan.Graph.IsFixed(end.Index)
            from loop in series.Loops
            select (loop.Index, new Signed(layout.HeadOf[end.Index], end.Sign * loop.Sign));
    }
}
