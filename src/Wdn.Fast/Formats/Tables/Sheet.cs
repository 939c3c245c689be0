namespace Wdn.Fast.Formats.Tables;

/// <summary>A row of a sheet that is not empty.</summary>
/// <param name="Line">Its line in a CSV file, or its number in a workbook.</param>
/// <param name="Cells">The trimmed texts.</param>
internal sealed record SheetRow(int Line, string[] Cells)
{
    /// <summary>For each cell of a workbook, whether it holds a true number, whose decimal mark is then a point.</summary>
    public bool[] IsNumber { get; init; } = [];

    /// <summary>Whether a workbook hides it, as a filter does.</summary>
    public bool IsHidden { get; init; }

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Rows of text: a sheet of a workbook, or a CSV file as one separator would split it.</summary>
/// <param name="File">For messages.</param>
/// <param name="Rows">Are read as they are asked for.</param>
internal sealed record Sheet(string File, IEnumerable<SheetRow> Rows)
{
    /// <summary>Null in a workbook.</summary>
    public char? Separator { get; init; }

    /// <summary>How many rows it has, which is known without reading them. In a CSV file, each line of a cell counts.</summary>
    public int Count { get; init; }

    /// <summary>Null for a CSV file.</summary>
    public string? Name { get; init; }
}
