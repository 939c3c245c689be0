using Wdn.Fast.Proofs.Relaxing;
using Wdn.Fast.Search;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>The multipliers of a <see cref="PathBound"/>. None is negative.</summary>
/// <param name="OfHead">For each customer, what it pays for each metre that is lost on its way.</param>
/// <param name="OfArcs">For each arc, a row with what each customer pays to send all of its water along it.</param>
internal sealed record PathPrices(float[] OfHead, float[] OfArcs);

/// <summary>
/// The bound that any prices give. Real flow falls into paths from the sources to the customers, and no path may lose more than
/// the head between its ends. Let each customer buy its path and its head, and let each pipe sell its capacity. The payments
/// cancel for a feasible design, and each party can then do its best by itself:
/// <code>
///   Σ customers  the least of  path's price − m × source's head,  + the least of  tree cost + m × head
/// + Σ pipes      the least of  price − Σ share × (W − m × loss at the flow of those shares)
/// </code>
/// It is strong because a tenth of a large pipe can carry only a tenth of each customer's water. All of this is in double.
/// </summary>
internal sealed class PathBound(Arcs arcs, PathPrices prices, bool[] isBarred, double tolerance)
{
    /// <summary>The pipes' terms are found to within this part of the cut-off in all. As much again is left for the checker to do the same.</summary>
    private const double Accuracy = 1e-5;

    private readonly Customer[] customers = arcs.Customers;
    private readonly (double Worth, double Demand)[] bids = new (double, double)[arcs.Customers.Length];
    private readonly PriorityQueue<Stretch, double> stretches = new();

    /// <param name="arcs">The network.</param>
    /// <param name="prices">The prices.</param>
    /// <param name="isBarred">The arcs in whose direction no water may run.</param>
    /// <param name="cutoff">The cost that the accuracy is a part of.</param>
    /// <param name="threads">How many work.</param>
    public static double Of(Arcs arcs, PathPrices prices, bool[] isBarred, double cutoff, int threads)
    {
        int pipes = arcs.Relaxation.Pipes.Length, next = -1;
        double[] terms = new double[pipes + arcs.Customers.Length];
        Workers.Run(threads, _ =>
        {
            var own = new PathBound(arcs, prices, isBarred, Accuracy * cutoff / pipes);
            for (int term; (term = Interlocked.Increment(ref next)) < terms.Length;)
            {
                terms[term] = term < pipes ? own.OfPipe(term) : own.OfCustomer(term - pipes);
            }
        });

        return arcs.OtherCosts + terms.Sum() - Accuracy * cutoff - 1e-10 * terms.Where(double.IsFinite).Sum(Math.Abs);
    }

    private double OfCustomer(int index)
    {
        Customer customer = customers[index];
        double ofHead = prices.OfHead[index];
        double PriceOf(int arc) => isBarred[arc] ? double.PositiveInfinity : prices.OfArcs[arc * customers.Length + index];
        double path = arcs.Distances(source => -ofHead * source.Highest, PriceOf, customer.Vertex)[customer.Vertex];
        return path + customer.Corners.Select(corner => corner.Cost + ofHead * corner.Head).Append(double.PositiveInfinity).Min();
    }

    /// <summary>A branch and bound on the pipe's flow, in each direction and under each option.</summary>
    [MethodImpl(HotPass)]
    private double OfPipe(int index)
    {
        Pipe pipe = arcs.Relaxation.Pipes[index];
        ReadOnlySpan<bool> allowed = arcs.Relaxation.Options[pipe.Decision];
        double least = Relaxation.LeastPrice(pipe, arcs.Relaxation.Options);
        void Add(Stretch stretch)
        {
            least = Math.Min(least, stretch.Choice.Price - Math.Max(stretch.Low.Revenue, stretch.High.Revenue));
            stretches.Enqueue(stretch, stretch.Choice.Price - MostRevenue(stretch));
        }

        stretches.Clear();
        for (int arc = 2 * index; arc < 2 * index + 2; arc++)
        {
            if (isBarred[arc] || arcs.MostLosses[arc] < 0)
            {
                continue;
            }

            Sale still = SaleOf(arc, flow: 0, loss: 0, slope: 0);
            double allBids = SaleOf(arc, 2 * arcs.TotalDemand, loss: 0, slope: 0).Revenue;
            for (int option = 0; option < allowed.Length; option++)
            {
                Choice choice = pipe.Choices[option];
                if (allowed[option] && choice.Curve is not null && choice.Price - allBids < least)
                {
                    Add(new(arc, choice, still, SaleOf(arc, choice.Curve, arcs.MostFlow(arc, choice))));
                }
            }
        }

        const int MostHalvings = 2000;
        for (int halving = 0; halving < MostHalvings && stretches.TryPeek(out _, out double lowest) && lowest < least - tolerance; halving++)
        {
            Stretch stretch = stretches.Dequeue();
            Sale middle = SaleOf(stretch.Arc, stretch.Choice.Curve!, (stretch.Low.Flow + stretch.High.Flow) / 2);
            Add(stretch with { High = middle });
            Add(stretch with { Low = middle });
        }

        return stretches.TryPeek(out _, out double bound) ? Math.Min(least, bound) : least;
    }

    /// <summary>
    /// For any ν, the revenue is at most  ν × flow + Σ max(0, bid − ν × demand).  With ν and the loss of the low end, that gives the
    /// first limit. The sum is convex in ν and the loss together, so both may instead go straight from one end to the other. Where
    /// the curve is convex too, only two small terms then come on top of the higher end: the curve's bow, and that of ν × flow.
    /// </summary>
    [MethodImpl(Inline)]
    private static double MostRevenue(in Stretch stretch)
    {
        (Sale low, Sale high) = (stretch.Low, stretch.High);
        double fromLow = low.Revenue + low.Marginal * (high.Flow - low.Flow);
        if (low.Slope <= 0 || low.Flow < stretch.Choice.Curve!.ConvexFrom)
        {
            return fromLow;
        }

        double ofCurve = Math.Max(low.Marginal, high.Marginal) * (high.Loss - low.Loss) * (1 / low.Slope - 1 / high.Slope) / 4;
        double ofProduct = Math.Max(0, low.Marginal - high.Marginal) * (high.Flow - low.Flow) / 4;
        return Math.Min(fromLow, Math.Max(low.Revenue, high.Revenue) + ofCurve + ofProduct);
    }

    private Sale SaleOf(int arc, LossCurve curve, double flow) => SaleOf(arc, flow, curve.Loss(flow, out double slope), slope);

    /// <summary>A knapsack: the flow goes to those who bid most for each unit of it. A customer without a demand takes no room.</summary>
    [MethodImpl(HotPass)]
    private Sale SaleOf(int arc, double flow, double loss, double slope)
    {
        ReadOnlySpan<float> row = prices.OfArcs.AsSpan(arc * customers.Length, customers.Length);
        double revenue = 0;
        int count = 0;
        for (int index = 0; index < row.Length; index++)
        {
            double bid = row[index] - prices.OfHead[index] * loss;
            double demand = customers[index].Demand;
            if (bid > 0 && demand > 0)
            {
                bids[count++] = (bid / demand, demand);
            }
            else if (bid > 0)
            {
                revenue += bid;
            }
        }

        double marginal = Marginal(bids.AsSpan(0, count), flow);
        foreach ((double worth, double demand) in bids.AsSpan(0, count))
        {
            revenue += double.MaxNative(0, worth - marginal) * demand;
        }

        return new(flow, loss, slope, marginal, revenue + marginal * flow);
    }

    /// <summary>The bid at which a flow runs out, by quickselect; zero if there is room for all.</summary>
    [MethodImpl(HotPass)]
    private static double Marginal(Span<(double Worth, double Demand)> bids, double room)
    {
        double marginal = 0;
        while (!bids.IsEmpty)
        {
            double pivot = bids[bids.Length / 2].Worth, ofHigher = 0, ofEqual = 0;
            int higher = 0, lower = bids.Length;
            for (int index = 0; index < lower;)
            {
                (double worth, double demand) = bids[index];
                if (worth > pivot)
                {
                    ofHigher += demand;
                    bids[index++] = bids[higher];
                    bids[higher++] = (worth, demand);
                }
                else if (worth < pivot)
                {
                    bids[index] = bids[--lower];
                    bids[lower] = (worth, demand);
                }
                else
                {
                    ofEqual += demand;
                    index++;
                }
            }

            bool runsOut = ofHigher + ofEqual >= room;
            marginal = runsOut ? pivot : marginal;
            room -= runsOut ? 0 : ofHigher + ofEqual;
            bids = runsOut ? bids[..higher] : bids[lower..];
        }

        return marginal;
    }

    /// <summary>What an arc earns at one flow, and what the last unit of that flow earns.</summary>
    private readonly record struct Sale(double Flow, double Loss, double Slope, double Marginal, double Revenue);

    /// <summary>The flows between two, in one direction and under one choice.</summary>
    private readonly record struct Stretch(int Arc, Choice Choice, Sale Low, Sale High);
}
