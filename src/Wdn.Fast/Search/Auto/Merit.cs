namespace Wdn.Fast.Search.Auto;

/// <summary>Ranks designs that may still miss their limits, by what each should cost once descents have mended it. Lower is better.</summary>
internal sealed class Merit(SizingTables tables)
{
    /// <summary>What mending a metre of violation adds, as a part of the cost.</summary>
    private const double Penalty = 0.05;

    /// <summary>A design that leaves the pipes in the ground as they are costs nothing, but its misses do.</summary>
    private readonly double leastCost = tables.WorthOfHead();

    public double Of(Scored design) => design.Cost + Penalty * design.Violation * Math.Max(design.Cost, leastCost);
}
