using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>Takes all devices through a pass: their laws, the review of their modes, and the controls.</summary>
internal sealed unsafe class DevicePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan;
    private readonly HeadPass<TLanes, T> heads;
    private readonly Supply supply;
    private readonly Aligned<DeviceSlots<TLanes>> memory;
    private readonly DeviceLanes<TLanes, T>[] devices;
    private readonly ModeReview<TLanes, T>?[] reviewOf;

    /// <summary>Those that can change their modes; and of them, those that <see cref="Conclude"/> can change.</summary>
    private readonly ModeReview<TLanes, T>[] reviews, concluding;

    public DevicePass(KernelPlan kernel, StatusFlows<TLanes, T> statuses, HeadPass<TLanes, T> heads, LoopSystem<TLanes, T> system, Supply supply)
    {
        plan = kernel.Plan;
        this.heads = heads;
        this.supply = supply;
        OpenLaw<T>[] laws = kernel.Tables<T>().DeviceLaws;
        memory = new(laws.Length);
        devices = new DeviceLanes<TLanes, T>[laws.Length];
        reviewOf = new ModeReview<TLanes, T>?[laws.Length];
        for (int device = 0; device < laws.Length; device++)
        {
            devices[device] = new(plan, device, laws[device], statuses, memory.Start + device);
            reviewOf[device] = plan.Loads.Any(load => load.Devices[device].CanSwitch) ? new(plan, devices[device], heads, system, supply) : null;
        }

        reviews = [.. reviewOf.OfType<ModeReview<TLanes, T>>()];
        concluding = Array.FindAll(reviews, review => review.Lanes.Device is { RegulatedNode: >= 0 } or { StallsWithoutFlow: true });
    }

    public bool CanSwitch => reviews.Length > 0;

    public DeviceLanes<TLanes, T>[] Devices => devices;

    /// <summary>For a device that can change its mode.</summary>
    public ModeReview<TLanes, T> ReviewOf(int device) => reviewOf[device]!;

    public void SetStart(FlowStart from)
    {
        for (int device = 0; device < devices.Length; device++)
        {
            devices[device].SetStart(from.Load, plan.Loads[from.Load].Devices[device], from.Devices[device]);
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        for (int index = 0; index < devices.Length; index++)
        {
            // Whether a control acts, a valve gives way or a pump stalls depends on the heads without that, so every solve starts so.
            Device device = devices[index].Device;
            DeviceState state = devices[index].Capture(lane);
            bool startsAnew = device.Controls.Length > 0 || state.Mode == DeviceMode.Forced || (device.StallsWithoutFlow && state.Mode == DeviceMode.Shut);
            into.Devices[index] = startsAnew ? device.Cold(state.Flow) : state with { Switches = 0 };
            into.Ends[index] = state;
            into.Flows[devices[index].Edge] = state.Flow;
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(int load)
    {
        foreach (DeviceLanes<TLanes, T> device in devices)
        {
            device.Begin(load);
            supply.SetShut(device.Edge, device.Shut);
        }
    }

    /// <summary>Takes the last step. Returns the lanes in which some device's loss is not yet its law's own.</summary>
    [MethodImpl(HotPass)]
    public uint Advance(uint live)
    {
        uint inexact = 0;
        foreach (DeviceLanes<TLanes, T> device in devices)
        {
            inexact |= device.Advance(live);
        }

        return inexact;
    }

    /// <summary>Finds what is cut off under the present modes.</summary>
    [MethodImpl(HotPass)]
    public void TraceSupply()
    {
        foreach (ModeReview<TLanes, T> review in reviews)
        {
            supply.SetShut(review.Lanes.Edge, review.Lanes.Shut);
        }

        supply.Trace();
    }

    /// <summary>Reviews the modes, and returns the lanes in which any changed.</summary>
    /// <param name="due">Lanes whose heads are current.</param>
    /// <param name="tolerance">How far those heads may be off.</param>
    /// <param name="oneAtATime">Stops at a lane's first change, which breaks cycles in which devices undo each other.</param>
    [MethodImpl(HotPass)]
    public uint Review(uint due, in TLanes tolerance, bool oneAtATime)
    {
        uint changed = 0;
        foreach (ModeReview<TLanes, T> review in reviews)
        {
            changed |= review.Review(oneAtATime ? due & ~changed : due, tolerance);
        }

        return changed;
    }

    /// <summary>In lanes that are solved, one valve gives way or one pump restarts, or else the controls act. Returns where any did.</summary>
    [MethodImpl(HotPass)]
    public uint Conclude(uint solved)
    {
        uint changed = 0;
        foreach (ModeReview<TLanes, T> review in concluding)
        {
            changed |= review.Conclude(solved & ~changed);
        }

        for (uint lanes = plan.HasControls ? solved & ~changed : 0; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            changed |= FollowControls(lane) ? 1u << lane : 0;
        }

        return changed;
    }

    /// <summary>The metres by which the PSVs that gave way miss their pressures.</summary>
    [MethodImpl(HotPass)]
    public TLanes ForcedMiss()
    {
        TLanes miss = default;
        foreach (ModeReview<TLanes, T> review in concluding)
        {
            if (review.Lanes.Forced != 0 && review.Lanes.Device.ThrottlingRaisesHead)
            {
                miss -= TLanes.Select(review.Lanes.Forced, review.Miss, default);
            }
        }

        return miss;
    }

    /// <summary>Each device obeys the last of its controls that act. Returns whether that changed any command.</summary>
    private bool FollowControls(int lane)
    {
        bool changed = false;
        foreach (DeviceLanes<TLanes, T> device in devices)
        {
            LinkCommand command = device.Command(lane);
            foreach (PressureControl control in device.Device.Controls)
            {
                bool acts = plan.Graph.Supplied[control.Node] && control.ActsAt(LaneMath<TLanes, T>.Lane(heads.HeadAt(control.Node), lane) + plan.Datum);
                command = acts ? control.Command : command;
            }

            if (command != device.Command(lane) && (device.OutOfService >> lane & 1) == 0)
            {
                device.Obey(lane, command);
                changed = true;
            }
        }

        // A control may have opened another way for the flow.
        foreach (DeviceLanes<TLanes, T> device in devices)
        {
            if (changed && (device.Forced >> lane & 1) != 0)
            {
                device.Obey(lane, device.Command(lane));
            }
        }

        return changed;
    }
}
