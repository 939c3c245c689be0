namespace Wdn.Fast;

/// <summary>A fire at each hydrant in turn, on top of one load. The hydrant and every junction that ever draws water must keep a pressure.</summary>
/// <param name="Flow">In m³/s. No pattern or multiplier scales it.</param>
/// <param name="Pressure">In m. Under a fire it takes the place of the load's own limits.</param>
public sealed record FireFlows(double Flow, double Pressure)
{
    /// <summary>The hydrants' junctions, each with its flow in m³/s. Null puts <see cref="Flow"/> at every junction that ever draws water.</summary>
    public IReadOnlyDictionary<string, double>? Hydrants { get; init; }

    /// <summary>For some hydrants, a pressure in m that each must keep in its own fire. <see cref="Pressure"/> holds there too.</summary>
    public IReadOnlyDictionary<string, double>? HydrantPressures { get; init; }

    /// <summary>
    /// The name of the load. Unless a load has that name, <c>peak</c> starts the fires at <see cref="ProblemBuilder.Peak"/>,
    /// and adds the demands of that time as a load.
    /// </summary>
    public string Load { get; init; } = "base";

    /// <summary>
    /// When the fires start, from the start of the model. Each meets the tank levels and link states that the design's
    /// own day has then. With none, they start at time zero.
    /// </summary>
    public IReadOnlyList<TimeSpan> Times { get; init; } = [];

    /// <summary>The highest velocity in any pipe during a fire, in m/s.</summary>
    public double MaxVelocity { get; init; } = double.PositiveInfinity;

    /// <summary>Whether to leave out the hydrants that fail even with every pipe at its largest.</summary>
    public bool IgnoresUnserved { get; init; }
}
