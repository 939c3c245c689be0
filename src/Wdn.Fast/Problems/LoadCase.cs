namespace Wdn.Fast;

/// <summary>A further load that a design must carry, as changes to the model. They apply in the order listed here.</summary>
/// <param name="Name">Its name in results.</param>
public sealed record LoadCase(string Name)
{
    /// <summary>When the patterns of demand, head and pump speed are read. Tanks and controls are as at the start.</summary>
    public TimeSpan Time { get; init; }

    /// <summary>Scales every demand of the model.</summary>
    public double Multiplier { get; init; } = 1;

    /// <summary>Demands in m³/s that replace those of some junctions, by ID.</summary>
    public IReadOnlyDictionary<string, double> Demands { get; init; } = new Dictionary<string, double>();

    /// <summary>Demands in m³/s that are added at some junctions, by ID.</summary>
    public IReadOnlyDictionary<string, double> ExtraDemands { get; init; } = new Dictionary<string, double>();

    /// <summary>The IDs of links that are closed, whatever the model's controls say.</summary>
    public IReadOnlyCollection<string> ClosedLinks { get; init; } = [];

    /// <summary>
    /// If set, the load's limits hold at every step of the model's extended period, for this long from time zero. Its
    /// changes then apply at every step, and it cannot have a <see cref="Time"/>.
    /// </summary>
    public TimeSpan? Period { get; init; }

    /// <summary>Where the tanks must end that period.</summary>
    public TankEnd TankEnd { get; init; } = TankEnd.Start;

    /// <summary>Limits that are set after the problem's own, and so overrule them.</summary>
    public IReadOnlyList<Limit> Limits { get; init; } = [];
}
