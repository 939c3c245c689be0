namespace Wdn.Fast.Cli.Output;

/// <summary>hydrants.csv, bursts.csv and period.csv.</summary>
internal static class ScenarioTables
{
    public const string HydrantsFile = "hydrants.csv", BurstsFile = "bursts.csv", PeriodFile = "period.csv";

    public static byte[] Hydrants(IReadOnlyDictionary<string, HydrantRow> hydrants, UnitNames units) => CsvText.Write(
        [
            "node", $"flow ({units.Flow})", $"needed ({units.Pressure})", $"residual ({units.Pressure})", $"lowest ({units.Pressure})", "lowestAt",
            $"available ({units.Flow})", $"velocity ({units.Velocity})", "fastestPipe", "passes", "seconds",
        ],
        hydrants.Select(hydrant => Cells(hydrant.Key, hydrant.Value)));

    /// <summary>A row for each link, the most harmful first.</summary>
    public static byte[] Bursts(BurstsRow bursts, UnitNames units) => CsvText.Write(
        ["link", $"needed ({units.Pressure})", $"lowest ({units.Pressure})", "lowestAt", "customersShort", "cutOff", $"demandAffected ({units.Flow})", "passes", "seconds"],
        bursts.Links.Select(burst => Cells(burst.Key, burst.Value)));

    /// <summary>A row for each step.</summary>
    public static byte[] Steps(PeriodSolution period)
    {
        Network network = period.Log.Network;
        Units units = network.Units;
        return CsvText.Write(
            ["seconds", $"lowest pressure ({units.Pressure.Name})", .. network.Operation.Tanks.Select(tank => $"level of {network.Nodes[tank.Node].Id} ({units.Length.Name})")],
            period.Log.Steps.Select(step => (object?[])
                [step.Seconds, Rounded(step.Lowest / units.Pressure.Size), .. step.Levels.Select(level => Rounded(level / units.Length.Size))]));
    }

    private static object?[] Cells(string id, HydrantRow row) =>
    [
        id, Rounded(row.Flow), Rounded(row.Needed), Rounded(row.Residual), Rounded(row.Lowest), row.LowestAt,
        Rounded(row.Available), Rounded(row.Velocity), row.FastestPipe, row.Passes ? "yes" : "no", row.Seconds,
    ];

    private static object?[] Cells(string id, BurstRow row) =>
        [id, Rounded(row.Needed), Rounded(row.Lowest), row.LowestAt, row.CustomersShort, string.Join(' ', row.CutOff), Rounded(row.DemandAffected), row.Passes ? "yes" : "no", row.Seconds];

    private static double? Rounded(double? value) => value is double known ? Math.Round(known, 6) : null;
}
