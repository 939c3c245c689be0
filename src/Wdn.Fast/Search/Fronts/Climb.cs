using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>What money and misses are worth in resilience, for one climb.</summary>
internal readonly record struct Exchange(double PerCost, double PerViolation);

/// <summary>
/// Improves a design's resilience less the worth of its cost. A round solves some <see cref="Bundles"/> one by one, and then
/// those sums of them that promise most, or that promise to reach the front anywhere. Every design is offered to the front.
/// </summary>
internal sealed class Climb(SizingTables tables, NeighbourEvaluator evaluator, Collector collector, SeededRandom random)
{
    private const int MostSums = 2 * IEvaluator.FullBatch, MostDesigns = Bundles.Most + MostSums;

    /// <summary>Sums of bundles are drawn this many times for each that there is room for.</summary>
    private const int DrawsPerSum = 3;

    /// <summary>By this part of itself, a bundle's effect may be better in a sum than alone.</summary>
    private const double Doubt = 0.05;

    /// <summary>Below a limit on it, resilience is worth this many times more.</summary>
    private const double ShortfallPenalty = 2;

    private readonly Bundles bundles = new(tables, random);
    private readonly double leastResilience = tables.Problem.Loads.Max(load => load.MinResilience) ?? double.NegativeInfinity;
    private readonly int length = tables.Decisions;
    private readonly byte[] designs = new byte[MostDesigns * tables.Decisions];
    private readonly double[] costs = new double[MostDesigns], violations = new double[MostDesigns], resiliences = new double[MostDesigns];
    private readonly double[] losses = new double[Bundles.Most];
    private readonly int[] bestFirst = new int[Bundles.Most];

    /// <summary>For each decision, the last sum that changed it.</summary>
    private readonly long[] claimedBy = new long[tables.Decisions];
    private long serial;
    private Exchange exchange;
    private int count;

    /// <summary>Returns whether the design has improved.</summary>
    /// <param name="design">Where to start. It is changed.</param>
    /// <param name="region">The decisions to work on.</param>
    /// <param name="donor">A design to borrow from.</param>
    /// <param name="rates">What it climbs by.</param>
    /// <param name="rounds">The most to take.</param>
    [MethodImpl(HotPass)]
    public bool Run(byte[] design, ReadOnlySpan<int> region, ReadOnlySpan<byte> donor, Exchange rates, int rounds)
    {
        exchange = rates;
        for (int round = 0; round < rounds; round++)
        {
            bundles.List(design, region, donor);
            count = 0;
            Add(design, []);
            for (int bundle = 0; bundle < bundles.Count; bundle++)
            {
                Add(design, [bundle]);
            }

            if (!Solve(0) || double.IsInfinity(violations[0]))
            {
                return round > 0;
            }

            Rank();
            AddGreedySums(design);
            AddPromisingSums(design);
            if (!Solve(1 + bundles.Count) || Best() is not (> 0 and int best))
            {
                return round > 0;
            }

            designs.AsSpan(best * length, length).CopyTo(design);
        }

        return true;
    }

    [MethodImpl(Inline)]
    private double Worth(int index)
    {
        // A shortfall of resilience is weighed apart, or a higher penalty could never put the other limits before it.
        double shortfall = Math.Max(0, leastResilience - resiliences[index]);
        double otherMisses = Math.Max(0, violations[index] - Resilience.Weight * shortfall);
        double worth = resiliences[index] - ShortfallPenalty * shortfall - exchange.PerCost * costs[index] - exchange.PerViolation * otherMisses;
        return double.IsFinite(violations[index]) ? worth : double.MinValue;
    }

    [MethodImpl(Inline)]
    private int Best()
    {
        int best = 0;
        double highest = Worth(0) + 1e-7;
        for (int index = 1; index < count; index++)
        {
            if (Worth(index) > highest)
            {
                best = index;
                highest = Worth(index);
            }
        }

        return best;
    }

    [MethodImpl(HotPass)]
    private void Rank()
    {
        for (int bundle = 0; bundle < bundles.Count; bundle++)
        {
            bestFirst[bundle] = bundle;
            losses[bundle] = Worth(0) - Worth(1 + bundle);
        }

        losses.AsSpan(0, bundles.Count).Sort(bestFirst.AsSpan(0, bundles.Count));
    }

    /// <summary>The best two bundles that gain, the best three, and so on.</summary>
    [MethodImpl(HotPass)]
    private void AddGreedySums(byte[] design)
    {
        Span<int> sum = stackalloc int[Bundles.Most];
        int size = 0, due = 2;
        serial++;
        for (int rank = 0; rank < bundles.Count && losses[rank] < 0; rank++)
        {
            if (Claim(bestFirst[rank]))
            {
                sum[size++] = bestFirst[rank];
            }

            if (size == due)
            {
                Add(design, sum[..size]);
                due += 1 + due / 4;
            }
        }
    }

    /// <summary>A few bundles at a time, mostly good ones, if by adding their effects they would get onto the front.</summary>
    [MethodImpl(HotPass)]
    private void AddPromisingSums(byte[] design)
    {
        Span<int> room = stackalloc int[4];
        int end = 1 + bundles.Count + Math.Min(MostSums, 1 + bundles.Count);
        for (int draw = 0; draw < DrawsPerSum * bundles.Count && count < end; draw++)
        {
            Span<int> sum = room[..(2 + random.Next(3))];
            double cost = costs[0], resilience = resiliences[0];
            foreach (ref int bundle in sum)
            {
                double chance = random.NextDouble();
                bundle = bestFirst[(int)(bundles.Count * chance * chance * chance)];
                double gain = resiliences[1 + bundle] - resiliences[0];
                cost += costs[1 + bundle] - costs[0];
                resilience += gain + Doubt * Math.Abs(gain);
            }

            if (resilience > collector.Archive.ResilienceAt(cost) && AreApart(sum))
            {
                Add(design, sum);
            }
        }
    }

    [MethodImpl(Inline)]
    private bool AreApart(ReadOnlySpan<int> sum)
    {
        serial++;
        foreach (int bundle in sum)
        {
            if (!Claim(bundle))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes a bundle's decisions for the present sum, unless that has one of them already.</summary>
    [MethodImpl(Inline)]
    private bool Claim(int bundle)
    {
        ReadOnlySpan<Move> moves = bundles[bundle];
        foreach (Move move in moves)
        {
            if (claimedBy[move.Decision] == serial)
            {
                return false;
            }
        }

        foreach (Move move in moves)
        {
            claimedBy[move.Decision] = serial;
        }

        return true;
    }

    [MethodImpl(Inline)]
    private void Add(byte[] design, ReadOnlySpan<int> sum)
    {
        Span<byte> candidate = designs.AsSpan(count++ * length, length);
        design.CopyTo(candidate);
        foreach (int bundle in sum)
        {
            foreach (Move move in bundles[bundle])
            {
                candidate[move.Decision] = move.Option;
            }
        }
    }

    /// <summary>Solves the designs from one on, and offers each to the front. Returns false if the budget did not cover them all.</summary>
    [MethodImpl(HotPass)]
    private bool Solve(int first)
    {
        Span<byte> some = designs.AsSpan((first * length)..(count * length));
        long before = evaluator.Tally.Evaluations;
        bool isWhole = evaluator.Evaluate(some, costs.AsSpan(first..count), violations.AsSpan(first..count), default, resiliences.AsSpan(first..count));
        int solved = (int)(evaluator.Tally.Evaluations - before);
        collector.Offer(some, costs.AsSpan(first, solved), violations.AsSpan(first..count), resiliences.AsSpan(first..count));
        return isWhole;
    }
}
