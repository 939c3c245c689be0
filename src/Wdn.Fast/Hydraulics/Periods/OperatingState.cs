namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>How a design's network stands at one time of its day: the levels of its tanks, and what its links have been told.</summary>
internal sealed class OperatingState
{
    /// <summary>In m. Tank levels this near leave the pressures well within the slack for a knife edge.</summary>
    private const double SameLevel = Period.KnifeEdgeSlack / 4;

    private readonly Network network;
    private readonly Patterned[] reservoirs;
    private readonly (int Node, double Head, bool IsFull, bool IsEmpty)[] tanks;
    private readonly (int Link, LinkCommand Command)[] links;

    /// <summary>It starts as the network does at time zero.</summary>
    public OperatingState(Network network, long seconds)
    {
        this.network = network;
        Seconds = seconds;
        reservoirs = [.. network.Schedule.ReservoirHeads];
        tanks = [.. network.Operation.Tanks.Select(tank => (tank.Node, network.Nodes[tank.Node].FixedHead!.Value, false, false))];
        links = [.. network.LaterCommands.Select(later => later.Link).Distinct().Select(link => (link, network.Links[link].Command))];
    }

    public long Seconds { get; }

    /// <summary>What it adds to a violation that the day did not get this far: it lost its supply, or did not converge. Zero if it did.</summary>
    public double Unsupplied { get; set; }

    public IEnumerable<(int Node, double Head)> Tanks => tanks.Select(tank => (tank.Node, tank.Head));

    public IReadOnlyList<(int Link, LinkCommand Command)> Links => links;

    /// <summary>Takes the state of a step that has just been solved.</summary>
    public void Read(Timeline timeline, IOperatedNetwork operated)
    {
        Unsupplied = 0;
        for (int tank = 0; tank < tanks.Length; tank++)
        {
            (bool isFull, bool isEmpty) = timeline.Tanks.Limits(tank);
            tanks[tank] = (tanks[tank].Node, timeline.Tanks.Head(tank), isFull, isEmpty);
        }

        foreach (ref (int Link, LinkCommand Command) link in links.AsSpan())
        {
            link.Command = operated.Command(link.Link);
        }
    }

    /// <summary>Brings a network that stands as at time zero into this state.</summary>
    [MethodImpl(HotPass)]
    public void Restore(IOperatedNetwork operated)
    {
        long period = network.Schedule.PeriodAt(Seconds);
        operated.SetDemands(period, 1);
        foreach (Patterned head in reservoirs)
        {
            operated.SetSource(head.Index, head.Value * head.Factor(period), isFull: false, isEmpty: false);
        }

        foreach ((int node, double head, bool isFull, bool isEmpty) in tanks)
        {
            operated.SetSource(node, head, isFull, isEmpty);
        }

        foreach ((int link, LinkCommand command) in links)
        {
            if (operated.Command(link) != command)
            {
                operated.Obey(link, command);
            }
        }
    }

    /// <summary>Whether an incident would come to about the same from both.</summary>
    public bool IsLike(OperatingState other)
    {
        bool isLike = Unsupplied == other.Unsupplied && links.AsSpan().SequenceEqual(other.links);
        for (int index = 0; index < tanks.Length && isLike; index++)
        {
            (_, double head, bool isFull, bool isEmpty) = other.tanks[index];
            isLike = Math.Abs(tanks[index].Head - head) <= SameLevel && (tanks[index].IsFull, tanks[index].IsEmpty) == (isFull, isEmpty);
        }

        return isLike;
    }
}
