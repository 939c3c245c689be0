using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>All that a search may ask of a solver. One serves one thread, and its batches allocate nothing.</summary>
internal interface IEvaluator
{
    /// <summary>Batches that are a multiple of this waste no lane.</summary>
    const int FullBatch = DesignRows.Width;

    /// <summary>The steps of periods and the incidents that it has solved since this was last asked.</summary>
    long TakeFurtherSolves();

    /// <summary>Prices designs, and solves them in every steady state and period, and with each watched incident.</summary>
    /// <param name="designs">One after another, each a byte per decision.</param>
    /// <param name="costs">Takes each design's cost. Its length is the number of designs.</param>
    /// <param name="violations">Takes the sum of each design's misses; infinity if it did not converge.</param>
    /// <param name="heads">Empty, or takes each design's heads: under the base load, or under each load in turn.</param>
    /// <param name="excesses">
    /// Empty, or takes the rows of the <see cref="ConstraintTable"/>, with the amount by which each design exceeds each
    /// limit. The first row is for demand that is cut off, and is zero while all is well.
    /// </param>
    /// <param name="resiliences">Empty, or takes each design's least resilience over the loads; NaN where it has none.</param>
    void Evaluate(
        ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default, FloatRows excesses = default, Span<double> resiliences = default);

    /// <summary>From now on <see cref="Evaluate"/> solves only these incidents, by their numbers. A warm start always meets all.</summary>
    void Watch(ReadOnlySpan<int> incidents);

    /// <summary>
    /// Solves one design in double, starts later solves from it, and returns its cost and violation. If a load does not
    /// converge, later solves start cold. A design that holds only on a knife edge has a violation too.
    /// </summary>
    /// <param name="design">The design.</param>
    /// <param name="heads">Empty, or takes its heads under each load in turn.</param>
    /// <param name="observer">Is shown its steps and incidents.</param>
    (double Cost, double Violation) WarmStartAt(ReadOnlySpan<byte> design, Span<double> heads = default, IScenarioObserver? observer = null);

    /// <summary>
    /// Solves one design in the lanes, from the warm start, and starts later solves from it if it settles. That is far quicker
    /// than a new warm start, but keeps float's rounding, which is why it never goes on from the last such design.
    /// </summary>
    void MoveWarmStart(ReadOnlySpan<byte> design);

    /// <summary>The last warm start's flow in each edge of the flow graph.</summary>
    double[] WarmStartFlows(int load);
}
