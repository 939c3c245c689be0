using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// Newton's method on the loop flows, one design per lane. A lane that has converged takes steps of exactly zero, and
/// whatever else varies goes by the pass number, so no lane depends on its neighbours.
/// </summary>
internal sealed unsafe class NewtonSolver<TLanes, T, TLaw> : LaneSolver
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly PipePass<TLanes, T, TLaw> pipes;
    private readonly HeadPass<TLanes, T> heads;
    private readonly SwitchPass<TLanes, T>? switches;
    private readonly T squaredTolerance;
    private readonly T squaredRelativeTolerance;
    private readonly T newtonScale;
    private byte* rows;
    private uint unsettled;

    public NewtonSolver(HydraulicPlan plan, SolverChoice choice)
    {
        this.plan = plan;
        var edges = new Aligned<TLanes>(plan.Layout.EdgeSlots);
        system = new(plan.Factor, choice.IsBusy);
        pipes = new(plan.Tables<T>(), plan.Layout, edges, system);
        heads = new(plan, edges, choice.Exponent);
        switches = plan.Layout.Switches.Length > 0 ? new(plan, edges, system, heads, pipes.Slope) : null;

        // A loop's imbalance moves no head by more than itself. The relative part lets designs converge whose losses
        // are so large that rounding alone exceeds the absolute one.
        (double absolute, double relative) = choice.Precision == Precision.Full ? (2e-8, 1e-13) : (5e-4, typeof(T) == typeof(float) ? 2e-6 : 1e-9);
        (squaredTolerance, squaredRelativeTolerance) = (T.CreateTruncating(absolute * absolute), T.CreateTruncating(relative * relative));
        newtonScale = T.CreateTruncating(1 / plan.Law.Exponent);
        SetStart(new(plan));
    }

    public override int Lanes => TLanes.Count;

    private static int MaxPasses => typeof(T) == typeof(float) ? 24 : 200;

    /// <summary>From here on a batch counts as slow to converge. Devices that change mode take many passes anyway.</summary>
    private int FirstSlowPass => switches is null ? 8 : 32;

    public override void SetStart(FlowStart start)
    {
        pipes.SetStart(start);
        switches?.SetStart(start);
    }

    [MethodImpl(HotPass)]
    public override void Begin(byte* rows)
    {
        this.rows = rows;
        (Passes, unsettled) = (0, LaneMath<TLanes, T>.AllLanes);
        heads.LookUpBridges(rows);
        pipes.Begin(rows);
        switches?.Begin(rows);
        system.Balance();
        system.Solve(LaneMath<TLanes, T>.Of(1));
    }

    [MethodImpl(HotPass)]
    public override bool Iterate()
    {
        TLanes squaredLosses = pipes.Advance();
        if (++Passes >= FirstSlowPass)
        {
            squaredLosses += pipes.SquaredLosses();
        }

        TLanes imbalance = switches is null ? system.Balance() : switches.Advance(Passes, unsettled, ref squaredLosses);
        TLanes allowed = TLanes.MultiplyAdd(squaredLosses, TLanes.Broadcast(squaredRelativeTolerance), TLanes.Broadcast(squaredTolerance));
        unsettled = ~TLanes.WhereLess(imbalance, allowed) & LaneMath<TLanes, T>.AllLanes;
        if (unsettled == 0 || Passes == MaxPasses)
        {
            return false;
        }

        // A short step now and then breaks the cycles that kinks in a law can cause.
        TLanes scale = TLanes.Broadcast(Passes > FirstSlowPass && Passes % 4 == 0 ? newtonScale / (T.One + T.One) : newtonScale);
        system.Solve(TLanes.IfLess(imbalance, allowed, default, scale));
        switches?.Regulate(unsettled);
        return true;
    }

    [MethodImpl(HotPass)]
    public override uint Finish(double* violations, ExcessColumns excesses = default)
    {
        heads.Descend(plan.Tree.Count);
        TLanes unsupplied = switches is null ? default : switches.ExcuseCutOffNodes();
        if (excesses.Start is not null)
        {
            TLanes.StoreNarrowed(unsupplied, excesses.Start);
        }

        TLanes.StoreWidened(unsupplied + heads.Violation(rows, excesses), violations);
        return unsettled;
    }

    [MethodImpl(HotPass)]
    public override void ReadHeads(int lane, Span<double> heads)
    {
        int[] slots = plan.Layout.HeadOf;
        for (int node = 0; node < heads.Length; node++)
        {
            heads[node] = slots[node] < 0 || switches?.IsCutOff(node, lane) == true
                ? double.NegativeInfinity
                : LaneMath<TLanes, T>.Lane(this.heads.Heads + slots[node], lane) + plan.Datum;
        }
    }

    public override void Capture(int lane, FlowStart into)
    {
        pipes.Capture(lane, into);
        switches?.Capture(lane, into);
    }
}
