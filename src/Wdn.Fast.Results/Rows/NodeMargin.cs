namespace Wdn.Fast.Results.Rows;

/// <summary>How near a node comes to a limit on pressure, in m.</summary>
/// <param name="Pressure">Then; null where it is cut off.</param>
/// <param name="Margin">Null where it has no limit, or no head.</param>
/// <param name="Load">When; null without a margin.</param>
/// <param name="Fails">Whether it misses a limit, or loses its supply.</param>
internal sealed record NodeMargin(double? Pressure, double? Margin, string? Load, bool Fails)
{
    /// <summary>Over the loads and their periods.</summary>
    public static NodeMargin Of(Solution solution, int node)
    {
        IEnumerable<NodeMargin> each = solution.Loads.Select(load => load.Heads[node] is null && load.Load.Network.Nodes[node].Demand != 0
            ? new(null, null, load.Name, true)
            : At(load.Pressure(node), load.PressureMargin(node), load.Name));
        foreach (PeriodLog log in solution.Periods.Select(period => period.Log))
        {
            PressureLimits limits = solution.Problem.Loads[log.Period.Load].Pressures[node];
            each = each.Append(At(log.LowestPressures[node], log.LowestPressures[node] - limits.Minimum, log.Name))
                .Append(At(log.HighestPressures[node], limits.Maximum - log.HighestPressures[node], log.Name))
                .Concat(log.HasLostSupplyAt(solution.Problem.Network.Nodes[node].Id) ? [new(null, null, log.Name, true)] : []);
        }

        return Tightest(each);
    }

    /// <summary>For a hydrant, the tightest pressure that its fire leaves anywhere.</summary>
    public static NodeMargin Of(FireSolution fire)
    {
        LimitCheck? tightest = fire.Solved.Checks is [{ Kind: LimitKind.MinPressure } check, ..] ? check : null;
        string at = tightest?.Id ?? fire.LowestAt;
        return new(fire.Residual, tightest?.Margin, $"its fire{(at == fire.Hydrant ? "" : $", which is felt most at {at}")}", !fire.Passes);
    }

    public static NodeMargin Tightest(IEnumerable<NodeMargin> margins) =>
        margins.MinBy(each => (!each.Fails, each.Margin ?? (each.Fails ? double.NegativeInfinity : double.PositiveInfinity)))!;

    private static NodeMargin At(double? pressure, double? margin, string load) =>
        margin is double room && double.IsFinite(room) ? new(pressure, room, load, room < -Solution.Tolerance) : new(pressure, null, null, false);
}
