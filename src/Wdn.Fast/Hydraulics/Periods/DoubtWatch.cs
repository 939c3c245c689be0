namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Looks at each solve of one design's period for a state that EPANET does not settle, or settles by chance.</summary>
internal sealed class DoubtWatch(Network network, TankLevels tanks, LinkStates links, IOperatedNetwork operated)
{
    private readonly PressureControl[] controls = [.. network.Controls];
    private readonly (int Index, Link Pump)[] pumpsAtTanks = AtTanks(network, tanks, LinkKind.Pump);
    private readonly (int Index, Link Valve)[] valvesAtTanks = [.. AtTanks(network, tanks, LinkKind.Pbv), .. AtTanks(network, tanks, LinkKind.Gpv)];
    private readonly int[] flowControls = [.. Enumerable.Range(0, network.Links.Count).Where(link => network.PressureDemand is not null && network.Links[link].Kind == LinkKind.Fcv)];

    /// <summary>Only with outlets: the links that a control on a pressure may open, each with whether it was told to close before the last solve.</summary>
    private readonly (int Link, bool WasClosed)[] reopened =
        [.. network.Controls.Where(control => !control.Command.IsClosed && (network.PressureDemand is not null || network.Leaks)).Select(control => (control.Link, false)).Distinct()];

    private PresentReach? reach;

    /// <summary>Most networks have nothing that could be in doubt.</summary>
    public bool MayFind => (pumpsAtTanks.Length | valvesAtTanks.Length | flowControls.Length | controls.Length) != 0;

    [MethodImpl(Inline)]
    public void BeforeSolve(bool isFirst)
    {
        foreach (ref (int Link, bool WasClosed) each in reopened.AsSpan())
        {
            each.WasClosed = (isFirst ? network.Links[each.Link].Command : operated.Command(each.Link)).IsClosed;
        }
    }

    [MethodImpl(HotPass)]
    public Doubt? Find(long seconds)
    {
        foreach ((int index, Link pump) in pumpsAtTanks)
        {
            if (tanks.SolvedLimitsAt(pump.To).IsFull && operated.Status(index) != LinkStatus.Closed)
            {
                return new(DoubtKind.PumpIntoFullTank, index, pump.To, seconds);
            }

            if (tanks.SolvedLimitsAt(pump.From).IsEmpty && WouldRestart(index, pump))
            {
                return new(DoubtKind.PumpFromEmptyTank, index, pump.From, seconds);
            }
        }

        foreach ((int index, Link valve) in valvesAtTanks)
        {
            int tank = TankAtLimit(valve);
            if (tank >= 0 && !operated.Command(index).IsClosed && links.Status(index) == LinkStatus.Closed && (!valve.HeedsTanks || operated.Command(index).Setting is not null))
            {
                return new(DoubtKind.ValveIgnoresTank, index, tank, seconds);
            }
        }

        foreach (int valve in flowControls)
        {
            if (operated.Command(valve).Setting is not null && operated.Flow(valve) < -TankLevels.LeastFlow && CutOffWithout(valve) is int node)
            {
                return new(DoubtKind.FlowControlRunsBack, valve, node, seconds);
            }
        }

        foreach ((int link, bool wasClosed) in reopened)
        {
            if (wasClosed && !operated.Command(link).IsClosed && CutOffWithout(link) is int node)
            {
                return new(DoubtKind.ControlRestoresSupply, link, node, seconds);
            }
        }

        foreach (PressureControl control in controls)
        {
            if (Find(control, seconds) is { } doubt)
            {
                return doubt;
            }
        }

        return null;
    }

    private static (int, Link)[] AtTanks(Network network, TankLevels tanks, LinkKind kind) =>
        [.. network.Links.Index().Where(link => link.Item.Kind == kind && (tanks.IndexOf(link.Item.From) >= 0 || tanks.IndexOf(link.Item.To) >= 0))];

    /// <summary>The end of a link that is a full or an empty tank, or -1.</summary>
    private int TankAtLimit(Link link) => tanks.SolvedLimitsAt(link.From) != default ? link.From : tanks.SolvedLimitsAt(link.To) != default ? link.To : -1;

    /// <summary>A customer whom only one link supplies just now; null if there is none.</summary>
    private int? CutOffWithout(int link) => (reach ??= new(network, tanks, operated)).CutOffWithout(link);

    /// <summary>EPANET opens a link that a tank has shut as soon as the heads of any trial would push water back, which they may across a pump that could run.</summary>
    private bool WouldRestart(int index, Link pump)
    {
        LinkCommand command = operated.Command(index);
        double speed = command.Setting ?? 1;
        double lift = operated.Head(pump.To) - operated.Head(pump.From);
        return !command.IsClosed && (double.IsInfinity(lift) || lift < pump.Pump!.MaxHead * speed * speed);
    }

    private Doubt? Find(PressureControl control, long seconds)
    {
        double head = operated.Head(control.Node);
        if (double.IsInfinity(head))
        {
            return operated.IsBuilt(control.Link) ? new(DoubtKind.ControlReadsNoHead, control.Link, control.Node, seconds) : null;
        }

        Link link = network.Links[control.Link];
        bool opens = control.Command == LinkCommand.Open && link.Kind != LinkKind.Pump && !link.HasCheckValve && control.ActsAt(head);
        if (!opens || operated.Status(control.Link) != LinkStatus.Closed || operated.Command(control.Link).IsClosed || !operated.IsBuilt(control.Link))
        {
            return null;
        }

        return TankAtLimit(link) is >= 0 and int tank ? new(DoubtKind.ControlOpensAtTank, control.Link, tank, seconds) : null;
    }
}
