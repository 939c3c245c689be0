using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>
/// A solver's part in a period: one solve after another, and the worst that each limit meets in them. The rows are the
/// base load's, and then one for each tank's end.
/// </summary>
internal abstract unsafe class PeriodLanes
{
    public abstract IOperatedNetwork Plant(int lane);

    public abstract ISolvedState State(int lane);

    /// <summary>Begins the solve at time zero.</summary>
    public abstract void Begin(byte* rows);

    /// <summary>Begins the next solve, for what the networks have been told.</summary>
    public abstract void Resume(uint lanes);

    /// <summary>Completes a solve's heads, and holds some lanes to the limits. Returns those in which a supply has failed.</summary>
    public abstract uint Judge(uint lanes);

    public abstract void SetExcess(int row, int lane, double excess);

    /// <inheritdoc cref="LaneSolver.Finish"/>
    public abstract void Finish(double* violations, FloatRows excesses);
}

internal sealed unsafe class PeriodLanes<TLanes, T>(SolverParts<TLanes, T> parts) : PeriodLanes
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LoadPlan load = parts.Kernel.Plan.Loads[0];
    private readonly PlanTables<T> tables = parts.Kernel.Tables<T>();
    private readonly LaneNetwork<TLanes, T>[] networks = [.. Enumerable.Range(0, TLanes.Count).Select(lane => new LaneNetwork<TLanes, T>(parts, lane))];
    private readonly Aligned<TLanes> worst = new(parts.Kernel.Tables<T>().Loads[0].Rows + parts.Kernel.Plan.Problem.Network.Operation.Tanks.Count);
    private byte* rows;

    public override IOperatedNetwork Plant(int lane) => networks[lane];

    public override ISolvedState State(int lane) => networks[lane];

    public override void Begin(byte* rows)
    {
        this.rows = rows;
        worst.Span.Fill(LaneMath<TLanes, T>.Of(-LoadTables.Room));
        Array.ForEach(networks, static operated => operated.Reset());
        parts.Solver.Begin(rows, 0);
    }

    [MethodImpl(HotPass)]
    public override void Resume(uint lanes)
    {
        parts.Demands.DrawPeriod();
        parts.Solver.Resume(lanes);
    }

    [MethodImpl(HotPass)]
    public override uint Judge(uint lanes)
    {
        parts.Heads.Descend(0, (int)tables.HeadSteps.Length);
        TLanes unsupplied = LaneMath<TLanes, T>.Of(load.StrandedMiss) + (parts.Statuses?.ExcuseCutOffNodes(load) ?? default);
        worst[0] = TLanes.Select(lanes & TLanes.WhereLess(default, unsupplied), TLanes.Max(worst[0], unsupplied), worst[0]);
        parts.Limits.KeepWorst(rows, tables.Loads[0], lanes, worst.Start + 1);
        return lanes & ~TLanes.WhereLess(unsupplied, LaneMath<TLanes, T>.Of(HeldFlow.MaxHead));
    }

    public override void SetExcess(int row, int lane, double excess)
    {
        worst.AssertHolds(worst.Start + row);
        LaneMath<TLanes, T>.SetLane(worst.Start + row, lane, Math.Max(excess, -LoadTables.Room));
    }

    [MethodImpl(HotPass)]
    public override void Finish(double* violations, FloatRows excesses)
    {
        TLanes sum = TLanes.Max(worst[0], default);
        for (int row = 1; row < worst.Length; row++)
        {
            sum += parts.Limits.Weigh(worst[row]);
        }

        for (int row = 0; !excesses.IsEmpty && row < worst.Length; row++)
        {
            TLanes.StoreNarrowed(worst[row], excesses.Row(row));
        }

        TLanes.StoreWidened(sum, violations);
    }
}
