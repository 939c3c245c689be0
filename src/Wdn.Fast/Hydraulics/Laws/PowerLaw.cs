using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>Hazen-Williams: one power gives both loss and slope.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct PowerLaw<TLanes, T>(T* constants) : ILossLaw<PowerLaw<TLanes, T>, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Polynomial<TLanes, T> mantissaPower = new(constants + PowerTable.Terms);
    private readonly TLanes floor = LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? PipeLaw.SingleFloor : PipeLaw.DoubleFloor);
    private readonly TLanes limit = LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? PowerTable.SingleLimit : PowerTable.DoubleLimit);
    private readonly TLanes mantissaMask = LaneMath<TLanes, T>.MantissaMask();
    private readonly TLanes one = LaneMath<TLanes, T>.Of(1);
    private readonly T* table = constants;

    public static int Parameters => 0;

    public static bool HasFirstStage => false;

    [MethodImpl(Inline)]
    public static PowerLaw<TLanes, T> Create(T* constants) => new(constants);

    public TLanes FirstStage(TLanes y, TLanes* parameters) => default;

    [MethodImpl(Inline)]
    public TLanes Ratio(TLanes y, TLanes firstStage, TLanes* parameters, out TLanes slope)
    {
        // Only the octave is clamped, so that the polynomial need not wait. Outside the range, the ratio is off by
        // less than a factor of two, on a loss that is either nothing or hopeless.
        TLanes power = mantissaPower.At(TLanes.MergeBits(mantissaMask, y, one));
        return slope = TLanes.OctaveScale(LaneMath<TLanes, T>.Clamp(TLanes.Abs(y), floor, limit), table) * power;
    }
}
