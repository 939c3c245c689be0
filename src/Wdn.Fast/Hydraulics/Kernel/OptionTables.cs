using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Tables with a value for each option, one after another. Each fills whole cache lines, as lookups in lanes need.</summary>
internal readonly unsafe struct OptionTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Line = 64;
    private const double LargestFloatEntry = 1e30;

    public OptionTables(long count, int options)
    {
        Options = options;
        Stride = (options * sizeof(T) + Line - 1) / Line * Line / sizeof(T);
        Values = new(count * Stride);
    }

    /// <summary>The most options that a table has.</summary>
    public int Options { get; }

    /// <summary>The distance from one table to the next.</summary>
    public int Stride { get; }

    public Aligned<T> Values { get; }

    /// <summary>A number in the lanes' precision. One that float cannot hold becomes merely huge.</summary>
    public static T Narrow(double value) =>
        T.CreateTruncating(typeof(T) == typeof(float) ? Math.Clamp(value, -LargestFloatEntry, LargestFloatEntry) : value);

    public void Set(long table, int option, double value) => Values[(nint)(table * Stride + option)] = Narrow(value);

    [MethodImpl(Inline)]
    public TLanes Pick<TLanes>(nint table, byte* indices)
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        T* start = Values.Start + table * Stride;
        Values.AssertHolds(start, Stride);
        return TLanes.Pick(start, Options, indices);
    }
}
