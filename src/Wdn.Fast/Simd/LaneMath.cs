using System.Diagnostics;

namespace Wdn.Fast.Simd;

/// <summary>What every lane type gets from its primitives.</summary>
internal static unsafe class LaneMath<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static uint AllLanes
    {
        [MethodImpl(Inline)]
        get => (1u << TLanes.Count) - 1;
    }

    [MethodImpl(Inline)]
    public static TLanes Of(double value) => TLanes.Broadcast(typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value));

    [MethodImpl(Inline)]
    public static TLanes Clamp(TLanes x, TLanes low, TLanes high) => TLanes.Min(TLanes.Max(x, low), high);

    /// <summary>The mask that keeps a mantissa.</summary>
    [MethodImpl(Inline)]
    public static TLanes MantissaMask() => TLanes.Broadcast(typeof(T) == typeof(float) ? Unsafe.BitCast<uint, T>(0x7FFFFF) : Unsafe.BitCast<ulong, T>(0xFFFFFFFFFFFFF));

    [MethodImpl(Inline)]
    public static double Lane(TLanes* values, int lane)
    {
        Debug.Assert((uint)lane < TLanes.Count, "There is no such lane.");
        return double.CreateTruncating(((T*)values)[lane]);
    }

    [MethodImpl(Inline)]
    public static void SetLane(TLanes* values, int lane, double value)
    {
        Debug.Assert((uint)lane < TLanes.Count, "There is no such lane.");
        ((T*)values)[lane] = T.CreateTruncating(value);
    }
}
