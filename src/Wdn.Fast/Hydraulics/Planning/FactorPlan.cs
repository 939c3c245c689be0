namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>
/// The Newton system of the loops as index lists: which series make each residual and matrix entry, and the pattern of
/// the sparse LDLᵀ.
/// </summary>
internal sealed class FactorPlan : FactorPattern
{
    /// <param name="elimination">The pattern, with loops numbered in its order.</param>
    /// <param name="allSeries">The series, each with its loops in rising order.</param>
    public FactorPlan(Elimination elimination, Series[] allSeries)
        : base(elimination)
    {
        int[][] columns = elimination.Columns;
        AllSeries = allSeries.Length;
        Updates = elimination.Updates;
        IsSmall = elimination.IsSmall;

        Columns = [.. columns.SelectMany((rows, column) => Enumerable.Repeat(column, rows.Length))];
        RowEntries = new(Size, Rows.Select((row, entry) => (row, new Signed(entry, 1))));

        (int Series, Signed Loop)[] crossings = [.. allSeries.SelectMany((series, index) => series.Loops.Select(loop => (index, loop)))];
        SeriesLoops = new(AllSeries, crossings);
        LoopSeries = new(Size, crossings.Select(crossing => (crossing.Loop.Index, new Signed(crossing.Series, crossing.Loop.Sign))));
        EntrySeries = new(Rows.Length, allSeries.SelectMany(EntriesOf));
    }

    public int AllSeries { get; }

    /// <summary>The multiply-adds of one factorisation.</summary>
    public long Updates { get; }

    /// <summary>Whether straight code for it would stay in the cache.</summary>
    public bool IsSmall { get; }

    /// <summary>The column of each entry.</summary>
    public int[] Columns { get; }

    /// <summary>For each row, its entries from left to right.</summary>
    public SignedLists RowEntries { get; }

    public SignedLists SeriesLoops { get; }

    public SignedLists LoopSeries { get; }

    /// <summary>For each entry, the series that its two loops share.</summary>
    public SignedLists EntrySeries { get; }

    /// <summary>For each loop, the signed sum of a value of its series.</summary>
    public double[] SumRoundLoops(double[] seriesValues)
    {
        double[] sums = new double[Size];
        for (int loop = 0; loop < Size; loop++)
        {
            foreach (Signed series in LoopSeries[loop])
            {
                sums[loop] += series.Sign * seriesValues[series.Index];
            }
        }

        return sums;
    }

    /// <summary>A series' slope goes into the entry of each pair of its loops.</summary>
    private IEnumerable<(int Entry, Signed Series)> EntriesOf(Series series, int index)
    {
        Signed[] loops = series.Loops;
        for (int row = 1; row < loops.Length; row++)
        {
            for (int column = 0; column < row; column++)
            {
                int entry = Entry(loops[row].Index, loops[column].Index);
                yield return (entry, new(index, loops[row].Sign * loops[column].Sign));
            }
        }
    }
}
