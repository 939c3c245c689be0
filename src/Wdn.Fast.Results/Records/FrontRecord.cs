using System.Diagnostics.CodeAnalysis;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Results.Records;

/// <summary>The figures of one of another front's points.</summary>
internal sealed record OtherPoint(double Cost, double Resilience);

/// <summary>A <see cref="FrontScore"/> against a file, with that file's points.</summary>
internal sealed record AgainstRow(
    string File, double HypervolumeRatio, double Covers, double CoveredBy, [property: JsonConverter(typeof(LineEach<OtherPoint>))] IReadOnlyList<OtherPoint> Points)
{
    public static AgainstRow Of(string file, ReferenceFront reference, IEnumerable<FrontPoint> ours)
    {
        FrontScore score = reference.Score(ours);
        return new(file, score.HypervolumeRatio, score.Covers, score.CoveredBy, [.. reference.Points.Select(point => new OtherPoint(point.Cost, point.Resilience))]);
    }

    public string Sentence() =>
        $"Against {File}: {HypervolumeRatio:0.00000} times its hypervolume. This front matches or dominates {Show.Share(Covers)} of its "
        + $"{Show.Count(Points.Count, "point")}, and it does that to {Show.Share(CoveredBy)} of these.";
}

/// <summary>The result of <c>wdn front</c>.</summary>
internal sealed record FrontRecord : CampaignResult
{
    private const int PointsShown = 12;

    public FrontRecord()
    {
    }

    [SetsRequiredMembers]
    private FrontRecord(CampaignResult cheapest, PointRow[] points)
        : base(cheapest) => Points = points;

    public required int MaxPoints { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public AgainstRow? Against { get; init; }

    /// <summary>By rising cost.</summary>
    [JsonConverter(typeof(LineEach<PointRow>))]
    public required IReadOnlyList<PointRow> Points { get; init; }

    protected override string KindName => "front";

    public static FrontRecord Of(Problem problem, FrontResult result, string algorithm, SolveOptions options, StaSettings? sta)
    {
        SolveRecord cheapest = SolveRecord.Of(problem, result.Cheapest, algorithm, options, sta);
        return new(cheapest, [.. result.Points.Select(point => PointRow.Of(problem.Sizing, point))])
        {
            MaxPoints = options.PointsFor(problem.Sizing),
            Runs = [.. result.Runs.Select(run => RunRow.Of(run) with { Solves = run.Solves })],
            Warnings = [.. cheapest.Warnings.Select((text, index) => index < problem.Warnings.Count || !cheapest.Feasible ? text : $"at the cheapest point, {text}")],
        };
    }

    public static FrontRecord Join(FrontRecord[] shards)
    {
        Dictionary<FrontPoint, PointRow> rows = shards.SelectMany(shard => shard.Points).DistinctBy(row => row.Figures()).ToDictionary(row => row.Figures());
        FrontPoint[] points = FrontTally.Join(rows.Keys, Math.Max(2, shards[0].MaxPoints));

        // What is said of the cheapest point holds only for the shard that has it.
        FrontRecord lead = shards.MinBy(shard => shard.Points is [var first, ..] ? first.Cost : double.PositiveInfinity)!;
        IEnumerable<FrontPoint> others = lead.Against?.Points.Select(point => new FrontPoint(point.Cost, point.Resilience)) ?? [];
        return lead with
        {
            Points = [.. points.Select(point => rows[point])],
            Runs = [.. shards.SelectMany(shard => shard.Runs).OrderBy(run => run.Seed)],
            Seconds = shards.Sum(shard => shard.Seconds),
            Shard = null,
            Epanet = null,
            Against = others.Any() ? AgainstRow.Of(lead.Against!.File, new(others), points) : null,
        };
    }

    public override string Verdict() => Points is [var first, ..]
        ? $"{Show.Count(Points.Count, "feasible design")}, from resilience {first.Resilience:0.0000} at cost {Show.Money(first.Cost, Currency)} "
            + $"to {Points[^1].Resilience:0.0000} at {Show.Money(Points[^1].Cost, Currency)}"
        : Shortfall?.Unattainable.Count > 0 ? "No feasible design exists with these sizes and limits" : "No feasible design was found";

    /// <summary>What goes with the verdict.</summary>
    public IEnumerable<string> Remarks() =>
        UnservedRemarks()
            .Append(Later is null ? null : $"The model has times that they were not sized for. As for the cheapest, {Later.Text}. The others were not checked there.")
            .Append(EnergyRemark(Currency) is { } energy ? $"As for the cheapest: {energy}" : null)
            .Append(Against?.Sentence())
            .Append(Confirmation(Units))
            .OfType<string>();

    public string Effort() =>
        $"{Algorithm}, {Show.Count(Runs.Count, "run")}, {Show.Count(Evaluations, "evaluation")} in {Show.Short(Seconds)} s on {Target}"
        + (Interrupted ? "; stopped early, so this is the front so far" : "");

    public override IEnumerable<string> Conclusion() => [$"{Problem}: {Verdict()}.", .. Remarks(), $"{Effort()}."];

    public override IEnumerable<TextTable> Tables()
    {
        if (Points.Count == 0)
        {
            return Shortfall?.Tables() ?? [];
        }

        string[] Cells(int index) =>
            [$"{index + 1}", Show.Cost(Points[index].Cost), Points[0].Cost > 0 ? Show.Share(Points[index].Cost / Points[0].Cost - 1) : "", Show.Fixed(Points[index].Resilience, 6)];

        IEnumerable<int> shown = Points.Count <= PointsShown ? Enumerable.Range(0, Points.Count) : Enumerable.Range(0, PointsShown).Select(NthStep).Distinct();
        string[] notes = Points.Count <= PointsShown ? [] : [$"Even steps of resilience, among {Points.Count:N0} points; --json and --out have them all."];
        return [new TextTable("What more money buys", ["Point", "Cost", "Above the cheapest", "Resilience"], [.. shown.Select(Cells)], notes).WithoutEmptyColumns()];
    }

    /// <summary>A row for each point, with a column for each diameter.</summary>
    public byte[] ToCsv()
    {
        string[] pipes = [.. Points.Take(1).SelectMany(point => point.Diameters.Keys)];
        string[] doubled = [.. Points.SelectMany(point => point.Work ?? []).Where(work => work.Beside is not null).Select(work => work.Pipe).Except(pipes).Order(StringComparer.Ordinal)];
        object?[] Cells(PointRow point, int index)
        {
            ILookup<string, double> laid = (point.Work ?? []).ToLookup(work => work.Pipe, work => work.Diameter);
            return [index + 1, point.Cost, Math.Round(point.Resilience, 9), .. pipes.Select(pipe => (object)point.Diameters[pipe]), .. doubled.Select(pipe => (object)laid[pipe].FirstOrDefault())];
        }

        return CsvText.Write(["point", "cost", "resilience", .. pipes.Concat(doubled).Select(pipe => $"diameter of {pipe} ({Units.Diameter})")], Points.Select(Cells));
    }

    /// <summary>The first point that is so many steps up from the least resilience to the most.</summary>
    private int NthStep(int step)
    {
        double wanted = double.Lerp(Points[0].Resilience, Points[^1].Resilience, step / (PointsShown - 1.0));
        return Math.Min(Points.Count - 1, Points.Count(point => point.Resilience < wanted));
    }
}
