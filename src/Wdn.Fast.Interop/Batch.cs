using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast.Interop;

[Flags]
internal enum Wishes
{
    None = 0,
    Resilience = 1,
    FullPrecision = 2,
}

/// <summary>The caller's memory for some designs.</summary>
/// <param name="designs">One after another, each an integer per decision.</param>
/// <param name="count">Their number.</param>
/// <param name="itemSize">The bytes of one such integer: 1, 2, 4 or 8.</param>
/// <param name="wishes">What is wanted.</param>
/// <param name="results">Takes all the costs, then all the violations, and then if wished all the resiliences.</param>
/// <param name="heads">Null, or takes each design's heads under each load, in m.</param>
internal readonly unsafe struct Batch(byte* designs, long count, int itemSize, Wishes wishes, double* results, double* heads)
{
    public long Count => count;

    public Wishes Wishes => wishes;

    public Span<double> Costs(long first, int length) => new(results + first, length);

    public Span<double> Violations(long first, int length) => new(results + count + first, length);

    public Span<double> Resiliences(long first, int length) => (wishes & Wishes.Resilience) == 0 ? default : new(results + 2 * count + first, length);

    public Span<double> Heads(long first, int length, int each) => heads is null ? default : new(heads + first * each, checked(length * each));

    /// <summary>A stretch of the options as bytes: in place if they are bytes, or else narrowed into some room.</summary>
    /// <param name="first">The first option.</param>
    /// <param name="length">How many.</param>
    /// <param name="room">For that many.</param>
    /// <param name="uses255">Whether that is a valid option. Otherwise it stands for all that are too large or negative, and is refused later.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Options(long first, int length, byte[] room, bool uses255)
    {
        byte* source = designs + first * itemSize;
        if (itemSize == 1)
        {
            return new(source, length);
        }

        int done = 0;
        for (; !uses255 && done + Vector<byte>.Count <= length; done += Vector<byte>.Count)
        {
            byte* next = source + (long)done * itemSize;
            Vector.NarrowWithSaturation(Shorts(next), Shorts(next + Vector<ushort>.Count * itemSize)).CopyTo(room, done);
        }

        for (; done < length; done++)
        {
            ulong option = itemSize == 8 ? ((ulong*)source)[done] : itemSize == 4 ? ((uint*)source)[done] : ((ushort*)source)[done];
            ArgumentOutOfRangeException.ThrowIfGreaterThan(option, byte.MaxValue);
            room[done] = (byte)option;
        }

        return room.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<ushort> Shorts(byte* source) =>
        itemSize == 2 ? Vector.Load((ushort*)source) : Vector.NarrowWithSaturation(Ints(source), Ints(source + Vector<uint>.Count * itemSize));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<uint> Ints(byte* source) =>
        itemSize == 4 ? Vector.Load((uint*)source) : Vector.NarrowWithSaturation(Vector.Load((ulong*)source), Vector.Load((ulong*)source + Vector<ulong>.Count));
}
