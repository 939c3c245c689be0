namespace Wdn.Fast.Problems;

/// <summary>What a pipe must keep to. A limit that does not apply is infinite.</summary>
/// <param name="MaxVelocity">In m/s.</param>
/// <param name="MaxHeadLoss">In m/km.</param>
/// <param name="Taper">By how much it may be wider than the widest pipe that feeds it, in m.</param>
internal readonly record struct PipeLimits(double MaxVelocity, double MaxHeadLoss, double Taper)
{
    public static PipeLimits None => new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
}

/// <summary>One steady state that a design must carry. All loads of a problem have the same nodes and links.</summary>
/// <param name="Case">How it differs from the model.</param>
/// <param name="Network">The network with this load's demands, heads and commands.</param>
/// <param name="Pressures">For each node.</param>
/// <param name="Pipes">For each link.</param>
internal sealed record Load(LoadCase Case, Network Network, IReadOnlyList<PressureLimits> Pressures, IReadOnlyList<PipeLimits> Pipes)
{
    /// <summary>The first load of every problem: the model at time zero.</summary>
    public static LoadCase Base { get; } = new("base");

    public string Name => Case.Name;

    /// <summary>Null where it has no such limit, or no demand.</summary>
    public double? MinResilience { get; init; }

    /// <summary>The highest of the shares that its customers must get; zero without that limit. The minimum pressures allow for each.</summary>
    public double MinShare { get; init; }

    /// <summary>What the power that pumps give the water is divided by in the <see cref="Resilience"/>.</summary>
    public double PumpEfficiency { get; init; } = 1;

    public bool HasLimits => MinResilience is not null || Pressures.Any(node => node != PressureLimits.None) || Pipes.Any(pipe => pipe != PipeLimits.None);
}
