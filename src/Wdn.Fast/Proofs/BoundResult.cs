namespace Wdn.Fast;

/// <summary>What is proved about the cheapest design of a problem.</summary>
public sealed record BoundResult
{
    internal BoundResult(Solution best) => Best = best;

    /// <summary>The cheapest feasible design that is known; failing that, the one that came nearest.</summary>
    public Solution Best { get; }

    /// <summary>No design that meets the limits costs less. It is infinite if no design meets them.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The most that a better design could save, as a part of the cost of <see cref="Best"/>; null unless that is feasible.</summary>
    public double? Gap => !Best.Feasible ? null : Optimal ? 0 : 1 - LowerBound / Best.Cost;

    /// <summary>Whether <see cref="Best"/> is feasible, and no feasible design is cheaper.</summary>
    public bool Optimal => Best.Feasible && LowerBound >= Best.Cost;

    /// <summary>What the proof could not use, and why it stopped if that was not for time. Each is a clause.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The time of the proof, without that of the search.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Whether it was cancelled before its end. The bound holds all the same.</summary>
    public bool Interrupted { get; internal init; }

    /// <summary>The name of the method that gave the bound.</summary>
    internal string Method { get; init; } = "";

    /// <summary>The name of the load or the incident that it worked on; null if it used none.</summary>
    internal string? Load { get; init; }

    internal long Nodes { get; init; }

    /// <summary>The steps that a checker needs; null unless they were asked for.</summary>
    internal byte[]? Proof { get; init; }
}
