using Wdn.Fast.Search;

namespace Wdn.Fast.Suite.Searches;

/// <summary>Makes the rows of the search benchmark.</summary>
internal static class SearchBench
{
    private const int HistoryPoints = 30;

    /// <summary>The budget of a search that would otherwise stop when it sees fit. The STA has the paper's iterations instead.</summary>
    private const long DefaultEvaluations = 1_000_000;

    public static Campaign Prepare(Problem problem, ISearch search, SolveOptions options, bool stopAtTarget, CancellationToken cancellation)
    {
        bool needsBudget = options is { MaxEvaluations: null, TimeLimit: null } && search.Name == "auto";
        return Optimizer.Prepare(
            problem,
            search,
            options with { StopAtCost = stopAtTarget ? options.StopAtCost ?? problem.BestKnownCost : null, MaxEvaluations = needsBudget ? DefaultEvaluations : options.MaxEvaluations },
            cancellation);
    }

    /// <summary>A short run, so that compiling the code is not charged to the first seeds.</summary>
    public static void WarmUp(Problem problem, ISearch search, SolveOptions options, CancellationToken cancellation)
    {
        var brief = new SolveOptions { Threads = 1, Target = options.Target, SeeksFront = options.SeeksFront, MaxEvaluations = 3000, TimeLimit = TimeSpan.FromSeconds(0.5) };
        Optimizer.Prepare(problem, search, brief, cancellation).Run();
    }

    /// <summary>A whole row at once, for a caller that has no use for part of one.</summary>
    public static ScoreRow Score(Problem problem, ISearch search, SolveOptions options, bool stopAtTarget, CancellationToken cancellation)
    {
        WarmUp(problem, search, options, cancellation);
        SolveResult result = Prepare(problem, search, options, stopAtTarget, cancellation).Run();
        cancellation.ThrowIfCancellationRequested();
        return ScoreRow.Of(Row(problem, result, search.Name, options), CampaignSettings.Of(problem.Law, options, null), stopAtTarget);
    }

    /// <summary>Keeps of each run only the improvements that its scores depend on.</summary>
    public static SearchRecord Slim(SearchRecord searches) =>
        searches with { Rows = [.. searches.Rows.Select(row => row with { Runs = [.. row.Runs.Select(run => Thin(run, row.TargetCost, points: 0))] })] };

    public static SearchRow Row(Problem problem, SolveResult result, string algorithm, SolveOptions options)
    {
        SolveRecord solved = SolveRecord.Of(problem, result, algorithm, options, null);
        double? target = options.StopAtCost ?? solved.BestKnown;
        BestDesign? best = solved is { Feasible: true, Seed: long seed } ? new(seed, solved.Cost, solved.Limits, solved.Diameters) { Work = solved.Work } : null;
        RunTrace[] runs = [.. result.Runs.Select(run => Thin(RunTrace.Of(run), target, HistoryPoints))];
        return new(solved.Problem, solved.Fingerprint, problem.Decisions.Count, algorithm, target, runs, best) { SolvesPerEvaluation = problem.Loads.Count };
    }

    /// <summary>Keeps a sample of a long history, and every improvement that a score depends on.</summary>
    private static RunTrace Thin(RunTrace run, double? target, int points)
    {
        IEnumerable<Improvement> hits = target is double cost
            ? SearchBenchmark.Gaps.Select(gap => run.FirstAt(cost * (1 + gap))).OfType<Improvement>()
            : run.History.Where(step => step.Cost <= run.History[^1].Cost * (1 + SearchBenchmark.Gaps[^1]));
        IEnumerable<Improvement> checkpoints = SearchRow.Checkpoints.SelectMany(seconds => run.History.TakeWhile(step => step.Seconds <= seconds).TakeLast(1));
        return run with { History = [.. Sampling.Evenly(run.History, points).Union(hits).Union(checkpoints).OrderByDescending(step => step.Cost)] };
    }
}
