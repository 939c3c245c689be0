using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wdn.Fast.Simd;

/// <summary>The lanes of a 512-bit register: AVX-512.</summary>
internal readonly unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> value = value;

    public static int Count => Vector512<T>.Count;

    public static Type Register => typeof(Vector512<T>);

    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left.value + right.value);

    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left.value - right.value);

    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left.value * right.value);

    public static Lanes512<T> operator /(Lanes512<T> left, Lanes512<T> right) => new(left.value / right.value);

    public static Lanes512<T> Broadcast(T element) => new(Vector512.Create(element));

    [MethodImpl(Inline)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> left, Lanes512<T> right, Lanes512<T> addend) => new(typeof(T) == typeof(float)
        ? Vector512.FusedMultiplyAdd(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()).As<float, T>()
        : Vector512.FusedMultiplyAdd(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()).As<double, T>());

    public static Lanes512<T> Abs(Lanes512<T> x) => new(Vector512.Abs(x.value));

    public static Lanes512<T> Min(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MinNative(left.value, right.value));

    public static Lanes512<T> Max(Lanes512<T> left, Lanes512<T> right) => new(Vector512.MaxNative(left.value, right.value));

    [MethodImpl(Inline)]
    public static Lanes512<T> IfLess(Lanes512<T> left, Lanes512<T> right, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.value, right.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lanes512<T> Select(uint lanes, Lanes512<T> where, Lanes512<T> elsewhere)
    {
        // A lane of double is two of these.
        Vector512<int> bits = typeof(T) == typeof(float)
            ? Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768)
            : Vector512.Create(1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 32, 64, 64, 128, 128);
        Vector512<int> isSet = Vector512.Equals(Vector512.Create((int)lanes) & bits, bits);
        return new(Vector512.ConditionalSelect(isSet, where.value.AsInt32(), elsewhere.value.AsInt32()).As<int, T>());
    }

    public static Lanes512<T> Sqrt(Lanes512<T> x) => new(Vector512.Sqrt(x.value));

    [MethodImpl(Inline)]
    public static Lanes512<T> MergeBits(Lanes512<T> mask, Lanes512<T> where, Lanes512<T> elsewhere) =>
        new(Vector512.ConditionalSelect(mask.value, where.value, elsewhere.value));

    [MethodImpl(Inline)]
    public static uint WhereLess(Lanes512<T> left, Lanes512<T> right) => (uint)Vector512.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes512<T> Exponent(Lanes512<T> x) => new(typeof(T) == typeof(float)
        ? Avx512F.GetExponent(x.value.AsSingle()).As<float, T>()
        : Avx512F.GetExponent(x.value.AsDouble()).As<double, T>());

    [MethodImpl(Inline)]
    public static T Highest(Lanes512<T> x) => Lanes256<T>.Highest(new(Vector256.MaxNative(x.value.GetLower(), x.value.GetUpper())));

    [MethodImpl(Inline)]
    public static void StoreWidened(Lanes512<T> x, double* target)
    {
        (typeof(T) == typeof(float) ? Vector512.WidenLower(x.value.AsSingle()) : x.value.AsDouble()).Store(target);
        if (typeof(T) == typeof(float))
        {
            Vector512.WidenUpper(x.value.AsSingle()).Store(target + Count / 2);
        }
    }

    [MethodImpl(Inline)]
    public static void StoreNarrowed(Lanes512<T> x, float* target)
    {
        if (typeof(T) == typeof(float))
        {
            x.value.AsSingle().Store(target);
        }
        else
        {
            Vector256.Narrow(x.value.AsDouble().GetLower(), x.value.AsDouble().GetUpper()).Store(target);
        }
    }

    [MethodImpl(Inline)]
    public static Lanes512<T> Pick(T* table, int length, byte* indices)
    {
        Bounds.AssertIndices(indices, Count, length);
        Vector512<T> index = typeof(T) == typeof(float)
            ? Avx512F.ConvertToVector512Int32(Vector128.Load(indices)).As<int, T>()
            : Avx512F.ConvertToVector512Int64(Vector128.CreateScalarUnsafe(*(long*)indices).AsByte()).As<long, T>();
        if (length <= Count)
        {
            return new(Permute(table, index));
        }

        Vector512<T> picked = PermutePair(table, index);
        for (int first = 2 * Count; first < length; first += Count)
        {
            Vector512<T> isEarlier = typeof(T) == typeof(float)
                ? Vector512.LessThan(index.AsInt32(), Vector512.Create(first)).As<int, T>()
                : Vector512.LessThan(index.AsInt64(), Vector512.Create((long)first)).As<long, T>();
            picked = Vector512.ConditionalSelect(isEarlier, picked, Permute(table + first, index));
        }

        return new(picked);
    }

    [MethodImpl(Inline)]
    public static Lanes512<T> OctaveScale(Lanes512<T> x, T* table)
    {
        Vector512<T> octave = Octave(x);
        return new(typeof(T) == typeof(float)
            ? PermutePair(table + PowerTable.Products, octave)
            : Permute(table, octave) * Permute(table + PowerTable.Coarse, (octave.AsUInt64() >> 3).As<ulong, T>()));
    }

    [MethodImpl(Inline)]
    private static Vector512<T> Permute(T* table, Vector512<T> index) => typeof(T) == typeof(float)
        ? Avx512F.PermuteVar16x32(Vector512.Load((float*)table), index.AsInt32()).As<float, T>()
        : Avx512F.PermuteVar8x64(Vector512.Load((double*)table), index.AsInt64()).As<double, T>();

    [MethodImpl(Inline)]
    private static Vector512<T> PermutePair(T* table, Vector512<T> index) => typeof(T) == typeof(float)
        ? Avx512F.PermuteVar16x32x2(Vector512.Load((float*)table), index.AsInt32(), Vector512.Load((float*)table + 16)).As<float, T>()
        : Avx512F.PermuteVar8x64x2(Vector512.Load((double*)table), index.AsInt64(), Vector512.Load((double*)table + 8)).As<double, T>();

    /// <summary>The biased exponent of a positive number, as an integer in the lane's bits.</summary>
    [MethodImpl(Inline)]
    private static Vector512<T> Octave(Lanes512<T> x) => typeof(T) == typeof(float) ? (x.value.AsUInt32() >> 23).As<uint, T>() : (x.value.AsUInt64() >> 52).As<ulong, T>();
}
