using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Periods;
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

    /// <summary>For each load, its first row of excesses; then that of the period, that of the watched fires, and the number of rows.</summary>
    public int[] FirstLimitRows => field ??= CountLimitRows();

    public int LimitRows => FirstLimitRows[^1];

    /// <summary>A search's only way to the hydraulics, so that a test can count what it solves.</summary>
    public virtual IEvaluator CreateEvaluator(SolverChoice choice) => new LaneEvaluator(this, choice);

    /// <summary>Solves one design in double precision and checks it against every limit.</summary>
    /// <param name="design">The design.</param>
    /// <param name="target">By default scalar, unless a period or fires give the lanes something to share.</param>
    public Solution Solve(ReadOnlySpan<byte> design, SimdTarget? target = null) =>
        new SingleSolver(this, target ?? (Problem.IsSteady ? SimdTarget.Scalar : SimdTarget.Auto.Resolve())).Solve(design);

    private int[] CountLimitRows()
    {
        LoadTables<double>[] loads = Kernel.Tables<double>().Loads;
        int ofPeriod = Problem.Period is null ? 0 : loads[0].Rows + Problem.Network.Operation.Tanks.Count;
        int ofFires = Problem.Fires is null ? 0 : FireReading.Rows * IEvaluator.MostWatched;
        int[] counts = [.. loads.Select(load => load.Rows), ofPeriod, ofFires];
        int[] first = new int[counts.Length + 1];
        for (int part = 0; part < counts.Length; part++)
        {
            first[part + 1] = first[part] + counts[part];
        }

        return first;
    }
}
