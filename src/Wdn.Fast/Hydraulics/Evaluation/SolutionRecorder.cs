using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Confirms one design, and keeps all that is reported of it. One instance serves one design.</summary>
internal sealed class SolutionRecorder(CompiledProblem compiled, SolverChoice choice) : IScenarioObserver
{
    /// <summary>Less than this, in m³/s, is the leak of a shut edge.</summary>
    private const double LeastFlow = 1e-14;

    private readonly SizingProblem problem = compiled.Problem;
    private readonly HydraulicPlan plan = compiled.Plan;
    private readonly ScenarioRunner runner = new(compiled, choice);
    private readonly FlowStart[] states = [.. compiled.Plan.Loads.Select((_, load) => new FlowStart(compiled.Plan, load))];
    private readonly IncidentSolution[] incidents = new IncidentSolution[compiled.Incidents.Length];
    private readonly List<DoubtfulDay> doubtfulDays = [];
    private PipeWork[] work = [];
    private Scenario? present;
    private PeriodLog? log, failingRounding;
    private (IncidentKind Family, long Seconds, Network Network)? moment;

    /// <summary>For each link, its edge and its part of that edge's flow, with the sign of its direction.</summary>
    private (int Edge, double Share)[] shares = [];

    /// <summary>Its first lane holds the solve that is being recorded.</summary>
    private LaneSolver Solver => runner.Solvers.Main;

    public Solution Solve(ReadOnlySpan<byte> design)
    {
        var batch = new DesignBatch(problem) { Observer = this };
        batch.LoadOne(design);
        work = problem.Work(design);
        shares = Shares(design);
        double cost = problem.Cost(design);
        bool incidentsOnKnifeEdge = false;
        List<LoadSolution> loads = [];
        foreach ((int index, Scenario scenario) in problem.Scenarios.Index())
        {
            present = scenario;
            log = scenario is Period period ? new(problem, period) : null;
            failingRounding = null;
            batch.LoadOne(design);
            runner.Run(batch, index);
            cost += batch.Costs[0];
            if (scenario is SteadyState)
            {
                loads.Add(Read(scenario.Load, batch.Violations[0]));
            }
            else if (log is not null)
            {
                loads[scenario.Load].Period = new(log, failingRounding, batch.Violations[0], batch.KnifeEdges[0]);
            }
            else
            {
                incidentsOnKnifeEdge |= batch.KnifeEdges[0] > 0;
            }
        }

        return new(problem, design.ToArray(), cost, [.. loads], incidents, [.. doubtfulDays]) { IncidentsOnKnifeEdge = incidentsOnKnifeEdge };
    }

    void IScenarioObserver.OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state)
    {
        PeriodLog? own = log is null || timeline.Tanks.Flipped == 0 ? log : failingRounding ??= new(problem, timeline.Period, isFlipped: true);
        own?.Add(timeline.Seconds, Read(timeline.Period.Load, violation: 0, state), timeline.Doubt);
    }

    void IScenarioObserver.OnDoubtfulDay(int design, Doubt doubt)
    {
        var family = (IncidentFamily)present!;
        string name = $"day before the {(family.Kind == IncidentKind.Fire ? "fires" : "bursts")}";
        doubtfulDays.Add(new(family.Kind, LimitCheck.Of(doubt, problem.Network, name), doubt.Violation(family.Day!)));
    }

    void IScenarioObserver.OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state)
    {
        var family = (IncidentFamily)present!;
        LimitCheck? fastest = null;
        TakeSharesOfPairs(pair => state.ShareOfTwin(plan.Loops.Pairs[pair]));
        foreach ((int index, Link link) in problem.Network.Links.Index().Where(_ => double.IsFinite(reading.Speeding)))
        {
            (int edge, double share) = shares[index];
            double velocity = link.Kind != LinkKind.Pipe || share == 0 ? 0 : Math.Abs(state.FlowIn(edge) * share) / work[index].Bore.Area;
            fastest = velocity <= fastest?.Value ? fastest : new(LimitKind.MaxVelocity, link.Id, family.MaxVelocity, velocity);
        }

        Incident member = compiled.Incidents[incident];
        Network network = NetworkAt(family, member.Seconds);
        bool mayBeShort = !reading.IsUnsolved && reading.Violation(member) > 0;
        BurstHarm harm = member.Kind == IncidentKind.Burst ? BurstHarm.Of(family, member, network, mayBeShort ? state : null) : BurstHarm.None;
        IEnumerable<RatedPipe> rated = double.IsFinite(reading.OverClass) ? PressureClasses.Of(network, work, state.HeadAt) : [];
        LimitCheck? mostStrained = rated.Select(pipe => (LimitCheck?)LimitCheck.Of(pipe, network)).MinBy(check => check!.Value.Margin);
        LimitCheck[] inPipes = [.. new[] { fastest, mostStrained }.OfType<LimitCheck>()];
        incidents[incident] = new(network, member, reading, inPipes, harm, isTimed: family.Day is not null);
    }

    /// <summary>A family's network with the demands of one time. Its members come in the order of their times.</summary>
    private Network NetworkAt(IncidentFamily family, long seconds)
    {
        if (moment?.Family != family.Kind || moment.Value.Seconds != seconds)
        {
            Network network = problem.Loads[family.Load].Network;
            moment = (family.Kind, seconds, seconds == 0 ? network : network.At(seconds));
        }

        return moment.Value.Network;
    }

    /// <param name="index">The index of the load.</param>
    /// <param name="violation">The violation that the solve came to.</param>
    /// <param name="step">In a period, the step, which has moved the flows of the pipes in no loop.</param>
    private LoadSolution Read(int index, double violation, ISolvedState? step = null)
    {
        Load load = problem.Loads[index];
        FlowStart state = states[index];
        Solver.Capture(0, state);
        TakeSharesOfPairs(pair => state.Splits[pair].OfTwin);
        foreach (int bridge in step is null ? [] : plan.Loops.Bridges)
        {
            state.Flows[bridge] = step!.FlowIn(bridge);
        }

        string? label = problem.Scenarios.Count > 1 ? load.Name : null;
        double[] heads = [.. load.Network.Nodes.Select(_ => double.NaN)];
        double[] flows = new double[work.Length];
        Dictionary<int, DeviceState> devices = plan.Loops.DeviceEdges.Zip(state.Ends).ToDictionary(device => plan.Graph.Edges[device.First].Links[0], device => device.Second);
        if (double.IsInfinity(violation))
        {
            return new(load, label, work, heads, flows, violation, devices);
        }

        Solver.ReadHeads(heads);
        foreach ((int link, Link ends) in load.Network.Links.Index())
        {
            // Nodes that are cut off seem to draw through a shut link, but that is only how the solver copes with them.
            (int edge, double share) = shares[link];
            bool isShut = devices.TryGetValue(link, out DeviceState device) && device.Mode == DeviceMode.Shut;
            bool isStill = share == 0 || Math.Abs(state.Flows[edge]) < LeastFlow;
            flows[link] = isShut || isStill || double.IsInfinity(heads[ends.From] + heads[ends.To]) ? 0 : state.Flows[edge] * share;
        }

        return new(load, label, work, heads, flows, violation, devices);
    }

    /// <summary>A pair's shares are those of the solve that is being recorded.</summary>
    private void TakeSharesOfPairs(Func<int, double> shareOfTwin)
    {
        IReadOnlyList<Link> links = problem.Network.Links;
        foreach ((int pair, int edge) in plan.Loops.Pairs.Index())
        {
            (int first, int twin) = (plan.Graph.Edges[edge].Links[0], plan.Graph.Edges[edge].Links[1]);
            shares[first].Share = 1 - shareOfTwin(pair);
            shares[twin].Share = links[twin].From == links[first].From ? shareOfTwin(pair) : -shareOfTwin(pair);
        }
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
