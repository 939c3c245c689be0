namespace Wdn.Fast;

/// <summary>What a search for a front found.</summary>
public sealed class FrontResult
{
    internal FrontResult(IReadOnlyList<FrontPoint> points, SolveResult cheapest)
    {
        Points = points;
        Cheapest = cheapest;
    }

    /// <summary>The front of all runs together, by rising cost. Each point is feasible in double; there are none if nothing was.</summary>
    public IReadOnlyList<FrontPoint> Points { get; }

    /// <summary>The runs, in the order of their seeds.</summary>
    public IReadOnlyList<RunResult> Runs => Cheapest.Runs;

    /// <summary>The time of the whole search, by the clock.</summary>
    public double Seconds => Cheapest.Seconds;

    /// <summary>Whether it was cancelled before its end.</summary>
    public bool Interrupted => Cheapest.Interrupted;

    /// <summary>The same runs, as a search for the least cost.</summary>
    internal SolveResult Cheapest { get; }
}
