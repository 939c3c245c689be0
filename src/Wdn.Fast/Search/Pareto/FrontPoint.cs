namespace Wdn.Fast;

/// <summary>A point on a front of cost against resilience.</summary>
/// <param name="Cost">The design's cost.</param>
/// <param name="Resilience">Its network resilience index.</param>
public sealed record FrontPoint(double Cost, double Resilience)
{
    /// <summary>The option of each decision; empty for a point of which only the figures are known.</summary>
    public ReadOnlyMemory<byte> Design { get; init; }
}
