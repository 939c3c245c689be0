using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// Takes the emitters, leaks and pressure-driven demands through a pass.
/// <para>
/// Each is an edge to the open air, whose loss is the pressure at its junction. Its outflow follows a law, but only between
/// two bounds: nothing, and the full demand. At a bound it is held by a stiff linear law, as a shut valve is. After each step,
/// an outlet whose flow has passed a bound is held there, and one that is held is let go if its pressure pulls it back. The
/// step itself tells that pressure, so no heads are needed. Either change shows in the loops' imbalance, and a lane in
/// which it is too small to matter has converged.
/// </para>
/// </summary>
internal sealed unsafe class OutletPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In m. In float, the stiffness is such that this much pressure would drive a usual outlet's whole flow past its bound.</summary>
    private const double FloatStiffHead = 3e4;

    /// <summary>In m. Outflows that are all off by one part move no head by more than that part of this.</summary>
    private const double MostHeadPerShare = 500;

    private readonly StatusFlows<TLanes, T> statuses;
    private readonly int first;
    private readonly int[] edges;
    private readonly Aligned<OutletSlots<TLanes>> memory;
    private readonly Aligned<OutletTerms<T>> terms;
    private readonly Start[][] starts;

    /// <summary>The emitters come first, then the leaks, and then the demands.</summary>
    private readonly int firstLeak, firstDemand;
    private readonly PowerOutlet<TLanes, T> emitters, demands;
    private readonly LeakOutlet<TLanes, T> leaks;
    private readonly T stiffness, slopeScale;

    /// <summary>A flow that is this near its bound counts as on it.</summary>
    private readonly T slack;

    /// <param name="kernel">The plan.</param>
    /// <param name="statuses">The lanes' memory.</param>
    /// <param name="tolerance">The imbalance in m below which a lane has converged.</param>
    public OutletPass(KernelPlan kernel, StatusFlows<TLanes, T> statuses, double tolerance)
    {
        HydraulicPlan plan = kernel.Plan;
        Network network = plan.Problem.Network;
        this.statuses = statuses;
        edges = plan.Loops.Outlets;
        first = plan.Loops.StatusEdges.Length - edges.Length;
        Edge[] outlets = [.. edges.Select(edge => plan.Graph.Edges[edge])];
        firstLeak = outlets.Count(outlet => outlet.Kind < EdgeKind.Leak);
        firstDemand = outlets.Count(outlet => outlet.Kind < EdgeKind.Shortfall);
        memory = new(edges.Length);
        terms = new([.. outlets.Select(outlet => TermsOf(outlet, network, kernel.Layout))]);
        starts = [.. plan.Loads.Select(load => outlets.Select(outlet => new Start { Demand = DemandOf(outlet, load.Load.Network) }).ToArray())];

        double usualFlow = UsualFlow(plan, outlets);
        stiffness = T.CreateTruncating(typeof(T) == typeof(float) ? Math.Min(FloatStiffHead / usualFlow, HeldFlow.Stiffness) : HeldFlow.Stiffness);
        slack = T.CreateTruncating(usualFlow * tolerance / MostHeadPerShare);
        slopeScale = T.CreateTruncating(1 / plan.Law.Exponent);
        emitters = firstLeak > 0 ? PowerOutlet<TLanes, T>.OfEmitters(network) : default;
        leaks = new(stiffness, slack);
        demands = network.PressureDemand is { } demand ? PowerOutlet<TLanes, T>.OfDemands(demand) : default;
    }

    /// <summary>The flow of an outlet's edge, by its index among the edges with a status.</summary>
    [MethodImpl(Inline)]
    public TLanes FlowOf(int index)
    {
        ref OutletSlots<TLanes> own = ref memory[index - first];
        return statuses.SlotsOf(index)->Flow - TLanes.IfLess(own.Mode, default, own.Demand, default);
    }

    public void SetStart(FlowStart from)
    {
        Start[] own = starts[from.Load];
        for (int outlet = 0; outlet < own.Length; outlet++)
        {
            (OutletMode mode, double flow, double pressure) = from.Outlets[outlet];
            own[outlet] = new(T.CreateTruncating((int)mode), T.CreateTruncating(flow), T.CreateTruncating(pressure), own[outlet].Demand);
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        for (int outlet = 0; outlet < edges.Length; outlet++)
        {
            TLanes flow = FlowOf(first + outlet);
            into.Flows[edges[outlet]] = LaneMath<TLanes, T>.Lane(&flow, lane);
            into.Outlets[outlet] = new(
                (OutletMode)LaneMath<TLanes, T>.Lane(&(memory.Start + outlet)->Mode, lane),
                LaneMath<TLanes, T>.Lane(&statuses.SlotsOf(first + outlet)->Flow, lane),
                Math.Clamp(LaneMath<TLanes, T>.Lane(statuses.LossOf(first + outlet), lane), -HeldFlow.MaxHead, HeldFlow.MaxHead));
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(int load)
    {
        StatusSlots<TLanes>* slots = statuses.SlotsOf(first);
        OutletSlots<TLanes>* own = memory.Start;
        TLanes* loss = statuses.LossOf(first);
        foreach (ref Start start in starts[load].AsSpan())
        {
            slots->Flow = TLanes.Broadcast(start.Flow);
            *loss++ = slots++->Held = TLanes.Broadcast(start.Pressure);
            own->Mode = TLanes.Broadcast(start.Mode);
            own->Root = default;
            own++->Demand = TLanes.Broadcast(start.Demand);
        }

        Linearise(T.One);
    }

    /// <summary>Before a solve, gives each lane the demands that have been drawn for it. Each keeps the share that it had.</summary>
    /// <param name="drawn">By head slot.</param>
    [MethodImpl(HotPass)]
    public void TakeDemands(Aligned<TLanes> drawn)
    {
        for (int outlet = firstDemand; outlet < edges.Length; outlet++)
        {
            ref OutletSlots<TLanes> own = ref memory[outlet];
            StatusSlots<TLanes>* slots = statuses.SlotsOf(first + outlet);
            TLanes demand = TLanes.Max(drawn[terms[outlet].Slot], default);
            TLanes following = TLanes.IfLess(default, own.Demand, slots->Flow / own.Demand * demand, default);
            slots->Flow = TLanes.IfLess(default, TLanes.Abs(own.Mode), default, following);
            slots->Held = LaneMath<TLanes, T>.Clamp(*statuses.LossOf(first + outlet), Of(-HeldFlow.MaxHead), Of(HeldFlow.MaxHead));
            own.Mode = TLanes.IfLess(default, demand, own.Mode, Of((int)OutletMode.Full));
            own.Demand = demand;
        }
    }

    /// <summary>Takes the tangents from which a solve starts.</summary>
    /// <param name="scale">What the loop system has the slopes multiplied by.</param>
    [MethodImpl(HotPass)]
    public void Linearise(T scale)
    {
        Linearise(emitters, 0, firstLeak, scale);
        Linearise(leaks, firstLeak, firstDemand, scale);
        Linearise(demands, firstDemand, edges.Length, scale);
    }

    /// <summary>Takes the last step. Returns the lanes in which an outlet was to be let go, but had to wait.</summary>
    /// <param name="live">The lanes that have not converged.</param>
    /// <param name="mayLetGo">Those of them in which none has to wait.</param>
    [MethodImpl(HotPass)]
    public uint Advance(uint live, uint mayLetGo)
    {
        uint waiting = Advance(leaks, firstLeak, firstDemand, live, mayLetGo) | Advance(demands, firstDemand, edges.Length, live, mayLetGo);
        if (T.IsFinite(emitters.DryBelow))
        {
            return waiting | Advance(emitters, 0, firstLeak, live, mayLetGo);
        }

        AdvanceUnbounded(live);
        return waiting;
    }

    [MethodImpl(Inline)]
    private static TLanes Of(double value) => LaneMath<TLanes, T>.Of(value);

    private static T DemandOf(Edge outlet, Network network) =>
        T.CreateTruncating(outlet.Kind == EdgeKind.Shortfall ? Math.Max(0, network.Nodes[outlet.From].Demand) : 0);

    private static double TypicalFlow(Edge outlet, Network network) => outlet.Kind switch
    {
        EdgeKind.Emitter => network.Nodes[outlet.From].Emitter * Math.Pow(OutletState.TypicalPressure, network.EmitterExponent),
        EdgeKind.Leak => network.Nodes[outlet.From].Leak.FlowAt(OutletState.TypicalPressure),
        _ => Math.Max(0, network.Nodes[outlet.From].Demand),
    };

    private static OutletTerms<T> TermsOf(Edge outlet, Network network, LaneLayout layout)
    {
        Leak leak = outlet.Kind == EdgeKind.Leak ? network.Nodes[outlet.From].Leak : default;
        double flow = outlet.Kind == EdgeKind.Emitter ? TypicalFlow(outlet, network) : leak.Fixed;
        return new(T.CreateTruncating(flow), T.CreateTruncating(leak.Growing), layout.HeadOf[outlet.From]);
    }

    /// <summary>All that leaves the network under its heaviest load, for each outlet.</summary>
    private static double UsualFlow(HydraulicPlan plan, Edge[] outlets)
    {
        const double Least = 1e-6;
        double demand = plan.Loads.Max(load => load.Load.Network.Nodes.Sum(node => Math.Max(0, node.Demand)));
        double lost = outlets.Where(outlet => outlet.Kind != EdgeKind.Shortfall).Sum(outlet => TypicalFlow(outlet, plan.Problem.Network));
        return Math.Max(Least, (demand + lost) / outlets.Length);
    }

    [MethodImpl(HotPass)]
    private void Linearise<TLaw>(TLaw law, int from, int to, T scale)
        where TLaw : struct, IOutletLaw<TLanes, T>
    {
        for (int outlet = from; outlet < to; outlet++)
        {
            StatusSlots<TLanes>* slots = statuses.SlotsOf(first + outlet);
            OutletSlots<TLanes>* own = memory.Start + outlet;
            TLanes* loss = statuses.LossOf(first + outlet), series = statuses.SeriesOf(first + outlet);
            TLanes outflow = slots->Flow + own->Demand;

            // One that has no flow yet starts as one that was dry.
            TLanes mode = TLanes.IfLess(default, TLanes.Abs(outflow), own->Mode, Of((int)OutletMode.Dry));
            TLanes following = law.Tangent(terms.Start + outlet, own, outflow, *loss, mode, out TLanes slope, out own->Root);
            var held = new HeldTangent<TLanes, T>(slots->Flow, slots->Held, TLanes.Broadcast(stiffness), Of(HeldFlow.Stiffness), hasStepped: false);
            series[0] = *loss = TLanes.IfLess(default, TLanes.Abs(own->Mode), held.Loss, following);
            own->Slope = TLanes.IfLess(default, TLanes.Abs(own->Mode), held.Slope, slope);
            series[1] = own->Slope * TLanes.Broadcast(scale);
        }
    }

    /// <summary>Emitters that let water back in have no bounds, and so only follow their law.</summary>
    [MethodImpl(HotPass)]
    private void AdvanceUnbounded(uint live)
    {
        PowerOutlet<TLanes, T> law = emitters;
        TLanes isLive = TLanes.Select(live, Of(1), default), squares = statuses.Sums->SquaredLosses;
        StatusSlots<TLanes>* slots = statuses.SlotsOf(first);
        TLanes* loss = statuses.LossOf(first), series = statuses.SeriesOf(first);
        for (int outlet = 0; outlet < firstLeak; outlet++, slots++, loss++, series += SystemSlots.SlotsPerSeries)
        {
            OutletSlots<TLanes>* own = memory.Start + outlet;
            TLanes pressure = TLanes.MultiplyAdd(own->Slope, series[0], *loss);
            slots->Flow += series[0];
            TLanes lost = law.Tangent(terms.Start + outlet, own, slots->Flow, pressure, default, out TLanes slope, out _);
            own->Slope = slope = TLanes.IfLess(default, isLive, slope, own->Slope);
            series[0] = *loss = TLanes.IfLess(default, isLive, lost, *loss);
            series[1] = slope * TLanes.Broadcast(slopeScale);
            squares = StatusFlows<TLanes, T>.AddSquaredLoss(lost, squares);
        }

        statuses.Sums->SquaredLosses = squares;
    }

    [MethodImpl(HotPass)]
    private uint Advance<TLaw>(TLaw law, int from, int to, uint live, uint mayLetGo)
        where TLaw : struct, IOutletLaw<TLanes, T>
    {
        TLanes one = Of(1), dry = Of((int)OutletMode.Dry), most = Of(HeldFlow.MaxHead), near = TLanes.Broadcast(slack);
        TLanes dryBelow = TLanes.Broadcast(law.DryBelow), fullAbove = TLanes.Broadcast(law.FullAbove);
        TLanes leastOutflow = default(TLanes) - near;
        TLanes mostFlow = T.IsFinite(law.FullAbove) ? near : fullAbove;
        TLanes isLive = TLanes.Select(live, one, default), isFree = TLanes.Select(mayLetGo, one, default);
        TLanes waiting = default, squares = statuses.Sums->SquaredLosses;
        StatusSlots<TLanes>* slots = statuses.SlotsOf(first + from);
        OutletSlots<TLanes>* own = memory.Start + from;
        TLanes* loss = statuses.LossOf(first + from), series = statuses.SeriesOf(first + from);
        for (OutletTerms<T>* term = terms.Start + from, end = terms.Start + to; term < end; term++, slots++, own++, loss++, series += SystemSlots.SlotsPerSeries)
        {
            memory.AssertHolds(own);
            TLanes mode = own->Mode, demand = own->Demand, isHeld = TLanes.Abs(mode);
            TLanes flow = slots->Flow + series[0];
            TLanes pressure = TLanes.IfLess(default, isHeld, TLanes.MultiplyAdd(own->Slope, flow, slots->Held), TLanes.MultiplyAdd(own->Slope, series[0], *loss));
            TLanes outflow = TLanes.IfLess(mode, default, flow, flow + demand);

            // Without a demand, both bounds are the same, and it stays held.
            TLanes pull = TLanes.IfLess(mode, default, pressure - dryBelow, (fullAbove - pressure) * demand);
            TLanes isPulled = TLanes.IfLess(default, pull, isHeld, default);
            TLanes passed = TLanes.IfLess(outflow, leastOutflow, dry, TLanes.IfLess(mostFlow, flow, one, default));
            TLanes next = TLanes.IfLess(default, isHeld, TLanes.IfLess(default, isPulled * isFree, default, mode), passed);
            next = TLanes.IfLess(default, isLive, next, mode);
            waiting = TLanes.Max(waiting, isPulled);

            // What is held changes only while that moves a flow, so that a lane need not wait for it to settle to the last digit.
            TLanes held = TLanes.IfLess(near, TLanes.Abs(flow) * isLive, LaneMath<TLanes, T>.Clamp(pressure, default(TLanes) - most, most), slots->Held);
            held = TLanes.IfLess(default, isHeld, held, TLanes.IfLess(next, default, dryBelow, TLanes.Min(fullAbove, most)));
            flow = TLanes.IfLess(next, default, outflow, TLanes.IfLess(mode, default, flow - demand, flow));

            TLanes following = law.Tangent(term, own, outflow, pressure, mode, out TLanes slope, out TLanes root);
            var tangent = new HeldTangent<TLanes, T>(flow, held, TLanes.Broadcast(stiffness), Of(HeldFlow.Stiffness), hasStepped: false);
            TLanes lost = TLanes.IfLess(default, TLanes.Abs(next), tangent.Loss, following);
            slope = TLanes.IfLess(default, TLanes.Abs(next), tangent.Slope, slope);

            // A lane that has converged keeps its tangent, from which its next solve starts.
            slots->Flow = flow;
            slots->Held = held;
            own->Mode = next;
            own->Root = TLanes.IfLess(default, isLive, root, own->Root);
            own->Slope = slope = TLanes.IfLess(default, isLive, slope, own->Slope);
            series[0] = *loss = TLanes.IfLess(default, isLive, lost, *loss);
            series[1] = slope * TLanes.Broadcast(slopeScale);
            squares = StatusFlows<TLanes, T>.AddSquaredLoss(lost, squares);
        }

        statuses.Sums->SquaredLosses = squares;
        return live & ~mayLetGo & TLanes.WhereLess(default, waiting);
    }

    private record struct Start(T Mode, T Flow, T Pressure, T Demand);
}
