namespace Wdn.Fast.Simd;

/// <summary>A single lane, in scalar instructions.</summary>
internal readonly unsafe struct Lanes1<T>(T value) : ILanes<Lanes1<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => 1;

    public static Type Register => typeof(T);

    public T Value { get; } = value;

    private ulong Bits
    {
        [MethodImpl(Inline)]
        get => typeof(T) == typeof(float) ? Unsafe.BitCast<T, uint>(Value) : Unsafe.BitCast<T, ulong>(Value);
    }

    [MethodImpl(Inline)]
    public static Lanes1<T> operator +(Lanes1<T> left, Lanes1<T> right) => new(left.Value + right.Value);

    [MethodImpl(Inline)]
    public static Lanes1<T> operator -(Lanes1<T> left, Lanes1<T> right) => new(left.Value - right.Value);

    [MethodImpl(Inline)]
    public static Lanes1<T> operator *(Lanes1<T> left, Lanes1<T> right) => new(left.Value * right.Value);

    [MethodImpl(Inline)]
    public static Lanes1<T> operator /(Lanes1<T> left, Lanes1<T> right) => new(left.Value / right.Value);

    [MethodImpl(Inline)]
    public static Lanes1<T> MergeBits(Lanes1<T> mask, Lanes1<T> where, Lanes1<T> elsewhere) => FromBits((where.Bits & mask.Bits) | (elsewhere.Bits & ~mask.Bits));

    [MethodImpl(Inline)]
    public static Lanes1<T> Broadcast(T element) => new(element);

    [MethodImpl(Inline)]
    public static Lanes1<T> MultiplyAdd(Lanes1<T> left, Lanes1<T> right, Lanes1<T> addend) => new(T.FusedMultiplyAdd(left.Value, right.Value, addend.Value));

    [MethodImpl(Inline)]
    public static Lanes1<T> Abs(Lanes1<T> x) => new(T.Abs(x.Value));

    [MethodImpl(Inline)]
    public static Lanes1<T> Sqrt(Lanes1<T> x) => new(T.Sqrt(x.Value));

    [MethodImpl(Inline)]
    public static Lanes1<T> Select(uint lanes, Lanes1<T> where, Lanes1<T> elsewhere) => (lanes & 1) != 0 ? where : elsewhere;

    public static T Highest(Lanes1<T> x) => x.Value;

    [MethodImpl(Inline)]
    public static Lanes1<T> Min(Lanes1<T> left, Lanes1<T> right) => new(T.MinNative(left.Value, right.Value));

    [MethodImpl(Inline)]
    public static Lanes1<T> Max(Lanes1<T> left, Lanes1<T> right) => new(T.MaxNative(left.Value, right.Value));

    [MethodImpl(Inline)]
    public static Lanes1<T> IfLess(Lanes1<T> left, Lanes1<T> right, Lanes1<T> then, Lanes1<T> otherwise) => left.Value < right.Value ? then : otherwise;

    [MethodImpl(Inline)]
    public static uint WhereLess(Lanes1<T> left, Lanes1<T> right) => left.Value < right.Value ? 1u : 0;

    [MethodImpl(Inline)]
    public static Lanes1<T> Exponent(Lanes1<T> x) => LaneMath<Lanes1<T>, T>.Of(typeof(T) == typeof(float) ? (int)(x.Bits >> 23) - 127 : (int)(x.Bits >> 52) - 1023);

    [MethodImpl(Inline)]
    public static void StoreWidened(Lanes1<T> x, double* target) => *target = double.CreateTruncating(x.Value);

    [MethodImpl(Inline)]
    public static void StoreNarrowed(Lanes1<T> x, float* target) => *target = float.CreateTruncating(x.Value);

    [MethodImpl(Inline)]
    public static Lanes1<T> Pick(T* table, int length, byte* indices)
    {
        Bounds.AssertIndices(indices, Count, length);
        return new(table[*indices]);
    }

    [MethodImpl(Inline)]
    public static Lanes1<T> OctaveScale(Lanes1<T> x, T* table) => new((table + PowerTable.Products)[(x.Bits >> (typeof(T) == typeof(float) ? 23 : 52)) & 63]);

    [MethodImpl(Inline)]
    private static Lanes1<T> FromBits(ulong bits) => new(typeof(T) == typeof(float) ? Unsafe.BitCast<uint, T>((uint)bits) : Unsafe.BitCast<ulong, T>(bits));
}
