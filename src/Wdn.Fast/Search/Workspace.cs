using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search;

/// <summary>The evaluators of one thread, which its runs use in turn.</summary>
internal sealed class Workspace(CompiledProblem compiled, SimdTarget target)
{
    private readonly IEvaluator exact = compiled.CreateEvaluator(SolverChoice.Exact);

    public CompiledProblem Compiled => compiled;

    public SizingProblem Problem => compiled.Problem;

    public byte[] LargestDesign => field ??= Problem.LargestDesign();

    /// <summary>An evaluator that every design starts cold in.</summary>
    public IEvaluator Search => field ??= CreateEvaluator();

    /// <summary>An evaluator at search precision, for a caller that anchors it or raises the misses to a power.</summary>
    public IEvaluator CreateEvaluator(double exponent = 1) => compiled.CreateEvaluator(new(target, Precision.Search, IsBusy: true, exponent));

    public bool Confirms(ReadOnlySpan<byte> design)
    {
        double cost = 0, violation = 0;
        exact.Evaluate(design, new(ref cost), new(ref violation));
        return violation <= Solution.Tolerance;
    }
}
