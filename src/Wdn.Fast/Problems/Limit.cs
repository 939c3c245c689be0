namespace Wdn.Fast;

/// <summary>A kind of limit.</summary>
public enum LimitKind
{
    /// <summary>A node's lowest pressure, in m.</summary>
    MinPressure,

    /// <summary>A node's highest pressure, in m.</summary>
    MaxPressure,

    /// <summary>A pipe's highest velocity, in m/s.</summary>
    MaxVelocity,

    /// <summary>A node's demand in m³/s, of which none arrives because the node is cut off.</summary>
    Supply,

    /// <summary>A pipe's highest head loss per length, in m/km.</summary>
    MaxHeadLoss,

    /// <summary>By how much a new pipe may be wider than the widest pipe that feeds it, in m; usually zero.</summary>
    Taper,

    /// <summary>The lowest level at which a tank may end a period, in m.</summary>
    TankLevel,

    /// <summary>The lowest network resilience index of a steady load, from 0 to 1. It holds at no one place.</summary>
    MinResilience,

    /// <summary>A link must not make EPANET's run unpredictable, as a pump that runs into a full tank does. Only a miss is listed, with a value of 1.</summary>
    Operation,

    /// <summary>
    /// Under pressure-driven demand, the least share of its demand that a customer gets, from 0 to 1. It is held and reported as
    /// the minimum pressure that gives that share.
    /// </summary>
    MinShare,

    /// <summary>The highest pressure at the ends of a new pipe, in m, against the <see cref="PipeOption.RatedPressure"/> of its option.</summary>
    PressureClass,
}

/// <summary>A limit to set. Where two of one kind apply, the later holds; an infinite value lifts an earlier one.</summary>
/// <param name="Kind">Which limit; not <see cref="LimitKind.Supply"/> or <see cref="LimitKind.Operation"/>, which always hold, <see cref="LimitKind.TankLevel"/>, which a period sets, or <see cref="LimitKind.PressureClass"/>, which the options set.</param>
/// <param name="Value">In the kind's unit.</param>
public sealed record Limit(LimitKind Kind, double Value)
{
    /// <summary>The IDs of the junctions or pipes where it holds; null for all.</summary>
    public IReadOnlyCollection<string>? At { get; init; }

    /// <summary>Whether a pressure limit holds only at those of the junctions that have a demand.</summary>
    public bool AtDemandsOnly { get; init; }

    internal bool IsOnNodes => Kind is LimitKind.MinPressure or LimitKind.MaxPressure or LimitKind.MinShare;

    internal static Limit Lifted(LimitKind kind) =>
        new(kind, kind is LimitKind.MinPressure or LimitKind.MinResilience or LimitKind.MinShare ? double.NegativeInfinity : double.PositiveInfinity);
}

/// <summary>The pressures that a node must keep, in m of head. A limit that does not apply is infinite.</summary>
/// <param name="Minimum">The lowest pressure allowed.</param>
/// <param name="Maximum">The highest pressure allowed.</param>
public readonly record struct PressureLimits(double Minimum, double Maximum)
{
    internal static PressureLimits None => new(double.NegativeInfinity, double.PositiveInfinity);
}
