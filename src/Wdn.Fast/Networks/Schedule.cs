namespace Wdn.Fast.Networks;

/// <summary>A value of a node or a link that follows a pattern. A pattern without factors leaves it as it is.</summary>
internal readonly record struct Patterned(int Index, double Value, IReadOnlyList<double> Pattern);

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

    /// <summary>
    /// The network with its patterns read some seconds after the start. Tanks and controls are as at the start, as
    /// they are in EPANET when PATTERN START is moved on.
    /// </summary>
    public Network Apply(Network network, double seconds)
    {
        long period = (long)((Start + seconds) / Step);
        double Factor(Patterned value) => value.Pattern.Count == 0 ? 1 : value.Pattern[(int)(period % value.Pattern.Count)];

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
            links[link] = links[link] with { Command = command };
        }

        return network with { Nodes = nodes, Links = links };
    }
}
