using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>What every lane type gets from its primitives.</summary>
internal static unsafe class LaneMath<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static uint AllLanes => (1u << TLanes.Count) - 1;

    [MethodImpl(Inline)]
    public static TLanes Of(double value) => TLanes.Broadcast(typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value));

    [MethodImpl(Inline)]
    public static TLanes Clamp(TLanes x, TLanes low, TLanes high) => TLanes.Min(TLanes.Max(x, low), high);

    /// <summary>The mask that keeps a mantissa.</summary>
    [MethodImpl(Inline)]
    public static TLanes MantissaMask() => TLanes.Broadcast(typeof(T) == typeof(float) ? Unsafe.BitCast<uint, T>(0x7FFFFF) : Unsafe.BitCast<ulong, T>(0xFFFFFFFFFFFFF));

    /// <summary>floor(log2 x), by placing the exponent's bits at the end of a large number's mantissa.</summary>
    [MethodImpl(Inline)]
    public static TLanes Exponent(TLanes x) => typeof(T) == typeof(float)
        ? (TLanes.ExponentBits(x) | Of(1 << 23)) - Of((1 << 23) + 127)
        : (TLanes.ExponentBits(x) | Of(1L << 52)) - Of((1L << 52) + 1023);

    [MethodImpl(Inline)]
    public static double Lane(TLanes* values, int lane) => double.CreateTruncating(((T*)values)[lane]);
}
