using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// Drafts a whole design by putting a price on head. Each node's price rises while it lacks pressure, and is passed
/// upstream with the water; each pipe then takes the size that is cheapest with its loss at that price. Large pipes
/// are cheap for what they carry, so the flows gather into trunks. A round costs one evaluation at any size of network.
/// </summary>
internal sealed class Drafter(SizingTables tables, Prober prober, FlowTree tree, SeededRandom random)
{
    /// <summary>A draft takes a random number of rounds, which varies how far its flows have gathered.</summary>
    private const int MostRounds = 17;

    /// <summary>In these last rounds prices only rise and pipes only grow, until the design is feasible.</summary>
    private const int MendingRounds = 40;

    /// <summary>The most that a price changes in a round, and that chance moves a pipe's price in the first rounds, as parts of it.</summary>
    private const double Rate = 0.3, Noise = 0.7;

    private readonly HydraulicPlan plan = tables.Plan;
    private readonly double[] nodePrices = new double[tables.Plan.Graph.Supplied.Length];
    private readonly double[] passedOn = new double[tables.Plan.Adjacency.Vertices];
    private readonly double[] bias = new double[tables.Pipes];

    /// <summary>Null if the budget covered no round.</summary>
    public Scored? Draft()
    {
        int rounds = 2 + random.Next(MostRounds - 1);
        byte[] design = new byte[tables.Pipes];
        Array.Fill(design, tables.Cheapest);
        foreach (int pipe in tables.Live)
        {
            design[pipe] = (byte)(tables.Sizes - 1 - random.Next((tables.Sizes + 1) / 2));
            bias[pipe] = 2 * random.NextDouble() - 1;
        }

        double totalDemand = plan.Problem.Network.Nodes.Sum(node => Math.Max(0, node.Demand)), slack = HeadToSpend();
        double start = 0.2 * tables.Lengths.Sum() * tables.Prices[tables.Sizes / 2] / slack;
        for (int node = 0; node < nodePrices.Length; node++)
        {
            double share = totalDemand > 0 ? Math.Max(0, plan.Problem.Network.Nodes[node].Demand) / totalDemand : 0;
            nodePrices[node] = double.IsFinite(plan.Problem.Limits[node].Minimum) ? start * (share + 0.1 / nodePrices.Length) : 0;
        }

        Scored? best = null;
        for (int round = 0; round < rounds + MendingRounds && prober.Anchor(design) is { } scored; round++)
        {
            bool mending = round >= rounds;
            best = round <= rounds || scored.Beats(best) ? scored : best;
            if (mending && scored.IsFeasible)
            {
                break;
            }

            if (round > 0)
            {
                Reprice(slack, mending);
            }

            design = Resize([.. design], Noise * Math.Max(0, 1 - 1.5 * round / rounds), mending);
        }

        return best;
    }

    /// <summary>The head between the highest source and a typical node's need: the scale on which pressures are judged.</summary>
    private double HeadToSpend()
    {
        double[] spare = [.. plan.Problem.Limits.Select((limits, node) => plan.Datum - plan.Problem.Network.Nodes[node].Elevation - limits.Minimum).Where(double.IsFinite).Order()];
        return Math.Max(1, spare.Length == 0 ? 1 : Math.Abs(spare[spare.Length / 2]));
    }

    [MethodImpl(HotPass)]
    private void Reprice(double slack, bool mending)
    {
        for (int node = 0; node < nodePrices.Length; node++)
        {
            double lack = plan.Problem.Network.Nodes[node].Elevation + plan.Problem.Limits[node].Minimum - prober.Heads[node];
            double change = Rate * (mending ? (lack > 0 ? 1 : 0) : double.IsNaN(lack) ? -1 : Math.Clamp(4 * lack / slack, -1, 1));
            nodePrices[node] *= (2 + change) / (2 - change);
        }
    }

    [MethodImpl(HotPass)]
    private byte[] Resize(byte[] design, double noise, bool onlyGrow)
    {
        double[] flows = prober.Flows;
        tree.Trace(flows);
        Array.Clear(passedOn);
        nodePrices.CopyTo(passedOn, 0);
        foreach (int vertex in tree.FromDownstream)
        {
            foreach (Signed step in plan.Adjacency.Leaving(vertex))
            {
                double inflow = -step.Sign * flows[step.Index], price = inflow > 0 ? passedOn[vertex] * inflow / tree.Inflow[vertex] : 0;
                passedOn[plan.Adjacency.Destination(step)] += price;
                if (tables.PipeOf[step.Index] is >= 0 and int pipe && inflow >= 0)
                {
                    design[pipe] = Math.Max(onlyGrow ? design[pipe] : default, BestSize(pipe, inflow, price * (1 + noise * bias[pipe])));
                }
            }
        }

        return design;
    }

    [MethodImpl(Inline)]
    private byte BestSize(int pipe, double flow, double headPrice)
    {
        ReadOnlySpan<float> resistances = tables.Resistances(pipe);
        double weight = headPrice * Math.Pow(flow, plan.Law.Exponent), leastDiameter = Math.Sqrt(flow / plan.Problem.MaxVelocity * 4 / Math.PI), lowest = double.PositiveInfinity;
        int best = tables.Sizes - 1;
        for (int size = best; size >= 0 && (tables.Diameters[size] >= leastDiameter || tables.Diameters[size] == 0); size--)
        {
            double total = tables.Lengths[pipe] * tables.Prices[size] + weight * resistances[size];
            (best, lowest) = total < lowest ? (size, total) : (best, lowest);
        }

        return (byte)best;
    }
}
