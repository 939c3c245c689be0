namespace Wdn.Fast.Problems;

/// <summary>The rule that no new pipe is wider than the widest pipe that brings water to its upstream end.</summary>
internal static class Taper
{
    /// <summary>A pipe that carries less than this, in m³/s, has no upstream end to speak of.</summary>
    public const double LeastFlow = 1e-5;

    /// <summary>Several feeding pipes may share that flow, so they count from less, but not from the rounding noise in a dead end.</summary>
    public const double LeastFeed = LeastFlow / 10;

    /// <summary>Bores this near, in m, are equal.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>What a metre of bore counts for in a violation: one size too wide, 50 mm, is like a metre of head.</summary>
    public const double Weight = 20;

    /// <summary>For each node, whether water can reach it by other means than a pipe, so that any pipe may start there.</summary>
    public static bool[] FreeNodes(Network network)
    {
        bool[] free = [.. network.Nodes.Select(node => node.IsSource || node.Demand < 0)];
        foreach (Link link in network.Links.Where(link => link.Kind != LinkKind.Pipe))
        {
            free[link.To] = true;
            free[link.From] |= link.Kind != LinkKind.Pump;
        }

        return free;
    }
}
