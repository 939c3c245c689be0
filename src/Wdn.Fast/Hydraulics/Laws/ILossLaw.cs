using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>
/// A head-loss law in terms of the scaled flow y = scale × flow, where a pipe's scale is chosen so that the loss is
/// about y^n. All pipes then share one narrow range of y, whatever their size.
/// </summary>
internal unsafe interface ILossLaw<TSelf, TLanes, T>
    where TSelf : struct, ILossLaw<TSelf, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How many values a pipe has beside its scale; see <see cref="PipeLaw.Coefficients"/>.</summary>
    static abstract int Parameters { get; }

    /// <summary>Takes the block from <see cref="PipeLaw.Constants"/>.</summary>
    static abstract TSelf Create(T* constants);

    /// <summary>
    /// Whether the law comes in two stages. A law is one chain of dependent operations, and the CPU overlaps only so
    /// many instructions: a long chain runs faster as two loops over the pipes.
    /// </summary>
    static abstract bool HasFirstStage { get; }

    TLanes FirstStage(TLanes y, TLanes* parameters);

    /// <summary>Returns loss / y. The slope is d(loss)/dy divided by n, which a pure power law gets for free.</summary>
    TLanes Ratio(TLanes y, TLanes firstStage, TLanes* parameters, out TLanes slope);
}
