using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Wdn.Fast.Simd;

/// <summary>Up to 32 designs turned on their side: for each decision, a row with every design's option.</summary>
internal sealed unsafe class DesignRows(int decisions)
{
    public const int Width = 2 * Block;
    private const int Block = 16;

    // Row 0 stays zero, for what no decision changes.
    private readonly Aligned<byte> rows = new((Math.Max(decisions, Block) + 1L) * Width);
    private readonly Aligned<byte> padded = new(Block * Block);
    private readonly Aligned<nint> sources = new(Block);

    public byte* Start => rows.Start;

    /// <summary>Where a decision's row starts; decision -1 is the row of zeros.</summary>
    public static int Offset(int decision) => (decision + 1) * Width;

    [MethodImpl(Inline)]
    public static byte Largest(Vector128<byte> bytes)
    {
        bytes = Vector128.Max(bytes, Vector128.Shuffle(bytes.AsUInt64(), Vector128.Create(1ul, 0)).AsByte());
        bytes = Vector128.Max(bytes, (bytes.AsUInt64() >> 32).AsByte());
        bytes = Vector128.Max(bytes, (bytes.AsUInt64() >> 16).AsByte());
        return Vector128.Max(bytes, (bytes.AsUInt64() >> 8).AsByte()).ToScalar();
    }

    /// <summary>Loads some designs and returns their largest byte. Spare lanes, up to a multiple of 16, repeat the last.</summary>
    /// <param name="designs">One after another.</param>
    /// <param name="indices">Which of them, in the order of the lanes.</param>
    /// <param name="count">How many.</param>
    [MethodImpl(Inline)]
    public byte Load(byte* designs, int* indices, int count)
    {
        Debug.Assert(count is > 0 and <= Width, "The rows hold from 1 to 32 designs.");
        byte largest = LoadHalf(designs, indices, Math.Min(count, Block), rows.Start);
        return count <= Block ? largest : Math.Max(largest, LoadHalf(designs, indices + Block, count - Block, rows.Start + Block));
    }

    public void Clear() => rows.Span.Clear();

    /// <summary>Whether any of the loaded designs has a byte above its decision's highest.</summary>
    [MethodImpl(HotPass)]
    public bool AnyAbove(ReadOnlySpan<byte> highest, int count)
    {
        Debug.Assert(highest.Length == decisions, "Each decision has a highest option.");
        Vector128<byte> above = default;
        int secondHalf = count > Block ? Block : 0;
        byte* row = rows.Start + Offset(0);
        foreach (byte limit in highest)
        {
            Vector128<byte> larger = Vector128.Max(Vector128.Load(row), Vector128.Load(row + secondHalf));
            above |= Vector128.GreaterThan(larger, Vector128.Create(limit));
            row += Width;
        }

        return above != default;
    }

    [MethodImpl(HotPass)]
    private byte LoadHalf(byte* designs, int* indices, int count, byte* columns)
    {
        int length = Math.Max(decisions, Block);
        byte** lanes = (byte**)sources.Start;
        for (int lane = 0; lane < Block; lane++)
        {
            lanes[lane] = designs + (nint)indices[Math.Min(lane, count - 1)] * decisions;
        }

        for (int lane = 0; decisions < Block && lane < Block; lane++)
        {
            new ReadOnlySpan<byte>(lanes[lane], decisions).CopyTo(padded.Span[(lane * Block)..]);
            lanes[lane] = padded.Start + lane * Block;
        }

        Vector128<byte> largest = default;
        for (int next = 0; next < length; next += Block)
        {
            // The last block overlaps the one before, so that nothing past the designs is read.
            int first = Math.Min(next, length - Block);
            byte* target = columns + Offset(first);
            rows.AssertHolds(target, (Block - 1) * Width + Block);
            largest = Vector128.Max(largest, TransposeBlock(lanes, first, (Vector128<byte>*)target));
        }

        return Largest(largest);
    }

    /// <summary>Four rounds of interleaving rows half the block apart transpose 16 × 16 bytes.</summary>
    [MethodImpl(Inline)]
    private static Vector128<byte> TransposeBlock(byte** lanes, nint first, Vector128<byte>* target)
    {
        Quad a = Quad.Load(lanes, first), b = Quad.Load(lanes + 1, first), c = Quad.Load(lanes + 2, first), d = Quad.Load(lanes + 3, first);
        Quad.Interleave(a.A, b.A, c.A, d.A).Store(target);
        Quad.Interleave(a.B, b.B, c.B, d.B).Store(target + 8);
        Quad.Interleave(a.C, b.C, c.C, d.C).Store(target + 16);
        Quad.Interleave(a.D, b.D, c.D, d.D).Store(target + 24);
        return Vector128.Max(Vector128.Max(a.Largest, b.Largest), Vector128.Max(c.Largest, d.Largest));
    }

    private readonly struct Quad(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c, Vector128<byte> d)
    {
        public readonly Vector128<byte> A = a, B = b, C = c, D = d;

        public Vector128<byte> Largest
        {
            [MethodImpl(Inline)]
            get => Vector128.Max(Vector128.Max(A, B), Vector128.Max(C, D));
        }

        [MethodImpl(Inline)]
        public static Quad Load(byte** lanes, nint first) =>
            Interleave(Vector128.Load(lanes[0] + first), Vector128.Load(lanes[4] + first), Vector128.Load(lanes[8] + first), Vector128.Load(lanes[12] + first));

        /// <summary>Two rounds: the bytes of the four rows in turn.</summary>
        [MethodImpl(Inline)]
        public static Quad Interleave(Vector128<byte> a, Vector128<byte> b, Vector128<byte> c, Vector128<byte> d)
        {
            Vector128<byte> lowAc = Low(a, c), highAc = High(a, c), lowBd = Low(b, d), highBd = High(b, d);
            return new(Low(lowAc, lowBd), High(lowAc, lowBd), Low(highAc, highBd), High(highAc, highBd));
        }

        [MethodImpl(Inline)]
        public void Store(Vector128<byte>* target)
        {
            target[0] = A;
            target[2] = B;
            target[4] = C;
            target[6] = D;
        }

        [MethodImpl(Inline)]
        private static Vector128<byte> Low(Vector128<byte> left, Vector128<byte> right) =>
            Sse2.IsSupported ? Sse2.UnpackLow(left, right)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(left, right)
            : (Vector128.WidenLower(left) | (Vector128.WidenLower(right) << 8)).AsByte();

        [MethodImpl(Inline)]
        private static Vector128<byte> High(Vector128<byte> left, Vector128<byte> right) =>
            Sse2.IsSupported ? Sse2.UnpackHigh(left, right)
            : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(left, right)
            : (Vector128.WidenUpper(left) | (Vector128.WidenUpper(right) << 8)).AsByte();
    }
}
