using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>What one fire does to one design. Pressures are in m, and negative infinity where the hydrant is cut off.</summary>
/// <param name="Residual">The pressure at the hydrant.</param>
/// <param name="Lowest">The lowest there, or at any junction with a demand.</param>
/// <param name="LowestNode">Where that is.</param>
/// <param name="Speeding">By how much the fastest pipe is above the fires' limit; negative infinity without one.</param>
/// <param name="Unsupplied">What lost supply adds to the violation; infinite if the solve did not converge.</param>
internal readonly record struct FireReading(double Residual, double Lowest, int LowestNode, double Speeding, double Unsupplied)
{
    /// <summary>A search's rows for a fire: the lowest pressure with the supply, the residual, and the velocity.</summary>
    public const int Rows = 3;

    public static FireReading Unconverged(int node) => new(double.NegativeInfinity, double.NegativeInfinity, node, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>By how much a pressure is below what a hydrant needs; no pressure at all counts like a lost demand.</summary>
    public static double Deficit(Hydrant hydrant, double pressure) => Math.Min(hydrant.Pressure - pressure, HeldFlow.MaxHead);

    public double Violation(Hydrant hydrant, double exponent = 1)
    {
        double deficit = Math.Max(0, Deficit(hydrant, Lowest));
        double speeding = Math.Max(0, Speeding);
        return Unsupplied + (exponent == 1 ? deficit + speeding : Math.Pow(deficit, exponent) + Math.Pow(speeding, exponent));
    }
}
