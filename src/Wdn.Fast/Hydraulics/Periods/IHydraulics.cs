namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>The heads and flows of one solve, in SI units.</summary>
internal interface IHydraulics
{
    /// <summary>Negative infinity where a node is cut off.</summary>
    double Head(int node);

    /// <summary>The lanes know it only for pumps, valves and the pipes that <see cref="Network.Operated"/> names.</summary>
    double Flow(int link);
}
