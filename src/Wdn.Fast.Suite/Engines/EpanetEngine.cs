using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Reference;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Suite.Engines;

/// <summary>EPANET is timed for its heads alone: it is spared the prices and the limits that the other engines work out.</summary>
internal sealed class EpanetEngine(EpanetLibrary library, Problem problem, double? accuracy, Tolerance tolerance) : SerialEngine(problem, "epanet", tolerance), IDisposable
{
    /// <summary>How much looser a second try is.</summary>
    private const double Easing = 100;

    private EpanetEngine? eased;

    /// <summary>At its default accuracy EPANET stops when the flows change by 0.1% in sum, which can leave a thin pipe's head far off.</summary>
    public static Tolerance AtDefaultAccuracy => new(2, 0.05);

    /// <summary>A project for each load, so that each keeps its own flows from one design to the next, and then one for each family.</summary>
    public EpanetSolver[] Solvers { get; } =
        [.. problem.Sizing.Scenarios.Where(scenario => scenario is not Period).Select(scenario => new EpanetSolver(library, problem, scenario, accuracy))];

    private bool MayEase { get; init; } = true;

    public void Dispose()
    {
        Array.ForEach(Solvers, solver => solver.Dispose());
        eased?.Dispose();
    }

    protected override double Solve(ReadOnlySpan<byte> design, Span<double> heads, ScenarioReadings? readings)
    {
        bool converged = true, isExact = true;
        int nodes = Problem.Network.Nodes.Count;
        for (int load = 0; load < Problem.Loads.Count; load++)
        {
            EpanetSolver solver = Solvers[load];
            solver.Build(design);
            converged &= solver.Session.Solve();
            isExact &= accuracy is null || !solver.HasBackwardPump;
            for (int node = 0; node < nodes && !heads.IsEmpty; node++)
            {
                heads[load * nodes + node] = solver.Session.Head(node);
            }
        }

        // EPANET's own rounding can keep it from a tight accuracy, and its valves may then swing between their modes.
        if (!converged && accuracy is not null && MayEase)
        {
            eased ??= new(library, Problem, accuracy * Easing, Tolerance) { MayEase = false };
            return eased.Solve(design, heads, readings);
        }

        converged &= Problem.Sizing.IsSteady || SolveFurther(design, readings);
        return converged && isExact ? 0 : double.PositiveInfinity;
    }

    /// <summary>Goes through the periods and the families, and returns whether they converged.</summary>
    private bool SolveFurther(ReadOnlySpan<byte> design, ScenarioReadings? readings)
    {
        SizingProblem sizing = Problem.Sizing;
        bool converged = true;
        int nextSolver = sizing.Loads.Count;
        foreach ((int index, Scenario scenario) in sizing.Scenarios.Index())
        {
            if (scenario is Period period)
            {
                EpanetSession session = Solvers[period.Load].Session;
                foreach (long seconds in session.Steps(period))
                {
                    converged &= session.IsBalanced;
                    readings?.AddStep(index, period, seconds, session.Head, session.State);
                }
            }
            else if (scenario is IncidentFamily family)
            {
                converged &= SolveFamily(Solvers[nextSolver++], index, family, design, readings);
            }
        }

        return converged;
    }

    private bool SolveFamily(EpanetSolver solver, int index, IncidentFamily family, ReadOnlySpan<byte> design, ScenarioReadings? readings)
    {
        SizingProblem sizing = Problem.Sizing;
        PipeWork[] work = readings is null ? [] : sizing.Work(design);
        EpanetSession day = Solvers[family.Load].Session;
        int firstNumber = sizing.NumberedIn(family).First().Number, solved = 0;
        solver.Build(design);
        foreach (int member in solver.Incidents!.Solve(day, seconds => readings?.AddStep(index, family.Day!, seconds, day.Head, day.State)))
        {
            // A burst that cuts off every customer leaves nothing to compare, and EPANET no flow by which to judge its balance.
            solved += solver.Session.IsBalanced || !family.CustomersIn(family.Incidents[member]).Any() ? 1 : 0;
            if (readings?.Samples(firstNumber + member) == true)
            {
                readings.Incidents[firstNumber + member] = IncidentReading.Of(family, family.Incidents[member], sizing.Network, work, solver.Session);
            }
        }

        return solved == family.Incidents.Length;
    }
}
