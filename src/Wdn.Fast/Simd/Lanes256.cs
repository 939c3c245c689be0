using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wdn.Fast.Simd;

/// <summary>The lanes of a 256-bit register: AVX2.</summary>
internal readonly unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector256<T> value = value;

    public static int Count => Vector256<T>.Count;

    public static Type Register => typeof(Vector256<T>);

    public static Lanes256<T> operator +(Lanes256<T> left, Lanes256<T> right) => new(left.value + right.value);

    public static Lanes256<T> operator -(Lanes256<T> left, Lanes256<T> right) => new(left.value - right.value);

    public static Lanes256<T> operator *(Lanes256<T> left, Lanes256<T> right) => new(left.value * right.value);

    public static Lanes256<T> operator /(Lanes256<T> left, Lanes256<T> right) => new(left.value / right.value);

    public static Lanes256<T> Broadcast(T element) => new(Vector256.Create(element));

    [MethodImpl(Inline)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> left, Lanes256<T> right, Lanes256<T> addend) => new(typeof(T) == typeof(float)
        ? Vector256.FusedMultiplyAdd(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()).As<float, T>()
        : Vector256.FusedMultiplyAdd(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()).As<double, T>());

    public static Lanes256<T> Abs(Lanes256<T> x) => new(Vector256.Abs(x.value));

    public static Lanes256<T> Min(Lanes256<T> left, Lanes256<T> right) => new(Vector256.MinNative(left.value, right.value));

    public static Lanes256<T> Max(Lanes256<T> left, Lanes256<T> right) => new(Vector256.MaxNative(left.value, right.value));

    [MethodImpl(Inline)]
    public static Lanes256<T> IfLess(Lanes256<T> left, Lanes256<T> right, Lanes256<T> then, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.value, right.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lanes256<T> Select(uint lanes, Lanes256<T> where, Lanes256<T> elsewhere)
    {
        // A lane of double is two of these.
        Vector256<int> bits = typeof(T) == typeof(float)
            ? Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128)
            : Vector256.Create(1, 1, 2, 2, 4, 4, 8, 8);
        Vector256<int> isSet = Vector256.Equals(Vector256.Create((int)lanes) & bits, bits);
        return new(Vector256.ConditionalSelect(isSet, where.value.AsInt32(), elsewhere.value.AsInt32()).As<int, T>());
    }

    public static Lanes256<T> Sqrt(Lanes256<T> x) => new(Vector256.Sqrt(x.value));

    [MethodImpl(Inline)]
    public static Lanes256<T> MergeBits(Lanes256<T> mask, Lanes256<T> where, Lanes256<T> elsewhere) =>
        new((mask.value & where.value) | elsewhere.value);

    [MethodImpl(Inline)]
    public static uint WhereLess(Lanes256<T> left, Lanes256<T> right) => (uint)Vector256.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes256<T> Exponent(Lanes256<T> x) => new(typeof(T) == typeof(float)
        ? Vector256.ConvertToSingle(Octave(x).AsInt32() - Vector256.Create(127)).As<float, T>()
        : ((Octave(x).AsDouble() | Vector256.Create((double)(1L << 52))) - Vector256.Create((1L << 52) + 1023.0)).As<double, T>());

    [MethodImpl(Inline)]
    public static T Highest(Lanes256<T> x) => Lanes128<T>.Highest(new(Vector128.MaxNative(x.value.GetLower(), x.value.GetUpper())));

    [MethodImpl(Inline)]
    public static void StoreWidened(Lanes256<T> x, double* target)
    {
        (typeof(T) == typeof(float) ? Vector256.WidenLower(x.value.AsSingle()) : x.value.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
        {
            Vector256.WidenUpper(x.value.AsSingle()).Store(target + Count / 2);
        }
    }

    [MethodImpl(Inline)]
    public static void StoreNarrowed(Lanes256<T> x, float* target)
    {
        if (typeof(T) == typeof(float))
        {
            x.value.AsSingle().Store(target);
        }
        else
        {
            Vector128.Narrow(x.value.AsDouble().GetLower(), x.value.AsDouble().GetUpper()).Store(target);
        }
    }

    [MethodImpl(Inline)]
    public static Lanes256<T> Pick(T* table, int length, byte* indices)
    {
        Bounds.AssertIndices(indices, Count, length);
        if (typeof(T) == typeof(double))
        {
            return new(Vector256.Create(Load(table, indices[0]), Load(table, indices[1]), Load(table, indices[2]), Load(table, indices[3])).As<double, T>());
        }

        Vector256<int> index = Avx2.ConvertToVector256Int32(indices);
        Vector256<float> picked = Permute(table, index);
        for (int first = Count; first < length; first += Count)
        {
            picked = Avx.BlendVariable(Permute(table + first, index), picked, (index - Vector256.Create(first)).AsSingle());
        }

        return new(picked.As<float, T>());
    }

    [MethodImpl(Inline)]
    public static Lanes256<T> OctaveScale(Lanes256<T> x, T* table)
    {
        Vector256<T> octave = Octave(x);
        return new(typeof(T) == typeof(float)
            ? (Permute(table, octave.AsInt32()) * Permute(table + PowerTable.Coarse, octave.AsInt32() >> 3)).As<float, T>()
            : Avx2.GatherVector256((double*)table + PowerTable.Products, octave.AsInt64() & Vector256.Create(63L), 8).As<double, T>());
    }

    private static double Load(T* table, byte index) => ((double*)table)[index];

    [MethodImpl(Inline)]
    private static Vector256<float> Permute(T* table, Vector256<int> index) => Avx2.PermuteVar8x32(Vector256.Load((float*)table), index);

    /// <summary>The biased exponent of a positive number, as an integer in the lane's bits.</summary>
    [MethodImpl(Inline)]
    private static Vector256<T> Octave(Lanes256<T> x) => typeof(T) == typeof(float) ? (x.value.AsUInt32() >> 23).As<uint, T>() : (x.value.AsUInt64() >> 52).As<ulong, T>();
}
