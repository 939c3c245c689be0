using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>Adds a loss in the square of the flow. Networks without minor losses do not pay for it.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct WithMinorLoss<TLaw, TLanes, T>(T* constants) : ILossLaw<WithMinorLoss<TLaw, TLanes, T>, TLanes, T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TLaw friction = TLaw.Create(constants);
    private readonly TLanes slopeScale = TLanes.Broadcast(constants[PipeLaw.SquareSlopeConstant]);

    public static int Parameters => TLaw.Parameters + 1;

    public static bool HasFirstStage => TLaw.HasFirstStage;

    [MethodImpl(Inline)]
    public static WithMinorLoss<TLaw, TLanes, T> Create(T* constants) => new(constants);

    [MethodImpl(Inline)]
    public TLanes FirstStage(TLanes y, TLanes* parameters) => friction.FirstStage(y, parameters);

    [MethodImpl(Inline)]
    public TLanes Ratio(TLanes y, TLanes firstStage, TLanes* parameters, out TLanes slope)
    {
        TLanes minor = TLanes.Abs(y) * parameters[TLaw.Parameters], ratio = friction.Ratio(y, firstStage, parameters, out slope);
        slope = TLanes.MultiplyAdd(minor, slopeScale, slope);
        return ratio + minor;
    }
}
