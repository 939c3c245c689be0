namespace Wdn.Fast.Formats.Tables;

/// <summary>Reads the figures of a front from a table.</summary>
internal static class FrontTable
{
    private const int MostRows = 100_000;

    private static readonly TableColumn[] Columns = [new("cost", "^cost$", "cost"), new("resilience", "^resilience$", "resilience")];

    public static List<(double Cost, double Resilience)> Read(string path, InputLog log)
    {
        List<Dictionary<string, Cell>> rows = KeyedTable.Read(path, Columns, log, mostRows: MostRows);
        log.ThrowIfErrors();
        if (rows.Count == 0)
        {
            throw log.Fatal(new(path), $"a front needs from 1 to {MostRows} points, and this has {rows.Count}");
        }

        List<(double, double)> points = [.. rows.Select(row => Point(row, log))];
        log.ThrowIfErrors();
        return points;
    }

    private static (double, double) Point(Dictionary<string, Cell> row, InputLog log)
    {
        if (!row.TryGetValue("cost", out Cell? costCell) || !row.TryGetValue("resilience", out Cell? resilienceCell))
        {
            log.Error(row.Values.First().Place, $"a point needs a cost and a resilience, and this row has only {InputLog.Quote(row.Values.First().Text)}");
            return default;
        }

        double? cost = costCell.Number("cost", log), resilience = resilienceCell.Number("resilience", log);
        if (cost < 0)
        {
            log.Error(costCell.Place, $"cost {InputLog.Quote(costCell.Text)} is negative");
        }

        if (resilience is < 0 or > 1)
        {
            log.Error(resilienceCell.Place, $"resilience {InputLog.Quote(resilienceCell.Text)} is not from 0 to 1; if it was negated for a minimiser, restore its sign");
        }

        return (cost ?? 0, resilience ?? 0);
    }
}
