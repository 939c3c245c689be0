namespace Wdn.Fast;

/// <summary>What the customers get and what the pipes lose, in m³/s. For a period, each figure is the mean over its time.</summary>
public sealed class Delivery
{
    private readonly double[] demands, supplied, leaks;
    private double weights;

    internal Delivery(int nodes)
    {
        demands = new double[nodes];
        supplied = new double[nodes];
        leaks = new double[nodes];
    }

    /// <summary>For each node, the share of its demand that is supplied, from 0 to 1; null if it has no demand.</summary>
    public IReadOnlyList<double?> Shares => field ??= [.. supplied.Zip(demands, (got, wanted) => wanted > 0 ? got / wanted : (double?)null)];

    /// <summary>For each node, what leaks from its halves of the pipes there.</summary>
    public IReadOnlyList<double> Leaks => field ??= [.. leaks.Select(Mean)];

    /// <summary>What all customers ask for.</summary>
    public double Demand => Mean(demands.Sum());

    /// <summary>What they get.</summary>
    public double Supplied => Mean(supplied.Sum());

    /// <summary>What leaks from all pipes. Emitters are not counted.</summary>
    public double Leakage => Mean(leaks.Sum());

    /// <summary>Null if the network always meets its demands in full, and has no leaks.</summary>
    internal static Delivery? For(Network network) => network.PressureDemand is not null || network.Leaks ? new(network.Nodes.Count) : null;

    /// <param name="network">With the demands of one solve.</param>
    /// <param name="heads">Of that solve.</param>
    /// <param name="weight">How long it holds.</param>
    internal Delivery Add(Network network, IReadOnlyList<double?> heads, double weight)
    {
        weights += weight;
        foreach ((int index, Node node) in network.Nodes.Index())
        {
            double? pressure = heads[index] - node.Elevation;
            double demand = weight * Math.Max(0, node.Demand);
            demands[index] += demand;
            supplied[index] += pressure is null ? 0 : demand * (network.PressureDemand?.ShareAt(pressure.Value) ?? 1);
            leaks[index] += weight * node.Leak.FlowAt(pressure ?? 0);
        }

        return this;
    }

    private double Mean(double sum) => weights > 0 ? sum / weights : 0;
}
