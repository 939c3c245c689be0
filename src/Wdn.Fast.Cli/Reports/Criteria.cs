namespace Wdn.Fast.Cli.Reports;

/// <summary>What a design was held to, in words.</summary>
internal static class Criteria
{
    public static TextTable Of(SizingProblem problem)
    {
        (string Name, string Text)[] ofBase = [.. Limits(problem.Loads[0], problem.ModelLinks)];
        IEnumerable<(string Name, string Text)> rows =
        [
            ("Loads", problem.PeriodOf(0) is { } period ? OfPeriod(period, problem.Network) : "The model at time zero"),
            .. problem.Network.Growth == 1 ? [] : ((string, string)[])[("Growth", $"Every demand is {problem.Network.Growth:0.######} times the model's")],
            .. ofBase,
            .. problem.RatedLinks.Any() ? [("Pressure class", "Each new pipe bears the highest pressure at its ends, under every load")] : Array.Empty<(string, string)>(),
            .. problem.Loads.Skip(1).Select((load, index) => ($"Load {load.Name}", OfCase(load, problem.PeriodOf(1 + index), ofBase, problem.ModelLinks))),
            .. OfFamilies(problem),
            .. problem.AllowedDrop is not double drop ? [] : ((string, string)[])[("Short today", OfDrop(drop, problem.Network.Units))],
            .. problem.Network.PressureDemand is not { } driven ? [] : ((string, string)[])[("Demands", OfDemands(driven, problem.Network.Units))],
            .. OfBuilding(problem),
            .. problem.Life is not { } life ? [] : ((string, string)[])[("Pumping", OfLife(life, problem.Network))],
            ("Head loss", LawOf(problem)),
        ];
        return new("Design criteria", ["<Criterion", "<Value"], [.. rows.Select(row => (string[])[row.Name, row.Text])]);
    }

    public static IEnumerable<(string Name, string Text)> OfFamilies(SizingProblem problem) =>
        problem.Families.SelectMany(family => family.Kind == IncidentKind.Fire ? OfFires(problem, family) : OfBursts(problem, family));

    private static IEnumerable<(string Name, string Text)> OfBursts(SizingProblem problem, IncidentFamily bursts)
    {
        Units units = problem.Network.Units;
        int links = bursts.Incidents.Where(burst => burst.Place < problem.ModelLinks).DistinctBy(burst => burst.Place).Count();
        string twins = bursts.Incidents.Any(burst => burst.Place >= problem.ModelLinks) ? ", and each pipe that is laid beside them," : "";
        yield return ("Bursts", $"Each of {Show.Count(links, "link")}{twins} is shut in turn, {When(problem, bursts)}");

        string pressure = Range([bursts.Incidents.Max(burst => burst.Pressure)], units.Pressure, units, "burstPressure");
        yield return ("In a burst", $"At least {pressure} at every junction that ever draws water, unless no design could reach it");
    }

    private static IEnumerable<(string Name, string Text)> OfFires(SizingProblem problem, IncidentFamily fires)
    {
        Units units = problem.Network.Units;
        string flows = Range(fires.Incidents.Select(hydrant => hydrant.Flow), units.Flow, units, "fireFlow");
        yield return ("Fire flow", $"{flows} at each of {Show.Count(fires.Incidents.DistinctBy(fire => fire.Place).Count(), "hydrant")} in turn, {When(problem, fires)}");

        string pressure = Range([fires.Incidents.Max(hydrant => hydrant.Pressure)], units.Pressure, units, "firePressure");
        double[] own = [.. fires.Incidents.DistinctBy(fire => fire.Place).Select(fire => fire.HydrantPressure).Where(double.IsFinite)];
        string atHydrants = own.Length > 0 ? $"; {Range(own, units.Pressure)} at {Show.Count(own.Length, "hydrant")} with a limit of their own" : "";
        string velocity = double.IsFinite(fires.MaxVelocity) ? $"; at most {Range([fires.MaxVelocity], units.Velocity, units, "fireMaxVelocity")} in any pipe" : "";
        yield return ("In a fire", $"At least {pressure} at the hydrant and at every junction that ever draws water{atHydrants}{velocity}");
    }

    private static string When(SizingProblem problem, IncidentFamily family)
    {
        string load = problem.Loads[family.Load].Name;
        string times = family.Day?.Stops is { Length: > 6 } many
            ? $"{many.Length} times from {Show.Time(many[0])} to {Show.Time(many[^1])}"
            : string.Join(", ", family.Day?.Stops.Select(Show.Time) ?? []);
        return family.Day is null ? $"on top of the {load} load" : $"at {times} of the design's own day{(family.Load == 0 ? "" : $" under load {load}")}";
    }

    private static IEnumerable<(string Name, string Text)> OfBuilding(SizingProblem problem)
    {
        double[] jobCosts = [.. problem.Decisions.Select(decision => decision.Options).Distinct().SelectMany(options => options).Select(option => option.JobCost).Where(cost => cost > 0)];
        if (jobCosts.Length > 0)
        {
            yield return ("Job cost", Range(jobCosts, new("for each pipe that is worked on", 1)));
        }

        if (problem.Decisions.Count(decision => decision.Pipes.Count > 1) is > 0 and int groups)
        {
            yield return ("One size", $"For all the pipes in each of {Show.Count(groups, "group")}");
        }
    }

    private static string OfLife(Life life, Network network)
    {
        string[] prices = [.. (network.Pumping?.Pumps ?? []).Select(pump => pump.MeanPrice).Order().Select(price => $"{price:0.####}").Distinct()];
        string atPrice = prices.Length == 0 ? "" : $", at a mean price of {prices[0]}{(prices.Length > 1 ? $" to {prices[^1]}" : "")} a kWh";
        return $"Paid for {life.Years:0.##} years{atPrice}, at a discount of {life.Discount:0.###%} a year";
    }

    private static string OfDemands(PressureDemand driven, Units units) =>
        $"Pressure-driven: met in full from {Range([driven.Required], units.Pressure)}, and not at all below {Range([driven.Minimum], units.Pressure)}";

    private static string OfDrop(double drop, Units units) =>
        double.IsFinite(drop) ? $"A pressure that misses its limit today may get worse by {Range([drop], units.Pressure, units, "allowedDrop")}" : "A limit on pressure that is missed today is lifted";

    private static string OfPeriod(Period period, Network network)
    {
        string ends = network.Operation.Tanks.Count == 0 ? "" : period.TankEnd switch
        {
            TankEnd.Start => "; each tank ends no lower than it started",
            TankEnd.Model => "; each tank ends no lower than in the model as it was given",
            _ => "; tanks may end at any level",
        };
        bool isTolerant = ends.Length > 0 && period is { Tolerance: > 0, TankEnd: not TankEnd.Any };
        string tolerance = isTolerant ? $", within {Range([period.Tolerance], network.Units.Length, network.Units, "tankTolerance")}" : "";
        return $"Every step of the model's first {Show.Hours(period.Seconds)} h, with its patterns and controls{ends}{tolerance}";
    }

    private static string OfCase(Load load, Period? period, (string Name, string Text)[] ofBase, int modelLinks)
    {
        LoadCase change = load.Case;
        (string Name, string Text)[] own = [.. Limits(load, modelLinks)];
        string?[] parts =
        [
            period is null ? null : OfPeriod(period, load.Network),
            period is null ? $"Demands at hour {Show.Time((long)change.Time.TotalSeconds)}{(change.Multiplier == 1 ? "" : $", times {change.Multiplier}")}"
                : change.Multiplier == 1 ? null
                : $"demands times {change.Multiplier}",
            change.Demands.Count == 0 ? null : $"other demands at {InputLog.List(change.Demands.Keys)}",
            change.ExtraDemands.Count == 0 ? null : $"{Range(change.ExtraDemands.Values, load.Network.Units.Flow)} more at {InputLog.List(change.ExtraDemands.Keys)}",
            change.ClosedLinks.Count == 0 ? null : $"{InputLog.List(change.ClosedLinks)} closed",
            .. own.Except(ofBase).Select(limit => $"{limit.Name.ToLowerInvariant()} {limit.Text}"),
            .. ofBase.ExceptBy(own.Select(limit => limit.Name), limit => limit.Name).Select(limit => $"no {limit.Name.ToLowerInvariant()}"),
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    /// <summary>Only the model's own pipes are counted, and not those that an option might lay beside them.</summary>
    private static IEnumerable<(string Name, string Text)> Limits(Load load, int modelLinks)
    {
        PipeLimits[] pipes = [.. load.Pipes.Take(modelLinks)];
        Units units = load.Network.Units;
        (string, string)[] Row(string name, string key, IEnumerable<double> values, Unit unit, string preposition, string noun) =>
            values.Where(double.IsFinite).ToArray() is [_, ..] set ? [(name, $"{Range(set, unit, units, key)} {preposition} {Show.Count(set.Length, noun)}")] : [];

        return
        [
            .. Row("Minimum pressure", "minPressure", load.Pressures.Select(node => node.Minimum), units.Pressure, "at", "junction"),
            .. load.MinShare > 0 ? [("Minimum share", $"{load.MinShare:0.#%} of the demand, which the minimum pressure allows for")] : Array.Empty<(string, string)>(),
            .. Row("Maximum pressure", "maxPressure", load.Pressures.Select(node => node.Maximum), units.Pressure, "at", "junction"),
            .. Row("Maximum velocity", "maxVelocity", pipes.Select(pipe => pipe.MaxVelocity), units.Velocity, "in", "pipe"),
            .. Row("Maximum head loss", "maxHeadLoss", pipes.Select(pipe => pipe.MaxHeadLoss), units.HeadLoss, "in", "pipe"),
            .. load.MinResilience is double least ? [("Minimum resilience", $"{least:0.######}")] : Array.Empty<(string, string)>(),
            .. load.Pipes.Any(pipe => double.IsFinite(pipe.Taper)) ? [("Taper", "keeps each new pipe no wider than the widest that feeds it")] : Array.Empty<(string, string)>(),
        ];
    }

    /// <summary>In the unit in which the user gave a key, and then in the model's.</summary>
    private static string Range(IEnumerable<double> values, Unit unit, Units units, string key) =>
        units.Given.TryGetValue(key, out Unit given) ? $"{Range(values, given)} ({Range(values, unit)})" : Range(values, unit);

    private static string Range(IEnumerable<double> values, Unit unit)
    {
        string[] ends = [.. new[] { values.Min(), values.Max() }.Select(value => $"{value / unit.Size:#,0.##}").Distinct()];
        return $"{string.Join(" to ", ends)} {unit.Name}";
    }

    private static string LawOf(SizingProblem problem) => problem.Network.Formula switch
    {
        LossFormula.HazenWilliams => $"Hazen-Williams ({(problem.Law == HazenWilliamsLaw.Epanet ? "as in EPANET" : $"ω = {problem.Law.Name}")})",
        LossFormula.DarcyWeisbach => "Darcy-Weisbach",
        _ => "Chezy-Manning",
    };
}
