using System.Text.Json.Serialization;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Suite.Searches;

/// <summary>How one run for a front ended. Its cheapest cost is null if it found nothing feasible.</summary>
internal sealed record FrontRunRow(long Seed, long Evaluations, double Seconds, int Points, double? Cheapest, FrontScore Score);

/// <summary>The median of each score over the runs, after so many evaluations or seconds.</summary>
internal sealed record ScoreAfter(double After, FrontScore Score);

/// <summary>One algorithm on one problem.</summary>
/// <param name="Problem">Its name.</param>
/// <param name="Algorithm">Its name.</param>
/// <param name="Against">The name of the reference front.</param>
/// <param name="ReferencePoints">How many points that has.</param>
/// <param name="Runs">Their ends.</param>
/// <param name="ByEvaluations">Along the way.</param>
/// <param name="BySeconds">Along the way.</param>
internal sealed record FrontRow(
    string Problem, string Algorithm, string Against, int ReferencePoints, IReadOnlyList<FrontRunRow> Runs, IReadOnlyList<ScoreAfter> ByEvaluations, IReadOnlyList<ScoreAfter> BySeconds)
{
    /// <summary>On a sample of the first run's front; null unless EPANET was asked.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EpanetVerdict? Epanet { get; init; }

    /// <summary>The threads that each of its runs used; null in the files of earlier releases.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? ThreadsPerRun { get; init; }

    public static FrontRow Of(string problem, string algorithm, string against, ReferenceFront reference, IReadOnlyList<RunResult> runs)
    {
        FrontProgress[][] courses = [.. runs.Select(reference.Progress)];
        ScoreAfter[] Along(int firstPower, Func<FrontProgress, double> spent)
        {
            IEnumerable<double> marks = Enumerable.Range(firstPower, 12).SelectMany(power => (double[])[Math.Pow(10, power), Show.Significant(3 * Math.Pow(10, power), 1)]);
            FrontScore ScoreAt(FrontProgress[] course, double mark) => course.LastOrDefault(moment => spent(moment) <= mark)?.Score ?? reference.Score([]);
            return [.. marks.TakeWhile(mark => courses.Any(course => spent(course[^1]) > 1.05 * mark)).Select(mark => new ScoreAfter(mark, Median(courses.Select(course => ScoreAt(course, mark)))))];
        }

        FrontRunRow End(RunResult run, FrontProgress[] course) =>
            new(run.Seed, run.Evaluations, run.Seconds, run.Front.Count, run.Front is [var first, ..] ? first.Cost : null, course[^1].Score);

        return new(problem, algorithm, against, reference.Points.Count, [.. runs.Zip(courses, End)], Along(3, moment => moment.Evaluations), Along(-1, moment => moment.Seconds));
    }

    public static FrontScore Median(IEnumerable<FrontScore> scores)
    {
        FrontScore[] all = [.. scores];
        double Of(Func<FrontScore, double> figure) => Math.Round(Statistics.Median(all.Select(figure)), 6);
        return new(Of(score => score.HypervolumeRatio), Of(score => score.Covers), Of(score => score.CoveredBy));
    }
}

/// <summary>The result of <c>wdn bench front</c>. It holds scores, and no design.</summary>
internal sealed record FrontBenchRecord(IReadOnlyList<FrontRow> Rows, CampaignSettings Settings, string Target, bool Interrupted) : SavedResult
{
    protected override string KindName => "fronts";

    public override IEnumerable<TextTable> Tables() =>
    [
        .. Brief(),
        .. Course("Hypervolume ratio and share covered, by evaluations", row => row.ByEvaluations, Show.Rate),
        .. Course("The same by seconds", row => row.BySeconds, after => $"{after} s"),
    ];

    public override IEnumerable<TextTable> Brief() =>
    [
        new TextTable(
            "Fronts",
            ["<Problem", "<Algorithm", "<Against", "Its points", "Ours", "Hypervolume", "Covers", "Worst seed", "Covered by it", "Cheapest", "Evaluations", "Seconds", "Threads", "<EPANET"],
            [.. Rows.Select(Cells)],
            "Medians of the runs. Hypervolume is ours over the other front's, and to cover a point is to match or dominate it.").WithoutEmptyColumns(),
    ];

    private static string[] Cells(FrontRow row)
    {
        FrontScore score = FrontRow.Median(row.Runs.Select(run => run.Score));
        double Median(Func<FrontRunRow, double> figure) => Statistics.Median(row.Runs.Select(figure));
        return
        [
            row.Problem, row.Algorithm, row.Against, Show.Whole(row.ReferencePoints), Show.Whole(Median(run => run.Points)), Show.Fixed(score.HypervolumeRatio, 5),
            Show.Share(score.Covers), Show.Share(row.Runs.Min(run => (double?)run.Score.Covers) ?? 0), Show.Share(score.CoveredBy),
            Show.Whole(Median(run => run.Cheapest ?? double.PositiveInfinity)), Show.Rate(Median(run => run.Evaluations)), Show.Short(Median(run => run.Seconds)), $"{row.ThreadsPerRun}",
            row.Epanet is null ? "" : row.Epanet.Agrees ? $"confirms {row.Epanet.Points?.Count}" : "DISAGREES",
        ];
    }

    /// <summary>No table if the runs ended before the first mark.</summary>
    private TextTable[] Course(string title, Func<FrontRow, IReadOnlyList<ScoreAfter>> course, Func<double?, string> name)
    {
        double[] marks = [.. Rows.SelectMany(course).Select(step => step.After).Distinct().Order()];
        string Cell(FrontRow row, double mark) => course(row).FirstOrDefault(step => step.After == mark)?.Score is { } score ? $"{score.HypervolumeRatio:0.000}, {Show.Percent(score.Covers)}" : "";
        string[][] rows = [.. Rows.Select(row => (string[])[row.Problem, row.Algorithm, .. marks.Select(mark => Cell(row, mark))])];
        return marks.Length == 0 ? [] : [new(title, ["<Problem", "<Algorithm", .. marks.Select(mark => name(mark))], rows)];
    }
}
