using Wdn.Fast.Results.Records;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Interop;

/// <summary>The runs of a caller's own search, scored as <c>wdn bench search</c> scores ours.</summary>
internal sealed class OpenBenchmark
{
    private readonly Problem problem;
    private readonly string name;
    private readonly SolveOptions options;
    private readonly List<RunState> runs = [];

    /// <summary>The workspaces of the runs that have ended, so that there are only as many as have run at once.</summary>
    private readonly Stack<Workspace> idle = [];

    public OpenBenchmark(Problem problem, string name, SolveOptions options)
    {
        options.Validate(problem.Sizing);
        this.problem = problem;
        this.name = name;
        this.options = options with { Threads = 1, Target = options.Target.Resolve() };

        // So that compiling the solver is not charged to the first run.
        SearchBench.WarmUp(problem, new StaSearch(), this.options, CancellationToken.None);
    }

    public OpenRun Start(long seed)
    {
        lock (runs)
        {
            if (runs.Exists(run => run.Seed == seed))
            {
                throw new ArgumentException($"there is a run with seed {seed} already");
            }

            Workspace workspace = idle.TryPop(out Workspace? spare) ? spare : new(problem.Compiled, options.Target);
            runs.Add(new(options with { StopAtCost = options.StopAtCost ?? problem.BestKnownCost }, seed, 1, workspace, CancellationToken.None));
            return new(problem, runs[^1], End);
        }
    }

    /// <summary>A run that has not ended counts as far as it has come.</summary>
    public SearchRecord Record()
    {
        RunResult[] results;
        lock (runs)
        {
            results = runs.Count > 0 ? [.. runs.Select(run => run.Snapshot()).OrderBy(run => run.Seed)] : throw new ArgumentException("there is no run to score");
        }

        RunResult winner = Campaign.BestOf(results)!;
        SolveOptions made = options with { Seed = results[0].Seed, Runs = results.Length };
        SearchRow row = SearchBench.Row(problem, new(problem.Evaluate(winner.Design.Span), results) { Winner = winner }, name, made);
        return new([row], CampaignSettings.Of(problem.Law, made, null), StopsAtTarget: true, options.Target.Name(), null, Interrupted: false) { Command = $"wdn_fast.Benchmark: {name}" };
    }

    private void End(RunState run)
    {
        lock (runs)
        {
            run.Charge(run.Seconds);
            idle.Push(run.Workspace);
        }
    }
}

/// <summary>One run, which takes its callers' batches one at a time.</summary>
internal sealed class OpenRun(Problem problem, RunState state, Action<RunState> end) : BatchSource(problem), IDisposable
{
    private readonly Lock gate = new();
    private bool hasEnded;

    public object Status()
    {
        lock (gate)
        {
            Tally tally = state.Tally;
            bool isFeasible = double.IsFinite(tally.BestCost);
            return new { tally.Evaluations, ShouldStop = hasEnded || state.ShouldStop, Cost = SavedResult.Finite(tally.BestCost), Design = isFeasible ? tally.BestDesign() : null };
        }
    }

    /// <summary>Stops its clock.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (!hasEnded)
            {
                hasEnded = true;
                end(state);
            }
        }
    }

    protected override void Evaluate(ReadOnlySpan<byte> designs, Wishes wishes, Span<double> costs, Span<double> violations, Span<double> resiliences, Span<double> heads)
    {
        lock (gate)
        {
            if (hasEnded)
            {
                throw new ArgumentException("the run has ended");
            }

            heads.Fill(double.NaN);
            state.Evaluate(designs, costs, violations, heads, resiliences);
        }
    }
}
