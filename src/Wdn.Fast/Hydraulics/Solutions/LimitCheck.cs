using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast;

/// <summary>One limit at one node or pipe, in SI units.</summary>
/// <param name="Kind">Which limit.</param>
/// <param name="Id">The node or pipe; empty for resilience.</param>
/// <param name="Limit">What is allowed or needed. For a taper, it is the widest bore allowed.</param>
/// <param name="Value">What the design gives.</param>
public readonly record struct LimitCheck(LimitKind Kind, string Id, double Limit, double Value)
{
    /// <summary>The name of the load, <c>period</c>, <c>fire at</c> a hydrant, or <c>burst of</c> a link; null if the problem has only one load.</summary>
    public string? Load { get; internal init; }

    /// <summary>When the value is reached in a period, or when an incident starts.</summary>
    public TimeSpan? Time { get; internal init; }

    /// <summary>For <see cref="LimitKind.Operation"/>, what the link does and what control would cure it; otherwise null.</summary>
    public string? Cause { get; internal init; }

    /// <summary>Whether the value is reached only where EPANET's build rounds a tank's top otherwise than plain arithmetic.</summary>
    internal bool IsOfOtherRounding { get; init; }

    /// <summary>The room that is left; negative if the limit is missed.</summary>
    public double Margin => Kind is LimitKind.MinPressure or LimitKind.Supply or LimitKind.TankLevel or LimitKind.MinResilience ? Value - Limit : Limit - Value;

    internal static LimitCheck Of(RatedPipe pipe, Network network) => new(LimitKind.PressureClass, network.Links[pipe.Link].Id, pipe.Rating, pipe.Pressure);

    internal static LimitCheck Of(Doubt doubt, Network network, string load) =>
        new(LimitKind.Operation, network.Links[doubt.Link].Id, 0, 1) { Load = load, Time = TimeSpan.FromSeconds(doubt.Seconds), Cause = doubt.Describe(network) };
}
