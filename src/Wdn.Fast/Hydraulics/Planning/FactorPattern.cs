namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>The entries of a sparse factor. They lie below the diagonal, and are numbered column by column.</summary>
internal class FactorPattern
{
    public FactorPattern(Elimination elimination)
    {
        int[][] columns = elimination.Columns;
        Size = columns.Length;
        FirstEntry = new int[Size + 1];
        for (int column = 0; column < Size; column++)
        {
            FirstEntry[column + 1] = FirstEntry[column] + columns[column].Length;
        }

        Rows = [.. columns.SelectMany(rows => rows)];
    }

    /// <summary>The number of unknowns.</summary>
    public int Size { get; }

    /// <summary>For each column, where its entries start.</summary>
    public int[] FirstEntry { get; }

    /// <summary>The row of each entry.</summary>
    public int[] Rows { get; }

    /// <summary>Negative where the factor has no such entry.</summary>
    public int Entry(int row, int column)
    {
        int first = FirstEntry[column];
        return Array.BinarySearch(Rows, first, FirstEntry[column + 1] - first, row);
    }

    /// <summary>For each of a column's entries, and each one before it, the entry that their product goes to.</summary>
    public IEnumerable<int> TargetsOf(int column)
    {
        for (int entry = FirstEntry[column]; entry < FirstEntry[column + 1]; entry++)
        {
            for (int earlier = FirstEntry[column]; earlier < entry; earlier++)
            {
                yield return Entry(Rows[entry], Rows[earlier]);
            }
        }
    }
}
