using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search.Auto;

/// <summary>Head that is wanted at one place: by a junction at its worst step, by a tank while it fills, or in one fire.</summary>
internal sealed class CriticalNode(int node, int hydrant)
{
    public int Node { get; set; } = node;

    /// <summary>The fire's, or -1.</summary>
    public int Hydrant => hydrant;

    /// <summary>In m; below zero where there is some to spare, and negative infinity if nothing is wanted.</summary>
    public double Deficit { get; set; } = double.NegativeInfinity;

    /// <summary>The step in which its way has yet to be traced.</summary>
    public ISolvedState? Moment { get; set; }

    public List<Passage> Way { get; } = [];

    /// <summary>A fire's node and lack when its way was last traced.</summary>
    public (int Node, double Deficit) Traced { get; set; } = (-1, 0);
}

/// <summary>Watches a design go through the period and the fires, and notes what each place then needs, and by which way.</summary>
internal sealed class CriticalNodes : IScenarioObserver
{
    /// <summary>The heads and flows that are kept of a period. Past that, later steps share the last place.</summary>
    private const int MostKept = 4_000_000;

    /// <summary>In m. A tank that comes this near to empty counts as lacking that much.</summary>
    private const double TankReserve = 0.1;

    /// <summary>In m. Tracing takes as long as solving, so a fire whose pressure has moved less than this keeps its way.</summary>
    private const double LeastChange = 0.2;

    private readonly SizingProblem problem;
    private readonly FlowGraph graph;
    private readonly Catchment catchment;
    private readonly CriticalNode[] junctions, tanks, fires;
    private readonly double[] leastHeads, bestInflows;
    private readonly List<Snapshot> snapshots = [];
    private int snapshotsUsed;
    private Snapshot? present;

    public CriticalNodes(HydraulicPlan plan)
    {
        problem = plan.Problem;
        graph = plan.Graph;
        catchment = new(graph);
        Load load = problem.Loads[0];
        leastHeads = [.. load.Network.Nodes.Zip(load.Pressures, (node, limits) => node.Elevation + limits.Minimum)];
        bool runs = problem.Period is not null;
        junctions = [.. Enumerable.Range(0, graph.Nodes).Where(node => runs && graph.Supplied[node] && double.IsFinite(leastHeads[node])).Select(node => new CriticalNode(node, -1))];
        tanks = [.. load.Network.Operation.Tanks.Where(_ => runs).Select(tank => new CriticalNode(tank.Node, -1))];
        bestInflows = new double[tanks.Length];

        // Each fire has one at its hydrant, and one where the pressure is lower still.
        fires = [.. (problem.Fires?.Hydrants ?? []).SelectMany((hydrant, index) => (CriticalNode[])[new(hydrant.Node, index), new(hydrant.Node, index)])];
        All = [.. junctions, .. tanks, .. fires];
    }

    public CriticalNode[] All { get; }

    public ReadOnlySpan<CriticalNode> OfFires => fires;

    public bool IsTank(CriticalNode critical) => graph.IsFixed(critical.Node);

    public List<Passage> WayOf(CriticalNode critical)
    {
        if (critical.Moment is { } moment)
        {
            // A tank that never fills is best helped where it is joined.
            catchment.Trace(critical.Node, moment, critical.Way);
            if (critical.Way.Count == 0 && IsTank(critical) && graph.Adjacency.Leaving(critical.Node) is [var first, ..])
            {
                Link link = problem.Network.Links[graph.Edges[first.Index].Links[0]];
                catchment.Trace(link.From == critical.Node ? link.To : link.From, moment, critical.Way);
            }

            critical.Moment = null;
        }

        return critical.Way;
    }

    [MethodImpl(HotPass)]
    public void OnStep(int design, Timeline timeline, ISolvedState state)
    {
        bool isFirst = timeline.Seconds == 0;
        snapshotsUsed = isFirst ? 0 : snapshotsUsed;
        present = null;
        foreach (CriticalNode critical in junctions)
        {
            // Where the supply fails, it is the tanks that lack.
            double head = state.HeadAt(critical.Node);
            double deficit = double.IsFinite(head) ? leastHeads[critical.Node] - head : double.NegativeInfinity;
            if (isFirst || deficit > critical.Deficit)
            {
                critical.Deficit = deficit;
                critical.Moment = Keep(state);
            }
        }

        for (int tank = 0; tank < tanks.Length; tank++)
        {
            NoteTank(tank, timeline, state);
        }
    }

    [MethodImpl(HotPass)]
    public void OnFire(int design, int hydrant, FireReading reading, ISolvedState state)
    {
        Hydrant fire = problem.Fires!.Hydrants[hydrant];
        CriticalNode own = fires[2 * hydrant], other = fires[2 * hydrant + 1];
        own.Deficit = reading.Unsupplied > 0 ? HeldFlow.MaxHead : Math.Max(FireReading.Deficit(fire, reading.Residual), reading.Speeding);
        other.Node = reading.LowestNode;
        other.Deficit = other.Node == own.Node ? double.NegativeInfinity : FireReading.Deficit(fire, reading.Lowest);
        Retrace(own, hasWay: double.IsFinite(reading.Unsupplied), state);
        Retrace(other, hasWay: other.Node != own.Node, state);
    }

    private void Retrace(CriticalNode critical, bool hasWay, ISolvedState state)
    {
        if (!hasWay)
        {
            critical.Way.Clear();
            critical.Traced = (-1, 0);
        }
        else if (critical.Traced.Node != critical.Node || !(Math.Abs(critical.Traced.Deficit - critical.Deficit) < LeastChange))
        {
            catchment.Trace(critical.Node, state, critical.Way);
            critical.Traced = (critical.Node, critical.Deficit);
        }
    }

    private void NoteTank(int index, Timeline timeline, ISolvedState state)
    {
        CriticalNode critical = tanks[index];
        double inflow = 0;
        foreach (Signed step in graph.Adjacency.Leaving(critical.Node))
        {
            inflow -= step.Sign * state.FlowIn(step.Index);
        }

        bool isFirst = timeline.Seconds == 0;
        if (isFirst || inflow > bestInflows[index])
        {
            bestInflows[index] = inflow;
            critical.Moment = Keep(state);
        }

        double head = timeline.Tanks.Head(index);
        double nearEmpty = problem.Network.Operation.Tanks[index].Lowest + TankReserve - head;
        double atEnd = timeline.Seconds >= problem.Period!.Seconds ? problem.Period.LeastEnds![index] - head : double.NegativeInfinity;
        critical.Deficit = isFirst ? double.NegativeInfinity : Math.Max(critical.Deficit, Math.Max(nearEmpty, atEnd));
    }

    private Snapshot Keep(ISolvedState state)
    {
        if (present is null)
        {
            snapshotsUsed = Math.Min(snapshotsUsed + 1, 1 + MostKept / (graph.Vertices + graph.Edges.Count));
            if (snapshots.Count < snapshotsUsed)
            {
                snapshots.Add(new(graph));
            }

            present = snapshots[snapshotsUsed - 1];
            present.Copy(state);
        }

        return present;
    }

    private sealed class Snapshot(FlowGraph graph) : ISolvedState
    {
        private readonly double[] heads = new double[graph.Vertices], flows = new double[graph.Edges.Count];

        public double HeadAt(int vertex) => heads[vertex];

        public double FlowIn(int edge) => flows[edge];

        [MethodImpl(HotPass)]
        public void Copy(ISolvedState state)
        {
            for (int vertex = 0; vertex < heads.Length; vertex++)
            {
                heads[vertex] = state.HeadAt(vertex);
            }

            for (int edge = 0; edge < flows.Length; edge++)
            {
                flows[edge] = state.FlowIn(edge);
            }
        }
    }
}
