using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// One run of a search. It solves the designs that the search proposes, counts them, holds them to the budget, and
/// keeps the cheapest that double precision confirms as feasible. Use it from one thread.
/// </summary>
public sealed class SearchRun
{
    /// <summary>Float may see a miss of this much, in m, in a design that is feasible.</summary>
    internal const double SearchSlack = 2e-3;

    /// <summary>Published costs are rounded to the cent.</summary>
    internal const double CostSlack = 0.005;

    private readonly SolveOptions options;
    private readonly Workspace workspace;
    private readonly CancellationToken cancellation;
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly List<Improvement> history = [];
    private readonly byte[] best;
    private double bestViolation = double.PositiveInfinity;
    private double? chargedSeconds;
    private double progress;
    private long extraCandidates;
    private long unconverged;
    private (double, bool)? penalisedBest;

    internal SearchRun(SolveOptions options, long seed, int threads, Workspace workspace, CancellationToken cancellation)
    {
        (this.options, Seed, Threads, this.workspace, this.cancellation) = (options, seed, threads, workspace, cancellation);
        best = options.StartDesign.IsEmpty ? workspace.Problem.LargestDesign() : options.StartDesign.ToArray();
    }

    /// <summary>The problem.</summary>
    public Problem Problem => workspace.Problem;

    /// <summary>The seed that all of the run's randomness should come from.</summary>
    public long Seed { get; }

    /// <summary>The design that the user gave to start from, or empty.</summary>
    public ReadOnlyMemory<byte> StartDesign => options.StartDesign;

    /// <summary>The designs solved so far.</summary>
    public long Evaluations { get; private set; }

    /// <summary>The cost of the cheapest feasible design so far; infinity until there is one.</summary>
    public double BestCost { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether the budget is spent, the cost to stop at is reached, or the user has cancelled.</summary>
    public bool ShouldStop => RemainingEvaluations <= 0 || IsGoodEnough || IsOutOfTime;

    internal SimdTarget Target => options.Target;

    /// <summary>The threads that this run has to itself.</summary>
    internal int Threads { get; }

    internal bool HasBudget => options.MaxEvaluations is not null || options.TimeLimit is not null;

    internal long RemainingEvaluations => (options.MaxEvaluations ?? long.MaxValue) - Evaluations;

    /// <summary>The part of the budget that is gone; zero without one.</summary>
    internal double BudgetSpent => Math.Min(1, Math.Max((double)Evaluations / options.MaxEvaluations ?? 0, options.TimeLimit is { } limit ? Seconds / limit.TotalSeconds : 0));

    /// <summary>How far a schedule has come. The clock sets the pace only where nothing else ends the run, since it differs from run to run.</summary>
    internal double Pace(int iteration, int iterations) =>
        iterations == int.MaxValue && options.MaxEvaluations is null ? BudgetSpent : Math.Max(iteration / Math.Max(1.0, iterations - 1), (double)Evaluations / options.MaxEvaluations ?? 0);

    internal double Progress => Math.Max(progress, BudgetSpent);

    internal double Seconds => chargedSeconds ?? Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>Safe to ask from any thread.</summary>
    internal bool IsOutOfTime => cancellation.IsCancellationRequested || (options.TimeLimit is { } limit && Seconds >= limit.TotalSeconds);

    internal bool IsGoodEnough => Satisfies(BestCost);

    internal double NearestViolation => bestViolation;

    internal Workspace Workspace => workspace;

    internal bool Satisfies(double cost) => cost <= options.StopAtCost + CostSlack;

    /// <summary>
    /// Solves designs as a <see cref="BatchEvaluator"/> does, at search precision, and counts them. Designs past
    /// the budget of evaluations are not solved: their cost and violation are infinite.
    /// </summary>
    public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default)
    {
        int pipes = Problem.SizedPipes.Count, count = (int)Math.Min(costs.Length, RemainingEvaluations);
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)costs.Length * pipes);
        costs[count..].Fill(double.PositiveInfinity);
        violations[count..].Fill(double.PositiveInfinity);
        workspace.Search.Evaluate(designs[..(count * pipes)], costs[..count], violations[..count], heads.IsEmpty ? heads : heads[..(count * Problem.Network.Nodes.Count)]);
        Record(designs, costs[..count], violations);
    }

    /// <summary>Counts designs that the search considered and dropped without solving them, for their price or from a cache.</summary>
    public void CountCandidates(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        extraCandidates += count;
    }

    /// <summary>Counts designs that were solved elsewhere, and keeps the best.</summary>
    [MethodImpl(HotPass)]
    internal void Record(ReadOnlySpan<byte> designs, ReadOnlySpan<double> costs, ReadOnlySpan<double> violations, double exponent = 1)
    {
        double slack = exponent == 1 ? SearchSlack : Math.Pow(SearchSlack, exponent);
        for (int design = 0; design < costs.Length; design++)
        {
            Evaluations++;
            double violation = violations[design];
            unconverged += double.IsFinite(violation) ? 0 : 1;
            if ((violation <= slack & costs[design] < BestCost - CostSlack) | violation < bestViolation)
            {
                Offer(designs.Slice(design * best.Length, best.Length), violation, violation <= slack);
            }
        }
    }

    /// <summary>Counts work that yields no design to keep.</summary>
    internal void CountEvaluations(long count, long unconverged = 0) => (Evaluations, this.unconverged) = (Evaluations + count, this.unconverged + unconverged);

    /// <summary>Replaces the clock by this run's share of a thread's time.</summary>
    internal void Charge(double seconds) => chargedSeconds = (chargedSeconds ?? 0) + seconds;

    internal void ReportProgress(double fraction) => progress = fraction;

    internal void SetPenalisedBest(byte[]? design) => penalisedBest = design is null ? null : (Problem.Cost(design), workspace.Confirms(design));

    /// <summary>The run so far. Safe to ask from any thread.</summary>
    internal RunResult Snapshot()
    {
        lock (history)
        {
            return new()
            {
                Seed = Seed,
                Feasible = history.Count > 0,
                Design = best.ToArray(),
                Cost = Problem.Cost(best),
                Violation = bestViolation,
                Candidates = Evaluations + extraCandidates,
                Evaluations = Evaluations,
                Unconverged = unconverged,
                Seconds = Seconds,
                History = [.. history],
                PenalisedBest = penalisedBest,
            };
        }
    }

    /// <summary>Keeps a design that double precision has confirmed, if it is the cheapest so far.</summary>
    internal void KeepFeasible(ReadOnlySpan<byte> design, Improvement step)
    {
        lock (history)
        {
            if (step.Cost < BestCost && !IsGoodEnough)
            {
                design.CopyTo(best);
                (BestCost, bestViolation) = (step.Cost, 0);
                history.Add(step);
            }
        }
    }

    /// <summary>Keeps an infeasible design, while there is no better answer.</summary>
    internal void KeepNearest(ReadOnlySpan<byte> design, double violation)
    {
        lock (history)
        {
            if (violation < bestViolation)
            {
                design.CopyTo(best);
                bestViolation = violation;
            }
        }
    }

    private void Offer(ReadOnlySpan<byte> design, double violation, bool mayBeFeasible)
    {
        if (mayBeFeasible && Problem.Cost(design) is double cost && cost < BestCost && workspace.Confirms(design))
        {
            KeepFeasible(design, new(Evaluations, Seconds, cost));
        }

        KeepNearest(design, violation);
    }
}
