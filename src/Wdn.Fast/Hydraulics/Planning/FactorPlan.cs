namespace Wdn.Fast;

/// <summary>
/// The sparse LDLᵀ of the loop matrix, flattened into index lists. A matrix is one array: the right-hand side, the
/// diagonal, then the entries below it, column by column.
/// </summary>
internal sealed class FactorPlan
{
    private readonly int[][] columns;
    private readonly int[] firstEntry;

    public FactorPlan(Elimination elimination)
    {
        columns = elimination.Columns;
        (Size, Updates) = (columns.Length, elimination.Updates);
        firstEntry = new int[Size + 1];
        for (int column = 0; column < Size; column++)
        {
            firstEntry[column + 1] = firstEntry[column] + columns[column].Length;
        }

        FirstEntry = new(firstEntry);
        Rows = new([.. columns.SelectMany(rows => rows)]);
        HasTargets = elimination.IsSmall;
        Targets = new(HasTargets ? [.. columns.SelectMany(rows => rows.SelectMany((row, below) => rows.Take(below).Select(column => Slot(row, column))))] : []);
        RowEntries = new(HasTargets ? [] : ByRow());
    }

    public int Size { get; }

    public long Updates { get; }

    public int Slots => 2 * Size + firstEntry[Size];

    public Aligned<int> FirstEntry { get; }

    /// <summary>The row of each entry.</summary>
    public Aligned<int> Rows { get; }

    /// <summary>Whether every update's target is listed. Large factors list only their entries, to bound memory.</summary>
    public bool HasTargets { get; }

    /// <summary>For each column, and each pair of its entries, the slot that their product updates.</summary>
    public Aligned<int> Targets { get; }

    /// <summary>Without targets: every entry, ordered by row, and one past the last row to end the list.</summary>
    public Aligned<(int Row, int Column, int Entry)> RowEntries { get; }

    /// <summary>The slot of an entry off the diagonal.</summary>
    public int Slot(int first, int second)
    {
        (int row, int column) = (Math.Max(first, second), Math.Min(first, second));
        return 2 * Size + firstEntry[column] + Array.BinarySearch(columns[column], row);
    }

    private (int, int, int)[] ByRow()
    {
        (int, int, int)[] entries = [.. columns.SelectMany((rows, column) => rows.Select((row, below) => (row, column, firstEntry[column] + below))), (Size, 0, 0)];
        Array.Sort(entries);
        return entries;
    }
}
