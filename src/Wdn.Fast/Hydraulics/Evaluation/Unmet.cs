namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Lifts the limits that a search could not meet, so that it can size for all the others. The design that comes nearest to such a
/// limit is no use to anyone, since it buys the last millimetre at any price.
/// </summary>
internal static class Unmet
{
    /// <summary>The problem without the limits that are out of reach, or else without those that a design misses. Null if some cannot be lifted.</summary>
    /// <param name="compiled">The problem.</param>
    /// <param name="nearest">The design.</param>
    /// <param name="isSparing">
    /// Whether to lift only the limits that the largest pipes miss too, if there are any. The design may miss the others only to
    /// come nearer to those.
    /// </param>
    public static SizingProblem? Lift(CompiledProblem compiled, ReadOnlySpan<byte> nearest, bool isSparing)
    {
        if (Unattainable.Limits(compiled.Plan).ToArray() is [_, ..] outOfReach)
        {
            bool IsOf(LimitCheck check, Load load) => check.Load is null || check.Load == load.Name;
            return compiled.Problem with { Loads = [.. compiled.Problem.Loads.Select(load => Lift(load, outOfReach.Where(check => IsOf(check, load))))] };
        }

        Solution solved = compiled.Solve(nearest);
        LimitCheck[] ofLoads = [.. solved.Loads.SelectMany(MissedBy)];
        bool isLiftable = solved.DoubtfulDays.Count == 0 && !ofLoads.Any(check => check.Kind is LimitKind.Supply or LimitKind.Operation);
        if (!solved.Converged || solved.Feasible || !isLiftable)
        {
            return null;
        }

        HashSet<(LimitKind, string)> stubborn = isSparing ? [.. compiled.Solve(compiled.Problem.LargestDesign()).Loads.SelectMany(MissedBy).Select(PlaceOf)] : [];
        bool liftsAll = !ofLoads.Select(PlaceOf).Any(stubborn.Contains);
        LimitCheck[][] missed = [.. solved.Loads.Select(load => MissedBy(load).Where(check => liftsAll || stubborn.Contains(PlaceOf(check))).ToArray())];
        SizingProblem lifted = Unserved.Without(compiled.Problem, solved.Incidents.Where(Unserved.Fails));
        lifted = lifted.Changing<Period>(period => Lift(period, missed[period.Load]));
        return lifted with { Loads = [.. lifted.Loads.Zip(missed, Lift)], Decisions = LiftClasses(lifted, solved.Missed) };
    }

    /// <summary>The limits that a load misses, at time zero or in its period.</summary>
    public static IEnumerable<LimitCheck> MissedBy(LoadSolution load) => load.Checks.Concat(load.Period?.Checks ?? []).Where(check => check.Margin < 0);

    private static (LimitKind, string) PlaceOf(LimitCheck check) => (check.Kind, check.Id);

    private static Load Lift(Load load, IEnumerable<LimitCheck> missed)
    {
        var ids = new IdIndex(load.Network);
        PressureLimits[] pressures = [.. load.Pressures];
        PipeLimits[] pipes = [.. load.Pipes];
        foreach (LimitCheck check in missed)
        {
            if (check.Kind is LimitKind.MinPressure or LimitKind.MaxPressure && ids.Junctions.TryGetValue(check.Id, out int node))
            {
                pressures[node] = Lift(pressures[node], check);
            }
            else if (check.Kind is LimitKind.MaxVelocity or LimitKind.MaxHeadLoss or LimitKind.Taper)
            {
                pipes[ids.Links[check.Id]] = Lift(pipes[ids.Links[check.Id]], check.Kind);
            }
        }

        bool missesResilience = missed.Any(check => check.Kind == LimitKind.MinResilience);
        return load with { Pressures = pressures, Pipes = pipes, MinResilience = missesResilience ? null : load.MinResilience };
    }

    /// <summary>A junction that can have some pressure must still keep that above zero.</summary>
    private static PressureLimits Lift(PressureLimits limits, LimitCheck check) => check.Kind == LimitKind.MaxPressure
        ? limits with { Maximum = double.PositiveInfinity }
        : limits with { Minimum = Math.Min(limits.Minimum, check.Value > 0 ? 0 : double.NegativeInfinity) };

    private static PipeLimits Lift(PipeLimits limits, LimitKind kind) => kind switch
    {
        LimitKind.MaxVelocity => limits with { MaxVelocity = double.PositiveInfinity },
        LimitKind.MaxHeadLoss => limits with { MaxHeadLoss = double.PositiveInfinity },
        _ => limits with { Taper = double.PositiveInfinity },
    };

    /// <summary>Tanks get the tolerance that the nearest design needs, and a little more. Without any limit they would be drained.</summary>
    private static Period Lift(Period period, LimitCheck[] missed)
    {
        const double Room = 0.1;
        double worst = missed.Where(check => check.Kind == LimitKind.TankLevel).Select(check => -check.Margin).DefaultIfEmpty().Max();
        return worst > 0 ? period with { Tolerance = period.Tolerance + worst + Room } : period;
    }

    /// <summary>A pipe whose pressure no class bears may take the highest class.</summary>
    private static Decision[] LiftClasses(SizingProblem problem, IEnumerable<LimitCheck> missed)
    {
        HashSet<string> strained = [.. missed.Where(check => check.Kind == LimitKind.PressureClass).Select(check => check.Id)];
        Decision Lifted(Decision decision, int index)
        {
            double? highest = decision.Options.Max(option => option.RatedPressure);
            PipeOption Unrated(PipeOption option) => option.RatedPressure == highest ? option with { RatedPressure = null } : option;
            return problem.LinksOf(index).Any(link => strained.Contains(problem.Network.Links[link].Id))
                ? new(decision.Name, decision.Pipes, [.. decision.Options.Select(Unrated)], decision.Quantity) { Narrowing = decision.Narrowing }
                : decision;
        }

        return [.. problem.Decisions.Select(Lifted)];
    }
}
