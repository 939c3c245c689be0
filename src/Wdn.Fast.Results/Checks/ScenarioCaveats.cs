namespace Wdn.Fast.Results.Checks;

/// <summary>The <see cref="Caveats"/> of periods and incidents.</summary>
internal static class ScenarioCaveats
{
    /// <summary>A period with more than this many times the usual steps is warned of.</summary>
    private const int BusySteps = 3;

    public static IEnumerable<string> Of(Solution solution) =>
        solution.Periods.SelectMany(period => OfRun(solution.Problem, period).Concat(OfTanks(period.Log, solution.Problem.HasLimits))).Concat(OfIncidents(solution));

    /// <summary>An incident in words, such as "a fire at 'Mill' at hour 7:00".</summary>
    public static string Describe(IncidentSolution solved) =>
        $"a {Incident.Name(solved.Incident.Kind, InputLog.Quote(solved.Id))}{(solved.Time is null ? "" : $" at hour {Show.Time(solved.Incident.Seconds)}")}";

    private static string Describe(LimitCheck doubt) => $"at hour {Show.Time((long)doubt.Time!.Value.TotalSeconds)} of the {doubt.Load}, {doubt.Cause}";

    private static IEnumerable<string> OfIncidents(Solution solution)
    {
        IncidentSolution[] unsolved = [.. solution.Incidents.Where(solved => double.IsInfinity(solved.Violation))];
        if (unsolved.Length > 0)
        {
            yield return $"the hydraulics did not converge with {Describe(unsolved[0])}{(unsolved.Length > 1 ? $", and in {unsolved.Length - 1:N0} more" : "")}";
        }

        if (solution.Incidents.FirstOrDefault(solved => solved.Time is not null && solved.Reading.IsUnsolved && double.IsFinite(solved.Violation)) is { } late)
        {
            yield return $"the supply fails before {Describe(late)}, so that and every later one fail too; --period shows where";
        }

        if (solution.Bursts.Where(burst => burst.CutOff.Count > 0).ToArray() is [_, ..] cutting)
        {
            string[] customers = [.. cutting.SelectMany(burst => burst.CutOff).Distinct()];
            yield return $"no design can reach {Show.Count(customers.Length, "customer")} in a burst of {InputLog.List(cutting.Select(burst => burst.Link))}, "
                + $"so they are excused in those bursts: {InputLog.List(customers)}";
        }

        if (solution.Problem.Network.PressureDemand is { } driven
            && solution.Fires.Where(fire => fire.Passes && fire.Residual < driven.Required).OrderBy(fire => fire.Residual).ToArray() is [var weakest, ..] weak)
        {
            Unit unit = solution.Problem.Network.Units.Pressure;
            yield return $"as in EPANET, a fire's flow is pressure-driven too, so {Show.Count(weak.Length, "hydrant")} pass with less than that flow, "
                + $"down to {Show.Share(driven.ShareAt(weakest.Residual!.Value))} at {InputLog.Quote(weakest.Hydrant)}; "
                + $"--fire-pressure {Show.Short(unit.FromSi(driven.Required))} asks for all of it";
        }

        foreach (DoubtfulDay day in solution.DoubtfulDays)
        {
            yield return Describe(day.Check);
        }

        if (solution.IncidentsOnKnifeEdge)
        {
            yield return "a fire or a burst passes on a knife edge: with 0.1% more or less demand in the hours before it, a limit is missed by more than 0.1 m";
        }
    }

    private static IEnumerable<string> OfRun(SizingProblem problem, PeriodSolution period)
    {
        List<PeriodStep> steps = period.Log.Steps;
        if (period.FailingRounding is { } other)
        {
            yield return OfRounding(period, other);
        }
        else if (!period.Converged)
        {
            string last = Show.Time(steps.LastOrDefault()?.Seconds ?? 0);
            yield return steps.Count < period.Log.Period.MostSolves(problem.Network)
                ? $"the hydraulics did not converge after hour {last} of the period"
                : $"the period was given up at hour {last}, after {steps.Count:N0} steps: tanks or controls switch from second to second";
        }
        else if (steps.Count > BusySteps * period.Log.Period.UsualSolves(problem.Network))
        {
            yield return $"tanks, controls or rules switch to and fro, in {steps.Count:N0} steps, which magnifies the least rounding; confirm the period with --epanet";
        }

        foreach (string caveat in Caveats.Short(period.Delivery, problem.Network, $"over the {period.Log.Name}, "))
        {
            yield return caveat;
        }

        if (period.Log.Doubt is { } doubt)
        {
            yield return Describe(doubt);
        }

        if (period.Checks.Where(check => check is { Kind: LimitKind.Supply, IsOfOtherRounding: false }).ToArray() is [{ Time: { } time } dry, ..])
        {
            yield return $"the supply fails at hour {Show.Time((long)time.TotalSeconds)}, at junction {InputLog.Quote(dry.Id)}; later steps are not judged";
        }

        if (period.Feasible && !period.Robust && problem.HasLimits)
        {
            yield return "the period holds on a knife edge: with 0.1% more or less demand, a limit is missed by more than 0.1 m";
        }

        if (steps.MinBy(step => step.Lowest ?? 0) is { Lowest: < -Caveats.LeastSuction } low)
        {
            Unit unit = problem.Network.Units.Pressure;
            yield return $"a junction with a demand has negative pressure in the period, down to {Show.Fixed(low.Lowest / unit.Size, 2)} {unit.Name} at hour {Show.Time(low.Seconds)}";
        }
    }

    private static string OfRounding(PeriodSolution period, PeriodLog other)
    {
        Network network = other.Network;
        string effect = period.Checks is [{ Margin: < 0, Time: { } time } miss, ..]
            ? $"at hour {Show.Time((long)time.TotalSeconds)} {LimitRow.Of(miss, network.Units).Miss()}"
            : "the hydraulics do not converge";
        Tank[] tanks = [.. Reaching(other, IsFull).DefaultIfEmpty(Reaching(other, IsEmpty).FirstOrDefault(network.Operation.Tanks[0]))];
        IEnumerable<string> inlets = network.Links.Where(link => tanks.Any(tank => link.From == tank.Node || link.To == tank.Node)).Select(link => link.Id);
        return $"builds of EPANET round the level of a tank at its limit differently, so that it shuts its links or not: {Ids(network, tanks)}; under one such rounding, {effect}; "
            + $"a control that closes {InputLog.List(inlets)} just short of that limit avoids this";
    }

    private static bool IsFull(Tank tank, double head) => !tank.Overflows && head >= tank.Highest - Period.LevelTolerance;

    private static bool IsEmpty(Tank tank, double head) => head <= tank.Lowest + Period.LevelTolerance;

    private static IEnumerable<Tank> Reaching(PeriodLog log, Func<Tank, double, bool> reaches) =>
        log.Network.Operation.Tanks.Where((tank, index) => log.Steps.Skip(1).Any(step => reaches(tank, log.Network.Nodes[tank.Node].Elevation + step.Levels[index])));

    private static string Ids(Network network, IEnumerable<Tank> tanks) => InputLog.List(tanks.Select(tank => network.Nodes[tank.Node].Id));

    private static IEnumerable<string> OfTanks(PeriodLog log, bool hasLimits)
    {
        IEnumerable<string> Those(string words, Func<Tank, double, bool> reaches) =>
            Reaching(log, reaches).ToArray() is [_, ..] tanks ? [$"{words}: {Ids(log.Network, tanks)}"] : [];

        // Limits are checked under each rounding, so a tank that shuts its inlets as it should needs no warning then.
        return
        [
            .. Those("tanks run empty in the period", IsEmpty),
            .. Those(
                "as in EPANET, whose rounding misses their top level, tanks overflow where they should shut their inlets",
                (tank, head) => IsFull(tank, head) && tank.NeverSeemsFull),
            .. Those(
                "tanks fill to the top, where EPANET shuts their inlets or not by its rounding, which differs between builds; a control avoids that",
                (tank, head) => IsFull(tank, head) && !tank.NeverSeemsFull && !hasLimits),
        ];
    }
}
