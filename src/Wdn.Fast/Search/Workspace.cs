namespace Wdn.Fast;

/// <summary>The evaluators of one thread, which its runs use in turn.</summary>
internal sealed class Workspace(Problem problem, SimdTarget target)
{
    // Scalar is the fastest for one design, and gives the same bits as any other target.
    private readonly BatchEvaluator exact = new(problem, new SolverChoice(SimdTarget.Scalar, Precision.Full));

    public Problem Problem => problem;

    public BatchEvaluator Search => field ??= new(problem, Precision.Search, target);

    public bool Confirms(ReadOnlySpan<byte> design)
    {
        double cost = 0, violation = 0;
        exact.Evaluate(design, new(ref cost), new(ref violation));
        return violation <= Solution.Tolerance;
    }
}
