namespace Wdn.Fast;

/// <summary>What is done with a pipe of the model.</summary>
public enum PipeAction
{
    /// <summary>It is not there yet, and is laid new. With a diameter of zero, it is not built.</summary>
    Lay,

    /// <summary>It stays as it is.</summary>
    Keep,

    /// <summary>It is cleaned or lined: its diameter stays, and it gets another roughness.</summary>
    Clean,

    /// <summary>A new pipe takes its place.</summary>
    Replace,

    /// <summary>It stays, and a new pipe of the same length is laid beside it.</summary>
    Parallel,
}

/// <summary>One of the things that a <see cref="Decision"/> can choose.</summary>
/// <param name="Action">What is done.</param>
/// <param name="Diameter">The new pipe's bore in m; zero where none is laid.</param>
/// <param name="CostPerMetre">The price of doing it to one metre.</param>
public sealed record PipeOption(PipeAction Action, double Diameter, double CostPerMetre)
{
    /// <summary>Leaves a pipe as it is, for nothing.</summary>
    public static PipeOption Keep { get; } = new(PipeAction.Keep, 0, 0);

    /// <summary>
    /// The roughness of the new or cleaned pipe: Hazen-Williams C, Darcy-Weisbach roughness in m, or Manning's n. If
    /// null, it is that of the model's pipe.
    /// </summary>
    public double? Roughness { get; init; }

    /// <summary>What to order, such as <c>PE100 110 PN10</c>; empty if the diameter says all.</summary>
    public string Label { get; init; } = "";

    /// <summary>A fixed price for each pipe that it is done to, whatever its length.</summary>
    public double JobCost { get; init; }

    /// <summary>The highest pressure that the new pipe bears, in m of head. It holds at both ends, in every scenario. Null sets no limit.</summary>
    public double? RatedPressure { get; init; }

    /// <summary>Whether someone has to dig or clean for it.</summary>
    internal bool IsWork => LaysPipe || Action == PipeAction.Clean;

    internal bool LaysPipe => Action is PipeAction.Lay or PipeAction.Replace or PipeAction.Parallel && Diameter > 0;
}

/// <summary>One entry of the catalogue.</summary>
/// <param name="Diameter">In m; zero is no pipe.</param>
/// <param name="CostPerMetre">The price of one metre.</param>
public readonly record struct PipeSize(double Diameter, double CostPerMetre);
