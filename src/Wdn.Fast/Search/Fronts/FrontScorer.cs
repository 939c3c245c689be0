using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Pareto;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Fronts;

/// <summary>Solves designs, and offers each to the front. To a descent it shows their costs less the worth of their resilience.</summary>
internal sealed class FrontScorer(NeighbourEvaluator evaluator, Collector collector) : IBatchSolver
{
    private readonly double[] own = new double[MoveModel.Columns];

    /// <summary>What a descent would pay for a resilience of 1.</summary>
    public double Worth { get; set; }

    public ParetoArchive Archive => collector.Archive;

    /// <summary>With the true costs. Returns false if the budget did not cover all.</summary>
    [MethodImpl(HotPass)]
    public bool Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, FloatRows excesses, Span<double> resiliences)
    {
        long before = evaluator.Tally.Evaluations;
        bool isWhole = evaluator.Evaluate(designs, costs, violations, excesses, resiliences);
        collector.Offer(designs, costs[..(int)(evaluator.Tally.Evaluations - before)], violations, resiliences);
        return isWhole;
    }

    [MethodImpl(HotPass)]
    bool IBatchSolver.Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, FloatRows excesses)
    {
        bool isWhole = Evaluate(designs, costs, violations, excesses, own.AsSpan(0, costs.Length));
        for (int index = 0; index < costs.Length; index++)
        {
            costs[index] -= double.IsNaN(own[index]) ? 0 : Worth * own[index];
        }

        return isWhole;
    }
}
