using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wdn.Fast.Simd;

/// <summary>Turns values that are kept by lane into a row of doubles for each lane.</summary>
internal static unsafe class LaneRows<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Block = 8;

    /// <summary>rows[lane][i] = offset + values[slots[i]][lane], for the first lanes.</summary>
    [MethodImpl(HotPass)]
    public static void Write(TLanes* values, ReadOnlySpan<int> slots, double offset, double** rows, int lanes)
    {
        int done = 0;
        fixed (int* slot = slots)
        {
            for (; Avx2.IsSupported && typeof(T) == typeof(float) && slots.Length >= Block && done + Block <= lanes; done += Block)
            {
                // The last block overlaps the one before.
                for (int next = 0; next < slots.Length; next += Block)
                {
                    int first = Math.Min(next, slots.Length - Block);
                    WriteBlock((float*)values + done, slot + first, offset, rows + done, first);
                }
            }

            for (int lane = done; lane < lanes; lane++)
            {
                double* row = rows[lane];
                for (int index = 0; index < slots.Length; index++)
                {
                    row[index] = offset + LaneMath<TLanes, T>.Lane(values + slot[index], lane);
                }
            }
        }
    }

    /// <summary>Eight values of eight lanes, transposed in registers.</summary>
    [MethodImpl(Inline)]
    private static void WriteBlock(float* values, int* slots, double offset, double** rows, nint first)
    {
        Vector256<float> a = Load(values, slots[0]), b = Load(values, slots[1]), c = Load(values, slots[2]), d = Load(values, slots[3]);
        Vector256<float> e = Load(values, slots[4]), f = Load(values, slots[5]), g = Load(values, slots[6]), h = Load(values, slots[7]);
        WriteFour(Avx.UnpackLow(a, c), Avx.UnpackLow(b, d), Avx.UnpackLow(e, g), Avx.UnpackLow(f, h), offset, rows, first);
        WriteFour(Avx.UnpackHigh(a, c), Avx.UnpackHigh(b, d), Avx.UnpackHigh(e, g), Avx.UnpackHigh(f, h), offset, rows + 2, first);
    }

    /// <summary>Each half of a register holds two lanes of two values, so these make rows 0, 1, 4 and 5.</summary>
    [MethodImpl(Inline)]
    private static void WriteFour(Vector256<float> ac, Vector256<float> bd, Vector256<float> eg, Vector256<float> fh, double offset, double** rows, nint first)
    {
        Vector256<float> early = Avx.UnpackLow(ac, bd), late = Avx.UnpackLow(eg, fh);
        Store(Avx.Permute2x128(early, late, 0x20), offset, rows[0] + first);
        Store(Avx.Permute2x128(early, late, 0x31), offset, rows[4] + first);
        early = Avx.UnpackHigh(ac, bd);
        late = Avx.UnpackHigh(eg, fh);
        Store(Avx.Permute2x128(early, late, 0x20), offset, rows[1] + first);
        Store(Avx.Permute2x128(early, late, 0x31), offset, rows[5] + first);
    }

    [MethodImpl(Inline)]
    private static Vector256<float> Load(float* values, nint slot) => Vector256.Load(values + slot * TLanes.Count);

    [MethodImpl(Inline)]
    private static void Store(Vector256<float> values, double offset, double* target)
    {
        if (Avx512F.IsSupported && TLanes.Count > Block)
        {
            (Avx512F.ConvertToVector512Double(values) + Vector512.Create(offset)).Store(target);
            return;
        }

        (Vector256.WidenLower(values) + Vector256.Create(offset)).Store(target);
        (Vector256.WidenUpper(values) + Vector256.Create(offset)).Store(target + Block / 2);
    }
}
