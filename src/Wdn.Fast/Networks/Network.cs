namespace Wdn.Fast;

internal enum LossFormula
{
    HazenWilliams,
    DarcyWeisbach,
    ChezyManning,
}

/// <summary>A water distribution network as it stands at time zero, in SI units.</summary>
public sealed record Network
{
    /// <summary>EPANET's kinematic viscosity of water, in m²/s.</summary>
    internal const double WaterViscosity = 1.1e-5 * Units.Foot * Units.Foot;

    internal Network(IReadOnlyList<Node> nodes, IReadOnlyList<Link> links, Units units) => (Nodes, Links, Units) = (nodes, links, units);

    /// <summary>The junctions, reservoirs and tanks.</summary>
    public IReadOnlyList<Node> Nodes { get; internal init; }

    /// <summary>The pipes, pumps and valves.</summary>
    public IReadOnlyList<Link> Links { get; internal init; }

    /// <summary>The units of the model's file, for showing results.</summary>
    public Units Units { get; }

    internal string Title { get; init; } = "";

    internal LossFormula Formula { get; init; }

    internal double Viscosity { get; init; } = WaterViscosity;

    internal double EmitterExponent { get; init; } = 0.5;

    internal bool EmittersTakeBackflow { get; init; } = true;

    internal IReadOnlyList<PressureControl> Controls { get; init; } = [];

    /// <summary>The file that the network was read from, kept so that a design can be written into it.</summary>
    internal TextFile? Source { get; init; }

    /// <summary>For each link, whether it is closed and no control can open it.</summary>
    internal bool[] AlwaysClosed()
    {
        bool[] closed = [.. Links.Select(link => link.Command.IsClosed)];
        foreach (PressureControl control in Controls)
        {
            closed[control.Link] &= control.Command.IsClosed;
        }

        return closed;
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
