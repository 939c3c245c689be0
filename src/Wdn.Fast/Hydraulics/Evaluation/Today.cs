using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Works out how the network does without the design, and the limits that depend on that.</summary>
internal static class Today
{
    /// <summary>
    /// The problem with the limits eased that are missed today, and those limits. Today is the model without growth, without
    /// the pipes that are to be laid new, and without the demands that only those reach.
    /// </summary>
    /// <exception cref="ProblemException">Today's network does not converge.</exception>
    public static (SizingProblem Problem, LimitCheck[] Eased) Ease(SizingProblem problem, double allowedDrop)
    {
        bool IsNew(int link) => problem.BesideOf(link) is not null
            || (problem.DecisionOf(link) >= 0 && problem.Decisions[problem.DecisionOf(link)].Options.All(option => option.Action == PipeAction.Lay));

        Solution today = AsItIs(problem, IsNew).Solve([]);
        if (today.Loads.FirstOrDefault(load => !load.Converged) is { } failed)
        {
            throw new ProblemException($"today's pressures are not known, because the network without its new pipes does not converge under load '{failed.Name}'");
        }

        ProblemException.Unless(
            today.Periods.All(period => period is { Converged: true, Log.HasRunDry: false }),
            "today's pressures are not known, because the network without its new pipes does not get through the period");

        Load Eased(Load load, int index) => today.Loads[index].Period?.Log is { } log
            ? Ease(load, node => log.LowestPressures[node], node => log.HighestPressures[node], allowedDrop)
            : Ease(load, today.Loads[index].Pressure, today.Loads[index].Pressure, allowedDrop);

        Incident EasedIncident(Incident incident, IncidentSolution solved) => incident with
        {
            Pressure = EasedPressure(incident.Pressure, solved.Lowest, solved, allowedDrop),
            HydrantPressure = EasedPressure(incident.HydrantPressure, solved.Reading.Residual, solved, allowedDrop),
        };
        problem = problem.Changing<IncidentFamily>(family => family with { Incidents = [.. family.Incidents.Zip(today.IncidentsOf(family.Kind), EasedIncident)] });
        LimitCheck[] missed = [.. today.Missed.Where(check => check.Kind is LimitKind.MinPressure or LimitKind.MaxPressure)];
        return (problem with { Loads = [.. problem.Loads.Select(Eased)] }, missed);
    }

    /// <summary>A period, with each tank held to where it ends in the run of the model as it is given.</summary>
    /// <exception cref="ProblemException">That run does not converge.</exception>
    public static unsafe Period WithModelsEnds(SizingProblem problem, Period period)
    {
        SizingProblem alone = problem with { Loads = [problem.Loads[0]], Scenarios = [new SteadyState(0), period with { Load = 0 }] };
        CompiledProblem asItIs = AsItIs(alone, link => IsNotDrawn(problem, link));
        var solvers = new SolverSet(asItIs, SolverChoice.Exact);
        var stepper = new PeriodStepper(asItIs.Kernel, solvers.Main, scenario: 1, asItIs.Problem.PeriodOf(0)!);
        var roundings = new Roundings();
        double[]? EndsUnder(ulong flipped)
        {
            bool converged = stepper.Run(solvers.Single.Rows, [new(-1, 1, IsStrict: false, flipped)], runsToEnd: true, observer: null) == 0;
            TankLevels tanks = stepper.TimelineOf(0).Tanks;
            roundings.Add(tanks.Rounded);
            return converged ? [.. problem.Network.Operation.Tanks.Select((_, tank) => tanks.Head(tank) - Period.LevelTolerance)] : null;
        }

        double[] ends = EndsUnder(0) ?? throw new ProblemException("the tanks' levels at the end of the model's own run are not known, because that does not converge");
        double[] lowest = ends;
        for (int rounding = 0; rounding < roundings.Count; rounding++)
        {
            lowest = [.. lowest.Zip(EndsUnder(roundings[rounding]) ?? lowest, Math.Min)];
        }

        return period with { LeastEnds = ends, LeastEndsIfFlipped = lowest };
    }

    /// <summary>The problem's scenarios, with its growth, on the model's own pipes. It has nothing to decide, and its tanks may end anywhere.</summary>
    public static CompiledProblem OnOwnPipes(SizingProblem problem) => AsItIs(problem, link => IsNotDrawn(problem, link), grows: true);

    private static bool IsNotDrawn(SizingProblem problem, int link) => link >= problem.ModelLinks || problem.Opened.Contains(link);

    private static CompiledProblem AsItIs(SizingProblem problem, Func<int, bool> isLeftOut, bool grows = false)
    {
        HashSet<int> leftOut = [.. Enumerable.Range(0, problem.Network.Links.Count).Where(isLeftOut)];
        var asItIs = new SizingProblem([], [.. problem.Loads.Select(load => Without(grows ? load : LoadMaker.WithoutGrowth(problem, load), leftOut))], [], problem.Law)
        {
            Scenarios = problem.Scenarios,
            ModelLinks = problem.ModelLinks,
        };
        Period EndingAnywhere(Period period) => Period.Of(period.Load, problem.Network, TimeSpan.FromSeconds(period.Seconds), TankEnd.Any);
        return new(Bursts.WithCutOff(asItIs.Changing<Period>(EndingAnywhere)));
    }

    private static Load Without(Load load, HashSet<int> leftOut)
    {
        Network network = load.Network.Holding(leftOut, LinkCommand.Closed);
        HashSet<int> stranded = [.. network.StrandedDemands()];
        return load with
        {
            Network = network with
            {
                Nodes = [.. network.Nodes.Select((node, index) => stranded.Contains(index) ? node with { Demand = 0 } : node)],
                Schedule = network.Schedule with { Demands = [.. network.Schedule.Demands.Where(demand => !stranded.Contains(demand.Index))] },
            },
        };
    }

    private static Load Ease(Load load, Func<int, double?> lowest, Func<int, double?> highest, double allowedDrop)
    {
        PressureLimits Eased(PressureLimits limits, int node) => new(
            lowest(node) is double low && low < limits.Minimum ? low - allowedDrop : limits.Minimum,
            highest(node) is double high && high > limits.Maximum ? high + allowedDrop : limits.Maximum);

        return load with { Pressures = [.. load.Pressures.Select(Eased)] };
    }

    /// <summary>A hydrant that no water reaches today is on a new street, and keeps its limit.</summary>
    private static double EasedPressure(double needed, double? found, IncidentSolution today, double allowedDrop) =>
        today is { Lowest: not null, Reading.Unsupplied: < HeldFlow.MaxHead } && found < needed ? Math.Max(found.Value - allowedDrop, -HeldFlow.MaxHead) : needed;
}
