using System.Diagnostics;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Solutions;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search;

/// <summary>The runs of one search on one problem, shared out over threads. Its state can be read while it goes.</summary>
internal sealed class Campaign
{
    private readonly CompiledProblem compiled;
    private readonly ISearcher search;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private readonly Queue<long> seeds;
    private readonly int count;
    private readonly List<RunState> running = [];
    private readonly List<RunResult> finished = [];
    private readonly Stopwatch clock = new();
    private readonly Lock gate = new();
    private readonly Lazy<Solution> fallback;
    private IncidentSolution[] unserved = [];

    public Campaign(CompiledProblem compiled, ISearcher search, SolveOptions options, CancellationToken cancellation)
    {
        options.Validate(compiled.Problem);
        this.compiled = compiled;
        this.search = search;
        this.options = options with { Target = options.Target.Resolve(), StartDesign = Narrowing.Without(compiled.Problem, options.StartDesign) };
        this.cancellation = cancellation;
        IEnumerable<int> runs = Enumerable.Range(0, options.Runs).Where(run => run % options.Shard.Count == options.Shard.Index);
        seeds = new(runs.Select(run => options.Seed + run));
        count = seeds.Count;
        fallback = new(() => compiled.Solve(options.Fallback.Span));
    }

    /// <summary>The options as they apply.</summary>
    public SolveOptions Options => options;

    public (double Fraction, long Evaluations, double BestCost) Progress
    {
        get
        {
            lock (gate)
            {
                double fraction = (finished.Count + running.Sum(run => run.Progress)) / Math.Max(1, count);
                long evaluations = finished.Sum(run => run.Evaluations) + running.Sum(run => run.Tally.Evaluations);
                IEnumerable<double> costs = finished.Where(run => run.Feasible).Select(run => run.Cost).Concat(running.Select(run => run.Tally.BestCost));
                return (fraction, evaluations, costs.Append(double.PositiveInfinity).Min());
            }
        }
    }

    /// <summary>The points of the largest front that any run has so far.</summary>
    public int MostPoints
    {
        get
        {
            lock (gate)
            {
                return finished.Select(run => run.Front.Count).Concat(running.Select(run => run.Front?.Count ?? 0)).DefaultIfEmpty().Max();
            }
        }
    }

    /// <summary>The best of some runs: feasible before infeasible, then by cost or by violation, then the earliest.</summary>
    public static RunResult? BestOf(IEnumerable<RunResult> runs) => runs.MinBy(run => (!run.Feasible, run.Feasible ? run.Cost : run.Violation));

    public SolveResult Run()
    {
        clock.Start();
        unserved = Unserved.Find(compiled);
        CompiledProblem searched = unserved.Length == 0 ? compiled : new(Unserved.Without(compiled.Problem, unserved));
        RunAll(searched);
        SolveResult result = Snapshot();
        bool isStuck = options.SizesForTheRest && !result.Best.Feasible && result.Winner is { Feasible: false };
        return isStuck ? SizeForTheRest(searched, result) with { Seconds = clock.Elapsed.TotalSeconds } : result;
    }

    public SolveResult Snapshot()
    {
        RunResult[] runs;
        lock (gate)
        {
            runs = [.. finished.Concat(running.Select(run => run.Snapshot())).OrderBy(run => run.Seed)];
        }

        RunResult? winner = BestOf(runs);
        ReadOnlyMemory<byte> design = winner?.Design ?? (options.StartDesign.IsEmpty ? compiled.Problem.LargestDesign() : options.StartDesign);
        Solution found = compiled.Solve(design.Span);
        bool mayFallBack = !options.Fallback.IsEmpty && (!found.Feasible || compiled.Problem.Cost(options.Fallback.Span) < found.Cost);
        bool fallsBack = mayFallBack && fallback.Value.Feasible && (!found.Feasible || fallback.Value.Cost < found.Cost);

        // A run that sized for the other incidents has not met the problem as it was put.
        RunResult Judged(RunResult run) => unserved.Length > 0 ? run with { Feasible = false, Front = [] } : run;
        return new(fallsBack ? fallback.Value : found, [.. runs.Select(Judged)])
        {
            Winner = winner,
            Unserved = unserved,
            FellBack = fallsBack,
            Target = options.Target,
            Seconds = clock.Elapsed.TotalSeconds,
            Interrupted = cancellation.IsCancellationRequested,
        };
    }

    /// <summary>What a campaign for a front has found, from its result or a snapshot.</summary>
    public FrontResult FrontOf(SolveResult result)
    {
        // The run's cheapest design is as a rule the front's first point. Of two that cost the same, the front has the more resilient.
        FrontPoint[] points = FrontTally.Join(result.Runs.SelectMany(run => run.Front), options.PointsFor(compiled.Problem));
        bool isOther = points is [var first, ..] && !first.Design.ToArray().SequenceEqual(result.Best.Design);
        return new(points, isOther ? result with { Best = compiled.Solve(points[0].Design.Span) } : result);
    }

    private void RunAll(CompiledProblem searched)
    {
        int threadsEach = search.PoolsRuns ? 1 : options.ThreadsOfEachRun;
        int workers = Math.Max(1, Math.Min(count, options.Threads / threadsEach));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Workers.Run(workers, _ =>
        {
            try
            {
                var workspace = new Workspace(searched, options.Target);
                search.RunAll(() => Take(workspace, threadsEach, stop.Token), Finish, (count + workers - 1) / workers);
            }
            catch
            {
                // The campaign has failed, so the other workers end their runs and take no more.
                stop.Cancel();
                throw;
            }
        });
    }

    /// <summary>Lets the run that came nearest go on with what is left of its budget, without the limits that it could not meet.</summary>
    private SolveResult SizeForTheRest(CompiledProblem searched, SolveResult stuck)
    {
        const int MostLiftings = 3;
        RunResult run = stuck.Winner!;
        ReadOnlyMemory<byte> design = run.Design;
        bool isSized = false;
        for (int lifting = 0; lifting < MostLiftings && !isSized && !cancellation.IsCancellationRequested; lifting++)
        {
            long? evaluations = options.MaxEvaluations - run.Evaluations;
            TimeSpan? time = options.TimeLimit - TimeSpan.FromSeconds(run.Seconds);
            if (evaluations <= 0 || time <= TimeSpan.Zero || Unmet.Lift(searched, design.Span, isSparing: lifting == 0) is not { } lifted)
            {
                break;
            }

            searched = new(lifted);

            // The user's budget was for a design that meets every limit, and need not all be spent on one that does not.
            SolveOptions rest = options with { Seed = run.Seed, Runs = 1, MaxEvaluations = evaluations, TimeLimit = time, EndsWhenStalled = true };
            var further = new Campaign(searched, search, rest, cancellation);
            further.RunAll(searched);
            foreach (RunResult more in further.finished)
            {
                run = run.WithWorkOf(more);
                design = more.Design;

                // A run that has saved nothing on the largest pipes, and has not had the time to try all the others, has sized nothing.
                bool couldTryAll = Math.Log(more.Evaluations) >= lifted.Decisions.Sum(decision => Math.Log(decision.Options.Count));
                isSized = more.Feasible && (couldTryAll || lifted.Cost(design.Span) < lifted.Cost(lifted.LargestDesign()));
            }
        }

        return new(isSized ? compiled.Solve(design.Span) : stuck.Best, [.. stuck.Runs.Select(each => each.Seed == run.Seed ? run : each)])
        {
            Winner = run,
            Nearest = isSized ? stuck.Best : null,
            Unserved = stuck.Unserved,
            Target = stuck.Target,
            Interrupted = cancellation.IsCancellationRequested,
        };
    }

    private RunState? Take(Workspace workspace, int threads, CancellationToken stop)
    {
        lock (gate)
        {
            if (stop.IsCancellationRequested || !seeds.TryDequeue(out long seed))
            {
                return null;
            }

            running.Add(new(options, seed, threads, workspace, stop));
            return running[^1];
        }
    }

    private void Finish(RunState run)
    {
        RunResult result = run.Snapshot();
        lock (gate)
        {
            running.Remove(run);
            finished.Add(result);
        }
    }
}
