using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// The Lagrange multipliers of the limits on pressure: what a metre of head is worth at each place that may lack it. Those
/// places are the nodes under each steady load, and the <see cref="CriticalNodes"/> of the other scenarios. Each price is
/// passed upstream with the water, and what arrives in a corridor says how much its loss of head costs.
/// </summary>
internal sealed class HeadPrices
{
    /// <summary>The most that a price changes in a round, as a part of it.</summary>
    private const double Rate = 0.3;

    /// <summary>In m. A tank's level is judged on the first scale, and any deficit of it counts as at least the second.</summary>
    private const double TankScale = 2, LeastTankDeficit = 0.25;

    /// <summary>A tank stands for a whole zone. Together the tanks start at the price of all junctions, divided by this.</summary>
    private const double TankDiscount = 3;

    private readonly SizingTables tables;
    private readonly NeighbourEvaluator evaluator;
    private readonly CriticalNode[] criticals;
    private readonly int nodes;

    /// <summary>For each place: the nodes of each load in turn, and then the critical nodes.</summary>
    private readonly double[] opening, prices;
    private readonly int[] tankPlaces;

    /// <summary>For each load, the scale on which pressures are judged, and the usual price of a metre of head for each m³/s that loses it.</summary>
    private readonly double[] headsToSpend, powerPrices;
    private readonly double[] passedOn, inCorridors;
    private double thrift;

    /// <param name="tables">The problem.</param>
    /// <param name="evaluator">Its last warm start gives the heads and flows.</param>
    /// <param name="budget">Roughly what is worth spending on all of the head that there is.</param>
    public HeadPrices(SizingTables tables, NeighbourEvaluator evaluator, double budget)
    {
        this.tables = tables;
        this.evaluator = evaluator;
        IReadOnlyList<Load> loads = tables.Problem.Loads;
        criticals = evaluator.CriticalNodes?.All ?? [];
        nodes = tables.Plan.Graph.Nodes;
        headsToSpend = [.. loads.Select(HeadToSpend)];
        double[] perMetre = [.. headsToSpend.Select(head => budget / loads.Count / head)];
        powerPrices = [.. loads.Select(TotalDemand).Zip(perMetre, (demand, price) => demand > 0 ? price / demand : 0)];
        tankPlaces = [.. criticals.Index().Where(critical => IsTank(critical.Item)).Select(critical => tables.Loads * nodes + critical.Index)];
        int tanks = tankPlaces.Length;
        double Opening(CriticalNode critical) => budget / headsToSpend[0] / (IsTank(critical) ? tanks * TankDiscount : criticals.Length - tanks);
        opening = [.. loads.Zip(perMetre).SelectMany(load => SharedByDemand(load.First, load.Second)), .. criticals.Select(Opening)];
        prices = new double[opening.Length];
        passedOn = new double[tables.Graph.Vertices];
        inCorridors = new double[tables.Corridors.Count];
        Weights = new double[tables.Corridors.Count];
        IsPriced = new bool[tables.Corridors.Count];
        Flows = [.. tables.Problem.Scenarios.Select(_ => new double[tables.Corridors.Count])];
    }

    /// <summary>For each corridor, what a unit of resistance costs in lost head, over all scenarios.</summary>
    public double[] Weights { get; }

    /// <summary>For each corridor, whether any price reaches it. Those round a pump stay out.</summary>
    public bool[] IsPriced { get; }

    /// <summary>For each scenario and corridor, the most that it carries.</summary>
    public double[][] Flows { get; }

    /// <param name="thrift">How much saving all of the head is worth for its own sake, as a multiple of the budget.</param>
    public void Reset(double thrift)
    {
        opening.CopyTo(prices, 0);
        this.thrift = thrift;
    }

    /// <summary>Raises the prices where head is lacking. Unless mending, they fall where there is some to spare.</summary>
    [MethodImpl(HotPass)]
    public void Update(bool isMending)
    {
        int place = 0;
        for (int index = 0; index < tables.Loads; index++)
        {
            Load load = tables.Problem.Loads[index];
            ReadOnlySpan<double> heads = evaluator.Heads(index);
            for (int node = 0; node < nodes; node++)
            {
                double deficit = load.Network.Nodes[node].Elevation + load.Pressures[node].Minimum - heads[node];
                prices[place++] *= Factor(deficit, headsToSpend[index], isMending);
            }
        }

        foreach (CriticalNode critical in criticals)
        {
            // A millimetre in a tank can be as dear as metres at a junction, so any deficit there counts as large.
            double deficit = IsTank(critical) && critical.Deficit > 0 ? Math.Max(critical.Deficit, LeastTankDeficit) : critical.Deficit;
            prices[place++] *= Factor(deficit, IsTank(critical) ? TankScale : headsToSpend[0], isMending);
        }
    }

    /// <summary>Lets the junctions' prices follow their deficits, and leaves those of the tanks alone.</summary>
    public void UpdateJunctions()
    {
        double[] ofTanks = Array.ConvertAll(tankPlaces, place => prices[place]);
        Update(isMending: false);
        foreach ((int place, double price) in tankPlaces.Zip(ofTanks))
        {
            prices[place] = price;
        }
    }

    public double[] Save() => [.. prices];

    public void Restore(double[] saved) => saved.CopyTo(prices, 0);

    /// <summary>Moves one tank's price a little, draws it anew, or moves the prices of all junctions together.</summary>
    public void Vary(SeededRandom random)
    {
        const double NearOctaves = 1.5, FarOctaves = 6;
        const int DrawsForJunctions = 2;
        double Within(double octaves) => Math.Pow(2, octaves * (2 * random.NextDouble() - 1));

        int tank = random.Next(tankPlaces.Length + DrawsForJunctions);
        if (tank < tankPlaces.Length)
        {
            int place = tankPlaces[tank];
            prices[place] = random.Next(2) == 0 ? opening[place] * Within(FarOctaves) : prices[place] * Within(NearOctaves);
            return;
        }

        double factor = Within(NearOctaves);
        for (int place = 0; place < prices.Length; place++)
        {
            prices[place] *= tankPlaces.Contains(place) ? 1 : factor;
        }
    }

    public void DoubleCriticalPrices()
    {
        foreach (ref double price in prices.AsSpan(tables.Loads * nodes))
        {
            price *= 2;
        }
    }

    /// <param name="tree">Is traced anew.</param>
    [MethodImpl(HotPass)]
    public void PassUpstream(FlowTree tree)
    {
        Array.Clear(Weights);
        Array.Clear(IsPriced);
        Array.ForEach(Flows, Array.Clear);
        for (int load = 0; load < tables.Loads; load++)
        {
            PassUpTree(tree, load);
        }

        int place = tables.Loads * nodes;
        foreach (CriticalNode critical in criticals)
        {
            double price = prices[place++];
            foreach (Passage passage in evaluator.CriticalNodes!.WayOf(critical))
            {
                if (tables.Corridors.Of[passage.Edge] is >= 0 and int corridor)
                {
                    Weights[corridor] += price * passage.Share * Math.Pow(passage.Flow, tables.Plan.Law.Exponent);
                    Flows[critical.Scenario][corridor] = Math.Max(Flows[critical.Scenario][corridor], passage.Flow);
                    IsPriced[corridor] = true;
                }
            }
        }
    }

    private static double TotalDemand(Load load) => load.Network.Nodes.Sum(node => Math.Max(0, node.Demand));

    /// <summary>Shares a price out by demand, and gives a little to every node that has a limit.</summary>
    private static IEnumerable<double> SharedByDemand(Load load, double price)
    {
        IReadOnlyList<Node> all = load.Network.Nodes;
        double total = TotalDemand(load);
        double Share(Node node) => (total > 0 ? Math.Max(0, node.Demand) / total : 0) + 0.1 / all.Count;
        return all.Zip(load.Pressures, (node, limits) => double.IsFinite(limits.Minimum) ? price * Share(node) : 0);
    }

    [MethodImpl(Inline)]
    private static double Factor(double deficit, double scale, bool isMending)
    {
        double urge = isMending ? (deficit > 0 ? 1 : 0) : double.IsNaN(deficit) ? -1 : Math.Clamp(4 * deficit / scale, -1, 1);

        // This is near exp(change), and is exactly rounded on every system.
        double change = Rate * urge;
        return (2 + change) / (2 - change);
    }

    private bool IsTank(CriticalNode critical) => evaluator.CriticalNodes!.IsTank(critical);

    /// <summary>The head between the highest source and what a typical node needs.</summary>
    private double HeadToSpend(Load load)
    {
        IEnumerable<double> each = load.Network.Nodes.Zip(load.Pressures, (node, limits) => tables.Plan.Datum - node.Elevation - limits.Minimum);
        double[] spare = [.. each.Where(double.IsFinite).Order()];
        return Math.Max(1, spare.Length == 0 ? 1 : Math.Abs(spare[spare.Length / 2]));
    }

    /// <summary>Under a steady load all nodes share one set of flows, so one sweep passes every price to the edges that feed it.</summary>
    [MethodImpl(HotPass)]
    private void PassUpTree(FlowTree tree, int load)
    {
        double[] flows = evaluator.Flows(load), carried = Flows[load];
        double powerPrice = thrift * powerPrices[load];
        tree.Trace(flows);
        Array.Clear(inCorridors);
        Array.Clear(passedOn);
        prices.AsSpan(load * nodes, nodes).CopyTo(passedOn);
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
                    inCorridors[corridor] += price + powerPrice * inflow;
                    carried[corridor] += inflow;
                    IsPriced[corridor] = true;
                }
            }
        }

        for (int corridor = 0; corridor < Weights.Length; corridor++)
        {
            Weights[corridor] += inCorridors[corridor] * Math.Pow(carried[corridor], tables.Plan.Law.Exponent);
        }
    }
}
