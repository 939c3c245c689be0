namespace Wdn.Fast;

/// <summary>
/// The Newton system of the loops as index lists: which strands make each residual and matrix entry, the pattern of the
/// sparse LDLᵀ, and where all of it lies in one array of lanes.
/// </summary>
internal sealed class FactorPlan
{
    private readonly Dictionary<Type, SystemCode> compiled = [];

    /// <param name="elimination">The pattern, with loops numbered in its order.</param>
    /// <param name="strands">For each strand, its loops in rising order.</param>
    /// <param name="drives">For each strand, the head that sources put across it.</param>
    public FactorPlan(Elimination elimination, Signed[][] strands, double[] drives)
    {
        int[][] columns = elimination.Columns;
        (Size, Strands, Updates, IsSmall) = (columns.Length, strands.Length, elimination.Updates, elimination.IsSmall);
        FirstEntry = new int[Size + 1];
        for (int column = 0; column < Size; column++)
        {
            FirstEntry[column + 1] = FirstEntry[column] + columns[column].Length;
        }

        Rows = [.. columns.SelectMany(rows => rows)];
        Columns = [.. columns.SelectMany((rows, column) => Enumerable.Repeat(column, rows.Length))];
        RowEntries = new(Size, Rows.Select((row, entry) => (row, new Signed(entry, 1))));
        StrandLoops = new(Strands, strands.SelectMany((loops, strand) => loops.Select(loop => (strand, loop))));
        LoopStrands = new(Size, strands.SelectMany((loops, strand) => loops.Select(loop => (loop.Index, new Signed(strand, loop.Sign)))));
        EntryStrands = new(Rows.Length, strands.SelectMany((loops, strand) => loops.SelectMany((row, before) =>
            loops.Take(before).Select(column => (Entry(row.Index, column.Index), new Signed(strand, row.Sign * column.Sign))))));
        Drives = [.. Enumerable.Range(0, Size).Select(loop => LoopStrands[loop].ToArray().Sum(strand => strand.Sign * drives[strand.Index]))];
    }

    public int Size { get; }

    public int Strands { get; }

    public long Updates { get; }

    /// <summary>Whether straight code for it would stay in the cache.</summary>
    public bool IsSmall { get; }

    /// <summary>For each column, where its entries below the diagonal start.</summary>
    public int[] FirstEntry { get; }

    /// <summary>The row of each entry.</summary>
    public int[] Rows { get; }

    /// <summary>The column of each entry.</summary>
    public int[] Columns { get; }

    /// <summary>For each row, its entries from left to right.</summary>
    public SignedLists RowEntries { get; }

    public SignedLists StrandLoops { get; }

    public SignedLists LoopStrands { get; }

    /// <summary>For each entry, the strands that its two loops share.</summary>
    public SignedLists EntryStrands { get; }

    /// <summary>For each loop, the head that sources put across it.</summary>
    public double[] Drives { get; }

    public SystemSlots Slots => new(Strands, Size, Rows.Length);

    /// <summary>Negative where the factor has no such entry.</summary>
    public int Entry(int row, int column) => Array.BinarySearch(Rows, FirstEntry[column], FirstEntry[column + 1] - FirstEntry[column], row);

    public SystemCode Code(Type register, int registerSize)
    {
        lock (compiled)
        {
            return compiled[register] = compiled.GetValueOrDefault(register) ?? new(this, new(register, registerSize));
        }
    }
}

/// <summary>The places in a loop system's array.</summary>
internal readonly struct SystemSlots(int strands, int loops, int entries)
{
    public const int Zero = 0, MinusOne = 1, PivotNoise = 2, StepScale = 3, FirstStrand = 4;

    /// <summary>A strand has its loss, which its step replaces, and its slope.</summary>
    public const int StrandLength = 2;

    public int Drives => FirstStrand + StrandLength * strands;

    /// <summary>Each loop's residual, which becomes its step.</summary>
    public int Values => Drives + loops;

    /// <summary>-1 / D. With the sign here, every update is a plain multiply-add.</summary>
    public int InversePivots => Values + loops;

    /// <summary>The entries of -L.</summary>
    public int Multipliers => InversePivots + loops;

    /// <summary>The entries of LD.</summary>
    public int Entries => Multipliers + entries;

    public int Length => Entries + entries;

    public static int Loss(int strand) => FirstStrand + StrandLength * strand;

    public static int Slope(int strand) => Loss(strand) + 1;
}
