using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// What a metre of head is worth under one load: at each node, and passed upstream with the water, in each corridor.
/// </summary>
internal sealed class HeadPrices
{
    /// <summary>The most that a price changes in a round, as a part of it.</summary>
    private const double Rate = 0.3;

    private readonly SizingTables tables;
    private readonly Load load;
    private readonly double[] opening;
    private readonly double[] nodePrices;
    private readonly double[] passedOn;

    private readonly double headToSpend, usualPowerPrice;

    /// <summary>What a metre of head is worth for each m³/s that loses it, on top of what the limits make it worth.</summary>
    private double powerPrice;

    /// <param name="tables">The problem.</param>
    /// <param name="load">The load.</param>
    /// <param name="budget">Roughly what is worth spending on all of the head that there is.</param>
    public HeadPrices(SizingTables tables, Load load, double budget)
    {
        this.tables = tables;
        this.load = load;
        IReadOnlyList<Node> nodes = load.Network.Nodes;
        headToSpend = HeadToSpend(tables, load);

        // The price is shared out by demand, and a little to every node that has a limit.
        double totalDemand = nodes.Sum(node => Math.Max(0, node.Demand));
        double Share(Node node) => (totalDemand > 0 ? Math.Max(0, node.Demand) / totalDemand : 0) + 0.1 / nodes.Count;
        opening = [.. nodes.Select((node, index) => double.IsFinite(load.Pressures[index].Minimum) ? budget / headToSpend * Share(node) : 0)];
        usualPowerPrice = totalDemand > 0 ? budget / headToSpend / totalDemand : 0;
        nodePrices = new double[nodes.Count];
        passedOn = new double[tables.Graph.Vertices];
        Prices = new double[tables.Corridors.Count];
        Flows = new double[tables.Corridors.Count];
    }

    /// <summary>For each corridor, the price of the head that it loses.</summary>
    public double[] Prices { get; }

    /// <summary>For each corridor, its flow.</summary>
    public double[] Flows { get; }

    /// <summary>The head between the highest source and a typical node's need: the scale on which pressures are judged.</summary>
    public static double HeadToSpend(SizingTables tables, Load load)
    {
        double[] spare = [.. load.Network.Nodes.Select((node, index) => tables.Plan.Datum - node.Elevation - load.Pressures[index].Minimum).Where(double.IsFinite).Order()];
        return Math.Max(1, spare.Length == 0 ? 1 : Math.Abs(spare[spare.Length / 2]));
    }

    /// <summary>Raises a price where head is lacking. Unless mending, it falls where there is some to spare.</summary>
    [MethodImpl(Inline)]
    public static double Adjust(double price, double deficit, double scale, bool isMending)
    {
        double urge;
        if (isMending)
        {
            urge = deficit > 0 ? 1 : 0;
        }
        else
        {
            urge = double.IsNaN(deficit) ? -1 : Math.Clamp(4 * deficit / scale, -1, 1);
        }

        // Near exp(change), and exactly rounded on every system.
        double change = Rate * urge;
        return price * ((2 + change) / (2 - change));
    }

    /// <param name="thrift">How much saving all of the head is worth for its own sake, as a multiple of the budget.</param>
    public void Reset(double thrift)
    {
        opening.CopyTo(nodePrices, 0);
        powerPrice = thrift * usualPowerPrice;
    }

    [MethodImpl(HotPass)]
    public void Update(ReadOnlySpan<double> heads, bool isMending)
    {
        for (int node = 0; node < nodePrices.Length; node++)
        {
            double deficit = load.Network.Nodes[node].Elevation + load.Pressures[node].Minimum - heads[node];
            nodePrices[node] = Adjust(nodePrices[node], deficit, headToSpend, isMending);
        }
    }

    /// <summary>Passes each node's price to the edges that feed it, in proportion to their flows.</summary>
    /// <param name="tree">Is traced anew.</param>
    /// <param name="flows">By edge.</param>
    /// <param name="isPriced">Is set for each corridor that the prices reach; those round a pump stay out.</param>
    [MethodImpl(HotPass)]
    public void PassUpstream(FlowTree tree, double[] flows, bool[] isPriced)
    {
        tree.Trace(flows);
        Array.Clear(Prices);
        Array.Clear(Flows);
        Array.Clear(passedOn);
        nodePrices.CopyTo(passedOn, 0);
        foreach (int vertex in tree.FromDownstream)
        {
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                double inflow = -step.Sign * flows[step.Index];
                double price = inflow > 0 ? passedOn[vertex] * inflow / tree.Inflow[vertex] : 0;
                passedOn[tables.Graph.Destination(step)] += price;
                int corridor = tables.Corridors.Of[step.Index];
                if (corridor >= 0 && inflow >= 0)
                {
                    Prices[corridor] += price + powerPrice * inflow;
                    Flows[corridor] += inflow;
                    isPriced[corridor] = true;
                }
            }
        }
    }
}
