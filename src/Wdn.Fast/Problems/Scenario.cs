namespace Wdn.Fast.Problems;

/// <summary>
/// One situation in which a design must hold. Its load gives the demands, the links that are out of service and the
/// limits. Its kind says what state it starts from, and how long it lasts.
/// </summary>
/// <param name="Load">The index of its load.</param>
internal abstract record Scenario(int Load)
{
    /// <summary>About how many solves it takes.</summary>
    public virtual long UsualSolves(Network network) => 1;
}

/// <summary>One load at time zero, with the tanks at their initial levels.</summary>
internal sealed record SteadyState(int Load) : Scenario(Load);
