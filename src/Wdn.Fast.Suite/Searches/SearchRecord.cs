using System.Text.Json.Serialization;
using Wdn.Fast.Results.Rows;
using Wdn.Fast.Search;

namespace Wdn.Fast.Suite.Searches;

/// <summary>The median, over the runs, of the cheapest feasible cost so far; null if half of them had none.</summary>
internal sealed record CostAtTime(double Seconds, double? Cost);

/// <summary>A row's cheapest design as a design file, with the options of <c>wdn solve</c> that find it again on any machine.</summary>
internal sealed record DesignRecord(string Problem, double Cost, long Seed, string SolveOptions, IReadOnlyList<LimitRow> Limits, IReadOnlyDictionary<string, double> Diameters) : SavedResult
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }

    protected override string KindName => "design";

    public override IEnumerable<TextTable> Tables() => [LimitRow.Table("Tightest limits", Limits)];
}

/// <summary>The cheapest design of a row's runs.</summary>
internal sealed record BestDesign(long Seed, double Cost, IReadOnlyList<LimitRow> Limits, IReadOnlyDictionary<string, double> Diameters)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }
}

/// <summary>One algorithm on one problem. The runs are the data; the scores are worked out from them.</summary>
internal sealed record SearchRow(string Problem, string Fingerprint, int Pipes, string Algorithm, double? TargetCost, IReadOnlyList<RunTrace> Runs, BestDesign? Best)
{
    public static IReadOnlyList<double> Checkpoints { get; } = [1, 10, 60];

    /// <summary>The steady states that an evaluation solves, one for each load.</summary>
    public int SolvesPerEvaluation { get; init; } = 1;

    public IReadOnlyList<TargetScore> Scores => (TargetCost ?? Best?.Cost) is double target ? SearchBenchmark.Score(Runs, target) : [];

    public double? MedianCost => MedianAt(double.PositiveInfinity);

    public IReadOnlyList<CostAtTime> CostAfter =>
        [.. Checkpoints.Where(seconds => Runs.Any(run => run.Seconds >= 0.99 * seconds)).Select(seconds => new CostAtTime(seconds, MedianAt(seconds)))];

    /// <summary>For each run; infinite where it found nothing feasible.</summary>
    public IEnumerable<double> FinalCosts() => Runs.Select(run => run.History.Count > 0 ? run.History[^1].Cost : double.PositiveInfinity);

    public double EvaluationsPerSecond() => Runs.Sum(run => run.Evaluations) / Runs.Sum(run => run.Seconds);

    private double? MedianAt(double seconds) =>
        SavedResult.Finite(Statistics.Median(Runs.Select(run => run.History.TakeWhile(step => step.Seconds <= seconds).Select(step => step.Cost).Append(double.PositiveInfinity).Min())));
}

internal sealed record SearchRecord(IReadOnlyList<SearchRow> Rows, CampaignSettings Settings, bool StopsAtTarget, string Target, Shard? Shard, bool Interrupted) : SavedResult
{
    /// <summary>The perturbed problems among the rows, scored apart.</summary>
    public IReadOnlyList<FamilyRow> Families => FamilyRow.Of(Rows);

    protected override string KindName => "search";

    public override IEnumerable<TextTable> Tables() => [.. RowTables(), .. FamilyRow.Tables(Families)];

    public override IEnumerable<TextTable> Brief() => ScoreRecord.Of(this).Tables();

    /// <summary>The default search's best design for each problem, where its runs went on past the target.</summary>
    public IEnumerable<DesignRecord> Designs() =>
        from row in Rows
        where !StopsAtTarget && row is { Algorithm: "auto", Best: not null }
        let best = row.Best!

        // A budget only cuts the last epoch short, so a generous one repeats the run up to its best design.
        let evaluations = row.Runs.First(run => run.Seed == best.Seed).History[^1].Evaluations + 1_000_000
        let options = $"--omega {Settings.Omega} --seed {best.Seed} --threads {Settings.ThreadsPerRun} --max-evaluations {evaluations} --stop-at {best.Cost}"
        select new DesignRecord(row.Problem, best.Cost, best.Seed, options, best.Limits, best.Diameters) { Work = best.Work, Command = Command, Machine = Machine };

    public byte[] ToCsv() => AnalyzerCsv.Write(Rows);

    private IEnumerable<TextTable> RowTables()
    {
        string[] Names(SearchRow row) => [row.Problem, row.Algorithm];
        yield return new(
            "Reaching the target cost",
            ["<Problem", "<Algorithm", "<Within", "Cost", "Successes", "95% interval", "ERT", "Seconds"],
            [
                .. Rows.SelectMany(row => row.Scores, (row, score) => (string[])
                [
                    .. Names(row), $"{100 * score.Gap:0.#}%", Show.Whole(score.Cost), $"{score.Successes}/{row.Runs.Count}",
                    $"{Show.Percent(score.SuccessRateLow)} to {Show.Percent(score.SuccessRateHigh)}", Show.Whole(score.Ert), Show.Short(score.ExpectedSeconds),
                ]),
            ],
            "The target is --stop-at, or the best known cost, or else the row's own best. ERT and seconds are those of all runs, each up to its success or its end, per success.");
        yield return new(
            "Evaluations of the runs that reached the target",
            ["<Problem", "<Algorithm", "Fewest", "25%", "Median", "75%", "Most"],
            [
                .. Rows.Where(row => row.Scores is [{ Successes: > 0 }, ..]).Select(row => (string[])
                    [.. Names(row), .. ((double[])[0, 0.25, 0.5, 0.75, 1]).Select(part => Show.Whole(Statistics.Quantile(row.Scores[0].RunLengths.Select(length => (double)length), part)))]),
            ]);
        double[] times = [.. Rows.SelectMany(row => row.CostAfter).Select(point => point.Seconds).Distinct().Order().Where(_ => Settings.TimeLimit is not null)];
        yield return new(
            "Cheapest feasible cost",
            ["<Problem", "<Algorithm", .. times.Select(seconds => $"Median, {seconds} s"), "Median, end", "Best", "Its seed", "Evaluations/s"],
            [
                .. Rows.Select(row => (string[])
                [
                    .. Names(row), .. times.Select(seconds => Show.Whole(row.CostAfter.FirstOrDefault(point => point.Seconds == seconds)?.Cost)), Show.Whole(row.MedianCost),
                    Show.Cost(row.Best?.Cost), $"{row.Best?.Seed}", Show.Whole(row.EvaluationsPerSecond()),
                ]),
            ],
            $"Law {Settings.Omega}, target {Target}, {Show.Count(Settings.ThreadsPerRun, "thread")} per run; an STA run uses one.");
    }
}
