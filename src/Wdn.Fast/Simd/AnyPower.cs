namespace Wdn.Fast.Simd;

/// <summary>Raises lanes to one exponent of any size: its whole part by multiplying, and the rest by a <see cref="PowerTable"/>.</summary>
internal sealed unsafe class AnyPower<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int whole;
    private readonly Aligned<T> table;

    public AnyPower(double exponent)
    {
        // A curve that was fitted to a square misses it by rounding alone.
        bool isWhole = Math.Abs(exponent - Math.Round(exponent)) < 1e-12;
        whole = (int)(isWhole ? Math.Round(exponent) : Math.Floor(exponent));
        table = isWhole ? default : new(PowerTable.Build<T>(exponent - whole, higherDegree: true));
    }

    /// <summary>x is held within the table's range.</summary>
    [MethodImpl(Inline)]
    public TLanes Of<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        bool isSingle = typeof(T) == typeof(float);
        TLanes one = LaneMath<TLanes, T>.Of(1);
        TLanes least = LaneMath<TLanes, T>.Of(isSingle ? PowerTable.SingleLeast : PowerTable.DoubleLeast);
        x = LaneMath<TLanes, T>.Clamp(x, least, LaneMath<TLanes, T>.Of(isSingle ? PowerTable.SingleLimit : PowerTable.DoubleLimit));
        TLanes power = one;
        if (table.Length > 0)
        {
            TLanes mantissa = TLanes.MergeBits(LaneMath<TLanes, T>.MantissaMask(), x, one);
            power = TLanes.OctaveScale(x, table.Start) * new Polynomial<TLanes, T>(table.Start + PowerTable.Terms).AtHigherDegree(mantissa);
        }

        for (int factor = 0; factor < whole; factor++)
        {
            power *= x;
        }

        for (int factor = 0; factor > whole; factor--)
        {
            power /= x;
        }

        return power;
    }
}
