namespace Wdn.Fast.Problems;

/// <summary>
/// The network resilience index of Prasad and Park: the power that the customers get beyond their needs, weighed by how
/// alike the pipes at each are, as a part of all the power that is available beyond those needs.
/// </summary>
/// <remarks>
/// I = Σ U q (H − H*) / (Σ Q H + Σ P − Σ q H*), over the junctions with a demand, all that brings water in, and the pumps.
/// Under pressure-driven demand, q is what a customer gets.
/// </remarks>
internal static class Resilience
{
    /// <summary>What a shortfall of 1 adds to a violation, so that 0.01 counts as a metre.</summary>
    public const double Weight = 100;

    /// <summary>In m. Models use thinner pipes to mean none.</summary>
    private const double LeastDiameter = 1e-3;

    /// <summary>What depends on the load alone is worked out once for all of its solutions.</summary>
    private static readonly ConditionalWeakTable<Load, Tuple<double[], ILookup<int, int>>> Tables = [];

    public static bool IsDefined(Load load) => load.Network.Nodes.Any(node => node.Demand > 0);

    /// <summary>A pipe's diameter as the index sees it; zero for one that does not count.</summary>
    public static double DiameterOf(Bore bore) => bore.Diameter < LeastDiameter ? 0 : bore.Diameter;

    /// <summary>H* for each node. A junction without a minimum pressure takes the median of the others', or else zero.</summary>
    public static double[] NeededHeads(Load load)
    {
        double[] minima = [.. load.Pressures.Select(limits => limits.Minimum).Where(double.IsFinite).Order()];
        double usual = minima.Length == 0 ? 0 : minima[minima.Length / 2];
        return [.. load.Network.Nodes.Zip(load.Pressures, (node, limits) => node.Elevation + (double.IsFinite(limits.Minimum) ? limits.Minimum : usual))];
    }

    /// <summary>By node, the pipes that are not closed for good.</summary>
    public static ILookup<int, int> PipesAt(Network network)
    {
        bool[] closed = network.AlwaysClosed();
        return network.Links.Index()
            .Where(link => link.Item.Kind == LinkKind.Pipe && !closed[link.Index])
            .SelectMany(pipe => (int[])[pipe.Item.From, pipe.Item.To], (pipe, node) => (Node: node, Pipe: pipe.Index))
            .ToLookup(end => end.Node, end => end.Pipe);
    }

    /// <summary>U: the mean of some diameters over the largest; 1 if there are none.</summary>
    public static double Uniformity(IEnumerable<double> diameters) =>
        diameters.Where(diameter => diameter > 0).ToArray() is [_, ..] counted ? counted.Average() / counted.Max() : 1;

    /// <summary>The index of a solved load. Null without a demand, or if one is cut off; zero if no power is available.</summary>
    public static double? Of(Load load, PipeWork[] work, IReadOnlyList<double?> heads, IReadOnlyList<double> flows)
    {
        Network network = load.Network;
        if (!IsDefined(load) || network.Nodes.Where((node, index) => node.Demand != 0 && heads[index] is null).Any())
        {
            return null;
        }

        double[] inflows = new double[heads.Count];
        double available = 0;
        foreach ((int index, Link link) in network.Links.Index())
        {
            inflows[link.From] -= flows[index];
            inflows[link.To] += flows[index];
            available += link.Kind == LinkKind.Pump ? flows[index] * (heads[link.To] - heads[link.From] ?? 0) / load.PumpEfficiency : 0;
        }

        (double[] needed, ILookup<int, int> pipes) = Tables.GetOrAdd(load, static each => Tuple.Create(NeededHeads(each), PipesAt(each.Network)));
        double surplus = 0;
        foreach ((int index, Node node) in network.Nodes.Index())
        {
            double head = heads[index] ?? 0;
            double drawn = node.Demand > 0 ? node.Demand * (network.PressureDemand?.ShareAt(head - node.Elevation) ?? 1) : node.Demand;
            if (node.Demand > 0)
            {
                surplus += Uniformity(pipes[index].Select(pipe => DiameterOf(work[pipe].Bore))) * drawn * (head - needed[index]);
            }

            // A source's outflow is signed, and an emitter or a leak is a sink at its ground level.
            available -= node.IsSource ? inflows[index] * head : drawn * (node.Demand > 0 ? needed[index] : head);
            available -= node.Emitter > 0 || node.Leak.Exists ? (inflows[index] - drawn) * node.Elevation : 0;
        }

        return available > 0 ? surplus / available : 0;
    }
}
