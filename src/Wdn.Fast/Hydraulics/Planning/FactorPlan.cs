namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>
/// The Newton system of the loops as index lists: which strands make each residual and matrix entry, and the pattern of
/// the sparse LDLᵀ.
/// </summary>
internal sealed class FactorPlan : FactorPattern
{
    /// <param name="elimination">The pattern, with loops numbered in its order.</param>
    /// <param name="strands">The strands, each with its loops in rising order.</param>
    public FactorPlan(Elimination elimination, Strand[] strands)
        : base(elimination)
    {
        int[][] columns = elimination.Columns;
        Strands = strands.Length;
        Updates = elimination.Updates;
        IsSmall = elimination.IsSmall;

        Columns = [.. columns.SelectMany((rows, column) => Enumerable.Repeat(column, rows.Length))];
        RowEntries = new(Size, Rows.Select((row, entry) => (row, new Signed(entry, 1))));

        (int Strand, Signed Loop)[] crossings = [.. strands.SelectMany((strand, index) => strand.Loops.Select(loop => (index, loop)))];
        StrandLoops = new(Strands, crossings);
        LoopStrands = new(Size, crossings.Select(crossing => (crossing.Loop.Index, new Signed(crossing.Strand, crossing.Loop.Sign))));
        EntryStrands = new(Rows.Length, strands.SelectMany(EntriesOf));
    }

    public int Strands { get; }

    /// <summary>The multiply-adds of one factorisation.</summary>
    public long Updates { get; }

    /// <summary>Whether straight code for it would stay in the cache.</summary>
    public bool IsSmall { get; }

    /// <summary>The column of each entry.</summary>
    public int[] Columns { get; }

    /// <summary>For each row, its entries from left to right.</summary>
    public SignedLists RowEntries { get; }

    public SignedLists StrandLoops { get; }

    public SignedLists LoopStrands { get; }

    /// <summary>For each entry, the strands that its two loops share.</summary>
    public SignedLists EntryStrands { get; }

    /// <summary>For each loop, the signed sum of a value of its strands.</summary>
    public double[] SumRoundLoops(double[] strandValues)
    {
        double[] sums = new double[Size];
        for (int loop = 0; loop < Size; loop++)
        {
            foreach (Signed strand in LoopStrands[loop])
            {
                sums[loop] += strand.Sign * strandValues[strand.Index];
            }
        }

        return sums;
    }

    /// <summary>A strand's slope goes into the entry of each pair of its loops.</summary>
    private IEnumerable<(int Entry, Signed Strand)> EntriesOf(Strand strand, int index)
    {
        Signed[] loops = strand.Loops;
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
