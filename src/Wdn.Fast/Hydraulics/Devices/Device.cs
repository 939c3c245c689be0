using Wdn.Fast.Hydraulics.Laws;

namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>What is fixed of a pump, a valve, or the part of a pipe that can close, under one load.</summary>
internal sealed class Device
{
    /// <summary>After this many changes a device is in a cycle. A constant-power pump with nowhere to pump to then rests.</summary>
    public const int ManySwitches = 6;

    /// <summary>EPANET's resistance of an open valve without minor loss.</summary>
    public const double LeastSlope = 1e-6 * Units.Foot / Units.CubicFoot;

    private const double TypicalVelocity = 0.5;

    private readonly double regulatedElevation;

    /// <param name="network">The network.</param>
    /// <param name="link">One of its links.</param>
    /// <param name="controls">The pressure controls that act on that.</param>
    /// <param name="later">Every command that it may get after its first.</param>
    public Device(Network network, Link link, PressureControl[] controls, IEnumerable<LinkCommand> later)
    {
        Link = link;
        Node from = network.Nodes[link.From];
        Node to = network.Nodes[link.To];
        PassesForward = LetsForward(from.IsEmpty || (to.IsFull && network.StopsAtFullTank(link)));
        PassesBack = LetsBack(from.IsFull || to.IsEmpty);
        Controls = controls;
        RegulatedNode = RegulatedNodeOf(link, later);
        regulatedElevation = RegulatedNode < 0 ? 0 : network.Nodes[RegulatedNode].Elevation;
        IsFcv = link.Kind == LinkKind.Fcv;
        StallsWithoutFlow = link.Pump is PumpCurve.ConstantPower;
    }

    public Link Link { get; }

    public bool PassesForward { get; }

    public bool PassesBack { get; }

    /// <summary>The node whose pressure a PRV or PSV holds; -1 for other devices.</summary>
    public int RegulatedNode { get; }

    public PressureControl[] Controls { get; }

    /// <summary>Whether a period or a burst may command it; see <see cref="Network.Operated"/>.</summary>
    public bool IsOperated { get; init; }

    public bool IsFcv { get; }

    public bool StallsWithoutFlow { get; }

    public bool ThrottlingRaisesHead => Link.Kind == LinkKind.Psv;

    /// <summary>Whether heads or flows can change its mode.</summary>
    public bool CanSwitch => !PassesForward || !PassesBack || IsFcv || RegulatedNode >= 0 || Controls.Length > 0 || IsOperated;

    /// <summary>-1 unless the link is a PRV or PSV that has a setting, or that a control can give one.</summary>
    public static int RegulatedNodeOf(Link link, IEnumerable<LinkCommand> later)
    {
        bool isEverSet = link.Command.Setting is not null || later.Any(command => command.Setting is not null);
        return !isEverSet ? -1 : link.Kind == LinkKind.Prv ? link.To : link.Kind == LinkKind.Psv ? link.From : -1;
    }

    /// <param name="tanksForbid">Whether that would draw on an empty tank, or feed a full one.</param>
    public bool LetsForward(bool tanksForbid) => !(tanksForbid && Link.HeedsTanks);

    /// <inheritdoc cref="LetsForward"/>
    public bool LetsBack(bool tanksForbid) => LetsForward(tanksForbid) && Link is { HasCheckValve: false, Kind: not LinkKind.Pump };

    public DeviceMode FirstMode(LinkCommand command) =>
        command.IsClosed ? DeviceMode.Shut : RegulatedNode >= 0 && command.Setting is not null ? DeviceMode.Active : DeviceMode.Open;

    /// <summary>A pump's speed, the head that a PRV or PSV holds above a datum, an FCV's flow or a PBV's loss.</summary>
    public double Setting(LinkCommand command, double datum) =>
        Link.Pump is not null ? command.Setting ?? 1 : (command.Setting ?? 0) + (RegulatedNode < 0 ? 0 : regulatedElevation - datum);

    /// <summary>A valve's loss per square of its flow, when it is open.</summary>
    public double Resistance(LinkCommand command) => (Link.Kind, command.Setting) switch
    {
        (LinkKind.Pipe or LinkKind.Pump, _) => 0,
        (LinkKind.Tcv, double coefficient) => PipeLaw.MinorResistance(coefficient, Link.Diameter),
        (LinkKind.Pcv, double opening) => PositionalResistance(Link, opening),
        _ => PipeLaw.MinorResistance(Link.MinorLoss, Link.Diameter),
    };

    /// <summary>The state before anything is solved. Its tangent is at a typical flow, since the given one may be far off.</summary>
    public DeviceState Cold(double flow)
    {
        LinkCommand command = Link.Command;
        DeviceMode mode = FirstMode(command);
        double typical = Link.Pump is { } pump ? pump.DesignFlow * (command.Setting ?? 1) : TypicalVelocity * Link.Bore.Area;
        return new(command, mode, Switches: 1, flow, mode == DeviceMode.Open ? typical : flow, FirstHeld(mode));
    }

    /// <summary>A pump that starts takes its first tangent at its design flow or above.</summary>
    public double FirstHeld(DeviceMode mode) => mode == DeviceMode.Open && Link.Pump is { } pump ? 2 * pump.DesignFlow : 0;

    private static double PositionalResistance(Link valve, double opening)
    {
        const double Shut = HeldFlow.Stiffness / Units.CubicFoot;
        Point[] curve = valve.Curve;
        int next = 0;
        while (next < curve.Length && curve[next].X < opening)
        {
            next++;
        }

        // Past the curve's last point EPANET heads for (1, 1), though its curves are in percent.
        Point from = next == 0 ? default : curve[next - 1];
        Point to = next == curve.Length ? new(1, 1) : curve[next];
        double percent = curve.Length == 0 || opening >= 100 ? opening : from.Y + (opening - from.X) / (to.X - from.X) * (to.Y - from.Y);
        double capacity = Math.Clamp(percent / 100, 1e-6, 1);
        return opening <= 0 ? Shut : Math.Min(PipeLaw.MinorResistance(valve.MinorLoss, valve.Diameter) / (capacity * capacity), Shut);
    }
}
