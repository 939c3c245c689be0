namespace Wdn.Fast.Results.Rows;

/// <summary>A tank's levels above its floor, in the network's unit of length.</summary>
internal sealed record TankRow(double Start, double End, double Lowest, double Highest);

/// <summary>The heads at one time of a period, by ID; null where a node is cut off.</summary>
internal sealed record TimeRow(long Seconds, IReadOnlyDictionary<string, double?> Heads)
{
    /// <summary>One for each whole hour; null without a period.</summary>
    public static TimeRow[]? Of(LoadSolution solved)
    {
        Network network = solved.Load.Network;
        TimeRow Row(IReadOnlyList<double?> heads, int hour) =>
            new(hour * Operation.Hour, network.Nodes.Index().ToDictionary(node => node.Item.Id, node => heads[node.Index] / network.Units.Length.Size));

        return solved.Period?.HourlyHeads.Select(Row).ToArray();
    }
}

/// <summary>How a design does through a period.</summary>
/// <param name="Hours">Its length.</param>
/// <param name="TankEnd">start, model or any.</param>
/// <param name="Steps">The solves that it took.</param>
/// <param name="Converged">Whether all did.</param>
/// <param name="Feasible">Whether every limit held.</param>
/// <param name="Robust">Whether they nearly do when the demands move a little.</param>
/// <param name="Tightest">Its tightest limit.</param>
/// <param name="FirstMiss">The worst miss of the first step that has one.</param>
/// <param name="Tanks">By ID.</param>
internal sealed record PeriodRow(
    double Hours, string TankEnd, int Steps, bool Converged, bool Feasible, bool Robust, LimitRow? Tightest, LimitRow? FirstMiss, IReadOnlyDictionary<string, TankRow> Tanks)
{
    /// <summary>The means over the period; null unless the model has pressure-driven demand or leakage.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DeliveryRow? Delivery { get; init; }

    /// <summary>Null without pumps.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EnergyRow? Energy { get; init; }

    public static PeriodRow? Of(PeriodSolution? solved)
    {
        if (solved is null)
        {
            return null;
        }

        Network network = solved.Log.Network;
        Period period = solved.Log.Period;
        TankRow Levels(int tank)
        {
            double[] levels = [.. solved.Log.Steps.Select(step => network.Units.Length.FromSi(step.Levels[tank]))];
            return new(levels[0], levels[^1], levels.Min(), levels.Max());
        }

        return new(
            (double)period.Seconds / Operation.Hour,
            $"{period.TankEnd}".ToLowerInvariant(),
            solved.Log.Steps.Count,
            solved.Converged,
            solved.Feasible,
            solved.Robust,
            LimitRow.First(solved.Checks, network.Units),
            solved.FirstMiss is { } miss ? LimitRow.Of(miss, network.Units) : null,
            network.Operation.Tanks.Index().Where(_ => solved.Log.Steps.Count > 0).ToDictionary(tank => network.Nodes[tank.Item.Node].Id, tank => Levels(tank.Index)))
        {
            Delivery = DeliveryRow.Of(solved.Delivery, network),
            Energy = EnergyRow.Of(solved.Energy, network),
        };
    }

    public LoadRow AsLoad() => new($"period of {Hours:0.####} h", Converged, Feasible, Tightest);

    public IEnumerable<TextTable> Tables(UnitNames units, string? load = null)
    {
        string under = load is null ? "" : $" under load {load}";
        if (Tanks.Count > 0)
        {
            yield return new(
                $"Tank levels{under} ({units.Length})",
                ["<Tank", "Start", "Lowest", "Highest", "End"],
                [.. Tanks.Select(tank => (string[])[tank.Key, .. new[] { tank.Value.Start, tank.Value.Lowest, tank.Value.Highest, tank.Value.End }.Select(level => Show.Fixed(level, 2))])]);
        }

        if (Energy is not null)
        {
            yield return Energy.Table($"Pumping in {Hours:0.####} h{under}");
        }
    }
}
