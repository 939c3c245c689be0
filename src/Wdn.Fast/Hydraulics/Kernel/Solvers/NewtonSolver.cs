using System.Diagnostics;
using Wdn.Fast.Hydraulics.Kernel.Scenarios;
using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Solvers;

/// <summary>
/// Solves the hydraulics by Newton's method on the loop flows, with one design in each lane.
/// <para>
/// A solve starts from flows that already meet every demand. Adding the same flow all the way round a loop keeps that true,
/// so the only unknowns are one such correction for each loop. A pass works out every pipe's loss and slope, sums them round
/// the loops, and solves for the corrections that would balance the losses. The heads are summed down a spanning tree at the
/// end.
/// </para>
/// <para>
/// A lane that has converged takes steps of exactly zero, and whatever else varies goes by the pass number. So no lane's
/// answer depends on its neighbours.
/// </para>
/// </summary>
internal sealed unsafe class NewtonSolver<TLanes, T, TLaw> : LaneSolver, IScenarioSolver
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    private readonly KernelPlan kernel;
    private readonly HydraulicPlan plan;
    private readonly PlanTables<T> tables;
    private readonly LoopSystem<TLanes, T> system;
    private readonly PipePass<TLanes, T, TLaw> pipes;
    private readonly PairPass<TLanes, T, TLaw>? pairs;
    private readonly HeadPass<TLanes, T> heads;
    private readonly LimitPass<TLanes, T> limits;
    private readonly StatusPass<TLanes, T>? statuses;
    private readonly ResiliencePass<TLanes, T> resilience;
    private readonly PumpPass<TLanes, T>? pumps;
    private readonly DriftWatch<TLanes, T>? drift;
    private readonly DemandPass<TLanes, T>? demands;
    private readonly BridgePass<TLanes, T, TLaw>? bridges;
    private readonly BurstPass<TLanes, T>? bursts;
    private readonly T squaredTolerance;
    private readonly T squaredRelativeTolerance;
    private readonly T newtonScale;
    private LoadTables<T> loadTables;
    private int load = -1;
    private byte* rows;

    /// <summary>The lanes whose answers are wanted.</summary>
    private uint wanted;

    /// <summary>Whether a period has given the lanes source heads of their own.</summary>
    private bool hasMovedSources;

    public NewtonSolver(KernelPlan kernel, SolverChoice choice)
    {
        this.kernel = kernel;
        plan = kernel.Plan;
        tables = kernel.Tables<T>();
        loadTables = tables.Loads[0];
        var edges = new Aligned<TLanes>(kernel.Layout.EdgeSlots);
        edges[kernel.Layout.One] = LaneMath<TLanes, T>.Of(1);
        system = new(kernel, choice.IsBusy);
        pipes = new(tables, plan.Loops.LoopedPipes, edges, system);
        pairs = plan.Loops.Pairs.Length > 0 ? new(kernel, edges, system) : null;
        heads = new(tables, kernel.Layout, edges);
        limits = new(heads.Heads, edges, tables.Loads.Any(each => each.Taper is not null) ? plan.Graph.Nodes : 0, choice.Exponent);

        // A loop's imbalance moves no head by more than itself. The relative part lets designs converge whose losses
        // are so large that rounding alone exceeds the absolute one. A control's threshold is finer than a search needs.
        bool isFull = choice.Precision == Precision.Full;
        double absolute = isFull ? 2e-8 : plan.HasControls ? 1e-6 : 5e-4;
        double relative = isFull ? 1e-13 : typeof(T) == typeof(float) ? 2e-6 : 1e-9;
        squaredTolerance = T.CreateTruncating(absolute * absolute);
        squaredRelativeTolerance = T.CreateTruncating(relative * relative);
        newtonScale = T.CreateTruncating(1 / plan.Law.Exponent);

        statuses = plan.Loops.StatusEdges.Length > 0 ? new(kernel, edges, system, heads, choice.Precision, absolute) : null;
        resilience = new(heads.Heads, edges, statuses);
        pumps = plan.Problem.MeteredScenario < 0 ? null : new(kernel, heads, edges, statuses);
        drift = statuses is not null && typeof(T) == typeof(float) ? new(plan, system) : null;
        if (kernel.Demands is not null)
        {
            demands = new(kernel, edges, statuses);
            bridges = new(kernel, edges);
            bursts = plan.Problem.FamilyOf(IncidentKind.Burst) is null ? null : new(kernel, edges, system, statuses, absolute / 2);
            var parts = new SolverParts<TLanes, T>(kernel, this, heads, limits, demands, statuses, edges);
            Networks = parts.Networks;
            Period = new PeriodLanes<TLanes, T>(parts);
            Incidents = new IncidentLanes<TLanes, T>(parts, bursts);
        }

        Array.ForEach(kernel.ColdStarts, SetStart);
    }

    public override int Lanes => TLanes.Count;

    private int MaxPasses => typeof(T) == typeof(double) ? 200 : statuses is null ? 24 : 48;

    /// <summary>From here on a batch counts as slow to converge. Devices that change mode take many passes anyway.</summary>
    private int FirstSlowPass => statuses is null ? 8 : 32;

    public override void SetStart(FlowStart start)
    {
        pipes.SetStart(start);
        pairs?.SetStart(start);
        statuses?.SetStart(start);
    }

    [MethodImpl(HotPass)]
    public override void Begin(byte* rows, int load)
    {
        SetUp(rows, load);
        if (bridges is null)
        {
            heads.LookUpBridges(rows, loadTables);
        }
        else
        {
            bridges.Carry(loadTables);
        }

        FirstStep(T.One);
    }

    [MethodImpl(HotPass)]
    public void BeginAsOperated(uint lanes, bool hasOwnSources)
    {
        if (hasOwnSources)
        {
            TakeSources();
        }

        wanted = Unsettled = lanes;
        statuses?.TakeDemands(demands!.Flows, T.One);
        demands!.Route();
        pipes.MoveStart(demands.Flows, kernel.Demands!.LoopedFlows, load);
        bridges!.Carry(demands.Flows);
        statuses?.MoveAlongTangents(demands.Flows, kernel.Demands.TreeStatusEdges, 1);
        bursts?.Begin();
        FirstStep(T.One);
    }

    [MethodImpl(HotPass)]
    public void BeginAtStart(uint lanes)
    {
        wanted = Unsettled = lanes;
        bridges!.Carry(loadTables);
        bursts?.Begin();
        FirstStep(T.One);
    }

    [MethodImpl(HotPass)]
    public void Resume(uint lanes)
    {
        Passes = 0;
        wanted = Unsettled = lanes;
        DemandPlan demandPlan = kernel.Demands!;
        TakeSources();
        statuses?.Resume();
        statuses?.TakeDemands(demands!.Flows, newtonScale);
        demands!.Route();
        pipes.MoveAlongTangents(demands.Flows, demandPlan.LoopedFlows, plan.Law.Exponent);
        bridges!.Carry(demands.Flows);
        statuses?.MoveAlongTangents(demands.Flows, demandPlan.TreeStatusEdges, plan.Law.Exponent);
        statuses?.Anticipate();
        FirstStep(newtonScale);
        statuses?.Regulate(lanes);
    }

    [MethodImpl(HotPass)]
    public override bool Iterate()
    {
        TLanes squaredLosses = pipes.Advance();
        TLanes ofPairs = pairs is null ? default : TLanes.Select(Unsettled, pairs.Advance(), default);
        if (bursts is not null)
        {
            squaredLosses += bursts.Advance(Unsettled);
        }

        if (++Passes >= FirstSlowPass)
        {
            squaredLosses += pipes.SquaredLosses();
        }

        TLanes allowed = TLanes.MultiplyAdd(squaredLosses, TLanes.Broadcast(squaredRelativeTolerance), TLanes.Broadcast(squaredTolerance));
        TLanes imbalance = ofPairs + (statuses is null ? Balance() : statuses.Advance(Passes, Unsettled, ref allowed, squaredRelativeTolerance));
        drift?.Allow(Unsettled, allowed);
        uint unsettled = Unsettled = ~TLanes.WhereLess(imbalance, allowed) & wanted;
        if (unsettled == 0 || Passes == MaxPasses)
        {
            bursts?.Finish();
            Unsettled |= wanted & drift?.Doubtful() ?? 0;
            return false;
        }

        // A short step now and then breaks the cycles that kinks in a law can cause.
        TLanes scale = TLanes.Broadcast(Passes > FirstSlowPass && Passes % 4 == 0 ? newtonScale / (T.One + T.One) : newtonScale);
        system.Solve(TLanes.IfLess(imbalance, allowed, default, scale));
        statuses?.Regulate(unsettled);
        pairs?.Step(unsettled);
        drift?.Note(imbalance);
        return true;
    }

    [MethodImpl(HotPass)]
    public override uint Finish(double* violations, FloatRows excesses)
    {
        heads.Descend(0, (int)tables.HeadSteps.Length);
        TLanes unsupplied = LaneMath<TLanes, T>.Of(plan.Loads[load].StrandedMiss);
        if (statuses is not null)
        {
            unsupplied += statuses.ExcuseCutOffNodes(plan.Loads[load]);
        }

        if (!excesses.IsEmpty)
        {
            TLanes supplied = load == 0 ? default : LaneMath<TLanes, T>.Of(-LoadTables.Room);
            TLanes.StoreNarrowed(TLanes.IfLess(default, unsupplied, unsupplied, supplied), excesses.Start);
        }

        TLanes violation = unsupplied + limits.Violation(rows, loadTables, excesses);
        TLanes.StoreWidened(loadTables.MinResilience is double least ? violation + MissOfResilience(least, excesses) : violation, violations);
        return Unsettled;
    }

    [MethodImpl(HotPass)]
    public override void ReadResilience(double* values) =>
        TLanes.StoreWidened(loadTables.MinResilience is null ? resilience.Of(rows, loadTables.Resilience) : resilience.Last, values);

    [MethodImpl(HotPass)]
    public override void ReadHeads(double** rows, int lanes)
    {
        LaneRows<TLanes, T>.Write(heads.Heads.Start, kernel.Layout.HeadOf.AsSpan(0, plan.Graph.Nodes), plan.Datum, rows, lanes);
        statuses?.BlankCutOffNodes(rows, lanes);
    }

    public override void ReadPumps(EnergyMeter meter, int first = 0) => pumps!.ReadPumps(meter, first);

    public override void ReadDailyOutflow(int node, double* volumes) =>
        TLanes.StoreWidened(pumps!.Outflow(node, load) * LaneMath<TLanes, T>.Of(Operation.Day), volumes);

    public override void Capture(int lane, FlowStart into)
    {
        Debug.Assert(into.Load == load, "Flows meet the demands of one load only.");
        pipes.Capture(lane, into);
        pairs?.Capture(lane, into);
        statuses?.Capture(lane, into);
    }

    [MethodImpl(HotPass)]
    private TLanes MissOfResilience(double least, FloatRows excesses)
    {
        TLanes shortfall = LaneMath<TLanes, T>.Of(least) - resilience.Of(rows, loadTables.Resilience);
        TLanes excess = TLanes.Max(shortfall * LaneMath<TLanes, T>.Of(Resilience.Weight), LaneMath<TLanes, T>.Of(-LoadTables.Room));
        if (!excesses.IsEmpty)
        {
            TLanes.StoreNarrowed(excess, excesses.Row(loadTables.Rows - 1));
        }

        return limits.Weigh(excess);
    }

    /// <summary>Sets up the linear network of the load's start, all but the bridges' losses.</summary>
    [MethodImpl(Inline)]
    public void SetUp(byte* rows, int load)
    {
        if (load != this.load || hasMovedSources)
        {
            TakeLoad(load);
        }

        this.rows = rows;
        Passes = 0;
        wanted = Unsettled = LaneMath<TLanes, T>.AllLanes;
        bursts?.Clear();
        bridges?.Begin(rows);
        pipes.Begin(rows, load);
        pairs?.Begin(rows, load);
        statuses?.Begin(rows, load);
    }

    [MethodImpl(Inline)]
    private void TakeSources()
    {
        hasMovedSources = true;
        system.SetDrives(kernel.Demands!.SourcesOf, kernel.Demands.Driven, heads.Heads.Start);
    }

    [MethodImpl(Inline)]
    private void FirstStep(T scale)
    {
        system.Balance();
        TLanes imbalance = drift is null ? default : system.SquaredResiduals();
        system.Solve(TLanes.Broadcast(scale));
        drift?.Reset();
        drift?.Note(imbalance);
    }

    [MethodImpl(Inline)]
    private TLanes Balance()
    {
        system.Balance();
        return system.SquaredResiduals();
    }

    [MethodImpl(HotPass)]
    private void TakeLoad(int next)
    {
        load = next;
        hasMovedSources = false;
        loadTables = tables.Loads[next];
        system.SetDrives(kernel.LoopDrives[next]);
        heads.SetSources(plan.Loads[next]);
    }
}
