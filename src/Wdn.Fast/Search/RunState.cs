using System.Diagnostics;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search;

/// <summary>One run of a search: its seed, its budget and clock, and its tally.</summary>
internal sealed class RunState
{
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private double? chargedSeconds;
    private double progress;
    private (double, bool)? penalisedBest;
    private Collector? collector;
    private double[] spareResiliences = [];
    private long handedInAt;

    public RunState(SolveOptions options, long seed, int threads, Workspace workspace, CancellationToken cancellation)
    {
        this.options = options;
        this.cancellation = cancellation;
        Seed = seed;
        Threads = threads;
        Workspace = workspace;
        Tally = NewTally(workspace);
        Front = options.SeeksFront ? new(Problem, options.PointsFor(Problem), options.KeepsMilestones) : null;
    }

    public long Seed { get; }

    /// <summary>The threads that this run has to itself.</summary>
    public int Threads { get; }

    public Workspace Workspace { get; }

    public Tally Tally { get; }

    /// <summary>Null unless the run is for a front.</summary>
    public FrontTally? Front { get; }

    /// <summary>The front as the designs that went through <see cref="Evaluate"/> have left it.</summary>
    public Collector Collector => collector ??= new(Workspace, Front!);

    public CompiledProblem Compiled => Workspace.Compiled;

    public SizingProblem Problem => Workspace.Problem;

    /// <summary>The design that the user gave to start from, or empty.</summary>
    public ReadOnlyMemory<byte> StartDesign => options.StartDesign;

    public SimdTarget Target => options.Target;

    /// <summary>Whether the budget is spent, the cost to stop at is reached, or the user has cancelled.</summary>
    public bool ShouldStop => RemainingEvaluations <= 0 || Tally.IsGoodEnough || IsOutOfTime;

    public bool HasBudget => options.MaxEvaluations is not null || options.TimeLimit is not null;

    /// <inheritdoc cref="SolveOptions.Without"/>
    public Mechanism Without => options.Without;

    /// <summary>Whether the run ends when it no longer gains.</summary>
    public bool EndsWhenStalled => !HasBudget || options.EndsWhenStalled;

    /// <inheritdoc cref="SolveOptions.SizesForTheRest"/>
    public bool SizesForTheRest => options.SizesForTheRest;

    /// <summary>The part of the budget that is gone; zero without one.</summary>
    public double BudgetSpent => Math.Min(1, Math.Max(EvaluationsSpent, Seconds / options.TimeLimit?.TotalSeconds ?? 0));

    public long RemainingEvaluations => (options.MaxEvaluations ?? long.MaxValue) - Tally.Evaluations;

    public double Progress => Math.Max(progress, BudgetSpent);

    /// <summary>Safe to ask from any thread.</summary>
    public bool IsOutOfTime => cancellation.IsCancellationRequested || (options.TimeLimit is { } limit && Seconds >= limit.TotalSeconds);

    public double Seconds => chargedSeconds ?? Stopwatch.GetElapsedTime(Started).TotalSeconds;

    private long Started { get; init; } = Stopwatch.GetTimestamp();

    private double EvaluationsSpent => (double)Tally.Evaluations / options.MaxEvaluations ?? 0;

    /// <summary>A tally on this run's clock, for a thread that confirms designs in a workspace of its own.</summary>
    public Tally NewTally(Workspace workspace) =>
        new(workspace, StartDesign.IsEmpty ? workspace.LargestDesign : StartDesign.Span, options.StopAtCost, () => Seconds);

    /// <summary>A run on another problem, from a design of that, which ends when this one's time does.</summary>
    public RunState ForPart(Workspace workspace, byte[] start) =>
        new(new() { Target = Target, TimeLimit = options.TimeLimit, StartDesign = start }, Seed, 1, workspace, cancellation) { Started = Started };

    /// <summary>How far a schedule has come. The clock sets the pace only where nothing else ends the run, since it differs from run to run.</summary>
    public double Pace(int iteration, int iterations)
    {
        bool onlyTimeEnds = iterations == int.MaxValue && options.MaxEvaluations is null;
        return onlyTimeEnds ? BudgetSpent : Math.Max(iteration / Math.Max(1.0, iterations - 1), EvaluationsSpent);
    }

    /// <summary>Counts designs that were solved at search precision, with each miss raised to a power, and keeps the best.</summary>
    [MethodImpl(HotPass)]
    public void Record(ReadOnlySpan<byte> designs, ReadOnlySpan<double> costs, ReadOnlySpan<double> violations, double exponent = 1)
    {
        double slack = exponent == 1 ? Tally.SearchSlack : Math.Pow(Tally.SearchSlack, exponent);
        int length = Problem.HighestOptions.Length;
        Tally tally = Tally;
        for (int design = 0; design < costs.Length; design++)
        {
            tally.Record(designs.Slice(design * length, length), costs[design], violations[design], slack);
        }
    }

    /// <summary>Solves and records designs, as far as the budget goes. Returns the last that is new on the front, or -1.</summary>
    public int Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads, Span<double> resiliences)
    {
        int length = Problem.Decisions.Count;
        int count = (int)Math.Min(costs.Length, RemainingEvaluations);
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)costs.Length * length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(resiliences.Length, resiliences.IsEmpty ? 0 : costs.Length);
        if (Front is not null && resiliences.IsEmpty)
        {
            spareResiliences = spareResiliences.Length < count ? new double[count] : spareResiliences;
            resiliences = spareResiliences;
        }

        costs[count..].Fill(double.PositiveInfinity);
        violations[count..].Fill(double.PositiveInfinity);
        resiliences.Fill(double.NaN);

        int nodes = Problem.Network.Nodes.Count;
        int everyLoad = nodes * Problem.Loads.Count;
        int headsEach = heads.IsEmpty ? 0 : heads.Length >= (long)costs.Length * everyLoad ? everyLoad : nodes;
        IEvaluator evaluator = Workspace.Search;
        evaluator.Evaluate(designs[..(count * length)], costs[..count], violations[..count], heads[..(count * headsEach)], default, resiliences[..Math.Min(count, resiliences.Length)]);
        Tally.FurtherSolves += evaluator.TakeFurtherSolves();
        Record(designs, costs[..count], violations);
        return Front is null ? -1 : Collect(designs, costs[..count], violations, resiliences);
    }

    /// <summary>Confirms what has been collected for the front.</summary>
    public void HandIn()
    {
        if (collector is not null)
        {
            Front!.Absorb(collector.HandIn(), Tally.Evaluations, Seconds);
            collector.Restart();
            handedInAt = Tally.Evaluations;
        }
    }

    /// <summary>Puts the designs that the user gave on the front. They have been solved before, and do not count.</summary>
    public void TakeStartFront()
    {
        if (options.StartFront.Count > 0)
        {
            Front!.Absorb(Workspace.ConfirmAll(options.StartFront), 0, 0);
            Collector.Restart();
        }
    }

    /// <summary>Replaces the clock by this run's share of a thread's time.</summary>
    public void Charge(double seconds) => chargedSeconds = (chargedSeconds ?? 0) + seconds;

    public void ReportProgress(double fraction) => progress = fraction;

    public void SetPenalisedBest(byte[]? design) => penalisedBest = design is null ? null : Workspace.Confirm(design);

    /// <summary>The run so far. Safe to ask from any thread.</summary>
    public RunResult Snapshot()
    {
        RunResult result = Tally.Snapshot() with { Seed = Seed, PenalisedBest = penalisedBest };
        return Front?.Snapshot() is var (points, milestones) ? result with { Front = points, Milestones = milestones } : result;
    }

    private int Collect(ReadOnlySpan<byte> designs, ReadOnlySpan<double> costs, ReadOnlySpan<double> violations, ReadOnlySpan<double> resiliences)
    {
        const long MostBetweenConfirmations = 50_000;
        int taken = Collector.Offer(designs, costs, violations, resiliences);
        if (Tally.Evaluations - handedInAt >= Math.Min(MostBetweenConfirmations, handedInAt / 8))
        {
            HandIn();
        }

        return taken;
    }
}
