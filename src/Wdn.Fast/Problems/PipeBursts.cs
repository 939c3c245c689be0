namespace Wdn.Fast;

/// <summary>
/// Each of some pipes, pumps or valves is shut in turn, under the base load. Every junction that ever draws water must keep
/// a pressure, unless no design could reach it.
/// </summary>
/// <param name="Pressure">In m. During a burst it takes the place of the load's own limits.</param>
public sealed record PipeBursts(double Pressure)
{
    /// <summary>The IDs of the links; null for all. A pipe that a design lays beside one of them bursts in its turn too.</summary>
    public IReadOnlyList<string>? Links { get; init; }

    /// <summary>
    /// Under pressure-driven demand, the least share of its demand that every customer gets, from 0 to 1. The pressure for that
    /// share holds if it is the higher one, so <see cref="Pressure"/> may then be negative infinity.
    /// </summary>
    public double MinShare { get; init; }

    /// <summary>When the bursts happen, as for <see cref="FireFlows.Times"/>.</summary>
    public IReadOnlyList<TimeSpan> Times { get; init; } = [];

    /// <summary>Whether to leave out the bursts that fail even with every pipe at its largest.</summary>
    public bool IgnoresUnserved { get; init; }
}
