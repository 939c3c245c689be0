using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The part of a Newton step that only networks with gates or devices have. Its lanes are always double.</summary>
internal sealed unsafe class SwitchPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Modes are reviewed once the heads are this near their answer, in m, and every so many passes in case they never get there.</summary>
    private const double ReviewBelow = 0.05;
    private const int ReviewEvery = 12;
    private const int FirstCautiousPass = 50;

    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly HeadPass<TLanes, T> heads;
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly GatePass<TLanes, T> gates;
    private readonly DevicePass<TLanes, T> devices;
    private readonly RegulatorPass<TLanes, T>? regulators;
    private readonly Supply supply;
    private readonly int[] lastReview = new int[TLanes.Count];

    public SwitchPass(HydraulicPlan plan, Aligned<TLanes> edges, LoopSystem<TLanes, T> system, HeadPass<TLanes, T> heads, PipeSlope<TLanes> pipeSlope)
    {
        (this.plan, this.system, this.heads, supply) = (plan, system, heads, new(plan));
        switches = new(plan.Layout, edges, system);
        gates = new(plan, switches);
        devices = new(plan, switches, heads);
        regulators = plan.Devices.Any(device => device.RegulatedNode >= 0) ? new(plan, pipeSlope, system, switches, devices) : null;
    }

    public void SetStart(FlowStart start)
    {
        gates.SetStart(start);
        devices.SetStart(start);
    }

    public void Capture(int lane, FlowStart into)
    {
        devices.Capture(lane, into);
        for (int index = 0; index < plan.Layout.Switches.Length; index++)
        {
            into.Flows[plan.Layout.Switches[index]] = LaneMath<TLanes, T>.Lane(switches.Flows + index, lane);
        }
    }

    public void Begin(byte* rows)
    {
        gates.Begin(rows, supply);
        devices.Begin();
        Array.Clear(lastReview);
        switches.Publish(1);
    }

    /// <summary>Completes the Newton system, and returns each lane's squared imbalance: infinite where a mode has just changed.</summary>
    [MethodImpl(HotPass)]
    public TLanes Advance(int pass, uint unsettled, ref TLanes squaredLosses)
    {
        TLanes live = default;
        uint switched = 0;
        switches.TakeSteps();
        for (uint lanes = unsettled; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            ((double*)&live)[lane] = 1;
            switched |= devices.Linearise(lane) ? 0 : 1u << lane;
        }

        gates.Linearise(live);
        squaredLosses += switches.Publish(1 / plan.Law.Exponent);
        TLanes imbalance = TLanes.IfLess(default, live, system.Balance(), default);
        if (plan.Devices.Length == 0)
        {
            return imbalance;
        }

        heads.Descend(plan.WatchedSteps);
        bool isTraced = false;
        for (uint lanes = unsettled; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            double squares = ((double*)&imbalance)[lane] + (regulators?.SquaredMiss(lane) ?? 0), error = Math.Sqrt(squares);
            if ((error < ReviewBelow && (switched >> lane & 1) == 0) || pass >= lastReview[lane] + ReviewEvery)
            {
                if (!isTraced)
                {
                    devices.ReportShut(supply);
                    supply.Trace();
                }

                (lastReview[lane], isTraced) = (pass, true);
                switched |= devices.Review(lane, supply, 1e-7 + 2 * error, pass >= FirstCautiousPass) ? 1u << lane : 0;
            }

            ((double*)&imbalance)[lane] = (switched >> lane & 1) == 0 ? squares : double.PositiveInfinity;
        }

        // The step that follows is then already one in the new modes.
        if (switched != 0)
        {
            switches.Publish(1 / plan.Law.Exponent);
            system.Balance();
            heads.Descend(plan.WatchedSteps);
        }

        return imbalance;
    }

    /// <summary>After the loop system is solved.</summary>
    public void Regulate(uint unsettled) => regulators?.Correct(unsettled);

    public bool IsCutOff(int node, int lane) => (supply.Reached(node) >> lane & 1) == 0;

    /// <summary>
    /// A node that is cut off has no head to judge, so it is given one within its limits. If it has a demand, the
    /// returned violation counts it as a very large miss.
    /// </summary>
    [MethodImpl(HotPass)]
    public TLanes ExcuseCutOffNodes()
    {
        devices.ReportShut(supply);
        TLanes violation = default;
        supply.Trace();
        for (int node = 0; supply.AnyCutOff && node < plan.Graph.Supplied.Length; node++)
        {
            if (supply.Reached(node) == uint.MaxValue || !plan.Graph.Supplied[node])
            {
                continue;
            }

            (Node junction, PressureLimits limits) = (plan.Problem.Network.Nodes[node], plan.Problem.Limits[node]);
            double head = junction.Elevation + Math.Clamp(0, Math.Min(limits.Minimum + 1e-6, limits.Maximum - 1e-6), limits.Maximum - 1e-6) - plan.Datum;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                if (IsCutOff(node, lane))
                {
                    ((double*)(heads.Heads + plan.Layout.HeadOf[node]))[lane] = head;
                    ((double*)&violation)[lane] += junction.Demand == 0 ? 0 : HeldFlow.MaxHead;
                }
            }
        }

        return violation;
    }
}
