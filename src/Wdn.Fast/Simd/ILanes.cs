namespace Wdn.Fast.Simd;

/// <summary>
/// One value for each design of a batch. Kernels are written against this once. Every operation is exactly rounded
/// or an exact lookup, so that all widths give the same bits.
/// </summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : unmanaged, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    /// <summary>The runtime's own type that this one wraps.</summary>
    static abstract Type Register { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Broadcast(T element);

    /// <summary>addend + left × right, rounded once.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Abs(TSelf x);

    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf IfLess(TSelf left, TSelf right, TSelf then, TSelf otherwise);

    /// <summary>One value in the lanes whose bit is set, and another elsewhere.</summary>
    static abstract TSelf Select(uint lanes, TSelf where, TSelf elsewhere);

    static abstract TSelf Sqrt(TSelf x);

    /// <summary>The bits of one value where the mask is set, and elsewhere those of another, which has none under the mask.</summary>
    static abstract TSelf MergeBits(TSelf mask, TSelf where, TSelf elsewhere);

    /// <summary>A bit for each lane; clear where either is NaN.</summary>
    static abstract uint WhereLess(TSelf left, TSelf right);

    /// <summary>floor(log2 x), for a positive normal number.</summary>
    static abstract TSelf Exponent(TSelf x);

    static abstract T Highest(TSelf x);

    static abstract void StoreWidened(TSelf x, double* target);

    static abstract void StoreNarrowed(TSelf x, float* target);

    /// <summary>table[indices[lane]]. The table is padded to whole 64-byte lines.</summary>
    static abstract TSelf Pick(T* table, int length, byte* indices);

    /// <summary>The entry of a <see cref="PowerTable"/> for the exponent of x.</summary>
    static abstract TSelf OctaveScale(TSelf x, T* table);
}
