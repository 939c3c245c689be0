namespace Wdn.Fast.Problems;

/// <summary>A new pipe with a pressure class, and the higher of the pressures at its ends. Both pressures are in m.</summary>
internal readonly record struct RatedPipe(int Link, double Rating, double Pressure)
{
    public double Excess => Pressure - Rating;
}

/// <summary>The rule that a new pipe's class bears the pressure at both of its ends.</summary>
internal static class PressureClasses
{
    /// <summary>Whether some design might miss the rule. None can if nothing adds head, and every class bears the whole fall from the highest source.</summary>
    public static bool MayBind(SizingProblem problem)
    {
        double lowestRating = problem.Decisions.Select(decision => decision.Options).Distinct().SelectMany(options => options).Min(option => option.RatedPressure)
            ?? double.PositiveInfinity;
        bool MayExceed(Network network) => network.IsRunning
            || network.Links.Any(link => link.Kind is LinkKind.Pump or LinkKind.Pbv or LinkKind.Gpv)
            || network.Nodes.Any(node => node.Demand < 0 || node.Emitter > 0)
            || network.Nodes.Max(node => node.FixedHead) - network.Nodes.Min(node => node.Elevation) > lowestRating;

        return double.IsFinite(lowestRating) && problem.Loads.Any(load => MayExceed(load.Network));
    }

    /// <summary>Each pipe of a design that has a class, unless both of its ends are cut off.</summary>
    /// <param name="network">The network.</param>
    /// <param name="work">What the design does to each link.</param>
    /// <param name="headAt">A node's head, which is not finite where it is cut off.</param>
    public static IEnumerable<RatedPipe> Of(Network network, IReadOnlyList<PipeWork> work, Func<int, double> headAt)
    {
        for (int link = 0; link < work.Count; link++)
        {
            if (work[link].Option.RatedPressure is not double rating)
            {
                continue;
            }

            double pressure = PressureIn(network, link, headAt);
            if (double.IsFinite(pressure))
            {
                yield return new(link, rating, pressure);
            }
        }
    }

    /// <summary>The higher of the pressures at a link's ends; negative infinity if both are cut off.</summary>
    public static double PressureIn(Network network, int link, Func<int, double> headAt)
    {
        double PressureAt(int node) => double.IsFinite(headAt(node)) ? headAt(node) - network.Nodes[node].Elevation : double.NegativeInfinity;
        return Math.Max(PressureAt(network.Links[link].From), PressureAt(network.Links[link].To));
    }
}
