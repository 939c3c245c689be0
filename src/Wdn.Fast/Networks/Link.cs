namespace Wdn.Fast;

/// <summary>What a link is. Valves go by EPANET's abbreviations.</summary>
public enum LinkKind
{
    /// <summary>A pipe, with or without a check valve.</summary>
    Pipe,

    /// <summary>A pump.</summary>
    Pump,

    /// <summary>A pressure reducing valve.</summary>
    Prv,

    /// <summary>A pressure sustaining valve.</summary>
    Psv,

    /// <summary>A flow control valve.</summary>
    Fcv,

    /// <summary>A throttle control valve.</summary>
    Tcv,

    /// <summary>A pressure breaker valve.</summary>
    Pbv,

    /// <summary>A general purpose valve.</summary>
    Gpv,

    /// <summary>A positional control valve.</summary>
    Pcv,
}

/// <summary>A pipe, pump or valve at time zero, in SI units.</summary>
public sealed record Link
{
    internal Link(string id, LinkKind kind, int from, int to)
    {
        Id = id;
        Kind = kind;
        From = from;
        To = to;
    }

    /// <summary>The ID in the model.</summary>
    public string Id { get; }

    /// <summary>What the link is.</summary>
    public LinkKind Kind { get; }

    /// <summary>Index of the node that a positive flow leaves.</summary>
    public int From { get; internal init; }

    /// <summary>Index of the node that a positive flow enters.</summary>
    public int To { get; internal init; }

    /// <summary>A pipe's length in m.</summary>
    public double Length { get; internal init; }

    /// <summary>The model's own diameter in m; zero for a pump.</summary>
    public double Diameter { get; internal init; }

    /// <summary>Hazen-Williams C, Darcy-Weisbach roughness in m, or Manning's n.</summary>
    internal double Roughness { get; init; }

    internal double MinorLoss { get; init; }

    internal bool HasCheckValve { get; init; }

    internal LinkCommand Command { get; init; } = LinkCommand.Open;

    /// <summary>Whether it is a pump whose row gives it a speed of zero. It passes nothing, but EPANET counts it as open.</summary>
    internal bool StartsIdle { get; init; }

    internal PumpCurve? Pump { get; init; }

    /// <summary>A GPV's loss against flow, or a PCV's capacity against opening (both in percent).</summary>
    internal Point[] Curve { get; init; } = [];

    internal Point[] Vertices { get; init; } = [];

    /// <summary>Whether a control or a rule acts on it at any time.</summary>
    internal bool IsControlled { get; init; }

    /// <summary>Whether a full or empty tank can shut it. EPANET reports a GPV, or a PBV with a setting, as shut, but lets the water through.</summary>
    internal bool HeedsTanks => Kind != LinkKind.Gpv && !(Kind == LinkKind.Pbv && Command.Setting is not (null or 0));

    internal Bore Bore => new(Diameter, Roughness);
}
