namespace Wdn.Fast.Problems;

/// <summary>The heads and flows of one solve, in SI units.</summary>
internal interface IHydraulics
{
    /// <summary>Negative infinity where a node is cut off.</summary>
    double Head(int node);

    /// <summary>The lanes know it only for pumps, valves and the pipes that <see cref="Network.Operated"/> names.</summary>
    double Flow(int link);
}

/// <summary>
/// A term of the cost that depends on how the network runs, such as that of pumping. A design's cost is the sum of its
/// decisions' prices and of these terms, so a search takes each cost from the evaluator.
/// </summary>
/// <param name="Scenario">The index of the steady state or the period in which the term is measured.</param>
/// <param name="Of">What the term would come to if one solve held all the time. A period weighs its steps by their lengths.</param>
internal sealed record OperatingCost(int Scenario, Func<IHydraulics, double> Of);
