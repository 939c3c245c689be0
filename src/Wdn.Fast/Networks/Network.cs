namespace Wdn.Fast;

/// <summary>A water distribution network as it stands at time zero, in SI units.</summary>
public sealed record Network
{
    internal const int MaxLinks = 1_000_000;
    internal const int MaxNodes = 2_000_000;

    /// <summary>EPANET's kinematic viscosity of water, in m²/s.</summary>
    internal const double WaterViscosity = 1.1e-5 * Units.Foot * Units.Foot;

    internal Network(IReadOnlyList<Node> nodes, IReadOnlyList<Link> links, Units units)
    {
        Nodes = nodes;
        Links = links;
        Units = units;
    }

    /// <summary>The junctions, reservoirs and tanks.</summary>
    public IReadOnlyList<Node> Nodes { get; internal init; }

    /// <summary>The pipes, pumps and valves.</summary>
    public IReadOnlyList<Link> Links { get; internal init; }

    /// <summary>The units of the model's file, for showing results.</summary>
    public Units Units { get; internal init; }

    internal string Title { get; init; } = "";

    internal LossFormula Formula { get; init; }

    internal double Viscosity { get; init; } = WaterViscosity;

    internal double EmitterExponent { get; init; } = 0.5;

    internal bool EmittersTakeBackflow { get; init; } = true;

    /// <summary>Null where every demand is met in full, whatever the pressure.</summary>
    internal PressureDemand? PressureDemand { get; init; }

    /// <summary>Null if it has no pump.</summary>
    internal Pumping? Pumping { get; init; }

    internal bool Leaks => Nodes.Any(node => node.Leak.Exists);

    internal IReadOnlyList<PressureControl> Controls { get; init; } = [];

    internal Schedule Schedule { get; init; } = new();

    internal Operation Operation { get; init; } = new();

    /// <summary>How many times the model's own the demands are.</summary>
    internal double Growth { get; private init; } = 1;

    /// <summary>Whether time goes on from here, so that tanks fill and drain, and links get further commands.</summary>
    internal bool IsRunning { get; init; }

    /// <summary>Every command that a link may get after its first.</summary>
    internal IEnumerable<(int Link, LinkCommand Command)> LaterCommands =>
        Controls.Select(control => (control.Link, control.Command)).Concat(IsRunning ? Operation.Commands.Concat(Schedule.SpeedCommands) : []);

    /// <summary>The unit in which a model gives roughness. Only Darcy-Weisbach's has a size.</summary>
    internal Unit RoughnessUnit => Formula switch
    {
        LossFormula.DarcyWeisbach => new(Units.IsMetric ? "mm" : "0.001 ft", Units.Length.Size / 1000),
        LossFormula.ChezyManning => new("n", 1),
        _ => new("C", 1),
    };

    /// <summary>The network with its patterns read some seconds after the start.</summary>
    internal Network At(double seconds) => Schedule.Apply(this, seconds);

    /// <summary>The network with every demand scaled, at every time, as EPANET's demand multiplier does it.</summary>
    internal Network Grown(double factor) => factor == 1 ? this : this with
    {
        Nodes = [.. Nodes.Select(node => node with { Demand = node.Demand * factor })],
        Schedule = Schedule with { DemandMultiplier = Schedule.DemandMultiplier * factor },
        Growth = Growth * factor,
    };

    /// <summary>The network with some links held open or closed, whatever its controls and patterns say.</summary>
    internal Network Holding(IReadOnlySet<int> held, LinkCommand command) => held.Count == 0 ? this : this with
    {
        Links = [.. Links.Select((link, index) => held.Contains(index) ? link with { Command = command, StartsIdle = false } : link)],
        Controls = [.. Controls.Where(control => !held.Contains(control.Link))],
        Operation = Operation.Sparing(held),
        Schedule = Schedule with
        {
            PumpSpeeds = [.. Schedule.PumpSpeeds.Where(speed => !held.Contains(speed.Index))],
            StartCommands = [.. Schedule.StartCommands.Where(start => !held.Contains(start.Link))],
        },
    };

    /// <summary>For each link, whether it is closed and no control can open it.</summary>
    internal bool[] AlwaysClosed()
    {
        bool[] closed = [.. Links.Select(link => link.Command.IsClosed)];
        foreach ((int link, LinkCommand command) in LaterCommands)
        {
            closed[link] &= command.IsClosed;
        }

        return closed;
    }

    /// <summary>
    /// Whether a full tank at a link's end stops its forward flow. In a period EPANET shuts and restarts a pump there until
    /// its trials run out, and nearly always leaves it running, so that the tank spills.
    /// </summary>
    internal bool StopsAtFullTank(Link link) => !(IsRunning && link.Kind == LinkKind.Pump);

    /// <summary>For each link, whether a period commands it, shuts it at a tank, or asks about it.</summary>
    internal bool[] Operated()
    {
        bool[] operated = new bool[Links.Count];
        if (!IsRunning)
        {
            return operated;
        }

        Premise[] premises = [.. Operation.Rules.SelectMany(rule => rule.Premises)];
        HashSet<int> metered = [.. Operation.Tanks.Select(tank => tank.Node), .. premises.Where(premise => premise.Reading == Reading.Demand).Select(premise => premise.Index)];
        IEnumerable<int> atMeters = Enumerable.Range(0, Links.Count).Where(link => metered.Contains(Links[link].From) || metered.Contains(Links[link].To));
        foreach (int link in LaterCommands.Select(later => later.Link).Concat(premises.Where(premise => premise.IsOnLink).Select(premise => premise.Index)).Concat(atMeters))
        {
            operated[link] = true;
        }

        return operated;
    }

    /// <summary>For each node, whether it draws water: now, or in a period at any time.</summary>
    internal bool[] Served()
    {
        bool[] served = [.. Nodes.Select(node => node.Demand > 0 || node.Emitter > 0)];
        foreach (Patterned demand in Schedule.Demands.Where(demand => IsRunning && demand.Pattern.Any(factor => demand.Value * factor > 0)))
        {
            served[demand.Index] = true;
        }

        return served;
    }

    /// <summary>The nodes with a demand that no link which can open joins to a reservoir or tank.</summary>
    internal IEnumerable<int> StrandedDemands()
    {
        bool[] supplied = Supplied(AlwaysClosed());
        bool[] served = Served();
        return Enumerable.Range(0, Nodes.Count).Where(node => !supplied[node] && (Nodes[node].Demand != 0 || (served[node] && Nodes[node].Emitter == 0)));
    }

    /// <summary>
    /// For each node, whether it must not be cut off: it has a demand; or links can reach it, and it has an emitter or a
    /// demand whose pattern is at zero for now.
    /// </summary>
    internal bool[] Customers()
    {
        bool[] reachable = Supplied(AlwaysClosed());
        bool[] customers = [.. Nodes.Select((node, index) => node.Demand != 0 || (node.Emitter > 0 && reachable[index]))];
        foreach (Patterned demand in Schedule.Demands.Where(demand => demand.Value > 0 && demand.Pattern.Any(factor => factor > 0)))
        {
            customers[demand.Index] |= reachable[demand.Index];
        }

        return customers;
    }

    /// <summary>For each node, whether links that are not closed join it to a reservoir or tank.</summary>
    internal bool[] Supplied(bool[] closed)
    {
        var groups = new DisjointSets(Nodes.Count + 1);
        for (int node = 0; node < Nodes.Count; node++)
        {
            if (Nodes[node].IsSource)
            {
                groups.Join(node, Nodes.Count);
            }
        }

        for (int link = 0; link < Links.Count; link++)
        {
            if (!closed[link])
            {
                groups.Join(Links[link].From, Links[link].To);
            }
        }

        return [.. Enumerable.Range(0, Nodes.Count).Select(node => groups.Find(node) == groups.Find(Nodes.Count))];
    }
}
