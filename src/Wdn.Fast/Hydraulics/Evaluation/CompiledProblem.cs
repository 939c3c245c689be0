using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>A problem with its plan, from which evaluators are made. Shared by all threads.</summary>
internal class CompiledProblem
{
    public CompiledProblem(SizingProblem problem)
    {
        Problem = problem;
        Plan = new(problem);
        Kernel = new(Plan);
        Incidents = [.. problem.Incidents];
    }

    public SizingProblem Problem { get; }

    public HydraulicPlan Plan { get; }

    public KernelPlan Kernel { get; }

    /// <summary>Whether even searches run in double lanes.</summary>
    public bool NeedsDouble => Kernel.NeedsDouble;

    public ConstraintTable Constraints => field ??= new(Kernel);

    /// <summary>The incidents of all families, by their numbers.</summary>
    public Incident[] Incidents { get; }

    /// <summary>A search's only way to the hydraulics, so that a test can count what it solves.</summary>
    public virtual IEvaluator CreateEvaluator(SolverChoice choice) => new LaneEvaluator(this, choice);

    /// <summary>The solver that confirms single designs. It is scalar, unless periods or incidents give the lanes something to share.</summary>
    public SolverChoice Confirming(SimdTarget target, bool isBusy = false) => Problem.IsSteady ? SolverChoice.Exact : SolverChoice.Confirming(target, isBusy);

    /// <summary>Solves one design in double precision and checks it against every limit.</summary>
    /// <param name="design">The design.</param>
    /// <param name="target">By default, that of <see cref="Confirming"/>. All give the same bits.</param>
    public Solution Solve(ReadOnlySpan<byte> design, SimdTarget? target = null) =>
        new SolutionRecorder(this, target is { } chosen ? SolverChoice.Confirming(chosen) : Confirming(SimdTarget.Auto.Resolve())).Solve(design);
}
