using System.Diagnostics;

namespace Wdn.Fast.Simd;

/// <summary>
/// A view of a table with a column for each design. Whole registers are written to it, so its pitch is a multiple of
/// 16. The default view is of no table.
/// </summary>
internal readonly unsafe struct FloatRows
{
    public readonly float* Start;
    public readonly int Pitch;
    private readonly float* end;

    /// <param name="memory">Must outlive the view.</param>
    /// <param name="columns">How many are used.</param>
    public FloatRows(Aligned<float> memory, int columns)
        : this(memory.Start, PitchFor(columns), memory.End)
    {
    }

    private FloatRows(float* start, int pitch, float* end)
    {
        Start = start;
        Pitch = pitch;
        this.end = end;
    }

    public bool IsEmpty => Start is null;

    public static int PitchFor(int columns) => (columns + 15) / 16 * 16;

    [MethodImpl(Inline)]
    public float* Row(int row)
    {
        float* start = Start + (nint)row * Pitch;
        AssertHolds(start, 1);
        return start;
    }

    /// <summary>The part that starts at a row and a column.</summary>
    [MethodImpl(Inline)]
    public FloatRows From(int row, int column) => IsEmpty ? default : new(Row(row) + column, Pitch, end);

    [Conditional("DEBUG")]
    public void AssertHolds(float* first, int count) =>
        Debug.Assert(first >= Start && first + count <= end, "A row is outside its table.");
}
