using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Hydraulics.Solutions;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Solves one design from cold, in double, for all that is reported of it.</summary>
internal sealed unsafe class SingleSolver(CompiledProblem compiled, SimdTarget target) : IScenarioObserver
{
    /// <summary>Less than this, in m³/s, is the leak of a shut edge.</summary>
    private const double LeastFlow = 1e-14;

    private readonly SizingProblem problem = compiled.Problem;
    private readonly HydraulicPlan plan = compiled.Plan;
    private readonly DesignLoader loader = new(compiled.Problem);
    private readonly LaneSolver solver = LaneSolver.Create(compiled.Kernel, new(target, Precision.Full));
    private readonly FlowStart[] states = [.. compiled.Plan.Loads.Select((_, load) => new FlowStart(compiled.Plan, load))];
    private readonly List<FireSolution> fires = [];
    private readonly PeriodLog log = new(compiled.Problem);
    private PipeWork[] work = [];

    /// <summary>For each link, its edge and its part of that edge's flow, with the sign of its direction.</summary>
    private (int Edge, double Share)[] shares = [];

    private ExactShifts Shifts => field ??= new(compiled, target, isBusy: false);

    private FlowStart StepState => field ??= new(plan, 0);

    /// <summary>One instance solves one design.</summary>
    public Solution Solve(ReadOnlySpan<byte> design)
    {
        loader.LoadOne(design);
        work = problem.Work(design);
        shares = Shares(design);
        LoadSolution[] loads = [.. states.Select(SolveLoad)];

        PeriodSolution? period = null;
        if (problem.Period is not null)
        {
            double violation = Shifts.RunPeriod(loader.Rows, this, out double collapse);
            period = new(log, violation, collapse);
        }

        if (problem.Fires is { } given)
        {
            RunFires(given.Hydrants, this);
        }

        return new(problem, design.ToArray(), work, loads, period, [.. fires]);
    }

    /// <summary>After <see cref="Solve"/>, solves further fires for the same design.</summary>
    public void RunFires(ReadOnlySpan<Hydrant> hydrants, IScenarioObserver observer) => Shifts.RunFires(loader.Rows, states[problem.Fires!.Load], hydrants, observer);

    void IScenarioObserver.OnStep(int design, Timeline timeline, ISolvedState state)
    {
        Shifts.Solver.Capture(0, StepState);
        foreach (int bridge in plan.Loops.Bridges)
        {
            StepState.Flows[bridge] = state.FlowIn(bridge);
        }

        log.Add(timeline.Seconds, Read(Shifts.Solver, StepState, violation: 0));
    }

    void IScenarioObserver.OnFire(int design, int hydrant, FireReading reading, ISolvedState state)
    {
        LimitCheck? fastest = null;
        foreach ((int index, Link link) in problem.Network.Links.Index().Where(_ => double.IsFinite(reading.Speeding)))
        {
            double velocity = link.Kind != LinkKind.Pipe || shares[index].Share == 0 ? 0 : Math.Abs(state.FlowIn(shares[index].Edge) * shares[index].Share) / work[index].Bore.Area;
            fastest = velocity <= fastest?.Value ? fastest : new(LimitKind.MaxVelocity, link.Id, problem.Fires!.MaxVelocity, velocity);
        }

        fires.Add(new(problem.Network, problem.Fires!.Hydrants[hydrant], reading, fastest));
    }

    private LoadSolution SolveLoad(FlowStart state)
    {
        double* violations = stackalloc double[DesignRows.Width];
        bool converged = solver.Solve(loader.Rows, state.Load, violations) == 0;
        solver.Capture(0, state);
        LoadSolution solved = Read(solver, state, converged ? violations[0] : double.PositiveInfinity);
        states[state.Load] = converged ? state : compiled.Kernel.ColdStarts[state.Load];
        return solved;
    }

    private LoadSolution Read(LaneSolver from, FlowStart state, double violation)
    {
        Load load = plan.Loads[state.Load].Load;
        string? label = plan.Loads.Length > 1 || !problem.IsSteady ? load.Name : null;
        double[] heads = [.. load.Network.Nodes.Select(_ => double.NaN)];
        double[] flows = new double[work.Length];
        Dictionary<int, DeviceState> devices = plan.Loops.DeviceEdges.Zip(state.Ends)
            .Where(device => plan.Graph.Edges[device.First].Kind == EdgeKind.Device)
            .ToDictionary(device => plan.Graph.Edges[device.First].Links[0], device => device.Second);
        if (double.IsInfinity(violation))
        {
            return new(load, label, work, heads, flows, violation, devices);
        }

        from.ReadHeads(heads);
        foreach ((int link, Link ends) in load.Network.Links.Index())
        {
            // What nodes that are cut off draw through a shut link is the solver's device, and no flow.
            (int edge, double share) = shares[link];
            bool isShut = devices.TryGetValue(link, out DeviceState device) && device.Mode == DeviceMode.Shut;
            bool isStill = share == 0 || Math.Abs(state.Flows[edge]) < LeastFlow;
            flows[link] = isShut || isStill || double.IsInfinity(heads[ends.From] + heads[ends.To]) ? 0 : state.Flows[edge] * share;
        }

        return new(load, label, work, heads, flows, violation, devices);
    }

    private (int Edge, double Share)[] Shares(ReadOnlySpan<byte> design)
    {
        IReadOnlyList<Link> links = problem.Network.Links;
        var found = new (int Edge, double Share)[links.Count];
        foreach ((int index, Edge edge) in plan.Graph.Edges.Index())
        {
            int option = edge.Decision < 0 ? 0 : design[edge.Decision];
            foreach (int link in edge.Links)
            {
                int direction = links[link].From == links[edge.Links[0]].From ? 1 : -1;
                found[link] = (index, plan.Sizing.Share(edge, link, option) * direction);
            }
        }

        return found;
    }
}
