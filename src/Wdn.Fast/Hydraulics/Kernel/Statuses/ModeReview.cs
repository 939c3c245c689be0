using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// The rules by which one device changes its mode, for all lanes at once.
/// <para>
/// They are EPANET's status checks. A check valve or a pump shuts when its flow turns round, and opens when the heads would
/// push water forward. A PRV or PSV becomes active when its pressure passes the setting, and opens when holding that pressure
/// would take a negative loss. Each test gives a set of lanes as bits, so no lane needs a branch of its own. Every comparison
/// of heads allows for how far those heads may still be off.
/// </para>
/// </summary>
internal sealed unsafe class ModeReview<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>EPANET restarts a stalled constant-power pump once 100 ft of head leaks its least flow through it.</summary>
    private const double RestartHead = 100 * Units.Foot;

    private readonly DeviceLanes<TLanes, T> lanes;
    private readonly Supply supply;
    private readonly Edge edge;
    private readonly TLanes* from, to;
    private readonly LoopSystem<TLanes, T> system;

    /// <summary>The device's series; or -1 if a regulator in one of its loops could pass a change of flow on to other pipes.</summary>
    private readonly int series;

    public ModeReview(HydraulicPlan plan, DeviceLanes<TLanes, T> lanes, HeadPass<TLanes, T> heads, LoopSystem<TLanes, T> system, Supply supply)
    {
        HashSet<int> loops = [.. plan.Loops.LoopsOf[lanes.Edge].Select(loop => loop.Index)];
        bool isAlone = plan.Regulation.Valves.Count(valve => valve.Loops.Any(loop => loops.Contains(loop.Index))) == 1;
        series = isAlone ? plan.Loops.SeriesOf[lanes.Edge].Index : -1;
        this.system = system;
        this.lanes = lanes;
        this.supply = supply;
        edge = plan.Graph.Edges[lanes.Edge];
        from = heads.HeadAt(edge.From);
        to = heads.HeadAt(edge.To);
    }

    public DeviceLanes<TLanes, T> Lanes => lanes;

    /// <summary>For a PRV or PSV, how far the head that it regulates is above its setting.</summary>
    public TLanes Miss
    {
        [MethodImpl(Inline)]
        get => *(lanes.Device.ThrottlingRaisesHead ? from : to) - lanes.Own->Setting;
    }

    /// <summary>Less than this, in m³/s, is no flow. Float leaves some rounding in a still pipe.</summary>
    private static double FlowTolerance => typeof(T) == typeof(float) ? 1e-8 : 1e-9;

    /// <summary>Changes the mode where the heads at both ends and the flow call for it. Returns those lanes.</summary>
    /// <param name="due">The lanes to review.</param>
    /// <param name="tolerance">How far their heads may be off.</param>
    [MethodImpl(HotPass)]
    public uint Review(uint due, in TLanes tolerance)
    {
        Device device = lanes.Device;
        uint barred = due & (lanes.Closed | ~(lanes.Forward | lanes.Back));
        uint regulated = device.RegulatedNode >= 0 ? due & ~barred & lanes.HasSetting : 0;
        uint plain = due & ~barred & ~regulated;

        TLanes upstream = *from, downstream = *to;
        if ((lanes.Shut & due) != 0 && supply.AnyCutOff && !device.StallsWithoutFlow)
        {
            upstream = Seen(upstream, edge.From);
            downstream = Seen(downstream, edge.To);
        }

        var changes = new Changes { ToShut = barred & ~lanes.Shut };
        if (regulated != 0)
        {
            ReviewRegulator(regulated, upstream, downstream, tolerance, ref changes);
        }

        if (plain != 0)
        {
            ReviewOneWay(plain, upstream - downstream, tolerance, ref changes);
        }

        uint changed = changes.ToShut | changes.ToOpen | changes.ToActive;
        if (changed != 0)
        {
            lanes.Enter(changes.ToShut, DeviceMode.Shut);
            lanes.Enter(changes.ToOpen & ~changes.ToShut, DeviceMode.Open);
            lanes.Enter(changes.ToActive & ~changes.ToShut, DeviceMode.Active);
        }

        return changed;
    }

    /// <summary>
    /// The changes that are never undone, and so wait for heads that are a solution. A PRV or PSV that is shut opens if
    /// nodes with no other way still draw through it, and a stalled pump with water at both ends gets a second start.
    /// </summary>
    [MethodImpl(Inline)]
    public uint Conclude(uint solved)
    {
        Device device = lanes.Device;
        uint shut = solved & lanes.Shut & lanes.Forward;
        if (shut != 0 && device.RegulatedNode >= 0)
        {
            uint pulledOpen = shut & lanes.HasSetting & Below(Of(FlowTolerance), lanes.Slots->Flow);
            lanes.Enter(pulledOpen, DeviceMode.Forced);
            return pulledOpen;
        }

        if (shut != 0 && device.StallsWithoutFlow)
        {
            uint wet = shut & ~lanes.Closed & supply.Reached(edge.From) & supply.Reached(edge.To);
            uint restarted = wet & ~lanes.SwitchedOften(wet, Device.ManySwitches - 2);
            lanes.Enter(restarted, DeviceMode.Open);
            return restarted;
        }

        return 0;
    }

    /// <summary>
    /// A valve whose pressure is at its setting, for all that rough heads can tell, may yet have a flow or a loss that
    /// moves other heads a hundred times as far. It tries regulating once, and its flow or loss then decides.
    /// </summary>
    [MethodImpl(Inline)]
    public uint TryRegulating(uint solved, TLanes tolerance)
    {
        uint idle = solved & lanes.HasSetting & ~(lanes.Active | lanes.Forced | lanes.Closed);
        uint doubtful = idle & Below(TLanes.Abs(Miss), tolerance) & (~lanes.Shut | Below(*to + tolerance, *from));
        uint tried = doubtful & ~lanes.SwitchedOften(doubtful, 2);
        lanes.Enter(tried, DeviceMode.Active);
        return tried;
    }

    /// <summary>For a PRV whose flow the demands behind it fix: its loss follows from the head before it, with no step.</summary>
    [MethodImpl(Inline)]
    public void SettleBranch()
    {
        uint working = lanes.HasSetting & ~lanes.Shut & ~lanes.Forced;
        TLanes openLoss = lanes.Law.ValveLoss(lanes.Slots->Flow, lanes.Own->Resistance, out _);
        TLanes needed = TLanes.Min(*from - lanes.Own->Setting, Of(HeldFlow.MaxHead));
        lanes.Active = working & Below(openLoss, needed);
        lanes.Slots->Held = TLanes.Select(working, TLanes.IfLess(openLoss, needed, needed, default), lanes.Slots->Held);
        *lanes.Loss = TLanes.Select(working, TLanes.IfLess(openLoss, needed, needed, openLoss), *lanes.Loss);
    }

    [MethodImpl(Inline)]
    private static TLanes Of(double value) => LaneMath<TLanes, T>.Of(value);

    [MethodImpl(Inline)]
    private static uint Below(TLanes left, TLanes right) => TLanes.WhereLess(left, right);

    /// <summary>
    /// Water trapped between shut devices could stand at any head, and which one would depend on the start. It counts as
    /// drained, so that whatever can fill it opens; unless an inflow has driven its head up.
    /// </summary>
    [MethodImpl(Inline)]
    private TLanes Seen(TLanes head, int vertex)
    {
        uint trapped = lanes.Shut & ~supply.Reached(vertex) & Below(head, Of(HeldFlow.MaxHead / 2));
        return TLanes.Select(trapped, Of(double.NegativeInfinity), head);
    }

    [MethodImpl(Inline)]
    private void ReviewOneWay(uint due, TLanes drop, TLanes tolerance, ref Changes changes)
    {
        Device device = lanes.Device;
        uint shut = due & lanes.Shut;
        TLanes flow = lanes.Flow, setting = lanes.Own->Setting;

        // What pushes water forward: the fall in head, and the most that a pump can lift.
        TLanes push = drop;
        if (device.StallsWithoutFlow)
        {
            push = TLanes.Select(shut & ~lanes.SwitchedOften(shut, Device.ManySwitches), drop - Of(RestartHead), default);
        }
        else if (device.Link.Pump is { } pump)
        {
            push = TLanes.MultiplyAdd(Of(pump.MaxHead) * setting, setting, drop);
        }

        uint pushedForward = Below(tolerance, push);
        uint pushedBack = Below(push, default(TLanes) - tolerance);
        changes.ToOpen |= shut & ((lanes.Forward & pushedForward) | (lanes.Back & pushedBack));

        uint wrongWay = (~lanes.Forward & Below(Of(FlowTolerance), flow)) | (~lanes.Back & Below(flow, Of(-FlowTolerance)));
        changes.ToShut |= due & ~shut & (wrongWay | (device.Link.Pump is null ? 0 : pushedBack));
        if (device.IsFcv)
        {
            TLanes leastDrop = lanes.Law.ValveLoss(setting, lanes.Own->Resistance, out _) - tolerance;
            changes.ToActive |= due & ~shut & ~lanes.Active & lanes.HasSetting & Below(setting + Of(FlowTolerance), flow);
            changes.ToOpen |= due & lanes.Active & Below(drop, leastDrop);
        }
    }

    [MethodImpl(Inline)]
    private void ReviewRegulator(uint due, TLanes upstream, TLanes downstream, TLanes tolerance, ref Changes changes)
    {
        // How far the regulated side, and the other, are on the side of the setting that calls for throttling.
        TLanes setting = lanes.Own->Setting, flow = lanes.Slots->Flow, held = lanes.Slots->Held;
        bool isPsv = lanes.Device.ThrottlingRaisesHead;
        TLanes excess = isPsv ? setting - upstream : downstream - setting;
        TLanes otherExcess = isPsv ? setting - downstream : upstream - setting;

        // Throttling may have failed to move the pressure, as round a pump's bypass, so a valve that keeps switching tries open first.
        uint reopens = due & lanes.Shut & Below(downstream + tolerance, upstream) & Below(excess, default(TLanes) - tolerance);
        uint throttles = reopens == 0 ? 0 : reopens & Below(default, otherExcess) & ~lanes.SwitchedOften(reopens, Device.ManySwitches);
        changes.ToActive |= throttles;
        changes.ToOpen |= reopens & ~throttles;

        uint passing = due & ~lanes.Shut;
        uint exceeds = Below(tolerance, excess);
        changes.ToShut |= RunsBack(passing, tolerance);
        changes.ToOpen |= passing & lanes.Forced & ~exceeds;
        changes.ToActive |= passing & ~lanes.Forced & ~lanes.Active & exceeds;

        uint active = passing & lanes.Active;
        TLanes leastDrop = lanes.Law.ValveLoss(flow, lanes.Own->Resistance, out _) - tolerance;
        changes.ToShut |= active & ~Below(held, Of(HeldFlow.MaxHead));
        changes.ToOpen |= active & (~Below(Of(-HeldFlow.MaxHead), held) | Below(upstream - downstream, leastDrop));
    }

    /// <summary>
    /// Near a source, the last bit of a head moves a regulator's flow by more than float's usual rounding. Such a valve would
    /// shut and open for nothing, so it may pass back a flow that is too small to move any head by the tolerance.
    /// </summary>
    [MethodImpl(Inline)]
    private uint RunsBack(uint passing, TLanes tolerance)
    {
        TLanes back = default(TLanes) - lanes.Slots->Flow;
        uint runsBack = passing & Below(Of(FlowTolerance), back);
        bool mayExcuse = typeof(T) == typeof(float) && runsBack != 0 && series >= 0;
        return mayExcuse ? runsBack & ~Below((back + back) * system.SlopeRound(series), tolerance) : runsBack;
    }

    /// <summary>The lanes that enter each mode. Shutting overrules the others.</summary>
    private struct Changes
    {
        public uint ToShut, ToOpen, ToActive;
    }
}
