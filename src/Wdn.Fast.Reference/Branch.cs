namespace Wdn.Fast.Reference;

internal enum BranchStatus
{
    Open,
    Closed,
    Active,
}

/// <summary>A link or an outlet during a solve. An outlet leads to a node of its own, fixed at ground level, and is active while it meets its demand.</summary>
internal sealed class Branch(Physics physics, Link? link, int from, int to, Outlet? outlet = null)
{
    private const double ClosedResistance = 1e8 / (0.3048 * 0.3048);
    private const double LargestHeldHead = 1e4;
    private const int MostStalls = 3;
    private const double HeadTolerance = 1e-7;
    private const double RivalTolerance = 1e-4;
    private const double FlowTolerance = 1e-9;
    private const double OutletTolerance = 1e-13;

    private Bore bore;
    private double resistance;
    private int stalls;

    public Link? Link => link;

    public int From => from;

    public int To => to;

    public LinkCommand Command { get; private set; }

    public BranchStatus Status { get; private set; }

    /// <summary>Whether a PRV or PSV is open only because its flow has no other way.</summary>
    public bool IsForced { get; private set; }

    public double Flow { get; private set; }

    /// <summary>The flow at the present heads, to first order, and how it grows with the drop in head.</summary>
    public (double Flow, double Conductance) Linear { get; private set; }

    /// <summary>The node that an active PRV or PSV holds; -1 otherwise.</summary>
    public int HeldNode => Status != BranchStatus.Active || link is null ? -1 : link.Kind == LinkKind.Prv ? to : link.Kind == LinkKind.Psv ? from : -1;

    public double HeldHead => physics.Network.Nodes[link!.Kind == LinkKind.Prv ? to : from].Elevation + Command.Setting!.Value;

    private bool Regulates => link?.Kind is LinkKind.Prv or LinkKind.Psv && Command.Setting is not null;

    private bool TanksAllowForward => !physics.Network.Nodes[from].IsEmpty && !(physics.Network.Nodes[to].IsFull && physics.Network.StopsAtFullTank(link!));

    private bool IsAbsent => link?.Kind == LinkKind.Pipe && bore.IsAbsent;

    public void Start(Bore next)
    {
        if (link?.Kind == LinkKind.Pipe && next != bore)
        {
            resistance = HeadLoss.Resistance(physics, link, next);
        }

        bore = next;
        stalls = 0;
        Obey(link?.Command ?? LinkCommand.Open);
    }

    /// <summary>For another solve from the last: a valve that gave way, a pump that stalled, and a demand that fell short try again.</summary>
    public void Resume()
    {
        if (IsForced || stalls > 0 || outlet?.Most() < double.PositiveInfinity)
        {
            stalls = 0;
            Obey(Command);
        }
    }

    public void Obey(LinkCommand command)
    {
        Command = command;
        Enter(command.IsClosed || IsAbsent ? BranchStatus.Closed : Regulates || outlet?.Most() < double.PositiveInfinity ? BranchStatus.Active : BranchStatus.Open);
    }

    /// <summary>Returns how far the drop in head is from the loss at the present flow.</summary>
    public double Linearise(double drop)
    {
        if (Status != BranchStatus.Open)
        {
            // A closed link leaks only when nodes behind it have no other supply, which sends their heads far down.
            double leak = (drop - Math.Clamp(drop, -LargestHeldHead, LargestHeldHead)) / ClosedResistance;
            Flow = HeldNode >= 0 ? Flow : leak + (Status == BranchStatus.Active ? outlet?.Most() ?? Command.Setting!.Value : 0);
            Linear = (Flow, 1 / ClosedResistance);
            return 0;
        }

        (double loss, double slope) = link switch
        {
            null => outlet!.Law(Flow),
            { Kind: LinkKind.Pipe } => HeadLoss.Pipe(physics, link, bore, resistance, Flow),
            { Pump: { } pump } => HeadLoss.Pump(pump, Command.Setting ?? 1, Flow),
            _ => HeadLoss.Valve(link, Command.Setting, Flow),
        };
        if (link?.Pump is PumpCurve.ConstantPower && slope > ClosedResistance)
        {
            stalls++;
            Enter(BranchStatus.Closed);
            return Linearise(drop) + 1;
        }

        double conductance = 1 / Math.Max(slope, 1e-6);
        Linear = (Flow + (drop - loss) * conductance, conductance);
        return Math.Abs(drop - loss);
    }

    /// <param name="changeOfDrop">What Newton's step does to the drop in head.</param>
    /// <param name="heldBack">The part of that step that is not taken.</param>
    public void Update(double changeOfDrop, double heldBack)
    {
        double flow = Linear.Flow + Linear.Conductance * changeOfDrop;
        flow -= heldBack * (flow - Flow);
        Flow = link?.Pump is PumpCurve.ConstantPower && Status == BranchStatus.Open ? Math.Max(flow, Flow / 2) : flow;
    }

    /// <summary>Passes on what the held node has too much of.</summary>
    public void Balance(double surplus) => Flow += HeldNode == from ? surplus : -surplus;

    /// <summary>Returns whether the status changed.</summary>
    public bool CheckStatus(double upstream, double downstream)
    {
        BranchStatus status = Command.IsClosed || IsAbsent ? BranchStatus.Closed
            : outlet is not null ? OutletStatus(outlet, upstream - downstream)
            : Regulates ? RegulatorStatus(upstream, downstream)
            : PlainStatus(link!, upstream - downstream);
        bool changed = status != Status;
        if (changed)
        {
            Enter(status);
        }

        return changed;
    }

    /// <summary>Opens a closed PRV or PSV that still leaks forward. Returns whether it did.</summary>
    public bool GiveWay()
    {
        bool leaks = Regulates && Status == BranchStatus.Closed && Flow > FlowTolerance && TanksAllowForward;
        if (leaks)
        {
            Enter(BranchStatus.Open);
            IsForced = true;
        }

        return leaks;
    }

    /// <summary>Gives a constant-power pump that has stalled once a second start. Returns whether it did.</summary>
    public bool Restart()
    {
        bool restarts = stalls == 1 && Status == BranchStatus.Closed && !Command.IsClosed && TanksAllowForward;
        if (restarts)
        {
            stalls++;
            Enter(BranchStatus.Open);
        }

        return restarts;
    }

    private void Enter(BranchStatus status)
    {
        IsForced = false;
        Status = status;
        Flow = status == BranchStatus.Closed ? 0
            : link is null ? outlet!.Typical()
            : link.Pump?.DesignFlow * (Command.Setting ?? 1) ?? 0.25 * bore.Diameter * bore.Diameter;
    }

    private BranchStatus OutletStatus(Outlet outlet, double pressure) => Status switch
    {
        BranchStatus.Closed => pressure > outlet.Pressures.Least + HeadTolerance ? BranchStatus.Open : Status,
        BranchStatus.Active => pressure < outlet.Pressures.Full - HeadTolerance && outlet.Most() > 0 ? BranchStatus.Open : Status,
        _ => Flow > outlet.Most() + OutletTolerance ? BranchStatus.Active : Flow < -OutletTolerance && !outlet.TakesBackflow ? BranchStatus.Closed : Status,
    };

    private BranchStatus PlainStatus(Link link, double drop)
    {
        IReadOnlyList<Node> nodes = physics.Network.Nodes;
        bool forward = !link.HeedsTanks || TanksAllowForward;
        bool backward = !((link.HeedsTanks && (nodes[to].IsEmpty || nodes[from].IsFull)) || link.HasCheckValve || link.Pump is not null);
        double speed = Command.Setting ?? 1;
        double drive = link.Pump is PumpCurve.ConstantPower ? (Status != BranchStatus.Closed ? 1 : stalls < MostStalls ? drop - 30.48 : 0)
            : drop + (link.Pump?.MaxHead * speed * speed ?? 0);
        bool closed = Status == BranchStatus.Closed
            ? !(forward && drive > HeadTolerance) && !(backward && drive < -HeadTolerance)
            : (!forward && (Flow > FlowTolerance || !backward)) || (!backward && Flow < -FlowTolerance) || (link.Pump is not null && drive < -HeadTolerance);
        if (closed || link.Kind != LinkKind.Fcv || Command.Setting is not double limit)
        {
            return closed ? BranchStatus.Closed : BranchStatus.Open;
        }

        bool throttles = Status == BranchStatus.Active ? drop >= HeadLoss.Valve(link, null, limit).Loss - HeadTolerance : Flow > limit + FlowTolerance;
        return throttles ? BranchStatus.Active : BranchStatus.Open;
    }

    private BranchStatus RegulatorStatus(double upstream, double downstream)
    {
        bool reduces = link!.Kind == LinkKind.Prv;
        if (Status == BranchStatus.Closed)
        {
            bool opens = upstream > downstream + HeadTolerance && (reduces ? downstream < HeldHead - HeadTolerance : upstream > HeldHead + HeadTolerance);
            return !opens ? BranchStatus.Closed : (reduces ? upstream > HeldHead : downstream < HeldHead) ? BranchStatus.Active : BranchStatus.Open;
        }

        if (Flow < -FlowTolerance || (Status == BranchStatus.Active && upstream - downstream > LargestHeldHead))
        {
            return BranchStatus.Closed;
        }

        double excess = reduces ? downstream - HeldHead : HeldHead - upstream;
        if (IsForced)
        {
            IsForced = excess > HeadTolerance;
            return BranchStatus.Open;
        }

        // Only another valve that holds the same node can keep it from this one's setting.
        if (Status == BranchStatus.Active && Math.Abs(excess) > RivalTolerance)
        {
            return excess > 0 ? BranchStatus.Closed : BranchStatus.Open;
        }

        bool throttles = Status == BranchStatus.Active ? upstream - downstream >= HeadLoss.Valve(link, null, Flow).Loss - HeadTolerance : excess > HeadTolerance;
        return throttles ? BranchStatus.Active : BranchStatus.Open;
    }
}
