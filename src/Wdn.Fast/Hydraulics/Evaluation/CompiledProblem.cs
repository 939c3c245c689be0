using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>A problem with its plan, from which evaluators are made. Shared by all threads.</summary>
internal class CompiledProblem
{
    public CompiledProblem(SizingProblem problem)
    {
        Problem = problem;
        Plan = new(problem);
        Kernel = new(Plan);
    }

    public SizingProblem Problem { get; }

    public HydraulicPlan Plan { get; }

    public KernelPlan Kernel { get; }

    /// <summary>Whether even searches run in double lanes.</summary>
    public bool NeedsDouble => Kernel.NeedsDouble;

    /// <summary>For each load, its first row of excesses; and last, the number of rows.</summary>
    public int[] FirstLimitRows => field ??= CountLimitRows();

    public int LimitRows => FirstLimitRows[^1];

    /// <summary>A search's only way to the hydraulics, so that a test can count what it solves.</summary>
    public virtual IEvaluator CreateEvaluator(SolverChoice choice) => new LaneEvaluator(this, choice);

    /// <summary>Solves one design in double precision and checks it against every limit.</summary>
    public Solution Solve(ReadOnlySpan<byte> design, SimdTarget target = SimdTarget.Scalar) => new SingleSolver(this, target).Solve(design);

    private int[] CountLimitRows()
    {
        LoadTables<double>[] loads = Kernel.Tables<double>().Loads;
        int[] first = new int[loads.Length + 1];
        for (int load = 0; load < loads.Length; load++)
        {
            first[load + 1] = first[load] + loads[load].Rows;
        }

        return first;
    }
}
