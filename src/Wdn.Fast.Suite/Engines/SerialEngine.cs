using Wdn.Fast.Reference;

namespace Wdn.Fast.Suite.Engines;

/// <summary>An engine that takes one design at a time.</summary>
internal abstract class SerialEngine(Problem problem, string name, Tolerance tolerance) : Engine(name, "double", tolerance)
{
    protected Problem Problem => problem;

    public override void Evaluate(byte[] designs, double[] violations, double[] heads)
    {
        int length = problem.Decisions.Count;
        int headsEach = heads.Length / violations.Length;
        for (int design = 0; design < violations.Length; design++)
        {
            violations[design] = Solve(designs.AsSpan(design * length, length), heads.AsSpan(design * headsEach, headsEach), Readings?[design]);
        }
    }

    /// <summary>Returns the violation. The heads are empty, or take each steady state's in turn.</summary>
    protected abstract double Solve(ReadOnlySpan<byte> design, Span<double> heads, ScenarioReadings? readings);
}

internal sealed class ReferenceEngine(Problem problem) : SerialEngine(problem, "reference", Tolerance.Of(Fast.Precision.Full))
{
    private readonly ReferenceSolver solver = new(problem.Sizing);

    protected override double Solve(ReadOnlySpan<byte> design, Span<double> heads, ScenarioReadings? readings)
    {
        double violation = solver.Violation(design, readings: readings);
        int nodes = Problem.Network.Nodes.Count;
        for (int at = 0; at < heads.Length; at++)
        {
            heads[at] = solver.Head(at % nodes, at / nodes);
        }

        return violation;
    }
}
