namespace Wdn.Fast.Problems;

/// <summary>
/// SplitMix64. System.Random's seeded sequence is slower and may change between runtimes, and a seed must give the
/// same run everywhere.
/// </summary>
internal sealed class SeededRandom(ulong seed)
{
    private ulong state = Mix(seed);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += 0x9E3779B97F4A7C15);

    /// <summary>Uniform in [0, count).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)(((NextBits() >> 32) * (uint)count) >> 32);

    /// <summary>Uniform in [0, count), leaving out one value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextOther(int count, int taken)
    {
        int value = Next(count - 1);
        return value + (value >= taken ? 1 : 0);
    }

    /// <summary>1 or -1.</summary>
    public int NextSign() => Next(2) * 2 - 1;

    /// <summary>Uniform in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Next(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }
}
