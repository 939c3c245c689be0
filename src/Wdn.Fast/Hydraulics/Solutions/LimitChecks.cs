namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>Holds one load's heads and flows against its limits, one by one.</summary>
internal static class LimitChecks
{
    /// <summary>
    /// Lost supply and doubtful operation first, then what is missed, then what is met. Margins in different units cannot be compared, so the
    /// tightest in each unit comes before the second tightest in any. A taper that is met has no margin to speak of.
    /// </summary>
    public static LimitCheck[] Ranked(IEnumerable<LimitCheck> checks)
    {
        static int Tier(LimitCheck check) => check.Kind is LimitKind.Supply or LimitKind.Operation ? 0 : check.Margin < 0 ? 1 : check.Kind == LimitKind.Taper ? 3 : 2;
        static bool IsPressure(LimitCheck check) => check.Kind is LimitKind.MinPressure or LimitKind.MaxPressure or LimitKind.PressureClass;
        static double Share(LimitCheck check) => check.Margin / Math.Max(Math.Abs(check.Limit), IsPressure(check) ? 1 : 1e-9);

        return
        [
            .. checks.GroupBy(check => (Tier(check), IsPressure(check) ? LimitKind.MinPressure : check.Kind))
                .SelectMany(alike => alike.OrderBy(check => check.Margin).Index())
                .OrderBy(ranked => (Tier(ranked.Item), ranked.Index, Share(ranked.Item)))
                .Select(ranked => ranked.Item),
        ];
    }

    public static IEnumerable<LimitCheck> Of(LoadSolution solved) => [.. AtNodes(solved), .. AtValves(solved), .. InPipes(solved), .. Classes(solved), .. Tapers(solved)];

    private static IEnumerable<LimitCheck> Classes(LoadSolution solved) =>
        PressureClasses.Of(solved.Load.Network, solved.Work, node => solved.Heads[node] ?? double.NaN).Select(pipe => LimitCheck.Of(pipe, solved.Load.Network));

    /// <summary>A design must let a PSV hold its pressure.</summary>
    private static IEnumerable<LimitCheck> AtValves(LoadSolution solved)
    {
        foreach (int valve in solved.ForcedValves.Where(_ => solved.Load.HasLimits))
        {
            int node = solved.Load.Network.Links[valve].From;
            double setting = solved.Devices[valve].Command.Setting!.Value;
            yield return new(LimitKind.MinPressure, solved.Load.Network.Nodes[node].Id, setting, solved.Pressure(node) ?? 0);
        }
    }

    /// <summary>What a customer lacks without supply. One with no demand just now is counted with a litre a second.</summary>
    private static double Deficit(Node customer) => customer.Demand != 0 ? Math.Abs(customer.Demand) : 1e-3;

    private static IEnumerable<LimitCheck> AtNodes(LoadSolution solved)
    {
        bool[]? customers = null;
        foreach ((int index, Node node) in solved.Load.Network.Nodes.Index())
        {
            PressureLimits limits = solved.Load.Pressures[index];
            if (solved.Pressure(index) is not double pressure)
            {
                customers ??= solved.Load.Network.Customers();
                if (customers[index])
                {
                    yield return new(LimitKind.Supply, node.Id, Deficit(node), 0);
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
