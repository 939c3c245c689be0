using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>Chezy-Manning: the loss is y × |y|.</summary>
internal readonly unsafe struct SquareLaw<TLanes, T> : ILossLaw<SquareLaw<TLanes, T>, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Parameters => 0;

    public static bool HasFirstStage => false;

    public static SquareLaw<TLanes, T> Create(T* constants) => default;

    public TLanes FirstStage(TLanes y, TLanes* parameters) => default;

    [MethodImpl(Inline)]
    public TLanes Ratio(TLanes y, TLanes firstStage, TLanes* parameters, out TLanes slope) =>
        slope = TLanes.Max(TLanes.Abs(y), LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? PipeLaw.SingleFloor : PipeLaw.DoubleFloor));
}
