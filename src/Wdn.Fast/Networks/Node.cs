namespace Wdn.Fast;

/// <summary>What a node is.</summary>
public enum NodeKind
{
    /// <summary>A node whose head follows from the flows.</summary>
    Junction,

    /// <summary>A source at a fixed head.</summary>
    Reservoir,

    /// <summary>A tank, held at its initial level.</summary>
    Tank,
}

/// <summary>A junction, reservoir or tank at time zero, in SI units.</summary>
public sealed record Node
{
    internal Node(string id, NodeKind kind, double elevation)
    {
        Id = id;
        Kind = kind;
        Elevation = elevation;
    }

    /// <summary>The ID in the model.</summary>
    public string Id { get; }

    /// <summary>What the node is.</summary>
    public NodeKind Kind { get; }

    /// <summary>Ground level in m.</summary>
    public double Elevation { get; }

    /// <summary>Outflow in m³/s.</summary>
    public double Demand { get; internal init; }

    /// <summary>The head of a reservoir or tank in m; null at a junction.</summary>
    public double? FixedHead { get; internal init; }

    /// <summary>An emitter's outflow in m³/s at a pressure of 1 m.</summary>
    internal double Emitter { get; init; }

    internal Leak Leak { get; init; }

    internal bool IsFull { get; init; }

    internal bool IsEmpty { get; init; }

    internal Point? Position { get; init; }

    internal bool IsSource => Kind != NodeKind.Junction;
}
