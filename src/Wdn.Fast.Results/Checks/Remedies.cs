using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Results.Checks;

/// <summary>Says how to lift the limits that a search could not meet.</summary>
internal sealed class Remedies(SizingProblem problem)
{
    /// <summary>With more places than this, leaving them out is no remedy.</summary>
    private const int MostNamed = 12;

    private readonly Units units = problem.Network.Units;

    /// <param name="shown">The design of the result.</param>
    /// <param name="nearest">The one that came nearest to the limits, whose values can be asked for.</param>
    public static IEnumerable<string> For(Solution shown, Solution nearest)
    {
        var remedies = new Remedies(shown.Problem);
        LimitCheck[] missed = [.. OfLoads(shown)];
        IEnumerable<string?> ofLimits = missed.Concat(shown.Missed.Where(check => check.Kind == LimitKind.PressureClass)).GroupBy(check => check.Kind)
            .Select(alike => remedies.ForLimit([.. alike], [.. OfLoads(nearest).Where(check => check.Kind == alike.Key)]));
        IEnumerable<string?> ofIncidents = shown.Incidents.Where(Unserved.Fails).GroupBy(solved => solved.Incident.Kind).Select(ForIncidents);
        return ofLimits.Concat(ofIncidents).OfType<string>();
    }

    private static IEnumerable<LimitCheck> OfLoads(Solution solution) => solution.Loads.SelectMany(Unmet.MissedBy);

    /// <summary>Null if there are too many.</summary>
    private static string? LeaveOut(IEnumerable<string> ids, string option) =>
        ids.Distinct().ToArray() is { Length: <= MostNamed } few ? $"add {string.Join(',', few.Select(id => $"not:{id}"))} to {option}" : null;

    private static string Sentence(string limit, params string?[] ways) => $"To lift {limit}, {string.Join(", or ", ways.OfType<string>().DefaultIfEmpty("change the model"))}.";

    private static string ForIncidents(IGrouping<IncidentKind, IncidentSolution> failing) => failing.Key == IncidentKind.Fire
        ? Sentence("the fires that fail", LeaveOut(failing.Select(fire => fire.Id), "--hydrants"), "ask for less --fire-flow or --fire-pressure")
        : Sentence("the bursts that fail", LeaveOut(failing.Select(burst => burst.Id), "--bursts"), "ask for less --burst-pressure");

    /// <summary>A value that the nearest design keeps, rounded to the safe side. Null if it misses no such limit, or by too much.</summary>
    private static double? Kept(LimitCheck[] reached, Unit unit)
    {
        const double Steps = 100;
        if (reached.Length == 0)
        {
            return null;
        }

        bool isMinimum = reached[0].Value < reached[0].Limit;
        double value = isMinimum
            ? Math.Floor(Steps * unit.FromSi(reached.Min(check => check.Value))) / Steps
            : Math.Ceiling(Steps * unit.FromSi(reached.Max(check => check.Value))) / Steps;
        return value > 0 ? value : null;
    }

    private string? ForLimit(LimitCheck[] missed, LimitCheck[] reached)
    {
        string[] ids = [.. missed.Select(check => check.Id).Distinct()];
        IEnumerable<PressureLimits> nodes = problem.Loads.SelectMany(load => load.Pressures);
        IEnumerable<PipeLimits> pipes = problem.Loads.SelectMany(load => load.Pipes);

        // The options set only the general limit, so they cannot lift one that a place or a load has of its own.
        string?[] Ease(string key, string option, string selection, Unit usual, IEnumerable<double> limits)
        {
            Unit unit = units.Given.GetValueOrDefault(key, usual);
            double? value = Kept(reached, unit);
            if (limits.Where(double.IsFinite).Distinct().Count() > 1)
            {
                return [value is null ? null : $"ask for {value:0.##} {unit.Name} at {InputLog.List(reached.Select(check => check.Id).Distinct())}"];
            }

            // Customers who have no pressure at all are not served by leaving them out.
            string? ask = unit == usual ? $"give {option} {value:0.##}" : $"give {option} \"{value:0.##} {unit.Name}\"";
            return [missed.All(check => check.Value > 0) ? LeaveOut(ids, selection) : null, value is null ? null : ask];
        }

        return missed[0].Kind switch
        {
            LimitKind.MinPressure => Sentence(
                "the minimum pressure",
                [.. Ease("minPressure", "--min-pressure", "--limit-nodes", units.Pressure, nodes.Select(node => node.Minimum)), AcceptToday(missed), "supply more head in the model"]),
            LimitKind.MaxPressure => Sentence(
                "the maximum pressure",
                [.. Ease("maxPressure", "--max-pressure", "--limit-nodes", units.Pressure, nodes.Select(node => node.Maximum)), AcceptToday(missed)]),
            LimitKind.MaxVelocity => Sentence(
                "the maximum velocity",
                [.. Ease("maxVelocity", "--max-velocity", "--limit-pipes", units.Velocity, pipes.Select(pipe => pipe.MaxVelocity)), Widen(ids)]),
            LimitKind.MaxHeadLoss => Sentence(
                "the maximum head loss",
                [.. Ease("maxHeadLoss", "--max-head-loss", "--limit-pipes", units.HeadLoss, pipes.Select(pipe => pipe.MaxHeadLoss)), Widen(ids)]),
            LimitKind.Taper => Sentence("the taper", LeaveOut(ids, "--limit-pipes"), "leave out --taper"),
            LimitKind.MinResilience => Sentence("the minimum resilience", Kept(reached, new("", 1)) is double kept ? $"give --min-resilience {kept:0.##}" : "leave out --min-resilience"),
            LimitKind.TankLevel => Sentence("the tanks' end levels", Tolerate(missed), problem.PeriodOf(0)?.TankEnd == TankEnd.Start ? "try --tank-end model" : null),
            LimitKind.PressureClass => $"No class that may be used bears {Show.Fixed(units.Pressure.FromSi(missed.Max(check => check.Value)), 1)} {units.Pressure.Name}; "
                + "allow a higher one, in the price list or with --class, or reduce the pressure in the model.",
            _ => null,
        };
    }

    /// <summary>Null if that has been asked for already, or if some of the limits are met today.</summary>
    private string? AcceptToday(LimitCheck[] missed)
    {
        try
        {
            bool helps = problem.AllowedDrop is null && !missed.ExceptBy(Today.Ease(problem, 0).Eased.Select(check => (check.Kind, check.Id)), check => (check.Kind, check.Id)).Any();
            return helps ? "accept what is missed today with --already-short no-worse" : null;
        }
        catch (ProblemException)
        {
            // Today's pressures are not known, so the option would be refused.
            return null;
        }
    }

    private string Tolerate(LimitCheck[] missed)
    {
        double needed = problem.Periods.Max(period => period.Tolerance) - missed.Min(check => check.Margin);
        return $"give --tank-tolerance {Math.Ceiling(100 * units.Length.FromSi(needed)) / 100:0.##}";
    }

    private string Widen(string[] pipes)
    {
        HashSet<string> sized = [.. problem.DecidedLinks.Select(link => problem.Network.Links[link].Id)];
        return pipes.All(sized.Contains) ? "add larger sizes to the price list" : $"let the search change {InputLog.List(pipes.Except(sized))} with --pipes";
    }
}
