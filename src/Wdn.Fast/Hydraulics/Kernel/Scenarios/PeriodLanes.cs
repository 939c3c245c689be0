using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>
/// A solver's part in a period: one solve after another, and the worst that each limit meets in them. The rows are those
/// of the period's load, and then one for each tank's end.
/// </summary>
internal abstract unsafe class PeriodLanes
{
    /// <summary>Forgets the worst of earlier runs.</summary>
    public abstract void Clear();

    /// <summary>Begins the solve at time zero.</summary>
    public abstract void Begin(byte* rows, int scenario);

    /// <summary>Begins the next solve, for what the networks have been told.</summary>
    public abstract void Resume(uint lanes);

    /// <summary>Completes a solve's heads, and holds some lanes to the limits. Returns those in which a supply has failed.</summary>
    public abstract uint Judge(uint lanes);

    public abstract void KeepExcess(int row, int lane, double excess);

    /// <summary>Writes each lane's violation, and unless the table is empty, its rows of excesses.</summary>
    public abstract void Finish(double* violations, FloatRows excesses);
}

internal sealed unsafe class PeriodLanes<TLanes, T>(SolverParts<TLanes, T> parts) : PeriodLanes
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PlanTables<T> tables = parts.Kernel.Tables<T>();
    private readonly Aligned<TLanes> worst = new(parts.Kernel.Tables<T>().Scenarios.Max(load => load.Rows) + parts.Kernel.Plan.Problem.Network.Operation.Tanks.Count);
    private byte* rows;
    private int scenario, rowCount;

    public override void Clear() => worst.Span.Fill(LaneMath<TLanes, T>.Of(-LoadTables.Room));

    public override void Begin(byte* rows, int scenario)
    {
        SizingProblem problem = parts.Kernel.Plan.Problem;
        int load = problem.Scenarios[scenario].Load;
        this.rows = rows;
        this.scenario = scenario;
        rowCount = tables.Scenarios[scenario].Rows + problem.Network.Operation.Tanks.Count;
        foreach (LaneNetwork<TLanes, T> network in parts.Networks)
        {
            network.Reset(rows, load);
        }

        parts.Solver.Begin(rows, load);
    }

    [MethodImpl(HotPass)]
    public override void Resume(uint lanes)
    {
        parts.Demands.Draw(scenario);
        parts.Solver.Resume(lanes);
    }

    [MethodImpl(HotPass)]
    public override uint Judge(uint lanes)
    {
        TLanes unsupplied = parts.FinishHeads(parts.Kernel.Plan.Scenarios[scenario]);
        worst[0] = TLanes.Select(lanes & TLanes.WhereLess(default, unsupplied), TLanes.Max(worst[0], unsupplied), worst[0]);
        parts.Limits.KeepWorst(rows, tables.Scenarios[scenario], lanes, worst.Start + 1);
        return lanes & ~TLanes.WhereLess(unsupplied, LaneMath<TLanes, T>.Of(HeldFlow.MaxHead));
    }

    public override void KeepExcess(int row, int lane, double excess)
    {
        worst.AssertHolds(worst.Start + row);
        LaneMath<TLanes, T>.SetLane(worst.Start + row, lane, Math.Max(excess, LaneMath<TLanes, T>.Lane(worst.Start + row, lane)));
    }

    [MethodImpl(HotPass)]
    public override void Finish(double* violations, FloatRows excesses)
    {
        TLanes sum = TLanes.Max(worst[0], default);
        for (int row = 1; row < rowCount; row++)
        {
            sum += parts.Limits.Weigh(worst[row]);
        }

        for (int row = 0; !excesses.IsEmpty && row < rowCount; row++)
        {
            TLanes.StoreNarrowed(worst[row], excesses.Row(row));
        }

        TLanes.StoreWidened(sum, violations);
    }
}
