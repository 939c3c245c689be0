using System.Runtime.InteropServices;
using Wdn.Fast.Search;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>
/// Seeks the prices that give the highest <see cref="PathBound"/>, by subgradient steps. In each round every customer buys its cheapest
/// path, and every pipe makes its best deal. An arc's price then rises for a customer who took it and was not sold it, and falls for
/// one who was sold it and did not take it. A customer's price of head rises if it was sold more loss than it can bear.
/// </summary>
internal sealed class PriceAscent
{
    /// <summary>What is left of one round's step in the next.</summary>
    private const float Momentum = 0.5f;

    /// <summary>A step is a part of the price itself, plus this part of the usual price, so that a price can rise from nothing.</summary>
    private const float Floor = 0.2f;

    /// <summary>A price of zero would let paths run in circles. This is the least, as a part of the usual price.</summary>
    private const float LeastPrice = 5e-5f;

    /// <summary>The prices of head move at this part of the rate.</summary>
    private const float HeadRate = 0.6f;

    /// <summary>The prices swing about their best, so the answer is their mean over about the last fifty rounds, taken at every fourth.</summary>
    private const int RoundsPerMean = 4;
    private const float WeightInMean = 0.08f;

    private const int RoundsPerSweep = 8, PipesPerTurn = 8;

    private readonly Market market;
    private readonly Arcs arcs;
    private readonly bool[] isBarred;
    private readonly int[][] into;
    private readonly float[] arcPrices, arcSteps, meanArcPrices;
    private readonly float[] headPrices, headSteps, squaredHeadMisses, meanHeadPrices;

    /// <summary>For each customer, the head that it could lose along its last path.</summary>
    private readonly float[] spareHeads;
    private readonly LastLosses[] lastLosses;
    private int round, nextPipe;
    private float rate;

    /// <param name="market">The network.</param>
    /// <param name="isBarred">The arcs in whose direction no water may run. Every customer must have a path without them.</param>
    /// <param name="start">The prices to start from; null for a guess.</param>
    public PriceAscent(Market market, bool[] isBarred, PathPrices? start)
    {
        this.market = market;
        this.isBarred = isBarred;
        arcs = market.Arcs;
        into = Array.ConvertAll(arcs.Into, own => Array.FindAll(own, arc => !isBarred[arc]));
        arcPrices = new float[arcs.Count * market.Width];
        headPrices = new float[market.Width];
        for (int customer = 0; customer < arcs.Customers.Length; customer++)
        {
            // Most customers without a demand never lack pressure, so they start out bidding next to nothing.
            float zeal = market.Demands[customer] > 0 ? 1 : 0.01f;
            headPrices[customer] = start?.OfHead[customer] / market.Weights[customer] ?? zeal * market.UsualHeadPrice;
            for (int arc = 0; arc < arcs.Count; arc++)
            {
                float guess = 0.3f * zeal * market.UsualArcPrice * market.Lengths[arc / 2];
                arcPrices[arc * market.Width + customer] = start?.OfArcs[arc * arcs.Customers.Length + customer] / market.Weights[customer] ?? guess;
            }
        }

        meanArcPrices = [.. arcPrices];
        meanHeadPrices = [.. headPrices];
        arcSteps = new float[arcPrices.Length];
        headSteps = new float[market.Width];
        squaredHeadMisses = new float[market.Width];
        spareHeads = new float[market.Width];
        lastLosses = new LastLosses[arcs.Count];
        Traffic = new float[arcs.Count];
    }

    /// <summary>For each arc, about the flow that it has sold of late.</summary>
    public float[] Traffic { get; }

    /// <summary>The mean of the last rounds' prices, for each customer's whole flow.</summary>
    public PathPrices Prices()
    {
        int customers = arcs.Customers.Length;
        float ForWholeFlow(float price, int customer) => float.IsFinite(price * market.Weights[customer]) ? Math.Max(0, price * market.Weights[customer]) : 0;
        float[] ofArcs = new float[arcs.Count * customers];
        for (int arc = 0; arc < arcs.Count; arc++)
        {
            for (int customer = 0; customer < customers; customer++)
            {
                ofArcs[arc * customers + customer] = ForWholeFlow(meanArcPrices[arc * market.Width + customer], customer);
            }
        }

        return new([.. meanHeadPrices.Take(customers).Select(ForWholeFlow)], ofArcs);
    }

    /// <summary>Makes rounds for as long as it is given a rate for them.</summary>
    /// <param name="threads">How many share each round.</param>
    /// <param name="rateOf">Takes the number of rounds so far. It gives the part of itself by which a price may move, or null to stop.</param>
    public void Run(int threads, Func<int, float?> rateOf)
    {
        int registers = market.Width / Vector<float>.Count;
        float[][] soldLosses = [.. Enumerable.Range(0, threads).Select(_ => new float[market.Width])];
        rate = rateOf(round) ?? 0;
        using var bought = new Barrier(threads, _ => nextPipe = 0);
        using var sold = new Barrier(threads, _ =>
        {
            MoveHeadPrices(soldLosses);
            rate = rateOf(++round) ?? 0;
        });

        Workers.Run(threads, thread =>
        {
            int first = registers * thread / threads * Vector<float>.Count;
            int end = registers * (thread + 1) / threads * Vector<float>.Count;
            var buyers = new Buyers(market, into, first, end - first);
            var seller = new Seller(market, new((ulong)(round * threads + thread)));
            while (rate > 0)
            {
                Buy(buyers, first, Math.Min(end, arcs.Customers.Length));
                bought.SignalAndWait();
                Sell(seller, soldLosses[thread]);
                sold.SignalAndWait();
            }
        });
    }

    [MethodImpl(HotPass)]
    private void Buy(Buyers buyers, int first, int end)
    {
        buyers.FindPaths(arcPrices, headPrices);
        for (int index = first; index < end; index++)
        {
            int source = buyers.MarkPath(index, arcPrices, arcSteps, 1 - Momentum);
            double ofHead = headPrices[index] * market.Weights[index];
            double least = double.MaxValue, needed = 0;
            foreach ((double head, double cost) in arcs.Customers[index].Corners)
            {
                needed = cost + ofHead * head < least ? head : needed;
                least = double.MinNative(least, cost + ofHead * head);
            }

            spareHeads[index] = (float)(arcs.Relaxation.Vertices[source].Highest - needed);
        }
    }

    /// <param name="seller">The thread's.</param>
    /// <param name="soldLosses">Takes the loss that each customer is sold.</param>
    [MethodImpl(HotPass)]
    private void Sell(Seller seller, float[] soldLosses)
    {
        int pipes = arcs.Count / 2;
        seller.Expect(headPrices);
        for (int first; (first = Interlocked.Add(ref nextPipe, PipesPerTurn) - PipesPerTurn) < pipes;)
        {
            for (int pipe = first; pipe < Math.Min(pipes, first + PipesPerTurn); pipe++)
            {
                Deal best = default(Deal) with { Arc = -1 };
                bool sweeps = round < 2 || (round + pipe) % RoundsPerSweep == 0;
                for (int arc = 2 * pipe; arc < 2 * pipe + 2; arc++)
                {
                    // Most pipes never sell against their usual direction, so a sweep is often enough to see whether they would.
                    bool isIdle = Traffic[arc] < 0.003f * Traffic[arc ^ 1];
                    bool canSell = !isBarred[arc] && market.Offers[arc].Count > 0 && (sweeps || !isIdle);
                    best = canSell ? seller.Best(best, arc, arcPrices.AsSpan(arc * market.Width, market.Width), headPrices, ref lastLosses[arc], sweeps) : best;
                }

                if (best.Arc >= 0)
                {
                    Deliver(best, soldLosses);
                }

                for (int arc = 2 * pipe; arc < 2 * pipe + 2; arc++)
                {
                    Traffic[arc] += 0.005f * ((arc == best.Arc ? best.Sold.Flow : 0) - Traffic[arc]);
                    MoveArcPrices(arc);
                }
            }
        }
    }

    /// <summary>Takes each customer's share of a deal off its step.</summary>
    [MethodImpl(HotPass)]
    private void Deliver(in Deal deal, float[] soldLosses)
    {
        ReadOnlySpan<Vector<float>> prices = Row(arcPrices, deal.Arc), ofHead = Row(headPrices, 0), demands = Row(market.Demands, 0);
        Span<Vector<float>> steps = Row(arcSteps, deal.Arc), losses = Row(soldLosses, 0);
        Vector<int> lastClass = new(deal.Sold.Class);
        for (int part = 0; part < prices.Length; part++)
        {
            Vector<int> classes = BidCurve.ClassesOf(prices[part] - ofHead[part] * deal.RankedAt, deal.Scale);
            Vector<int> servedBefore = Vector.ConditionalSelect(Vector.GreaterThan(demands[part], default), lastClass, new(BidCurve.Classes));
            Vector<float> inLastClass = Vector.ConditionalSelect(Vector.Equals(classes, lastClass), new Vector<float>(deal.Sold.Share), default);
            Vector<float> shares = Vector.ConditionalSelect(Vector.LessThan(classes, servedBefore), Vector<float>.One, inLastClass);
            steps[part] -= shares * (1 - Momentum);
            losses[part] += shares * deal.Loss;
        }
    }

    [MethodImpl(HotPass)]
    private void MoveArcPrices(int arc)
    {
        Span<Vector<float>> prices = Row(arcPrices, arc), steps = Row(arcSteps, arc), means = Row(meanArcPrices, arc);
        Vector<float> floor = new(Floor * market.UsualArcPrice * market.Lengths[arc / 2]), least = new(LeastPrice * market.UsualArcPrice);
        for (int part = 0; part < prices.Length; part++)
        {
            // A step that has died away is set to zero, since the CPU is very slow with the tiniest floats.
            Vector<float> step = steps[part];
            prices[part] = Vector.MaxNative(prices[part] + (prices[part] + floor) * step * rate, least);
            steps[part] = Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(step), new(1e-6f)), step * Momentum, default);
        }

        for (int part = 0; round % RoundsPerMean == 0 && part < prices.Length; part++)
        {
            means[part] += (prices[part] - means[part]) * MeanWeight;
        }
    }

    /// <summary>Misses of head differ widely between customers, so each is measured against its own usual size.</summary>
    [MethodImpl(HotPass)]
    private void MoveHeadPrices(float[][] soldLosses)
    {
        for (int customer = 0; customer < arcs.Customers.Length; customer++)
        {
            float miss = -spareHeads[customer];
            foreach (float[] ofThread in soldLosses)
            {
                miss += ofThread[customer];
                ofThread[customer] = 0;
            }

            headSteps[customer] = float.Lerp(miss, headSteps[customer], Momentum);
            squaredHeadMisses[customer] = float.Lerp(squaredHeadMisses[customer], miss * miss, round == 0 ? 1 : 0.01f);
            float step = HeadRate * rate * headSteps[customer] / (MathF.Sqrt(squaredHeadMisses[customer]) + 1e-6f);
            headPrices[customer] = Math.Max(0, headPrices[customer] + step * (headPrices[customer] + Floor * market.UsualHeadPrice));
            meanHeadPrices[customer] += round % RoundsPerMean == 0 ? MeanWeight * (headPrices[customer] - meanHeadPrices[customer]) : 0;
            meanHeadPrices[customer] = meanHeadPrices[customer] < 1e-9f * market.UsualHeadPrice ? 0 : meanHeadPrices[customer];
        }
    }

    private float MeanWeight => Math.Max(WeightInMean, (float)RoundsPerMean / (round + RoundsPerMean));

    [MethodImpl(Inline)]
    private Span<Vector<float>> Row(float[] table, int row) => MemoryMarshal.Cast<float, Vector<float>>(table.AsSpan(row * market.Width, market.Width));
}
