using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Holds one load's heads and flows against its limits, one by one.</summary>
internal static class LimitChecks
{
    /// <summary>Lost supply first, and then the tightest. A taper that is met has no margin to speak of, and comes last.</summary>
    public static LimitCheck[] Ranked(IEnumerable<LimitCheck> checks) =>
    [
        .. checks.OrderBy(check => check.Kind != LimitKind.Supply)
            .ThenBy(check => check is { Kind: LimitKind.Taper, Margin: >= 0 })
            .ThenBy(check => check.Margin),
    ];

    public static IEnumerable<LimitCheck> Of(LoadSolution solved) => AtNodes(solved).Concat(InPipes(solved)).Concat(Tapers(solved));

    private static IEnumerable<LimitCheck> AtNodes(LoadSolution solved)
    {
        foreach ((int index, Node node) in solved.Load.Network.Nodes.Index())
        {
            PressureLimits limits = solved.Load.Pressures[index];
            if (solved.Pressure(index) is not double pressure)
            {
                if (node.Demand != 0)
                {
                    yield return new(LimitKind.Supply, node.Id, Math.Abs(node.Demand), 0);
                }

                continue;
            }

            if (double.IsFinite(limits.Minimum))
            {
                yield return new(LimitKind.MinPressure, node.Id, limits.Minimum, pressure);
            }

            if (double.IsFinite(limits.Maximum))
            {
                yield return new(LimitKind.MaxPressure, node.Id, limits.Maximum, pressure);
            }
        }
    }

    private static IEnumerable<LimitCheck> InPipes(LoadSolution solved)
    {
        foreach ((int index, Link link) in solved.Load.Network.Links.Index())
        {
            PipeLimits limits = solved.Load.Pipes[index];
            if (solved.Work[index].IsUnbuiltTwin)
            {
                continue;
            }

            if (double.IsFinite(limits.MaxVelocity))
            {
                yield return new(LimitKind.MaxVelocity, link.Id, limits.MaxVelocity, solved.Velocity(index));
            }

            if (double.IsFinite(limits.MaxHeadLoss))
            {
                yield return new(LimitKind.MaxHeadLoss, link.Id, limits.MaxHeadLoss, solved.HeadLossPerKilometre(index));
            }
        }
    }

    private static IEnumerable<LimitCheck> Tapers(LoadSolution solved)
    {
        IReadOnlyList<Link> links = solved.Load.Network.Links;
        bool MustTaper(int link) =>
            double.IsFinite(solved.Load.Pipes[link].Taper) && solved.Work[link].Option.LaysPipe && Math.Abs(solved.Flows[link]) > Taper.LeastFlow;

        double[]? widest = null;
        foreach (int link in Enumerable.Range(0, links.Count).Where(MustTaper))
        {
            widest ??= WidestFeeds(solved);
            double allowed = widest[solved.Flows[link] > 0 ? links[link].From : links[link].To] + solved.Load.Pipes[link].Taper;
            double diameter = solved.Work[link].Bore.Diameter;
            if (double.IsFinite(allowed))
            {
                yield return new(LimitKind.Taper, links[link].Id, Math.Abs(diameter - allowed) <= Taper.Tolerance ? diameter : allowed, diameter);
            }
        }
    }

    private static double[] WidestFeeds(LoadSolution solved)
    {
        Network network = solved.Load.Network;
        double[] widest = [.. Taper.FreeNodes(network).Select(isFree => isFree ? double.PositiveInfinity : 0)];
        foreach ((int index, Link link) in network.Links.Index())
        {
            if (link.Kind == LinkKind.Pipe && Math.Abs(solved.Flows[index]) > Taper.LeastFeed)
            {
                int fed = solved.Flows[index] > 0 ? link.To : link.From;
                widest[fed] = Math.Max(widest[fed], solved.Work[index].Bore.Diameter);
            }
        }

        return widest;
    }
}
