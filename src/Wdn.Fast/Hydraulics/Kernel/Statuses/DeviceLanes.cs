using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>What a device's command and mode come to in every lane.</summary>
internal struct DeviceSlots<TLanes>
{
    /// <summary>See <see cref="Device.Setting"/>.</summary>
    public TLanes Setting;

    /// <summary>See <see cref="Device.Resistance"/>.</summary>
    public TLanes Resistance;

    /// <summary>The flow that an active FCV holds, and else zero.</summary>
    public TLanes Wanted;
}

/// <summary>
/// One device in every lane: its state, and the tangent to its law.
/// <para>
/// The lanes may have the device in different modes, so each mode is a set of lanes, with a bit for each. An open device has
/// its own law of loss. One that is shut, or an FCV that is active, holds its flow under a very stiff law. An active PRV or
/// PSV has whatever loss the regulators' system gives it. All three come to a loss and a slope, which is all that the loop
/// system sees.
/// </para>
/// </summary>
internal sealed unsafe class DeviceLanes<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StatusFlows<TLanes, T> statuses;
    private readonly int index;
    private readonly double datum;
    private readonly T slopeScale;
    private readonly T softStiffness;
    private readonly TLanes* series;
    private readonly Start[] starts;
    private readonly Start[] controlled;
    private Start start;
    private LaneCounts counts;

    /// <param name="plan">The plan.</param>
    /// <param name="device">Its index among the devices.</param>
    /// <param name="law">Its law when open.</param>
    /// <param name="statuses">The lanes' memory.</param>
    /// <param name="own">More of it, which the caller keeps.</param>
    public DeviceLanes(HydraulicPlan plan, int device, OpenLaw<T> law, StatusFlows<TLanes, T> statuses, DeviceSlots<TLanes>* own)
    {
        this.statuses = statuses;
        index = plan.Loops.OptionalPipes.Length + device;
        datum = plan.Datum;
        slopeScale = T.CreateTruncating(1 / plan.Law.Exponent);
        softStiffness = T.CreateTruncating(HeldFlow.SoftStiffness<T>(statuses.LoopsThrough(index)));
        series = statuses.SeriesOf(index);
        starts = new Start[plan.Loads.Length];
        controlled = plan.Loads.Any(load => load.Devices[device] is { Controls.Length: > 0 } or { IsOperated: true }) ? new Start[TLanes.Count] : [];
        start = new(plan.Loads[0].Devices[device], default, default, default);
        Edge = plan.Loops.DeviceEdges[device];
        Law = law;
        Slots = statuses.SlotsOf(index);
        Loss = statuses.LossOf(index);
        Own = own;
    }

    /// <summary>Under the present load.</summary>
    public Device Device => start.Device;

    public int Edge { get; }

    public OpenLaw<T> Law { get; }

    public StatusSlots<TLanes>* Slots { get; }

    public DeviceSlots<TLanes>* Own { get; }

    public TLanes* Loss { get; }

    public uint Shut { get; private set; }

    public uint Active { get; set; }

    public uint Forced { get; private set; }

    /// <summary>The lanes in which it is told to close.</summary>
    public uint Closed { get; private set; }

    /// <summary>The lanes in which it has burst, so that no control opens it.</summary>
    public uint OutOfService { get; private set; }

    public uint HasSetting { get; private set; }

    /// <summary>The lanes in which water may pass forward, and those in which it may pass back.</summary>
    public uint Forward { get; private set; }

    public uint Back { get; private set; }

    public TLanes Flow
    {
        [MethodImpl(Inline)]
        get => Slots->Flow + Own->Wanted;
    }

    private static uint All => LaneMath<TLanes, T>.AllLanes;

    /// <summary>Those of some lanes in which its mode or command has changed at least so often.</summary>
    public uint SwitchedOften(uint lanes, int times)
    {
        uint often = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            often |= counts[lane] >= times ? 1u << lane : 0;
        }

        return often;
    }

    public LinkCommand Command(int lane) => (controlled.Length > 0 ? controlled[lane] : start).State.Command;

    public void SetStart(int load, Device device, DeviceState state) => starts[load] = StartOf(device, state);

    public DeviceState Capture(int lane)
    {
        uint bit = 1u << lane;
        DeviceMode mode = (Shut & bit) != 0 ? DeviceMode.Shut : (Active & bit) != 0 ? DeviceMode.Active : (Forced & bit) != 0 ? DeviceMode.Forced : DeviceMode.Open;
        double flow = LaneMath<TLanes, T>.Lane(&Slots->Flow, lane) + LaneMath<TLanes, T>.Lane(&Own->Wanted, lane);
        return new(Command(lane), mode, counts[lane], flow, flow, LaneMath<TLanes, T>.Lane(&Slots->Held, lane));
    }

    [MethodImpl(HotPass)]
    public void Begin(int load)
    {
        start = starts[load];
        ref readonly DeviceState state = ref start.State;
        for (int lane = 0; lane < controlled.Length; lane++)
        {
            controlled[lane] = start;
        }

        Unsafe.InitBlock(ref counts[0], state.Switches, LaneCounts.Length);
        Shut = state.Mode == DeviceMode.Shut ? All : 0;
        Active = state.Mode == DeviceMode.Active ? All : 0;
        Forced = 0;
        OutOfService = 0;
        Forward = Device.PassesForward ? All : 0;
        Back = Device.PassesBack ? All : 0;
        Closed = state.Command.IsClosed ? All : 0;
        HasSetting = state.Command.Setting is null ? 0 : All;

        double wanted = Active != 0 && Device.IsFcv ? state.Command.Setting.GetValueOrDefault() : 0;
        Own->Setting = TLanes.Broadcast(start.Setting);
        Own->Resistance = TLanes.Broadcast(start.Resistance);
        Own->Wanted = LaneMath<TLanes, T>.Of(wanted);
        Slots->Held = LaneMath<TLanes, T>.Of(state.Held);
        Slots->Flow = LaneMath<TLanes, T>.Of(state.TangentAt - wanted);
        Linearise(All, hasStepped: false);

        // The first step takes slopes as they are, and not divided by the law's exponent.
        Slots->Flow = LaneMath<TLanes, T>.Of(state.Flow - wanted);
        series[1] /= TLanes.Broadcast(slopeScale);
        *Loss = series[0] = TLanes.MultiplyAdd(series[1], LaneMath<TLanes, T>.Of(state.Flow - state.TangentAt), series[0]);
    }

    /// <summary>Starts another solve from the last. A valve that gave way and a pump that stalled get a fresh try.</summary>
    [MethodImpl(HotPass)]
    public void Resume()
    {
        Enter(Forced, DeviceMode.Active);
        uint stalled = Device.StallsWithoutFlow ? Shut & ~Closed & Forward : 0;
        if (stalled != 0)
        {
            Slots->Flow = TLanes.Select(stalled, Own->Setting * LaneMath<TLanes, T>.Of(Device.Link.Pump!.DesignFlow), Slots->Flow);
            Enter(stalled, DeviceMode.Open);
        }

        counts = default;
        Linearise(All, hasStepped: false);
    }

    /// <summary>Between two solves, when a tank at one of its ends reaches or leaves a limit.</summary>
    public void SetWays(int lane, bool forward, bool back)
    {
        uint bit = 1u << lane;
        Forward = forward ? Forward | bit : Forward & ~bit;
        Back = back ? Back | bit : Back & ~bit;
    }

    /// <summary>Between two solves, whose flows are then made to balance again. So it can start near the flow that it will have.</summary>
    public void Order(int lane, LinkCommand command)
    {
        uint bit = 1u << lane;
        if (command.IsClosed || (Shut & bit) != 0)
        {
            double flow = command.IsClosed ? 0 : Device.Link.Pump?.DesignFlow * (command.Setting ?? 1) ?? 0;
            Slots->Flow = TLanes.Select(bit, LaneMath<TLanes, T>.Of(flow) - Own->Wanted, Slots->Flow);
        }

        Obey(lane, command);
    }

    /// <summary>Before a solve, closes it for the whole of that solve.</summary>
    public void TakeOutOfService(int lane)
    {
        if ((OutOfService >> lane & 1) == 0)
        {
            OutOfService |= 1u << lane;
            Obey(lane, LinkCommand.Closed);
        }
    }

    /// <summary>Takes the last step. Returns the lanes in which its loss is not yet its law's own.</summary>
    [MethodImpl(Inline)]
    public uint Advance(uint live)
    {
        Slots->Flow += series[0];
        return Linearise(live, hasStepped: true);
    }

    /// <summary>Changes the mode in some lanes, and takes the new law's tangent there.</summary>
    [MethodImpl(HotPass)]
    public void Enter(uint lanes, DeviceMode mode)
    {
        if (lanes == 0)
        {
            return;
        }

        Shut = mode == DeviceMode.Shut ? Shut | lanes : Shut & ~lanes;
        Active = mode == DeviceMode.Active ? Active | lanes : Active & ~lanes;
        Forced = mode == DeviceMode.Forced ? Forced | lanes : Forced & ~lanes;
        Slots->Held = TLanes.Select(lanes, LaneMath<TLanes, T>.Of(Device.FirstHeld(mode)), Slots->Held);
        if (Device.IsFcv)
        {
            TLanes wanted = mode == DeviceMode.Active ? Own->Setting : default;
            Slots->Flow = TLanes.Select(lanes, Slots->Flow + (Own->Wanted - wanted), Slots->Flow);
            Own->Wanted = TLanes.Select(lanes, wanted, Own->Wanted);
        }

        for (uint left = lanes; left != 0; left &= left - 1)
        {
            ref byte count = ref counts[BitOperations.TrailingZeroCount(left)];
            count = (byte)Math.Min(count + 1, byte.MaxValue);
        }

        Linearise(lanes, hasStepped: false);
    }

    public void Obey(int lane, LinkCommand command)
    {
        uint bit = 1u << lane;
        Start told = StartOf(Device, new() { Command = command });
        if (controlled.Length > 0)
        {
            controlled[lane] = told;
        }

        Closed = command.IsClosed ? Closed | bit : Closed & ~bit;
        HasSetting = command.Setting is null ? HasSetting & ~bit : HasSetting | bit;
        Own->Setting = TLanes.Select(bit, TLanes.Broadcast(told.Setting), Own->Setting);
        Own->Resistance = TLanes.Select(bit, TLanes.Broadcast(told.Resistance), Own->Resistance);
        Enter(bit, Device.FirstMode(command));
    }

    private Start StartOf(Device device, DeviceState state) =>
        new(device, state, T.CreateTruncating(device.Setting(state.Command, datum)), T.CreateTruncating(device.Resistance(state.Command)));

    /// <summary>Sets the loss and slope of some lanes at their flows. Returns those in which they are not yet the law's own.</summary>
    [MethodImpl(HotPass)]
    private uint Linearise(uint lanes, bool hasStepped)
    {
        Device device = Device;
        uint regulating = device.RegulatedNode >= 0 ? Active & lanes : 0;
        uint holding = (Shut | Active) & ~regulating & lanes;
        uint open = lanes & ~regulating & ~holding;
        uint inexact = 0, stalled = 0;
        TLanes flow = Slots->Flow, loss = *Loss, slope = series[1];
        TLanes least = LaneMath<TLanes, T>.Of(Device.LeastSlope), scale = TLanes.Broadcast(slopeScale);
        if (open != 0)
        {
            // A constant-power pump's gain has a pole at zero flow, which is approached by halves and never crossed.
            TLanes at = device.StallsWithoutFlow ? TLanes.Max(flow, Slots->Held * LaneMath<TLanes, T>.Of(0.5)) : flow;
            TLanes own = Law.Loss(at, Own->Setting, Own->Resistance, out TLanes gradient);
            if (device.StallsWithoutFlow)
            {
                Slots->Held = TLanes.Select(open, at, Slots->Held);
                own = TLanes.MultiplyAdd(gradient, flow - at, own);
                inexact = open & TLanes.WhereLess(flow, at);
                stalled = open & TLanes.WhereLess(LaneMath<TLanes, T>.Of(HeldFlow.Stiffness), gradient);
            }

            loss = TLanes.Select(open, own, loss);
            slope = TLanes.Select(open, TLanes.Max(gradient, least) * scale, slope);
        }

        if (regulating != 0)
        {
            loss = TLanes.Select(regulating, TLanes.MultiplyAdd(least, flow, Slots->Held), loss);
            slope = TLanes.Select(regulating, least * scale, slope);
        }

        Slots->Push = hasStepped ? default : TLanes.Select(lanes, default, Slots->Push);
        if (holding != 0)
        {
            HeldTangent<TLanes, T> tangent = Hold(holding, hasStepped);
            loss = TLanes.Select(holding, tangent.Loss, loss);
            slope = TLanes.Select(holding, tangent.Slope * scale, slope);
        }

        *Loss = loss;
        series[0] = loss;
        series[1] = slope;
        if (hasStepped)
        {
            statuses.Sums->SquaredLosses = StatusFlows<TLanes, T>.AddSquaredLoss(loss, statuses.Sums->SquaredLosses);
        }

        if (stalled != 0)
        {
            Enter(stalled, DeviceMode.Shut);
        }

        return inexact | stalled;
    }

    [MethodImpl(Inline)]
    private HeldTangent<TLanes, T> Hold(uint lanes, bool hasStepped)
    {
        TLanes stiff = LaneMath<TLanes, T>.Of(HeldFlow.Stiffness);
        if (Device.IsFcv)
        {
            stiff /= TLanes.Max(TLanes.Abs(Own->Wanted) * LaneMath<TLanes, T>.Of(1 / HeldFlow.LargestExactFlow), LaneMath<TLanes, T>.Of(1));
        }

        var tangent = new HeldTangent<TLanes, T>(Slots->Flow, Slots->Held, TLanes.Min(TLanes.Broadcast(softStiffness), stiff), stiff, hasStepped);
        if (hasStepped)
        {
            TLanes leak = TLanes.Select(lanes, tangent.Leak, default);
            Slots->Held = TLanes.Select(lanes, tangent.Held, Slots->Held);
            Slots->Push = tangent.Slope * leak;
            statuses.Sums->SquaredLeaks = TLanes.MultiplyAdd(leak, leak, statuses.Sums->SquaredLeaks);
            statuses.NotePush(index);
        }

        return tangent;
    }

    /// <summary>A state, with what its command comes to.</summary>
    private record struct Start(Device Device, DeviceState State, T Setting, T Resistance)
    {
        public DeviceState State = State;
    }
}

/// <summary>A count for each lane of the widest register.</summary>
[InlineArray(Length)]
internal struct LaneCounts
{
    public const int Length = 16;

    private byte first;
}
