using Wdn.Fast.Search;

namespace Wdn.Fast;

/// <summary>
/// One run of a search. It solves the designs that the search proposes, counts them, holds them to the budget, and
/// keeps the cheapest that double precision confirms as feasible, and if it is for a front, that too. Use it from one thread.
/// </summary>
public sealed class SearchRun
{
    internal SearchRun(Problem problem, RunState state)
    {
        Problem = problem;
        State = state;
    }

    /// <summary>The problem.</summary>
    public Problem Problem { get; }

    /// <summary>The seed that all of the run's randomness should come from.</summary>
    public long Seed => State.Seed;

    /// <summary>The design that the user gave to start from, or empty.</summary>
    public ReadOnlyMemory<byte> StartDesign => State.StartDesign;

    /// <summary>The designs solved so far.</summary>
    public long Evaluations => State.Tally.Evaluations;

    /// <summary>The cost of the cheapest feasible design so far; infinity until there is one.</summary>
    public double BestCost => State.Tally.BestCost;

    /// <summary>Whether the budget is spent, the cost to stop at is reached, or the user has cancelled.</summary>
    public bool ShouldStop => State.ShouldStop;

    internal RunState State { get; }

    /// <summary>
    /// Solves designs as a <see cref="BatchEvaluator"/> does, at search precision, and counts them. Designs past
    /// the budget of evaluations are not solved: their cost and violation are infinite. Each existing pipe that is replaced
    /// by a narrower one adds 1 to the violation, unless the problem allows that.
    /// </summary>
    public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default) =>
        State.Evaluate(designs, costs, violations, heads, default);

    /// <summary>The same as <see cref="Evaluate"/>, and also writes each design's resilience; NaN where it has none.</summary>
    public void EvaluateWithResilience(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> resiliences, Span<double> heads = default) =>
        State.Evaluate(designs, costs, violations, heads, resiliences);

    /// <summary>Counts designs that the search considered and dropped without solving them, for their price or from a cache.</summary>
    public void CountCandidates(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        State.Tally.Estimates += count;
    }
}
