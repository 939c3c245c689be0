using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>The places in a loop system's array.</summary>
internal readonly struct SystemSlots(FactorPlan plan)
{
    public const int Zero = 0, MinusOne = 1, PivotNoise = 2, StepScale = 3, FirstSeries = 4;

    /// <summary>A series has its loss, which its step replaces, and its slope.</summary>
    public const int SlotsPerSeries = 2;

    /// <summary>Each loop's residual, which becomes its step.</summary>
    public int Values => FirstSeries + SlotsPerSeries * plan.AllSeries;

    /// <summary>-1 / D. With the sign here, every update is a plain multiply-add.</summary>
    public int InversePivots => Values + plan.Size;

    /// <summary>The entries of the matrix, which become those of LD and then of -L.</summary>
    public int Entries => InversePivots + plan.Size;

    /// <summary>Minus the head that sources put across each loop.</summary>
    public int Drives => Entries + plan.Rows.Length;

    public int Length => Drives + plan.Size;

    public static int Loss(int series) => FirstSeries + SlotsPerSeries * series;

    public static int Slope(int series) => Loss(series) + 1;
}
