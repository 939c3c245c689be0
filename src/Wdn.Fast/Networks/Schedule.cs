namespace Wdn.Fast.Networks;

/// <summary>A value of a node or a link that follows a pattern. A pattern without factors leaves it as it is.</summary>
internal readonly record struct Patterned(int Index, double Value, IReadOnlyList<double> Pattern)
{
    public double Factor(long period) => Pattern.Count == 0 ? 1 : Pattern[(int)(period % Pattern.Count)];
}

/// <summary>How a model's demands, heads and pump speeds change with time.</summary>
internal sealed record Schedule
{
    /// <summary>The seconds for which each factor of a pattern holds.</summary>
    public double Step { get; init; } = 3600;

    /// <summary>How many seconds into its patterns the model starts.</summary>
    public double Start { get; init; }

    public double DemandMultiplier { get; init; } = 1;

    /// <summary>The base demands. A junction may have several.</summary>
    public IReadOnlyList<Patterned> Demands { get; init; } = [];

    public IReadOnlyList<Patterned> ReservoirHeads { get; init; } = [];

    public IReadOnlyList<Patterned> PumpSpeeds { get; init; } = [];

    /// <summary>What the controls do before the first solve, which overrules the speeds.</summary>
    public IReadOnlyList<(int Link, LinkCommand Command)> StartCommands { get; init; } = [];

    /// <summary>Whether some control waits for a later time or another tank level.</summary>
    public bool HasLaterControls { get; init; }

    /// <summary>Whether anything depends on the time.</summary>
    public bool Varies => Demands.Concat(ReservoirHeads).Concat(PumpSpeeds).Any(value => value.Pattern.Count > 1);

    public IEnumerable<(int Link, LinkCommand Command)> SpeedCommands =>
        PumpSpeeds.SelectMany(speed => speed.Pattern.Distinct().Select(factor => (speed.Index, LinkCommand.AtSpeed(speed.Value * factor))));

    /// <summary>The seconds after which the longest pattern of demand starts again.</summary>
    public double Cycle => Step * Demands.Select(demand => demand.Pattern.Count).DefaultIfEmpty().Max();

    /// <summary>Which factor of the patterns holds some seconds after the start, counting on past their ends.</summary>
    public long PeriodAt(double seconds) => (long)((Start + seconds) / Step);

    /// <summary>The first time in the cycle at which the junctions together draw the most.</summary>
    public double Peak()
    {
        Patterned[] totals = [.. Demands.GroupBy(demand => demand.Pattern).Select(alike => new Patterned(-1, alike.Sum(demand => Math.Max(0, demand.Value)), alike.Key))];
        long first = PeriodAt(0);
        int peak = Enumerable.Range(0, Math.Max(1, (int)(Cycle / Step))).MaxBy(later => totals.Sum(total => total.Value * total.Factor(first + later)));
        return Math.Max(0, (first + peak) * Step - Start);
    }

    /// <summary>
    /// The network with its patterns read some seconds after the start. Tanks and controls are as at the start, as
    /// they are in EPANET when PATTERN START is moved on.
    /// </summary>
    public Network Apply(Network network, double seconds)
    {
        long period = PeriodAt(seconds);
        double Factor(Patterned value) => value.Factor(period);

        Node[] nodes = [.. network.Nodes];
        foreach (IGrouping<int, Patterned> junction in Demands.GroupBy(demand => demand.Index))
        {
            double total = junction.Sum(demand => demand.Value * (DemandMultiplier * Factor(demand)));
            nodes[junction.Key] = nodes[junction.Key] with { Demand = total };
        }

        foreach (Patterned head in ReservoirHeads)
        {
            nodes[head.Index] = nodes[head.Index] with { FixedHead = head.Value * Factor(head) };
        }

        Link[] links = [.. network.Links];
        var speeds = PumpSpeeds.Select(speed => (speed.Index, LinkCommand.AtSpeed(speed.Value * Factor(speed))));
        foreach ((int link, LinkCommand command) in speeds.Concat(StartCommands))
        {
            links[link] = links[link] with { Command = command, StartsIdle = false };
        }

        return network with { Nodes = nodes, Links = links };
    }
}
