using System.Runtime.Intrinsics;

namespace Wdn.Fast.Simd;

/// <summary>The lanes of a 128-bit register: SSE or NEON.</summary>
internal readonly unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector128<T> value = value;

    public static int Count => Vector128<T>.Count;

    public static Type Register => typeof(Vector128<T>);

    public static Lanes128<T> operator +(Lanes128<T> left, Lanes128<T> right) => new(left.value + right.value);

    public static Lanes128<T> operator -(Lanes128<T> left, Lanes128<T> right) => new(left.value - right.value);

    public static Lanes128<T> operator *(Lanes128<T> left, Lanes128<T> right) => new(left.value * right.value);

    public static Lanes128<T> operator /(Lanes128<T> left, Lanes128<T> right) => new(left.value / right.value);

    public static Lanes128<T> Broadcast(T element) => new(Vector128.Create(element));

    [MethodImpl(Inline)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> left, Lanes128<T> right, Lanes128<T> addend) => new(typeof(T) == typeof(float)
        ? Vector128.FusedMultiplyAdd(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()).As<float, T>()
        : Vector128.FusedMultiplyAdd(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()).As<double, T>());

    public static Lanes128<T> Abs(Lanes128<T> x) => new(Vector128.Abs(x.value));

    public static Lanes128<T> Min(Lanes128<T> left, Lanes128<T> right) => new(Vector128.MinNative(left.value, right.value));

    public static Lanes128<T> Max(Lanes128<T> left, Lanes128<T> right) => new(Vector128.MaxNative(left.value, right.value));

    [MethodImpl(Inline)]
    public static Lanes128<T> IfLess(Lanes128<T> left, Lanes128<T> right, Lanes128<T> then, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left.value, right.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lanes128<T> Select(uint lanes, Lanes128<T> where, Lanes128<T> elsewhere)
    {
        // A lane of double is two of these.
        Vector128<int> bits = typeof(T) == typeof(float)
            ? Vector128.Create(1, 2, 4, 8)
            : Vector128.Create(1, 1, 2, 2);
        Vector128<int> isSet = Vector128.Equals(Vector128.Create((int)lanes) & bits, bits);
        return new(Vector128.ConditionalSelect(isSet, where.value.AsInt32(), elsewhere.value.AsInt32()).As<int, T>());
    }

    public static Lanes128<T> Sqrt(Lanes128<T> x) => new(Vector128.Sqrt(x.value));

    [MethodImpl(Inline)]
    public static Lanes128<T> MergeBits(Lanes128<T> mask, Lanes128<T> where, Lanes128<T> elsewhere) =>
        new((mask.value & where.value) | elsewhere.value);

    [MethodImpl(Inline)]
    public static uint WhereLess(Lanes128<T> left, Lanes128<T> right) => (uint)Vector128.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes128<T> Exponent(Lanes128<T> x) => new(typeof(T) == typeof(float)
        ? Vector128.ConvertToSingle(Octave(x).AsInt32() - Vector128.Create(127)).As<float, T>()
        : ((Octave(x).AsDouble() | Vector128.Create((double)(1L << 52))) - Vector128.Create((1L << 52) + 1023.0)).As<double, T>());

    [MethodImpl(Inline)]
    public static T Highest(Lanes128<T> x)
    {
        Vector128<T> halves = Vector128.MaxNative(x.value, Vector128.Shuffle(x.value.AsUInt64(), Vector128.Create(1ul, 0)).As<ulong, T>());
        return typeof(T) == typeof(float) ? T.MaxNative(halves[0], halves[1]) : halves[0];
    }

    [MethodImpl(Inline)]
    public static void StoreWidened(Lanes128<T> x, double* target)
    {
        (typeof(T) == typeof(float) ? Vector128.WidenLower(x.value.AsSingle()) : x.value.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
        {
            Vector128.WidenUpper(x.value.AsSingle()).Store(target + Count / 2);
        }
    }

    [MethodImpl(Inline)]
    public static void StoreNarrowed(Lanes128<T> x, float* target)
    {
        if (typeof(T) == typeof(float))
        {
            x.value.AsSingle().Store(target);
        }
        else
        {
            *(long*)target = Vector128.Narrow(x.value.AsDouble(), x.value.AsDouble()).AsInt64().ToScalar();
        }
    }

    [MethodImpl(Inline)]
    public static Lanes128<T> Pick(T* table, int length, byte* indices)
    {
        Bounds.AssertIndices(indices, Count, length);
        return typeof(T) == typeof(float)
            ? Four((float*)table, indices[0], indices[1], indices[2], indices[3])
            : Two((double*)table, indices[0], indices[1]);
    }

    [MethodImpl(Inline)]
    public static Lanes128<T> OctaveScale(Lanes128<T> x, T* table)
    {
        Vector128<uint> octave = Octave(x).AsUInt32() & Vector128.Create(63u);
        return typeof(T) == typeof(float)
            ? Four((float*)table + PowerTable.Products, octave[0], octave[1], octave[2], octave[3])
            : Two((double*)table + PowerTable.Products, octave[0], octave[2]);
    }

    [MethodImpl(Inline)]
    private static Lanes128<T> Four(float* table, uint a, uint b, uint c, uint d) => new(Vector128.Create(table[a], table[b], table[c], table[d]).As<float, T>());

    [MethodImpl(Inline)]
    private static Lanes128<T> Two(double* table, uint a, uint b) => new(Vector128.Create(table[a], table[b]).As<double, T>());

    /// <summary>The biased exponent of a positive number, as an integer in the lane's bits.</summary>
    [MethodImpl(Inline)]
    private static Vector128<T> Octave(Lanes128<T> x) => typeof(T) == typeof(float) ? (x.value.AsUInt32() >> 23).As<uint, T>() : (x.value.AsUInt64() >> 52).As<ulong, T>();
}
