using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Takes one design through the period and every fire, in double. Searches confirm their answers with it and results are
/// written from it, so the two agree to the bit, however a period magnifies a difference.
/// </summary>
internal sealed unsafe class ExactShifts
{
    /// <summary>The period as EPANET runs it, and then with a little more and a little less demand.</summary>
    private static readonly Course[] Courses = [new(0, 1, false), new(-1, 1 + Period.Wobble, true), new(-1, 1 - Period.Wobble, true)];

    private readonly CompiledProblem compiled;
    private readonly PeriodRunner? period;
    private readonly FireRunner? fires;
    private readonly Aligned<double> results = new(DesignRows.Width);
    private readonly Aligned<float> excesses;
    private readonly int periodRows;

    public ExactShifts(CompiledProblem compiled, SimdTarget target, bool isBusy)
    {
        this.compiled = compiled;
        Solver = LaneSolver.Create(compiled.Kernel, new(target, Precision.Full, isBusy));
        period = Solver.Period is null ? null : new(compiled.Kernel, Solver);
        fires = Solver.Fires is null ? null : new(Solver, LaneSolver.Create(compiled.Kernel, SolverChoice.Exact));
        periodRows = compiled.FirstLimitRows[^2] - compiled.FirstLimitRows[^3];
        excesses = new((long)periodRows * FloatRows.PitchFor(Courses.Length));
    }

    /// <summary>While an observer is shown a step, its first lane holds that.</summary>
    public LaneSolver Solver { get; }

    /// <summary>The steps and fires so far.</summary>
    public long Solves => FireSolves + (period?.Solves ?? 0);

    private long FireSolves { get; set; }

    /// <summary>Returns the period's violation.</summary>
    /// <param name="rows">The design, in every lane.</param>
    /// <param name="observer">Is shown each step to the end.</param>
    /// <param name="collapse">If the design holds, how far past the slack it misses a limit when the demands move a little.</param>
    public double RunPeriod(byte* rows, IScenarioObserver? observer, out double collapse)
    {
        collapse = 0;
        double violation = 0;
        var table = new FloatRows(excesses, Courses.Length);
        Solver.SetStart(compiled.Kernel.ColdStarts[0]);
        for (int first = 0; period is not null && first < Courses.Length && violation <= Solution.Tolerance; first += Solver.Lanes)
        {
            ReadOnlySpan<Course> courses = Courses.AsSpan(first, Math.Min(Solver.Lanes, Courses.Length - first));
            uint failed = period.Run(rows, courses, runsToEnd: observer is not null, observer);
            period.Finish(results.Start, table);
            violation = first > 0 ? violation : (failed & 1) == 0 ? results[0] : double.PositiveInfinity;
            for (int lane = first == 0 ? 1 : 0; lane < courses.Length && violation <= Solution.Tolerance; lane++)
            {
                collapse = Math.Max(collapse, (failed >> lane & 1) != 0 ? HeldFlow.MaxHead : Worst(table, lane) - Period.WobbleSlack);
            }
        }

        return violation;
    }

    /// <summary>Returns the sum of the fires' violations.</summary>
    /// <param name="rows">The design, in every lane.</param>
    /// <param name="own">Its solution under the fires' load.</param>
    /// <param name="hydrants">The fires.</param>
    /// <param name="observer">Is shown each.</param>
    public double RunFires(byte* rows, FlowStart own, ReadOnlySpan<Hydrant> hydrants, IScenarioObserver? observer)
    {
        double violation = 0;
        Solver.SetStart(own);
        for (int first = 0; first < hydrants.Length; first += Solver.Lanes)
        {
            int used = Math.Min(Solver.Lanes, hydrants.Length - first);
            hydrants.Slice(first, used).CopyTo(fires!.Hydrants);
            fires.Solve(rows, used);
            for (int lane = 0; lane < used; lane++)
            {
                FireReading reading = fires.Read(lane, out ISolvedState state);
                observer?.OnFire(0, first + lane, reading, state);
                violation += reading.Violation(hydrants[first + lane]);
            }
        }

        FireSolves += hydrants.Length;
        return violation;
    }

    private double Worst(FloatRows table, int lane)
    {
        float worst = float.NegativeInfinity;
        for (int row = 0; row < periodRows; row++)
        {
            worst = Math.Max(worst, table.Row(row)[lane]);
        }

        return worst;
    }
}
