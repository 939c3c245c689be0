namespace Wdn.Fast.Suite.Searches;

/// <summary>What a <see cref="SearchRow"/> comes to, without its runs.</summary>
internal sealed record ScoreRow
{
    public required string Problem { get; init; }

    public required string Algorithm { get; init; }

    public required int Runs { get; init; }

    public long? MaxEvaluations { get; init; }

    public double? TimeLimit { get; init; }

    /// <summary>The known cost that the next three are for; null if the runs had none to stop at.</summary>
    public double? TargetCost { get; init; }

    public int? Successes { get; init; }

    public double? Ert { get; init; }

    public double? ExpectedSeconds { get; init; }

    public IReadOnlyList<CostAtTime> CostAfter { get; init; } = [];

    public double? BestCost { get; init; }

    public double? MedianCost { get; init; }

    /// <summary>Null if some run found nothing feasible.</summary>
    public double? WorstCost { get; init; }

    /// <summary>Of one run, on all of its threads.</summary>
    public double? EvaluationsPerSecond { get; init; }

    public static ScoreRow Of(SearchRow row, CampaignSettings settings, bool stopsAtTarget)
    {
        TargetScore? score = stopsAtTarget && row.TargetCost is double target ? SearchBenchmark.Score(row.Runs, 0, target) : null;
        return new()
        {
            Problem = row.Problem,
            Algorithm = row.Algorithm,
            Runs = row.Runs.Count,
            MaxEvaluations = settings.MaxEvaluations,
            TimeLimit = settings.TimeLimit,
            TargetCost = score?.Cost,
            Successes = score?.Successes,
            Ert = score?.Ert,
            ExpectedSeconds = score?.ExpectedSeconds,
            CostAfter = settings.TimeLimit is null ? [] : row.CostAfter,
            BestCost = row.Best?.Cost,
            MedianCost = row.MedianCost,
            WorstCost = SavedResult.Finite(Statistics.Quantile(row.FinalCosts(), 1)),
            EvaluationsPerSecond = SavedResult.Finite(row.EvaluationsPerSecond()),
        };
    }
}

/// <summary>The scores of some searches. Thousands of runs take a line here.</summary>
internal sealed record ScoreRecord(IReadOnlyList<ScoreRow> Rows, IReadOnlyList<FamilyRow> Families) : SavedResult
{
    protected override string KindName => "scores";

    public static ScoreRecord Of(SearchRecord searches)
    {
        IEnumerable<SearchRow> named = searches.Rows.Where(row => Perturbation.Split(row.Problem) is null);
        return new([.. named.Select(row => ScoreRow.Of(row, searches.Settings, searches.StopsAtTarget))], searches.Families)
        {
            Machine = searches.Machine,
            Command = searches.Command,
        };
    }

    public override IEnumerable<TextTable> Tables() =>
        ((TextTable[])[ToTarget(), Costs(), .. FamilyRow.Tables(Families)]).Where(table => table.Rows.Count > 0).Select(table => table.WithoutEmptyColumns());

    /// <summary>Marks the lowest ERT where an algorithm ran at several run lengths.</summary>
    private string Verdict(ScoreRow row)
    {
        ScoreRow[] alike = [.. Rows.Where(other => other.Problem == row.Problem && other.Algorithm == row.Algorithm)];
        return alike.Length > 1 && row.Ert is not null && row.Ert == alike.Min(other => other.Ert) ? "best" : "";
    }

    private TextTable ToTarget() => new(
        "Reaching the best known cost",
        ["<Problem", "<Algorithm", "Run length", "Cost", "Successes", "ERT", "Seconds", "<Length"],
        [
            .. Rows.Where(row => row.TargetCost is not null).Select(row => (string[])
            [
                row.Problem, row.Algorithm, row.MaxEvaluations is null ? "" : Show.Whole(row.MaxEvaluations), Show.Whole(row.TargetCost),
                $"{row.Successes}/{row.Runs}", Show.Whole(row.Ert), Show.Short(row.ExpectedSeconds), Verdict(row),
            ]),
        ]);

    private TextTable Costs()
    {
        ScoreRow[] rows = [.. Rows.Where(row => row.TargetCost is null)];
        double[] times = [.. rows.SelectMany(row => row.CostAfter.Select(point => point.Seconds).Where(seconds => seconds < row.TimeLimit)).Distinct().Order()];
        return new(
            "Cheapest feasible cost",
            ["<Problem", "<Algorithm", .. times.Select(seconds => $"Median, {seconds} s"), "Median, end", "Best", "Worst", "Evaluations/s"],
            [
                .. rows.Select(row => (string[])
                [
                    row.Problem, row.Algorithm, .. times.Select(seconds => Show.Whole(row.CostAfter.FirstOrDefault(point => point.Seconds == seconds)?.Cost)),
                    Show.Whole(row.MedianCost), Show.Whole(row.BestCost), Show.Whole(row.WorstCost), Show.Rate(row.EvaluationsPerSecond),
                ]),
            ]);
    }
}
