using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>Follows a design through one period, and keeps the step at which each junction and each tank is critical.</summary>
internal sealed class PeriodNodes
{
    /// <summary>The most heads and flows that are kept of a period. Past that, later steps share the last place.</summary>
    private const int MostKept = 4_000_000;

    /// <summary>In m. A tank that comes this near to empty counts as lacking that much.</summary>
    private const double TankReserve = 0.1;

    private readonly FlowGraph graph;
    private readonly Network network;
    private readonly CriticalNode[] junctions, tanks;
    private readonly double[] leastHeads, bestInflows;
    private readonly List<Snapshot> snapshots = [];
    private int snapshotsUsed;
    private Snapshot? present;

    public PeriodNodes(HydraulicPlan plan, int scenario)
    {
        Load load = plan.Scenarios[scenario].Load;
        graph = plan.Graph;
        network = load.Network;
        leastHeads = [.. network.Nodes.Zip(load.Pressures, (node, limits) => node.Elevation + limits.Minimum)];
        IEnumerable<int> limited = Enumerable.Range(0, graph.Nodes).Where(node => graph.Supplied[node] && double.IsFinite(leastHeads[node]));
        junctions = [.. limited.Select(node => new CriticalNode(node, scenario))];
        tanks = [.. network.Operation.Tanks.Select(tank => new CriticalNode(tank.Node, scenario))];
        bestInflows = new double[tanks.Length];
    }

    public IEnumerable<CriticalNode> All => junctions.Concat(tanks);

    [MethodImpl(HotPass)]
    public void Note(Timeline timeline, ISolvedState state)
    {
        bool isFirst = IsFirst(timeline);
        snapshotsUsed = isFirst ? 0 : snapshotsUsed;
        present = null;
        foreach (CriticalNode junction in junctions)
        {
            // Where the supply fails, the deficit is put down to the tanks.
            double head = state.HeadAt(junction.Node);
            double deficit = double.IsFinite(head) ? leastHeads[junction.Node] - head : double.NegativeInfinity;
            if (isFirst || deficit > junction.Deficit)
            {
                junction.Deficit = deficit;
                junction.Moment = Keep(state);
            }
        }

        for (int tank = 0; tank < tanks.Length; tank++)
        {
            NoteTank(tank, timeline, state);
        }
    }

    /// <summary>A run under another rounding follows the plain one, and adds to its deficits.</summary>
    private static bool IsFirst(Timeline timeline) => timeline is { Seconds: 0, Tanks.Flipped: 0 };

    private void NoteTank(int index, Timeline timeline, ISolvedState state)
    {
        CriticalNode tank = tanks[index];
        double inflow = 0;
        foreach (Signed step in graph.Adjacency.Leaving(tank.Node))
        {
            inflow -= step.Sign * state.FlowIn(step.Index);
        }

        bool isFirst = IsFirst(timeline);
        if (isFirst || inflow > bestInflows[index])
        {
            bestInflows[index] = inflow;
            tank.Moment = Keep(state);
        }

        double head = timeline.Tanks.Head(index);
        double nearEmpty = network.Operation.Tanks[index].Lowest + TankReserve - head;
        double atEnd = timeline.Seconds >= timeline.Period.Seconds ? timeline.Period.LeastEnd(index, timeline.Tanks.Flipped != 0) - head : double.NegativeInfinity;
        tank.Deficit = isFirst ? double.NegativeInfinity : Math.Max(tank.Deficit, Math.Max(nearEmpty, atEnd));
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
