using System.Diagnostics;

namespace Wdn.Fast;

/// <summary>The runs of one search on one problem, shared out over threads. Its state can be read while it goes.</summary>
internal sealed class Campaign
{
    private readonly Problem problem;
    private readonly ISearch search;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private readonly Queue<long> seeds;
    private readonly int count;
    private readonly List<SearchRun> running = [];
    private readonly List<RunResult> finished = [];
    private readonly Stopwatch clock = new();
    private readonly Lock gate = new();

    public Campaign(Problem problem, ISearch search, SolveOptions options, CancellationToken cancellation)
    {
        options.Validate(problem);
        (this.problem, this.search, this.options, this.cancellation) = (problem, search, options with { Target = options.Target.Resolve() }, cancellation);
        seeds = new(Enumerable.Range(0, options.Runs).Where(run => run % options.Shard.Count == options.Shard.Index).Select(run => options.Seed + run));
        count = seeds.Count;
    }

    public (double Fraction, long Evaluations, double BestCost) Progress
    {
        get
        {
            lock (gate)
            {
                return (
                    (finished.Count + running.Sum(run => run.Progress)) / Math.Max(1, count),
                    finished.Sum(run => run.Evaluations) + running.Sum(run => run.Evaluations),
                    finished.Where(run => run.Feasible).Select(run => run.Cost).Concat(running.Select(run => run.BestCost)).Append(double.PositiveInfinity).Min());
            }
        }
    }

    /// <summary>The best of some runs: feasible before infeasible, then by cost or by violation, then the earliest.</summary>
    public static RunResult? BestOf(IEnumerable<RunResult> runs) => runs.MinBy(run => (!run.Feasible, run.Feasible ? run.Cost : run.Violation));

    public SolveResult Run()
    {
        clock.Start();
        int threadsEach = search is IPooledSearch ? 1 : options.ThreadsOfEachRun;
        int workers = Math.Max(1, Math.Min(count, options.Threads / threadsEach));
        Crew.Run(workers, _ =>
        {
            var workspace = new Workspace(problem, options.Target);
            if (search is IPooledSearch pooled)
            {
                pooled.RunAll(() => Take(workspace, threadsEach), Finish, (count + workers - 1) / workers);
                return;
            }

            while (Take(workspace, threadsEach) is { } run)
            {
                search.Run(run);
                Finish(run);
            }
        });
        clock.Stop();
        return Snapshot();
    }

    public SolveResult Snapshot()
    {
        RunResult[] runs;
        lock (gate)
        {
            runs = [.. finished.Concat(running.Select(run => run.Snapshot())).OrderBy(run => run.Seed)];
        }

        ReadOnlyMemory<byte> design = BestOf(runs)?.Design ?? (options.StartDesign.IsEmpty ? problem.LargestDesign() : options.StartDesign);
        return new(problem.Evaluate(design.Span), runs) { Target = options.Target, Seconds = clock.Elapsed.TotalSeconds, Interrupted = cancellation.IsCancellationRequested };
    }

    private SearchRun? Take(Workspace workspace, int threads)
    {
        lock (gate)
        {
            if (cancellation.IsCancellationRequested || !seeds.TryDequeue(out long seed))
            {
                return null;
            }

            running.Add(new(options, seed, threads, workspace, cancellation));
            return running[^1];
        }
    }

    private void Finish(SearchRun run)
    {
        RunResult result = run.Snapshot();
        lock (gate)
        {
            running.Remove(run);
            finished.Add(result);
        }
    }
}
