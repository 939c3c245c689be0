using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>The PRVs and PSVs, and the way in which their losses are found.</summary>
internal sealed class RegulationPlan
{
    /// <param name="graph">The flow graph.</param>
    /// <param name="tree">Its tree.</param>
    /// <param name="loops">Its loops.</param>
    /// <param name="factor">Their system.</param>
    /// <param name="devices">The base load's devices. A further load can close a valve but not give it a setting, so it has them all.</param>
    public RegulationPlan(FlowGraph graph, SupplyTree tree, LoopPlan loops, FactorPlan factor, Device[] devices)
    {
        int[] valves = [.. Enumerable.Range(0, devices.Length).Where(device => devices[device].RegulatedNode >= 0)];
        Dictionary<int, int> valveOn = valves.Index().ToDictionary(valve => loops.DeviceEdges[valve.Item], valve => valve.Index);
        Dictionary<int, int> arrivals = Enumerable.Range(0, tree.WatchedSteps).ToDictionary(step => graph.Adjacency.Destination(tree.Steps[step]));

        Regulator Describe(int device)
        {
            List<Signed> way = [];
            int node = devices[device].RegulatedNode;
            for (int vertex = node; arrivals.TryGetValue(vertex, out int step); vertex = graph.Adjacency.Origin(tree.Steps[step]))
            {
                way.Add(tree.Steps[step]);
            }

            int edge = loops.DeviceEdges[device];
            bool isOnBranch = loops.LoopsOf[edge].Length == 0 && way.FirstOrDefault() == new Signed(edge, 1);
            Signed[] path = [.. way.Where(step => loops.LoopsOf[step.Index].Length > 0).Select(step => loops.SeriesOf[step.Index].Times(step.Sign)).Distinct()];
            int[] crossed = [.. path.SelectMany(series => loops.AllSeries[series.Index].Loops).Select(loop => loop.Index).Distinct()];
            Signed[] upstream = [.. way.Where(step => valveOn.ContainsKey(step.Index)).Select(step => step with { Index = valveOn[step.Index] })];
            return new(device, devices[device].ThrottlingRaisesHead, isOnBranch ? arrivals[node] : -1, loops.LoopsOf[edge], path, crossed, upstream);
        }

        Valves = [.. valves.Select(Describe)];

        // A branch node has one unknown, so only one valve can pin it.
        int[] pinned = [.. valves.Select(device => devices[device].RegulatedNode)];
        bool canPin = pinned.Distinct().Count() == pinned.Length && !pinned.Any(graph.IsFixed);
        Heads = canPin && Valves.Any(valve => !valve.IsOnBranch) && IsCheaperByHeads(factor) ? new(graph, loops, Valves) : null;
    }

    public Regulator[] Valves { get; }

    /// <summary>Null where the valves are few enough for a dense system.</summary>
    public BranchGraph? Heads { get; }

    /// <summary>Both sides are rough counts of operations in a pass.</summary>
    private bool IsCheaperByHeads(FactorPlan factor)
    {
        double looped = Valves.Count(valve => valve.Loops.Length > 0);
        double dense = looped * (2.0 * factor.Rows.Length + 3.0 * factor.Size + Valves.Sum(valve => valve.Crossed.Length)) + Math.Pow(Valves.Length, 3);
        return dense > 4.0 * factor.Updates + 15.0 * factor.Rows.Length + 30.0 * factor.AllSeries;
    }
}
