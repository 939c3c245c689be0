using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wdn.Fast.Suite.Throughput;

/// <summary>
/// A fixed piece of work, whose time tells how fast the core is at this moment. A core slows with its clock, and by a
/// third or more while a stranger works on its other hardware thread, which can last for many seconds.
/// </summary>
/// <remarks>Saved results hold its readings, so the work must never change.</remarks>
internal sealed class Gauge
{
    private const int Sweeps = 12;

    /// <summary>It fits the first-level cache only while nobody else is in there.</summary>
    private const int Floats = 8192;

    private readonly float[] memory = GC.AllocateArray<float>(Floats + 16, pinned: true);

    /// <summary>Takes a few microseconds, and returns them in ticks.</summary>
    public long Read()
    {
        Sweep(1);
        long start = Stopwatch.GetTimestamp();
        Sweep(Sweeps);
        return Math.Max(1, Stopwatch.GetTimestamp() - start);
    }

    /// <summary>Loads, stores and independent arithmetic: what the core's other thread competes for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Sweep(int times)
    {
        int toLine = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & 63) / sizeof(float);
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(memory.AsSpan(toLine, Floats));
        Vector<float> half = new(0.5f);
        for (int sweep = 0; sweep < times; sweep++)
        {
            for (int index = 0; index < vectors.Length; index++)
            {
                Vector<float> value = vectors[index];
                vectors[index] = Vector.Min(value * half + half, value * value + half);
            }
        }
    }
}
