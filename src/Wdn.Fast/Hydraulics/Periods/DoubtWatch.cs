namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Looks at each solve of one design's period for a state that EPANET does not settle, or settles by chance.</summary>
internal sealed class DoubtWatch(Network network, TankLevels tanks, IOperatedNetwork operated)
{
    private readonly PressureControl[] controls = [.. network.Controls];
    private readonly (int Index, Link Pump)[] pumpsAtTanks =
        [.. network.Links.Index().Where(link => link.Item.Kind == LinkKind.Pump && (tanks.IndexOf(link.Item.From) >= 0 || tanks.IndexOf(link.Item.To) >= 0))];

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

        foreach (PressureControl control in controls)
        {
            if (Find(control, seconds) is { } doubt)
            {
                return doubt;
            }
        }

        return null;
    }

    /// <summary>EPANET opens a link that a tank has shut as soon as the heads would push water back, which they do across a pump that could run.</summary>
    private bool WouldRestart(int index, Link pump)
    {
        LinkCommand command = operated.Command(index);
        double speed = command.Setting ?? 1;
        double lift = operated.Head(pump.To) - operated.Head(pump.From);
        return !command.IsClosed && (double.IsInfinity(lift) || (lift > 0 && lift < pump.Pump!.MaxHead * speed * speed));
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

        int tank = tanks.SolvedLimitsAt(link.From) == default ? link.To : link.From;
        return tanks.IndexOf(tank) < 0 ? null : new(DoubtKind.ControlOpensAtTank, control.Link, tank, seconds);
    }
}
