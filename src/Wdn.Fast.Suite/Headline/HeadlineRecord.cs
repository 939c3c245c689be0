using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Suite.Headline;

/// <summary>One network's line of the README's table. Each ratio is to EPANET on the same designs; null without it.</summary>
/// <param name="Problem">Its name.</param>
/// <param name="Pipes">Its links.</param>
/// <param name="EvaluationsPerSecond">Of the kernel on one core, on neighbours in batches.</param>
/// <param name="Neighbours">The ratio on those.</param>
/// <param name="Steps">On single steps of size.</param>
/// <param name="Heads">On neighbours, with every head returned.</param>
/// <param name="Single">On neighbours, one design a call.</param>
/// <param name="AutoEvaluationsPerSecond">Of the default search, for each of its threads.</param>
/// <param name="Cost">The median of its runs.</param>
/// <param name="Correct">Whether every timed engine agreed with the reference solver.</param>
internal sealed record HeadlineRow(
    string Problem, int Pipes, double EvaluationsPerSecond, double? Neighbours, double? Steps, double? Heads, double? Single,
    double? AutoEvaluationsPerSecond, double? Cost, bool Correct);

internal sealed record HeadlineRecord(IReadOnlyList<HeadlineRow> Rows, string? Epanet, string Target, int Runs, double Seconds, int Threads) : SavedResult
{
    public bool Correct => Rows.All(row => row.Correct);

    protected override string KindName => "table";

    public override IEnumerable<TextTable> Tables() =>
    [
        new(
            "Headline figures",
            ["<Network", "Pipes", "Evaluations/s", "x EPANET", "On steps", "With heads", "One a call", "Search, evaluations/s", "Cost found"],
            [
                .. Rows.Select(row => (string[])
                [
                    row.Correct ? row.Problem : $"{row.Problem}: WRONG", Show.Whole(row.Pipes), Show.Rate(row.EvaluationsPerSecond), Show.Short(row.Neighbours),
                    Show.Short(row.Steps), Show.Short(row.Heads), Show.Short(row.Single), Show.Rate(row.AutoEvaluationsPerSecond), Show.Whole(row.Cost),
                ]),
            ],
            $"Rates are of one core, on {Target}. The cost is the median of {Show.Count(Runs, "seed")} after {Seconds} s on {Show.Count(Threads, "thread")}.",
            Epanet is null ? EpanetLibrary.HowToGet : $"The peer is EPANET {Epanet}, which exports its heads while it is timed."),
    ];
}
