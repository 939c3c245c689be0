using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search;

namespace Wdn.Fast;

/// <summary>
/// Solves many designs of one problem, one in each SIMD lane, and allocates nothing after it is made. From the same
/// start, a design gets the same bits on every target and in any batch. Use one evaluator per thread.
/// </summary>
public sealed class BatchEvaluator
{
    /// <summary>Sets up the solver. The first evaluator of a problem also plans its loops, which later ones share.</summary>
    /// <exception cref="PlatformNotSupportedException">This CPU lacks the target.</exception>
    public BatchEvaluator(Problem problem, Precision precision = Precision.Search, SimdTarget target = SimdTarget.Auto)
        : this(problem, new SolverChoice(Require.Defined(target), Require.Defined(precision), IsBusy: true) { FlipsRounding = precision == Precision.Full })
    {
    }

    internal BatchEvaluator(Problem problem, SolverChoice choice)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Engine = new(problem.Compiled, choice);
    }

    /// <summary>The target that runs.</summary>
    public SimdTarget Target => Engine.Target;

    /// <summary>How many designs are solved at once. Batches that are a multiple of 32 waste no lane.</summary>
    public int Lanes => Engine.Lanes;

    /// <summary>How many designs have not converged so far.</summary>
    public long Unconverged => Engine.Unconverged;

    internal LaneEvaluator Engine { get; }

    /// <summary>Starts later solves from this design's flows, which makes designs like it faster. The first such call makes a solver.</summary>
    public void WarmStartFrom(ReadOnlySpan<byte> design) => Engine.WarmStartFrom(design);

    /// <summary>Prices designs, and solves them under every load, through the period, and with each fire and burst.</summary>
    /// <param name="designs">The designs one after another, each a byte per decision.</param>
    /// <param name="costs">Takes each design's cost. Its length is the number of designs.</param>
    /// <param name="violations">
    /// Takes the sum of the amounts by which each design misses its limits, in m, m/s and m/km: zero if it meets them
    /// all, and infinity if it did not converge.
    /// </param>
    /// <param name="heads">
    /// Empty, or takes each design's heads in m, node by node; negative infinity where a node has none. With room for
    /// designs × nodes they are the base load's; with room for designs × loads × nodes, each load's in turn.
    /// </param>
    public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default) =>
        Engine.Evaluate(designs, costs, violations, heads);

    /// <summary>
    /// The same as <see cref="Evaluate"/>, and also writes each design's <see cref="Solution.Resilience"/>: NaN if it did not
    /// converge, or if no load has a demand. A problem's first such call makes some tables.
    /// </summary>
    public void EvaluateWithResilience(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> resiliences, Span<double> heads = default) =>
        Engine.Evaluate(designs, costs, violations, heads, default, resiliences);
}
