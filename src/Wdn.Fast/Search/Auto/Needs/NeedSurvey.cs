using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search.Auto.Needs;

/// <summary>Head that is wanted at one place: by a junction at its worst step, by a tank while it fills, or in one fire.</summary>
internal sealed class Need(int node, int hydrant)
{
    public int Node { get; set; } = node;

    /// <summary>The fire's, or -1.</summary>
    public int Hydrant => hydrant;

    /// <summary>In m; below zero where there is some to spare, and negative infinity if nothing is wanted.</summary>
    public double Lack { get; set; } = double.NegativeInfinity;

    /// <summary>The step in which its way has yet to be traced.</summary>
    public ISolvedState? Moment { get; set; }

    public List<Passage> Way { get; } = [];

    /// <summary>A fire's node and lack when its way was last traced.</summary>
    public (int Node, double Lack) Traced { get; set; } = (-1, 0);
}

/// <summary>Watches a design go through the period and the fires, and notes what each place then needs, and by which way.</summary>
internal sealed class NeedSurvey : IShiftObserver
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
    private readonly Need[] junctions, tanks, fires;
    private readonly double[] leastHeads, bestInflows;
    private readonly List<Snapshot> snapshots = [];
    private int snapshotsUsed;
    private Snapshot? present;

    public NeedSurvey(HydraulicPlan plan)
    {
        problem = plan.Problem;
        graph = plan.Graph;
        catchment = new(graph);
        Load load = problem.Loads[0];
        leastHeads = [.. load.Network.Nodes.Zip(load.Pressures, (node, limits) => node.Elevation + limits.Minimum)];
        bool runs = problem.Period is not null;
        junctions = [.. Enumerable.Range(0, graph.Nodes).Where(node => runs && graph.Supplied[node] && double.IsFinite(leastHeads[node])).Select(node => new Need(node, -1))];
        tanks = [.. load.Network.Operation.Tanks.Where(_ => runs).Select(tank => new Need(tank.Node, -1))];
        bestInflows = new double[tanks.Length];

        // Each fire has one at its hydrant, and one where the pressure is lower still.
        fires = [.. (problem.Fires?.Hydrants ?? []).SelectMany((hydrant, index) => (Need[])[new(hydrant.Node, index), new(hydrant.Node, index)])];
        All = [.. junctions, .. tanks, .. fires];
    }

    public Need[] All { get; }

    public ReadOnlySpan<Need> OfFires => fires;

    public bool IsTank(Need need) => graph.IsFixed(need.Node);

    public List<Passage> WayOf(Need need)
    {
        if (need.Moment is { } moment)
        {
            // A tank that never fills is best helped where it is joined.
            catchment.Trace(need.Node, moment, need.Way);
            if (need.Way.Count == 0 && IsTank(need) && graph.Adjacency.Leaving(need.Node) is [var first, ..])
            {
                Link link = problem.Network.Links[graph.Edges[first.Index].Links[0]];
                catchment.Trace(link.From == need.Node ? link.To : link.From, moment, need.Way);
            }

            need.Moment = null;
        }

        return need.Way;
    }

    [MethodImpl(HotPass)]
    public void OnStep(int design, Timeline timeline, ISolvedState state)
    {
        bool isFirst = timeline.Seconds == 0;
        snapshotsUsed = isFirst ? 0 : snapshotsUsed;
        present = null;
        foreach (Need need in junctions)
        {
            // Where the supply fails, it is the tanks that lack.
            double head = state.HeadAt(need.Node);
            double lack = double.IsFinite(head) ? leastHeads[need.Node] - head : double.NegativeInfinity;
            if (isFirst || lack > need.Lack)
            {
                need.Lack = lack;
                need.Moment = Keep(state);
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
        Need own = fires[2 * hydrant], other = fires[2 * hydrant + 1];
        own.Lack = reading.Unsupplied > 0 ? HeldFlow.MaxHead : Math.Max(FireReading.Lack(fire, reading.Residual), reading.Speeding);
        other.Node = reading.LowestNode;
        other.Lack = other.Node == own.Node ? double.NegativeInfinity : FireReading.Lack(fire, reading.Lowest);
        Retrace(own, hasWay: double.IsFinite(reading.Unsupplied), state);
        Retrace(other, hasWay: other.Node != own.Node, state);
    }

    private void Retrace(Need need, bool hasWay, ISolvedState state)
    {
        if (!hasWay)
        {
            need.Way.Clear();
            need.Traced = (-1, 0);
        }
        else if (need.Traced.Node != need.Node || !(Math.Abs(need.Traced.Lack - need.Lack) < LeastChange))
        {
            catchment.Trace(need.Node, state, need.Way);
            need.Traced = (need.Node, need.Lack);
        }
    }

    private void NoteTank(int index, Timeline timeline, ISolvedState state)
    {
        Need need = tanks[index];
        double inflow = 0;
        foreach (Signed step in graph.Adjacency.Leaving(need.Node))
        {
            inflow -= step.Sign * state.FlowIn(step.Index);
        }

        bool isFirst = timeline.Seconds == 0;
        if (isFirst || inflow > bestInflows[index])
        {
            bestInflows[index] = inflow;
            need.Moment = Keep(state);
        }

        double head = timeline.Tanks.Head(index);
        double nearEmpty = problem.Network.Operation.Tanks[index].Lowest + TankReserve - head;
        double atEnd = timeline.Seconds >= problem.Period!.Seconds ? problem.Period.LeastEnds![index] - head : double.NegativeInfinity;
        need.Lack = isFirst ? double.NegativeInfinity : Math.Max(need.Lack, Math.Max(nearEmpty, atEnd));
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
