using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// Runs the devices lane by lane. They are few and their rules are full of branches, so scalar code here costs little
/// beside the pipes and the matrix, which stay in lanes.
/// </summary>
internal sealed unsafe class DevicePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan;
    private readonly HeadPass<TLanes, T> heads;
    private readonly int[] edges;
    private readonly Edge[] graphEdges;
    private readonly DeviceState[][] starts;
    private readonly DeviceState[] states;
    private readonly double* flows, losses, slopes;
    private Device[] devices;

    public DevicePass(HydraulicPlan plan, SwitchFlows<TLanes, T> switches, HeadPass<TLanes, T> heads)
    {
        this.plan = plan;
        this.heads = heads;
        devices = plan.Loads[0].Devices;
        edges = plan.Loops.DeviceEdges;
        graphEdges = [.. edges.Select(edge => plan.Graph.Edges[edge])];
        starts = [.. plan.Loads.Select(_ => new DeviceState[edges.Length])];
        states = new DeviceState[edges.Length * TLanes.Count];

        // These have a value for each state, at the same index, so the check of that array covers them.
        int first = plan.Loops.Gates.Length;
        Debug.Assert(first + edges.Length == plan.Loops.Switches.Length, "The devices are the last switches.");
        flows = (double*)(switches.Flows + first);
        losses = (double*)(switches.Losses + first);
        slopes = (double*)(switches.Slopes + first);
    }

    public ref DeviceState State(int device, int lane) => ref states[device * TLanes.Count + lane];

    [MethodImpl(Inline)]
    public double Head(int vertex, int lane) => ((double*)heads.HeadAt(vertex))[lane] + plan.Datum;

    public void SetStart(FlowStart from) => from.Devices.CopyTo(starts[from.Load], 0);

    public void Capture(int lane, FlowStart into)
    {
        for (int device = 0; device < devices.Length; device++)
        {
            // Whether a control acts, a valve gives way or a pump stalls depends on the heads without that, so every solve starts so.
            DeviceState state = State(device, lane);
            bool startsAnew = devices[device].Controls.Length > 0 || state.Mode == DeviceMode.Forced
                || (devices[device].StallsWithoutFlow && state.Mode == DeviceMode.Shut);
            into.Devices[device] = startsAnew ? devices[device].Cold(state.Flow) : state with { Switches = 0 };
            into.Ends[device] = state;
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(int load)
    {
        devices = plan.Loads[load].Devices;
        DeviceState[] start = starts[load];
        for (int index = 0; index < states.Length; index++)
        {
            ref DeviceState state = ref start[index / TLanes.Count];
            states[index] = state;
            flows[index] = state.Flow;
            losses[index] = state.Loss;
            slopes[index] = state.Slope;
        }
    }

    /// <summary>Returns false if some device's loss is not yet its law's own.</summary>
    [MethodImpl(HotPass)]
    public bool Linearise(int lane)
    {
        bool exact = true;
        for (int device = 0; device < devices.Length; device++)
        {
            exact &= Linearise(device, lane);
        }

        return exact;
    }

    /// <summary>Reviews the modes. Returns whether any changed.</summary>
    /// <param name="lane">A lane whose heads are current.</param>
    /// <param name="supply">What is cut off, under the present modes.</param>
    /// <param name="tolerance">How far those heads may be off.</param>
    /// <param name="oneAtATime">Stops at the first change, which breaks cycles in which devices undo each other.</param>
    [MethodImpl(HotPass)]
    public bool Review(int lane, Supply supply, double tolerance, bool oneAtATime)
    {
        bool changed = false;
        for (int device = 0; device < devices.Length && !(changed && oneAtATime); device++)
        {
            ref DeviceState state = ref State(device, lane);
            Edge edge = graphEdges[device];
            bool drains = state.Mode == DeviceMode.Shut && !devices[device].StallsWithoutFlow;
            if (devices[device].Review(ref state, Seen(edge.From, lane, drains, supply), Seen(edge.To, lane, drains, supply), tolerance))
            {
                Linearise(device, lane);
                changed = true;
            }
        }

        return changed;
    }

    /// <summary>
    /// The changes that are never undone, and so wait for heads that are a solution: a valve gives way, a pump with
    /// water at both ends restarts, or else the controls act. Returns whether there was any.
    /// </summary>
    [MethodImpl(HotPass)]
    public bool Conclude(int lane, Supply supply)
    {
        for (int device = 0; device < devices.Length; device++)
        {
            ref DeviceState state = ref State(device, lane);
            bool isWet = ((supply.Reached(graphEdges[device].From) & supply.Reached(graphEdges[device].To)) >> lane & 1) != 0;
            if (state.Mode == DeviceMode.Shut && (devices[device].GiveWay(ref state) || (isWet && devices[device].Restart(ref state))))
            {
                Linearise(device, lane);
                return true;
            }
        }

        bool changed = false;
        for (int device = 0; device < devices.Length; device++)
        {
            if (devices[device].Controls.Length > 0 && devices[device].Follow(ref State(device, lane), new LaneHeads(this, lane)))
            {
                Linearise(device, lane);
                changed = true;
            }
        }

        // A control may have opened another way for the flow.
        for (int device = 0; changed && device < devices.Length; device++)
        {
            ref DeviceState state = ref State(device, lane);
            if (state.Mode == DeviceMode.Forced)
            {
                devices[device].Obey(ref state, state.Command);
                Linearise(device, lane);
            }
        }

        return changed;
    }

    /// <summary>The metres by which the PSVs that gave way miss their pressures.</summary>
    public double ForcedMiss(int lane)
    {
        double miss = 0;
        for (int device = 0; device < devices.Length; device++)
        {
            ref DeviceState state = ref State(device, lane);
            if (state.Mode == DeviceMode.Forced && devices[device].ThrottlingRaisesHead)
            {
                miss += devices[device].RegulatedHead(state) - Head(devices[device].RegulatedNode, lane);
            }
        }

        return miss;
    }

    [MethodImpl(Inline)]
    private bool Linearise(int device, int lane)
    {
        int index = device * TLanes.Count + lane;
        ref DeviceState state = ref states[index];
        state.Flow = flows[index];
        bool exact = devices[device].Linearise(ref state);
        losses[index] = state.Loss;
        slopes[index] = state.Slope;
        return exact;
    }

    /// <summary>
    /// Water trapped between shut devices could stand at any head, and which one would depend on the start. It counts as
    /// drained, so that whatever can fill it opens; unless an inflow has driven its head up.
    /// </summary>
    [MethodImpl(Inline)]
    private double Seen(int vertex, int lane, bool drains, Supply supply)
    {
        double head = Head(vertex, lane);
        bool isTrapped = drains && (supply.Reached(vertex) >> lane & 1) == 0 && !plan.Graph.IsFixed(vertex) && head < plan.Datum + HeldFlow.MaxHead / 2;
        return isTrapped ? double.NegativeInfinity : head;
    }

    [MethodImpl(HotPass)]
    public void ReportShut(Supply supply)
    {
        for (int device = 0; device < devices.Length; device++)
        {
            uint shut = 0;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                shut |= State(device, lane).Mode == DeviceMode.Shut ? 1u << lane : 0;
            }

            supply.SetShut(edges[device], shut);
        }
    }

    private readonly struct LaneHeads(DevicePass<TLanes, T> pass, int lane) : INodeHeads
    {
        public double At(int node) => pass.plan.Graph.Supplied[node] ? pass.Head(node, lane) : double.NaN;
    }
}
