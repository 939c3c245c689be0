using System.Runtime.CompilerServices;
using Wdn.Fast.Networks;

namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>A pump, a valve, an emitter, or the part of a pipe that can close: its law, and when it changes mode.</summary>
internal sealed class Device
{
    private const double FlowTolerance = 1e-9;
    private const double TypicalPressure = 30;
    private const double TypicalVelocity = 0.5;

    /// <summary>EPANET restarts a stalled constant-power pump once 100 ft of head leaks its least flow through it.</summary>
    private const double RestartHead = 100 * Units.Foot;

    /// <summary>After this many changes a device is in a cycle. A constant-power pump with nowhere to pump to then rests.</summary>
    public const int ManySwitches = 6;

    private readonly Link? link;
    private readonly double emitter;
    private readonly double emitterExponent;
    private readonly double regulatedElevation;
    private readonly bool passesForward;
    private readonly bool passesBack;

    /// <summary>The emitter at a node.</summary>
    public Device(Network network, Node node)
    {
        emitter = node.Emitter;
        emitterExponent = network.EmitterExponent;
        passesForward = true;
        passesBack = network.EmittersTakeBackflow;
    }

    /// <summary>A link, with the pressure controls that act on it.</summary>
    public Device(Network network, Link link, PressureControl[] controls)
    {
        this.link = link;
        Node from = network.Nodes[link.From];
        Node to = network.Nodes[link.To];
        passesForward = !(link.HeedsTanks && (from.IsEmpty || to.IsFull));
        passesBack = !(link.HeedsTanks && (from.IsFull || to.IsEmpty)) && !link.HasCheckValve && link.Kind != LinkKind.Pump;
        Controls = controls;
        bool everSet = link.Command.Setting is not null || Controls.Any(control => control.Command.Setting is not null);
        RegulatedNode = !everSet ? -1 : link.Kind == LinkKind.Prv ? link.To : link.Kind == LinkKind.Psv ? link.From : -1;
        regulatedElevation = RegulatedNode < 0 ? 0 : network.Nodes[RegulatedNode].Elevation;
    }

    /// <summary>The node whose pressure a PRV or PSV holds; -1 for other devices.</summary>
    public int RegulatedNode { get; } = -1;

    public PressureControl[] Controls { get; } = [];

    public bool StallsWithoutFlow => link?.Pump is PumpCurve.ConstantPower;

    public bool ThrottlingRaisesHead => link?.Kind == LinkKind.Psv;

    public bool IsRegulating(in DeviceState state) => state.Mode == DeviceMode.Active && RegulatedNode >= 0;

    public double RegulatedHead(in DeviceState state) => regulatedElevation + state.Command.Setting!.Value;

    /// <summary>The state before anything is solved: linearised at a typical flow, since the given one may be far off.</summary>
    public DeviceState Cold(double flow)
    {
        var state = new DeviceState();
        Obey(ref state, link?.Command ?? LinkCommand.Open);
        state.Flow = state.Mode != DeviceMode.Open ? flow
            : link is null ? emitter * Math.Pow(TypicalPressure, emitterExponent)
            : link.Pump is { } pump ? pump.DesignFlow * Speed(state)
            : TypicalVelocity * link.Bore.Area;
        Linearise(ref state);
        state.Loss += state.Slope * (flow - state.Flow);
        state.Flow = flow;
        return state;
    }

    /// <summary>Sets the loss and slope at the state's flow. Returns false if they are not yet the law's own.</summary>
    [MethodImpl(HotPass)]
    public bool Linearise(ref DeviceState state)
    {
        if (IsRegulating(state))
        {
            state.Loss = state.Held + DeviceLaws.LeastSlope * state.Flow;
            state.Slope = DeviceLaws.LeastSlope;
            return true;
        }

        if (state.Mode is DeviceMode.Shut or DeviceMode.Active)
        {
            double wanted = state.Mode == DeviceMode.Active ? state.Command.Setting!.Value : 0;
            double stiffness = HeldFlow.StiffnessAt(wanted);
            double push = stiffness * (state.Flow - wanted);
            state.Held = state.IsNew ? 0 : Math.Clamp(state.Held + push, -HeldFlow.MaxHead, HeldFlow.MaxHead);
            state.IsNew = false;
            state.Loss = state.Held + push;
            state.Slope = stiffness;
            return true;
        }

        // A constant-power pump's gain has a pole at zero flow, which is approached by halves and never crossed.
        double at = link?.Pump is PumpCurve.ConstantPower ? state.Held = Math.Max(state.Flow, state.Held / 2) : state.Flow;
        (double loss, double slope) = link switch
        {
            null => DeviceLaws.Emitter(emitter, emitterExponent, at),
            { Pump: { } pump } => DeviceLaws.Pump(pump, Speed(state), at),
            { Kind: LinkKind.Pipe } => (0, 0),
            _ => DeviceLaws.Valve(link, state.Command.Setting, at),
        };
        state.Loss = loss + slope * (state.Flow - at);
        state.Slope = Math.Max(slope, DeviceLaws.LeastSlope);
        if (link?.Pump is PumpCurve.ConstantPower && slope > HeldFlow.Stiffness)
        {
            Enter(ref state, DeviceMode.Shut);
            return false;
        }

        return at == state.Flow;
    }

    /// <summary>Changes the mode if the heads at both ends and the flow call for it. Returns whether it did.</summary>
    [MethodImpl(HotPass)]
    public bool Review(ref DeviceState state, double upstream, double downstream, double tolerance)
    {
        DeviceMode mode = state.Command.IsClosed || !(passesForward || passesBack) ? DeviceMode.Shut
            : RegulatedNode >= 0 && state.Command.Setting is not null ? RegulatorMode(state, upstream, downstream, tolerance)
            : OneWayMode(state, upstream - downstream, tolerance);
        if (mode == state.Mode)
        {
            return false;
        }

        Enter(ref state, mode);
        return true;
    }

    /// <summary>Opens a PRV or PSV that is shut, but through which nodes with no other way still draw water. Returns whether it did.</summary>
    public bool GiveWay(ref DeviceState state)
    {
        bool isPulledOpen = RegulatedNode >= 0 && passesForward && state is { Mode: DeviceMode.Shut, Command.Setting: not null, Flow: > FlowTolerance };
        if (isPulledOpen)
        {
            Enter(ref state, DeviceMode.Forced);
        }

        return isPulledOpen;
    }

    /// <summary>Gives a constant-power pump that stalled on the way to a solution a second start. Returns whether it did.</summary>
    public bool Restart(ref DeviceState state)
    {
        bool restarts = StallsWithoutFlow && passesForward && state is { Mode: DeviceMode.Shut, Command.IsClosed: false, Switches: < ManySwitches - 2 };
        if (restarts)
        {
            Enter(ref state, DeviceMode.Open);
        }

        return restarts;
    }

    /// <summary>Obeys the last of the controls that act. Returns whether that changed its command.</summary>
    public bool Follow<THeads>(ref DeviceState state, THeads heads)
        where THeads : struct, INodeHeads
    {
        LinkCommand command = state.Command;
        foreach (PressureControl control in Controls)
        {
            command = control.ActsAt(heads.At(control.Node)) ? control.Command : command;
        }

        bool changes = command != state.Command;
        if (changes)
        {
            Obey(ref state, command);
        }

        return changes;
    }

    public void Obey(ref DeviceState state, LinkCommand command)
    {
        state.Command = command;
        Enter(ref state, command.IsClosed ? DeviceMode.Shut : RegulatedNode >= 0 && command.Setting is not null ? DeviceMode.Active : DeviceMode.Open);
    }

    private static double Speed(in DeviceState state) => state.Command.Setting ?? 1;

    private void Enter(ref DeviceState state, DeviceMode mode)
    {
        state.Mode = mode;
        state.IsNew = true;
        state.Switches = byte.CreateSaturating(state.Switches + 1);
        state.Held = mode == DeviceMode.Open && link?.Pump is { } pump ? 2 * pump.DesignFlow : 0;
    }

    private DeviceMode OneWayMode(in DeviceState state, double drop, double tolerance)
    {
        // What pushes water forward: the fall in head, and the most that a pump can lift.
        double push = link?.Pump switch
        {
            PumpCurve.ConstantPower when state.Mode != DeviceMode.Shut => 1,
            PumpCurve.ConstantPower => state.Switches < ManySwitches ? drop - RestartHead : 0,
            { } pump => drop + pump.MaxHead * Speed(state) * Speed(state),
            null => drop,
        };
        if (state.Mode == DeviceMode.Shut)
        {
            return (passesForward && push > tolerance) || (passesBack && push < -tolerance) ? DeviceMode.Open : DeviceMode.Shut;
        }

        if ((!passesForward && state.Flow > FlowTolerance) || (!passesBack && state.Flow < -FlowTolerance) || (link?.Pump is not null && push < -tolerance))
        {
            return DeviceMode.Shut;
        }

        return link?.Kind != LinkKind.Fcv || state.Command.Setting is not double limit ? DeviceMode.Open
            : state.Mode == DeviceMode.Open ? (state.Flow > limit + FlowTolerance ? DeviceMode.Active : DeviceMode.Open)
            : drop < DeviceLaws.Valve(link, null, limit).Loss - tolerance ? DeviceMode.Open
            : DeviceMode.Active;
    }

    private DeviceMode RegulatorMode(in DeviceState state, double upstream, double downstream, double tolerance)
    {
        // How far the regulated side, and the other, are on the side of the setting that calls for throttling.
        double setting = RegulatedHead(state);
        (double excess, double otherExcess) = link!.Kind == LinkKind.Prv ? (downstream - setting, upstream - setting) : (setting - upstream, setting - downstream);
        return state.Mode switch
        {
            // Throttling may have failed to move the pressure, as round a pump's bypass, so a valve that keeps switching tries open first.
            DeviceMode.Shut when upstream > downstream + tolerance && excess < -tolerance =>
                otherExcess > 0 && state.Switches < ManySwitches ? DeviceMode.Active : DeviceMode.Open,
            DeviceMode.Shut => DeviceMode.Shut,
            _ when state.Flow < -FlowTolerance => DeviceMode.Shut,
            DeviceMode.Forced => excess > tolerance ? DeviceMode.Forced : DeviceMode.Open,
            DeviceMode.Open => excess > tolerance ? DeviceMode.Active : DeviceMode.Open,
            _ when Math.Abs(state.Held) >= HeldFlow.MaxHead => state.Held > 0 ? DeviceMode.Shut : DeviceMode.Open,
            _ => upstream - downstream < DeviceLaws.Valve(link, null, state.Flow).Loss - tolerance ? DeviceMode.Open : DeviceMode.Active,
        };
    }
}
