using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Solves a register of fires, and those that it does not settle again, in double and from cold.</summary>
internal sealed unsafe class FireRunner(LaneSolver solver, LaneSolver rescue)
{
    private readonly FireReading[] readings = new FireReading[solver.Lanes];
    private readonly Hydrant[] hydrants = new Hydrant[solver.Lanes];
    private byte* rows;
    private uint failed;

    /// <summary>The fire of each lane, for the caller to fill.</summary>
    public Span<Hydrant> Hydrants => hydrants;

    public long Passes { get; private set; }

    public long Rescued { get; private set; }

    /// <param name="rows">The designs.</param>
    /// <param name="count">How many lanes have a fire.</param>
    [MethodImpl(HotPass)]
    public void Solve(byte* rows, int count)
    {
        this.rows = rows;
        solver.Fires!.Begin(rows, hydrants.AsSpan(0, count));
        failed = solver.Settle();
        solver.Fires.Finish(hydrants.AsSpan(0, count), readings);
        Passes += solver.Passes;
    }

    /// <param name="lane">The lane.</param>
    /// <param name="state">Holds until the next call.</param>
    [MethodImpl(Inline)]
    public FireReading Read(int lane, out ISolvedState state)
    {
        if ((failed >> lane & 1) == 0)
        {
            state = solver.Fires!.State(lane);
            return readings[lane];
        }

        state = rescue.Fires!.State(0);
        return Rescue(lane);
    }

    private FireReading Rescue(int lane)
    {
        Rescued++;
        rescue.Fires!.Begin(rows + lane, hydrants.AsSpan(lane, 1));
        if (rescue.Settle() != 0)
        {
            return FireReading.Unconverged(hydrants[lane].Node);
        }

        rescue.Fires.Finish(hydrants.AsSpan(lane, 1), readings.AsSpan(lane, 1));
        return readings[lane];
    }
}
