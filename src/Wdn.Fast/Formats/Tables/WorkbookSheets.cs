using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Wdn.Fast.Formats.Tables;

/// <summary>Reads the sheets of an Excel workbook. A formula gives the value that was saved with it.</summary>
internal static partial class WorkbookSheets
{
    public const int MaxUnpackedBytes = 64 << 20;
    public const int MaxCells = 5_000_000;

    /// <param name="path">For messages.</param>
    /// <param name="bytes">The workbook.</param>
    /// <param name="mostCounted">If it has one sheet, with this many rows or more, only their count is given.</param>
    /// <param name="log">Takes the faults.</param>
    public static List<Sheet> Read(string path, byte[] bytes, int mostCounted, InputLog log)
    {
        try
        {
            if (Survey(path, bytes, mostCounted, log) is int count && count >= mostCounted)
            {
                return [new(path, []) { Count = count }];
            }

            // The reader asks for Windows-1252 even where it does not need it.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<Sheet> sheets = [];
            long cells = 0;
            do
            {
                cells += (long)reader.RowCount * Math.Max(1, reader.FieldCount);
                if (cells > MaxCells)
                {
                    throw log.Fatal(new(path), $"the workbook has more than the limit of {MaxCells} cells");
                }

                string name = reader.Name ?? "";
                List<SheetRow> rows = ReadRows(reader);
                sheets.Add(new(reader.ResultsCount > 1 ? $"{path}[{name}]" : path, rows) { Name = name, Count = rows.Count });
            }
            while (reader.NextResult());
            return sheets;
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A damaged file can fail in the archive, the XML or the reader, each with exceptions of its own.
            throw log.Fatal(new(path), $"cannot be read as an Excel workbook ({error.Message.TrimEnd('.')}); save it as .xlsx or CSV");
        }
    }

    /// <summary>Refuses an archive that unpacks to too much. If it has only one sheet, returns how many of its rows hold a value.</summary>
    private static int? Survey(string path, byte[] bytes, int mostCounted, InputLog log)
    {
        if (bytes[0] != 'P')
        {
            return null;
        }

        // No entry unpacks to more than it declares.
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
        {
            throw log.Fatal(new(path), $"the workbook unpacks to more than the limit of {MaxUnpackedBytes >> 20} MB");
        }

        if (archive.Entries.Where(entry => entry.FullName.Contains("worksheets/sheet", StringComparison.Ordinal)).ToArray() is not [var only] || only.Length < mostCounted)
        {
            return null;
        }

        byte[] xml = new byte[only.Length];
        using Stream stream = only.Open();
        stream.ReadExactly(xml);
        int count = 0;
        foreach (Range row in xml.AsSpan().Split("</row>"u8))
        {
            count += xml.AsSpan(row).IndexOf("</v>"u8) >= 0 || xml.AsSpan(row).IndexOf("</is>"u8) >= 0 ? 1 : 0;
        }

        return count;
    }

    private static List<SheetRow> ReadRows(IExcelDataReader reader)
    {
        List<SheetRow> rows = [];
        while (reader.Read())
        {
            IEnumerable<int> columns = Enumerable.Range(0, reader.FieldCount);
            rows.Add(new(rows.Count + 1, [.. columns.Select(column => TextOf(reader, column))])
            {
                IsNumber = [.. columns.Select(column => reader.GetValue(column) is double or int)],
                IsHidden = reader.RowHeight == 0,
            });
        }

        // A cell that is merged downwards, such as a material beside its sizes, holds for each of its rows.
        foreach (CellRange merged in reader.MergeCells ?? [])
        {
            for (int row = merged.FromRow + 1; row <= merged.ToRow && row < rows.Count && merged.FromColumn < reader.FieldCount; row++)
            {
                rows[row].Cells[merged.FromColumn] = rows[merged.FromRow].Cells[merged.FromColumn];
                rows[row].IsNumber[merged.FromColumn] = rows[merged.FromRow].IsNumber[merged.FromColumn];
            }
        }

        return rows.FindAll(row => row.Cells.Any(cell => cell.Length > 0));
    }

    private static string TextOf(IExcelDataReader reader, int column)
    {
        object? value = reader.GetValue(column);
        if (value is not (double or int))
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "";
        }

        // Excel shows 15 digits, and a currency only through the cell's format, in which "[$€-407]" means €.
        string number = Convert.ToDouble(value, CultureInfo.InvariantCulture).ToString("G15", CultureInfo.InvariantCulture);
        string format = (reader.GetNumberFormatString(column) ?? "").Replace("[$", "[", StringComparison.Ordinal);
        return $"{number} {CurrencySign().Match(format).Value}".TrimEnd();
    }

    [GeneratedRegex(@"\p{Sc}")]
    private static partial Regex CurrencySign();
}
