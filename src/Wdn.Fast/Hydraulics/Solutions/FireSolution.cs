using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Problems;

namespace Wdn.Fast;

/// <summary>One design with a fire at one hydrant, solved in double precision, in SI units.</summary>
public sealed class FireSolution
{
    internal FireSolution(Network network, Hydrant hydrant, FireReading reading, LimitCheck? fastest)
    {
        Case = hydrant;
        Reading = reading;
        Hydrant = network.Nodes[hydrant.Node].Id;
        LowestAt = network.Nodes[reading.LowestNode].Id;

        LimitCheck pressure = Lowest is double lowest && reading.Unsupplied == 0
            ? new(LimitKind.MinPressure, LowestAt, hydrant.Pressure, lowest)
            : new(LimitKind.Supply, Hydrant, hydrant.Flow, 0);
        LimitCheck[] checks = double.IsInfinity(reading.Unsupplied) ? [] : fastest is { } velocity ? [pressure, velocity] : [pressure];
        Checks = [.. checks.Select(check => check with { Load = LoadName(Hydrant) })];
    }

    /// <summary>The ID of its junction.</summary>
    public string Hydrant { get; }

    /// <summary>The fire's flow.</summary>
    public double Flow => Case.Flow;

    /// <summary>The pressure at the hydrant; null where it is cut off, or if the hydraulics did not converge.</summary>
    public double? Residual => double.IsFinite(Reading.Residual) ? Reading.Residual : null;

    /// <summary>The lowest pressure there, or at any junction with a demand; null likewise.</summary>
    public double? Lowest => double.IsFinite(Reading.Lowest) ? Reading.Lowest : null;

    /// <summary>The ID of the junction that has it.</summary>
    public string LowestAt { get; }

    /// <summary>Whether the hydraulics converged, no supply fails, and the fire's limits are met.</summary>
    public bool Passes => Violation <= Solution.Tolerance;

    internal Hydrant Case { get; }

    internal FireReading Reading { get; }

    internal double Violation => Reading.Violation(Case);

    /// <summary>Its lowest pressure or its lost supply, and its highest velocity if that has a limit.</summary>
    internal IReadOnlyList<LimitCheck> Checks { get; }

    internal static string LoadName(string hydrant) => $"{Fires.Name} at {hydrant}";
}
