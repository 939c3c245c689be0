using System.Runtime.InteropServices;

namespace Wdn.Fast.Reference.Certificates;

/// <summary>The bound of a box from the prices of paths, as docs/bounds.md gives it. Arc 2e is pipe e forwards, and 2e + 1 is it backwards.</summary>
/// <param name="box">The box.</param>
/// <param name="customers">The nodes that buy paths.</param>
/// <param name="ofHead">What each pays for a metre of loss.</param>
/// <param name="ofArcs">For each arc, what each pays for it.</param>
/// <param name="tolerance">How closely each pipe's term is found.</param>
internal sealed class CheckedPaths(CheckedBox box, int[] customers, float[] ofHead, float[] ofArcs, double tolerance)
{
    private readonly CheckedCore core = box.Core;
    private readonly double[] demands = [.. customers.Select(box.Core.Demand)];

    /// <exception cref="InvalidDataException">The bound's assumptions do not hold.</exception>
    public double Bound()
    {
        bool MustBeReached(int node) => !core.IsSource(node) && (core.Network.IsSupplied[core.Nodes[node]] || core.Demand(node) > 0);
        if (core.Network.Demands.Any(demand => demand < 0) || ofHead.Concat(ofArcs).Any(price => price < 0) || !customers.All(MustBeReached) || customers.Distinct().Count() < customers.Length)
        {
            throw new InvalidDataException("its prices of paths do not fit the network");
        }

        double[] terms =
        [
            .. core.Nodes.Select((_, node) => box.Least(node, box.Head(node), Array.IndexOf(customers, node) is >= 0 and int customer ? -ofHead[customer] : 0)),
            .. ParallelEnumerable.Range(0, customers.Length).Select(CheapestPath),
            .. ParallelEnumerable.Range(0, core.Pipes.Length).Select(OfPipe),
        ];
        return box.OtherPrices + terms.Sum() - 1e-12 * terms.Where(double.IsFinite).Sum(Math.Abs);
    }

    /// <summary>The most head that an arc can lose; below zero if no path takes it.</summary>
    private double MostLoss(int arc)
    {
        CheckedPipe pipe = core.Pipes[arc / 2];
        (int tail, int head) = arc % 2 == 0 ? (pipe.From, pipe.To) : (pipe.To, pipe.From);
        bool isOpen = !box.IsBarred[arc] && !core.IsSource(head) && box.TreeCost(head).Length > 0;
        return isOpen ? box.Head(tail).High - Math.Max(box.Head(head).Low, box.TreeCost(head)[0].Head) : -1;
    }

    private double CheapestPath(int customer)
    {
        IEnumerable<int> sources = Enumerable.Range(0, core.Nodes.Length).Where(core.IsSource);
        var nearest = new PriorityQueue<int, double>(sources.Select(node => (node, -ofHead[customer] * box.Head(node).High)));
        HashSet<int> reached = [];
        while (nearest.TryDequeue(out int node, out double price))
        {
            if (node == customers[customer])
            {
                return price;
            }

            foreach ((int pipe, int sign) in reached.Add(node) ? core.PipesAt[node] : [])
            {
                int arc = 2 * pipe + (sign < 0 ? 0 : 1);
                if (MostLoss(arc) >= 0)
                {
                    nearest.Enqueue(core.Pipes[pipe].From + core.Pipes[pipe].To - node, price + ofArcs[arc * customers.Length + customer]);
                }
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>Halves the ranges of flow, until none of them could be lower than the least that was met by more than the tolerance.</summary>
    private double OfPipe(int pipe)
    {
        double least = box.OptionsOf(core.Pipes[pipe]).Select(option => option.Price).Append(double.PositiveInfinity).Min();
        var ranges = new Queue<(int Arc, CheckedOption Option, Sale Low, Sale High)>(
            from arc in new[] { 2 * pipe, 2 * pipe + 1 }
            where MostLoss(arc) >= 0
            from option in box.OptionsOf(core.Pipes[pipe])
            where option.Law is not null && option.Price - ofArcs.Skip(arc * customers.Length).Take(customers.Length).Sum(price => (double)price) < least
            let most = Math.Min(Math.Min(demands.Sum(), option.MaxFlow), option.FlowAt(MostLoss(arc))) * (1 + 1e-11)
            select (arc, option, Sell(arc, option, 0), Sell(arc, option, most)));
        while (ranges.TryDequeue(out (int Arc, CheckedOption Option, Sale Low, Sale High) range))
        {
            (int arc, CheckedOption option, Sale low, Sale high) = range;
            double width = high.Flow - low.Flow;
            double revenue = low.Revenue + low.Marginal * width;
            if (low.Slope > 0 && low.Flow >= option.ConvexFrom)
            {
                double bows = Math.Max(low.Marginal, high.Marginal) * (high.Loss - low.Loss) * (1 / low.Slope - 1 / high.Slope) + Math.Max(0, low.Marginal - high.Marginal) * width;
                revenue = Math.Min(revenue, Math.Max(low.Revenue, high.Revenue) + bows / 4);
            }

            least = Math.Min(least, option.Price - (width < 1e-13 ? revenue : Math.Max(low.Revenue, high.Revenue)));
            if (option.Price - revenue < least - tolerance)
            {
                Sale middle = Sell(arc, option, low.Flow + width / 2);
                ranges.Enqueue((arc, option, low, middle));
                ranges.Enqueue((arc, option, middle, high));
            }
        }

        return least - tolerance;
    }

    /// <summary>What a flow earns if it goes to the highest bids for each unit of it.</summary>
    private Sale Sell(int arc, CheckedOption option, double flow)
    {
        (double loss, double slope) = option.Law!(flow);
        double revenue = 0, room = flow, marginal = 0;
        List<double> worths = [], sizes = [];
        for (int customer = 0; customer < customers.Length; customer++)
        {
            double bid = ofArcs[arc * customers.Length + customer] - ofHead[customer] * loss;
            revenue += bid > 0 && demands[customer] == 0 ? bid : 0;
            if (bid > 0 && demands[customer] > 0)
            {
                worths.Add(bid / demands[customer]);
                sizes.Add(demands[customer]);
            }
        }

        CollectionsMarshal.AsSpan(worths).Sort(CollectionsMarshal.AsSpan(sizes));
        for (int rank = worths.Count - 1; rank >= 0 && marginal == 0; rank--)
        {
            marginal = sizes[rank] >= room ? worths[rank] : 0;
            revenue += worths[rank] * Math.Min(room, sizes[rank]);
            room -= sizes[rank];
        }

        return new(flow, loss, slope, marginal, revenue);
    }

    private readonly record struct Sale(double Flow, double Loss, double Slope, double Marginal, double Revenue);
}
