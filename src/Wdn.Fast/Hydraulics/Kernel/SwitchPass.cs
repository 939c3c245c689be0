using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>The part of a Newton step that only networks with gates or devices have. Its lanes are always double.</summary>
internal sealed unsafe class SwitchPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Modes are reviewed once the heads are this near their answer, in m, and every so many passes in case they never get there.</summary>
    private const double ReviewBelow = 0.05;
    private const int ReviewEvery = 12;
    private const int FirstCautiousPass = 50;
    private const double RunawayError = HeldFlow.MaxHead / 10;

    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly HeadPass<TLanes, T> heads;
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly GatePass<TLanes, T> gates;
    private readonly DevicePass<TLanes, T> devices;
    private readonly RegulatorPass<TLanes, T>? regulators;
    private readonly Supply supply;
    private readonly bool mayConclude;
    private readonly int[] lastReview = new int[TLanes.Count];

    public SwitchPass(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system, HeadPass<TLanes, T> heads, PipeSlope<TLanes> pipeSlope)
    {
        Debug.Assert(typeof(T) == typeof(double), "Devices read their lanes as doubles.");
        plan = kernel.Plan;
        this.system = system;
        this.heads = heads;
        supply = new(plan);
        switches = new(plan.Loops, kernel.Layout, edges, system);
        gates = new(plan, switches);
        devices = new(plan, switches, heads);
        bool regulates = plan.Loads[0].Devices.Any(device => device.RegulatedNode >= 0);
        mayConclude = regulates || plan.Loads[0].Devices.Any(device => device.Controls.Length > 0 || device.StallsWithoutFlow);
        regulators = regulates ? new(kernel, pipeSlope, system, switches, devices) : null;
    }

    public bool AnyCutOff => supply.AnyCutOff;

    public void SetStart(FlowStart start)
    {
        gates.SetStart(start);
        devices.SetStart(start);
    }

    public void Capture(int lane, FlowStart into)
    {
        devices.Capture(lane, into);
        for (int index = 0; index < plan.Loops.Switches.Length; index++)
        {
            into.Flows[plan.Loops.Switches[index]] = LaneMath<TLanes, T>.Lane(switches.Flows + index, lane);
        }
    }

    public void Begin(byte* rows, int load)
    {
        gates.Begin(rows, load, supply);
        devices.Begin(load);
        Array.Clear(lastReview);
        switches.Publish(1);
    }

    /// <summary>Completes the Newton system, and returns each lane's squared imbalance: infinite where a mode has just changed.</summary>
    /// <param name="pass">The number of the pass.</param>
    /// <param name="unsettled">The lanes that have not converged.</param>
    /// <param name="allowed">The squared imbalance below which a lane has converged, which the switches' losses add to.</param>
    /// <param name="allowedPerLoss">What a squared loss adds.</param>
    [MethodImpl(HotPass)]
    public TLanes Advance(int pass, uint unsettled, ref TLanes allowed, TLanes allowedPerLoss)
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
        TLanes settledBelow = allowed = TLanes.MultiplyAdd(switches.Publish(1 / plan.Law.Exponent), allowedPerLoss, allowed);
        TLanes imbalance = TLanes.IfLess(default, live, system.Balance(), default);
        if (plan.Loops.DeviceEdges.Length == 0)
        {
            return imbalance;
        }

        heads.Descend(plan.Tree.WatchedSteps);
        bool isTraced = false;
        for (uint lanes = unsettled; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            double squares = ((double*)&imbalance)[lane] + (regulators?.SquaredMiss(lane) ?? 0);
            double error = Math.Sqrt(squares);
            bool isBalanced = squares < ((double*)&settledBelow)[lane];
            if (((isBalanced || error < ReviewBelow) && (switched >> lane & 1) == 0) || pass >= lastReview[lane] + ReviewEvery)
            {
                if (!isTraced)
                {
                    devices.ReportShut(supply);
                    supply.Trace();
                }

                lastReview[lane] = pass;
                isTraced = true;

                // Modes that cannot all hold may keep the error large for ever, so in the end it excuses nothing. But a valve
                // whose loss has run away must go first, and alone: every other head is wrong because of it.
                bool isCautious = pass >= FirstCautiousPass;
                double tolerance = 1e-7 + 2 * (isCautious && error < RunawayError ? Math.Min(error, ReviewBelow) : error);
                switched |= devices.Review(lane, supply, tolerance, isCautious) ? 1u << lane : 0;
            }

            if (isBalanced && mayConclude && (switched >> lane & 1) == 0)
            {
                switched |= devices.Conclude(lane, supply) ? 1u << lane : 0;
            }

            ((double*)&imbalance)[lane] = (switched >> lane & 1) == 0 ? squares : double.PositiveInfinity;
        }

        // The step that follows is then already one in the new modes.
        if (switched != 0)
        {
            switches.Publish(1 / plan.Law.Exponent);
            system.Balance();
            heads.Descend(plan.Tree.WatchedSteps);
        }

        return imbalance;
    }

    /// <summary>After the loop system is solved.</summary>
    public void Regulate(uint unsettled) => regulators?.Correct(unsettled);

    public bool IsCutOff(int node, int lane) => (supply.Reached(node) >> lane & 1) == 0;

    /// <summary>
    /// A node that is cut off has no head to judge, so it is given one within its limits. If it has a demand, the
    /// returned violation counts it as a very large miss. It also counts a PSV that gave way, which EPANET cannot solve.
    /// </summary>
    [MethodImpl(HotPass)]
    public TLanes ExcuseCutOffNodes(LoadPlan loadPlan)
    {
        Load load = loadPlan.Load;
        devices.ReportShut(supply);
        TLanes violation = default;
        for (int lane = 0; regulators is not null && loadPlan.HasLimits && lane < TLanes.Count; lane++)
        {
            ((double*)&violation)[lane] = devices.ForcedMiss(lane);
        }

        supply.Trace();
        for (int node = 0; supply.AnyCutOff && node < plan.Graph.Nodes; node++)
        {
            if (supply.Reached(node) == uint.MaxValue || !plan.Graph.Supplied[node])
            {
                continue;
            }

            Node junction = load.Network.Nodes[node];
            double highest = load.Pressures[node].Maximum - 1e-6;
            double lowest = Math.Min(load.Pressures[node].Minimum + 1e-6, highest);
            double head = junction.Elevation + Math.Clamp(0, lowest, highest) - plan.Datum;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                if (IsCutOff(node, lane))
                {
                    LaneMath<TLanes, T>.SetLane(heads.HeadAt(node), lane, head);
                    ((double*)&violation)[lane] += loadPlan.Customers[node] ? HeldFlow.MaxHead : 0;
                }
            }
        }

        return violation;
    }
}
