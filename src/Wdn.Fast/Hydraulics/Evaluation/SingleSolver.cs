using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Solves one design from cold, in double, for all that is reported of it.</summary>
internal sealed unsafe class SingleSolver(CompiledProblem compiled, SimdTarget target)
{
    /// <summary>Less than this, in m³/s, is the leak of a shut edge.</summary>
    private const double LeastFlow = 1e-14;

    private readonly HydraulicPlan plan = compiled.Plan;
    private readonly DesignLoader loader = new(compiled.Problem);
    private readonly LaneSolver solver = LaneSolver.Create(compiled.Kernel, new(target, Precision.Full));

    public Solution Solve(ReadOnlySpan<byte> design)
    {
        loader.LoadOne(design);
        PipeWork[] work = compiled.Problem.Work(design);
        var loads = new LoadSolution[plan.Loads.Length];
        for (int load = 0; load < loads.Length; load++)
        {
            loads[load] = SolveLoad(load, design, work);
        }

        return new(compiled.Problem, design.ToArray(), work, loads);
    }

    private LoadSolution SolveLoad(int index, ReadOnlySpan<byte> design, PipeWork[] work)
    {
        Load load = plan.Loads[index].Load;
        string? label = plan.Loads.Length > 1 ? load.Name : null;
        double[] heads = [.. load.Network.Nodes.Select(_ => double.NaN)];
        double* violations = stackalloc double[DesignRows.Width];
        bool converged = solver.Solve(loader.Rows, index, violations) == 0;
        var state = new FlowStart(plan, index);
        solver.Capture(0, state);
        Dictionary<int, DeviceState> devices = plan.Loops.DeviceEdges.Zip(state.Ends)
            .Where(device => plan.Graph.Edges[device.First].Kind == EdgeKind.Device)
            .ToDictionary(device => plan.Graph.Edges[device.First].Links[0], device => device.Second);
        if (!converged)
        {
            return new(load, label, work, heads, new double[work.Length], double.PositiveInfinity, devices);
        }

        solver.ReadHeads(heads);
        double[] flows = LinkFlows(design, state.Flows);
        foreach ((int link, Link ends) in load.Network.Links.Index())
        {
            // What nodes that are cut off draw through a shut link is the solver's device, and no flow.
            bool isShut = devices.TryGetValue(link, out DeviceState device) && device.Mode == DeviceMode.Shut;
            flows[link] = isShut || double.IsInfinity(heads[ends.From] + heads[ends.To]) ? 0 : flows[link];
        }

        return new(load, label, work, heads, flows, violations[0], devices);
    }

    private double[] LinkFlows(ReadOnlySpan<byte> design, double[] edgeFlows)
    {
        IReadOnlyList<Link> links = plan.Problem.Network.Links;
        double[] flows = new double[links.Count];
        foreach ((int index, Edge edge) in plan.Graph.Edges.Index())
        {
            int option = edge.Decision < 0 ? 0 : design[edge.Decision];
            foreach (int link in edge.Links)
            {
                double share = plan.Sizing.Share(edge, link, option);
                int direction = links[link].From == links[edge.Links[0]].From ? 1 : -1;
                bool isStill = share == 0 || Math.Abs(edgeFlows[index]) < LeastFlow;
                flows[link] = isStill ? 0 : edgeFlows[index] * share * direction;
            }
        }

        return flows;
    }
}
