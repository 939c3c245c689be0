using Wdn.Fast.Search;
using Wdn.Fast.Suite.Searches;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Suite.Saved;

/// <summary>One measure in two results. The speed-up is above 1 where B is better, with its 95% interval.</summary>
internal sealed record ComparisonRow(string Case, string Measure, double? A, double? B, double? SpeedUp, double? Low, double? High, bool Regressed);

internal sealed record ComparisonRecord(Machine MachineA, Machine MachineB, double? MaxRegression, IReadOnlyList<ComparisonRow> Rows) : SavedResult
{
    public bool Regressed => Rows.Any(row => row.Regressed);

    protected override string KindName => "compare";

    public override IEnumerable<TextTable> Tables() =>
    [
        new(
            "B against A",
            ["<Case", "<Measure", "A", "B", "Speed-up", "95% interval", "<Verdict"],
            [
                .. Rows.Select(row => (string[])
                [
                    row.Case, row.Measure, Show.Short(row.A), Show.Short(row.B), Show.Fixed(row.SpeedUp, 3), $"{Show.Fixed(row.Low, 3)} to {Show.Fixed(row.High, 3)}",
                    row.Regressed ? "REGRESSION" : row.Low > 1 ? "better" : row.High < 1 ? "worse" : "no clear change",
                ]),
            ],
            $"A: {MachineA.Summary()}",
            $"B: {MachineB.Summary()}",
            "Rates from one CPU are matched by how busy its core was. The intervals of rates and seconds allow "
            + $"{Show.Percent(RateRatio.ProcessNoise - 1)} for the noise between processes."),
    ];
}

/// <summary>Sets two saved results side by side.</summary>
/// <param name="maxRegression">The loss of speed, in percent, past which a row fails if its interval also lies below 1.</param>
internal sealed class Comparison(double? maxRegression)
{
    /// <param name="a">The baseline.</param>
    /// <param name="b">The other.</param>
    /// <param name="engines">An engine of A to hold against one of B, in place of like with like.</param>
    public ComparisonRecord Of(SavedResult a, SavedResult b, (string A, string B)? engines)
    {
        ComparisonRow[] rows = (a, b) switch
        {
            (ThroughputRecord first, ThroughputRecord second) => [.. Throughput(first, second, engines ?? OnlyTargets(first, second))],
            (SearchRecord first, SearchRecord second) => [.. Searches(first, second)],
            _ => throw new InputException($"compare takes two results of 'bench throughput' or two of 'bench search', not of '{a.Kind}' and '{b.Kind}'"),
        };
        return rows.Length > 0 ? new(a.Machine, b.Machine, maxRegression, rows) : throw new InputException("the two results have no row in common");
    }

    /// <summary>Two runs with different --target are there to compare those targets.</summary>
    private static (string, string)? OnlyTargets(ThroughputRecord a, ThroughputRecord b)
    {
        string[] Targets(ThroughputRecord record) => [.. record.Rows.Select(row => row.Engine).Except(["reference", "epanet"])];
        return (Targets(a), Targets(b)) is ([string first], [string second]) && first != second ? (first, second) : null;
    }

    private static (string, string, string, string, int) Case(ThroughputRow row) =>
        (row.Problem.ToUpperInvariant(), row.Precision, row.Stream, row.Calls, row.Threads);

    private IEnumerable<ComparisonRow> Throughput(ThroughputRecord a, ThroughputRecord b, (string A, string B)? engines) =>
        from first in a.Rows
        join second in b.Rows on Case(first) equals Case(second)
        where engines is var (engineA, engineB) ? first.Engine == engineA && second.Engine == engineB : first.Engine == second.Engine
        let engine = first.Engine == second.Engine ? first.Engine : $"{first.Engine} to {second.Engine}"
        let name = $"{first.Problem}, {engine} {first.Precision}, {first.Workload()}, {Show.Count(first.Threads, "thread")}"
        let rates = RateRatio.Of(first, second, a.Machine.Cpu == b.Machine.Cpu)
        let row = Row(name, "evaluations/s", rates.A, rates.B, rates.B / rates.A, (rates.LowFactor, rates.HighFactor))

        // A speed counts only if the answers were right.
        select second.Correct ? row : row with { Measure = "evaluations/s, with wrong answers in B", Regressed = true };

    private IEnumerable<ComparisonRow> Searches(SearchRecord a, SearchRecord b)
    {
        foreach ((SearchRow first, SearchRow second) in a.Rows.Join(b.Rows, row => (row.Fingerprint, row.Algorithm), row => (row.Fingerprint, row.Algorithm), (first, second) => (first, second)))
        {
            double target = first.TargetCost ?? Math.Max(first.Best?.Cost ?? 0, second.Best?.Cost ?? 0);
            foreach ((string measure, Func<TargetScore, double?> value) in new (string, Func<TargetScore, double?>)[] { ("ERT", score => score.Ert), ("seconds", score => score.ExpectedSeconds) })
            {
                double Effort(IReadOnlyList<RunTrace> runs) => value(SearchBenchmark.Score(runs, 0, target)) ?? double.PositiveInfinity;
                double before = Effort(first.Runs);
                double after = Effort(second.Runs);
                (double low, double high) = Statistics.RatioInterval(second.Runs, first.Runs, Effort);
                double noise = measure == "seconds" ? RateRatio.ProcessNoise : 1;
                yield return Row($"{first.Problem}, {first.Algorithm}", measure, before, after, before / after, (low / noise, high * noise));
            }
        }
    }

    private ComparisonRow Row(string name, string measure, double a, double b, double speedUp, (double Low, double High) factors)
    {
        double? low = SavedResult.Finite(speedUp * factors.Low);
        double? high = SavedResult.Finite(speedUp * factors.High);
        bool regressed = speedUp < 1 - maxRegression / 100 && !(speedUp * factors.High >= 1);
        return new(name, measure, SavedResult.Finite(a), SavedResult.Finite(b), SavedResult.Finite(speedUp), low, high, regressed);
    }
}
