using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>Where a <see cref="Descent"/> gets the costs that it lowers, and the excesses that it keeps down.</summary>
internal interface IBatchSolver
{
    /// <summary>Returns false if the budget did not cover all.</summary>
    bool Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, FloatRows excesses);
}
