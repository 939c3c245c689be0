using Wdn.Fast.Search;

namespace Wdn.Fast;

/// <summary>How some runs did at reaching one cost.</summary>
public sealed record TargetScore
{
    internal TargetScore()
    {
    }

    /// <summary>How far the cost is above the benchmark's target, as a part of it: 0, 0.001, 0.01 or 0.05.</summary>
    public double Gap { get; internal init; }

    /// <summary>The cost to reach.</summary>
    public double Cost { get; internal init; }

    /// <summary>How many runs reached it.</summary>
    public int Successes => RunLengths.Count;

    /// <summary>The part of the runs that reached it.</summary>
    public double SuccessRate { get; internal init; }

    /// <summary>The lower end of the rate's 95% Wilson interval.</summary>
    public double SuccessRateLow { get; internal init; }

    /// <summary>The upper end of that interval.</summary>
    public double SuccessRateHigh { get; internal init; }

    /// <summary>The evaluations of all runs, each up to its success or its end, per success; null if there was none.</summary>
    public double? Ert { get; internal init; }

    /// <summary>The same for seconds.</summary>
    public double? ExpectedSeconds { get; internal init; }

    /// <summary>The evaluations that each successful run took, in rising order.</summary>
    public IReadOnlyList<long> RunLengths { get; internal init; } = [];
}

/// <summary>Scores any search as <c>wdn bench search</c> does.</summary>
public static class SearchBenchmark
{
    internal static IReadOnlyList<double> Gaps { get; } = [0, 0.001, 0.01, 0.05];

    /// <summary>Runs a search until each run reaches the target or ends, and scores it at the target and at 0.1, 1 and 5% above.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="search">The search.</param>
    /// <param name="options">The runs and their budgets. The target is <see cref="SolveOptions.StopAtCost"/>, or else the best known cost.</param>
    /// <param name="cancellation">Ends the runs early.</param>
    public static IReadOnlyList<TargetScore> Run(Problem problem, ISearch search, SolveOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        double target = options.StopAtCost ?? problem.BestKnownCost ?? throw new ArgumentException("The problem has no best known cost, so StopAtCost must give the target.", nameof(options));
        return Score([.. Optimizer.Solve(problem, options with { StopAtCost = target }, search, cancellation).Runs.Select(RunTrace.Of)], target);
    }

    internal static TargetScore[] Score(IReadOnlyList<RunTrace> runs, double target) => [.. Gaps.Select(gap => Score(runs, gap, target * (1 + gap)))];

    internal static TargetScore Score(IReadOnlyList<RunTrace> runs, double gap, double cost)
    {
        const double Z = 1.959964;
        Improvement?[] hits = [.. runs.Select(run => run.FirstAt(cost))];
        double count = Math.Max(1, runs.Count);
        int successes = hits.Count(hit => hit is not null);
        double centre = (successes + Z * Z / 2) / (count + Z * Z), half = Z / (count + Z * Z) * Math.Sqrt(successes * (count - successes) / count + Z * Z / 4);
        return new()
        {
            Gap = gap,
            Cost = cost,
            SuccessRate = successes / count,
            SuccessRateLow = Math.Max(0, centre - half),
            SuccessRateHigh = Math.Min(1, centre + half),
            Ert = successes > 0 ? runs.Zip(hits, (run, hit) => (double)(hit?.Evaluations ?? run.Evaluations)).Sum() / successes : null,
            ExpectedSeconds = successes > 0 ? runs.Zip(hits, (run, hit) => hit?.Seconds ?? run.Seconds).Sum() / successes : null,
            RunLengths = [.. hits.OfType<Improvement>().Select(hit => hit.Evaluations).Order()],
        };
    }
}
