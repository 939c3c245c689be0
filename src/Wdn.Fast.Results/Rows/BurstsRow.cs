namespace Wdn.Fast.Results.Rows;

/// <summary>A <see cref="BurstSolution"/> in the network's units.</summary>
/// <param name="Needed">The pressure to keep.</param>
/// <param name="Lowest">The lowest at a customer that is not excused; null if there is none, or one has no supply.</param>
/// <param name="LowestAt">That customer.</param>
/// <param name="CustomersShort">How many of them have too little pressure, or no supply.</param>
/// <param name="CutOff">The customers that no design could reach.</param>
/// <param name="DemandAffected">What those that are short or cut off would draw.</param>
/// <param name="Passes">Whether none is short.</param>
internal sealed record BurstRow(double Needed, double? Lowest, string? LowestAt, int CustomersShort, IReadOnlyList<string> CutOff, double DemandAffected, bool Passes)
{
    /// <summary>The worst of the bursts' times, which the figures are of; null if they have none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Seconds { get; init; }

    /// <summary>Under pressure-driven demand, the share of its demand that is supplied at the lowest pressure.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LeastShare { get; init; }

    public static BurstRow Of(BurstSolution burst, Units units, PressureDemand? driven) => new(
        units.Pressure.FromSi(burst.Solved.Incident.Pressure), burst.Lowest / units.Pressure.Size, burst.LowestAt, burst.CustomersShort, burst.CutOff,
        units.Flow.FromSi(burst.DemandAffected), burst.Passes)
    {
        Seconds = (long?)burst.Time?.TotalSeconds,
        LeastShare = burst.Lowest is double lowest ? driven?.ShareAt(lowest) : null,
    };
}

/// <summary>How a design does in its bursts.</summary>
/// <param name="Converged">Whether all of them did.</param>
/// <param name="Tightest">The tightest limit of any.</param>
/// <param name="Links">By ID, the most harmful first.</param>
internal sealed record BurstsRow(bool Converged, LimitRow? Tightest, IReadOnlyDictionary<string, BurstRow> Links) : IncidentsRow(Converged, Tightest)
{
    private const int MostFailing = 60, MostOthers = 15, MostNamed = 4;

    public override int Failing => Links.Values.Count(burst => !burst.Passes);

    internal override IncidentKind Kind => IncidentKind.Burst;

    public static BurstsRow? Of(Solution solution, IReadOnlyList<IncidentSolution> unserved) => Of<BurstsRow>(
        IncidentKind.Burst,
        solution,
        unserved,
        (_, converged, tightest) => new(converged, tightest, solution.Bursts.ToDictionary(burst => burst.Link, burst => BurstRow.Of(burst, solution.Problem.Network.Units, solution.Problem.Network.PressureDemand))));

    public override LoadRow AsLoad() => new($"bursts of {Show.Count(Links.Count, "link")}{FailingNote}", Converged, Feasible, Tightest);

    /// <summary>The first few of each sort: those that fail, those that cut customers off, and the rest.</summary>
    public TextTable Table(UnitNames units)
    {
        static string Named(IReadOnlyList<string> ids) => string.Join(' ', ids.Take(MostNamed)) + (ids.Count > MostNamed ? $" and {ids.Count - MostNamed:N0} more" : "");
        static string[] Cells(string id, BurstRow row) =>
        [
            id, row.Seconds is long seconds ? Show.Time(seconds) : "", row.DemandAffected > 0 ? Show.Fixed(row.DemandAffected, 1) : "",
            row.CustomersShort > 0 ? Show.Whole(row.CustomersShort) : "", row is { Lowest: null, Passes: true } ? "" : Show.Fixed(row.Lowest, 2), row.LowestAt ?? "",
            Show.Share(row.LeastShare), Show.Fixed(row.Needed, 2), row.Passes ? "passes" : "FAILS", Named(row.CutOff),
        ];

        string[][] rows =
        [
            .. Links.GroupBy(burst => (burst.Value.Passes, burst.Value.Passes && burst.Value.CutOff.Count > 0))
                .SelectMany(alike => alike.Take(alike.Key.Passes ? MostOthers : MostFailing))
                .Select(burst => Cells(burst.Key, burst.Value)),
        ];
        return new TextTable(
            "Bursts, the most harmful first",
            ["<Link", "Worst hour", $"Demand affected ({units.Flow})", "Customers short", $"Lowest ({units.Pressure})", "<At", "Least share", $"Needed ({units.Pressure})", "<Verdict", "<Cut off and excused"],
            rows,
            rows.Length < Links.Count ? [$"{rows.Length:N0} of {Links.Count:N0}; --json and bursts.csv have them all."] : []).WithoutEmptyColumns();
    }
}
