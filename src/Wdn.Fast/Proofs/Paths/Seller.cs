namespace Wdn.Fast.Proofs.Paths;

/// <summary>What a pipe would sell at the present prices.</summary>
/// <param name="Profit">What that earns, less the extra price of its option.</param>
/// <param name="Arc">The direction.</param>
/// <param name="Loss">The head that it then loses.</param>
/// <param name="Sold">Its flow, and who has it.</param>
/// <param name="RankedAt">The loss at which the bids were ranked.</param>
/// <param name="Scale">See <see cref="BidCurve.Scale"/>.</param>
internal readonly record struct Deal(float Profit, int Arc, float Loss, BidCurve.Point Sold, float RankedAt, float Scale);

/// <summary>The losses of an arc's two best deals when it was last looked at; below zero where it had none.</summary>
internal record struct LastLosses(float First, float Second);

/// <summary>
/// Finds about the best deal that a pipe can make. The order of the bids depends on the loss, which depends on the deal. So the bids
/// are ranked at the losses that did best last time, and now and then at losses over the whole range. One serves one thread.
/// </summary>
internal sealed class Seller(Market market, SeededRandom random)
{
    /// <summary>A sweep tries this many losses, each a quarter of the last.</summary>
    private const int SweptLosses = 5;

    private const int Refinements = 3;

    private readonly BidCurve curve = new(market);
    private readonly Deal[] deals = new Deal[Decision.MaxOptions];

    /// <inheritdoc cref="BidCurve.Expect"/>
    public void Expect(ReadOnlySpan<float> headPrices) => curve.Expect(headPrices);

    /// <summary>The better of a deal and the best that an arc can make.</summary>
    /// <param name="toBeat">The deal.</param>
    /// <param name="arc">The arc.</param>
    /// <param name="arcPrices">Its row of prices.</param>
    /// <param name="headPrices">The customers' prices of head.</param>
    /// <param name="last">Is renewed.</param>
    /// <param name="sweeps">Whether to try the whole range of losses.</param>
    [MethodImpl(HotPass)]
    public Deal Best(Deal toBeat, int arc, ReadOnlySpan<float> arcPrices, ReadOnlySpan<float> headPrices, ref LastLosses last, bool sweeps)
    {
        Offer offer = market.Offers[arc];
        deals.AsSpan(0, offer.Count).Fill(new(float.MinValue, arc, -1, default, 0, 0));
        Span<float> losses = stackalloc float[SweptLosses + 1];
        float ranked = float.NaN;
        foreach (float loss in losses[..(sweeps ? Sweep(arc, losses) : Recall(last, losses))])
        {
            ranked = curve.Rank(arcPrices, headPrices, loss) ? loss : float.NaN;
            if (ranked >= 0)
            {
                TryEveryOption(offer, arc, loss);
            }
        }

        (int first, int second) = TwoBest(offer.Count);
        foreach (int option in (ReadOnlySpan<int>)[first, second])
        {
            // Only a deal that comes near the best is worth ranking the bids at its own loss.
            float slack = 0.3f * toBeat.Profit + 0.05f * market.Stake * market.Lengths[arc / 2] / market.Lengths.Length;
            float loss = option < 0 ? 0 : deals[option].Loss;
            if (option >= 0 && deals[option].Profit > toBeat.Profit - slack)
            {
                ranked = AreAlike(ranked, loss) ? ranked : curve.Rank(arcPrices, headPrices, loss) ? loss : float.NaN;
                if (ranked >= 0)
                {
                    Refine(offer, arc, option, ranked);
                }
            }

            toBeat = option >= 0 && deals[option].Profit > toBeat.Profit ? deals[option] : toBeat;
        }

        last = new(first < 0 ? -1 : deals[first].Loss, second < 0 ? -1 : deals[second].Loss);
        return toBeat;
    }

    [MethodImpl(Inline)]
    private static int Recall(LastLosses last, Span<float> losses)
    {
        // The best comes last, so that its ranking is still there to be refined.
        int count = last.Second > 0 && !AreAlike(last.First, last.Second) ? 2 : 1;
        losses[0] = last.Second;
        losses[count - 1] = float.MaxNative(last.First, 1e-3f);
        return count;
    }

    /// <summary>Whether two losses would rank the bids in about the same order.</summary>
    [MethodImpl(Inline)]
    private static bool AreAlike(float first, float second) => Math.Abs(first - second) <= first * 0.15f;

    /// <summary>The losses are drawn afresh each time, so that no range is missed for long.</summary>
    private int Sweep(int arc, Span<float> losses)
    {
        float most = (float)market.Arcs.MostLosses[arc];
        float usual = market.UsualHead * (0.02f + 40 * market.Lengths[arc / 2] / market.Lengths.Length);
        float highest = Math.Min(most, usual) * (1 + 3 * (float)(random.NextDouble() * random.NextDouble()));
        for (int index = 0; index < SweptLosses; index++)
        {
            losses[index] = Math.Min(most, highest / (1 << 2 * index));
        }

        losses[SweptLosses] = MathF.Sqrt(highest * most);
        return 4 * highest < most ? SweptLosses + 1 : SweptLosses;
    }

    [MethodImpl(Inline)]
    private (int First, int Second) TwoBest(int options)
    {
        int first = -1, second = -1;
        for (int option = 0; option < options; option++)
        {
            if (deals[option].Loss < 0)
            {
                continue;
            }

            if (first < 0 || deals[option].Profit > deals[first].Profit)
            {
                (first, second) = (option, first);
            }
            else if (second < 0 || deals[option].Profit > deals[second].Profit)
            {
                second = option;
            }
        }

        return (first, second);
    }

    /// <summary>Finds the best point of the curve for each option, with one option in each lane.</summary>
    [MethodImpl(HotPass)]
    private void TryEveryOption(Offer offer, int arc, float rankedAt)
    {
        ReadOnlySpan<BidCurve.Point> points = curve.Points;
        Span<float> perResistance = stackalloc float[points.Length];
        for (int index = 0; index < points.Length; index++)
        {
            perResistance[index] = market.Power(points[index].Flow) * points[index].OfHead;
        }

        for (int first = 0; first < offer.Count; first += Vector<float>.Count)
        {
            Vector<float> resistances = new(offer.Resistances, first), mostFlows = new(offer.MostFlows, first), best = new(points[0].OfArc);
            Vector<int> chosen = default;
            for (int index = 1; index < points.Length; index++)
            {
                Vector<float> revenues = new Vector<float>(points[index].OfArc) - resistances * perResistance[index];
                revenues = Vector.ConditionalSelect(Vector.LessThanOrEqual(new(points[index].Flow), mostFlows), revenues, default);
                chosen = Vector.ConditionalSelect(Vector.GreaterThan(revenues, best), new(index), chosen);
                best = Vector.MaxNative(best, revenues);
            }

            for (int option = first; option < Math.Min(offer.Count, first + Vector<float>.Count); option++)
            {
                // An option that stops just short of its limit may do better at that limit.
                int index = chosen[option - first];
                if (index + 1 < points.Length && points[index + 1].Flow > offer.MostFlows[option])
                {
                    Try(offer, arc, option, curve.At(offer.MostFlows[option], index + 1), rankedAt);
                }

                if (best[option - first] - offer.Extras[option] > deals[option].Profit)
                {
                    Try(offer, arc, option, points[index], rankedAt);
                }
            }
        }
    }

    /// <summary>Looks between the curve's points for one option, in steps that halve.</summary>
    [MethodImpl(HotPass)]
    private void Refine(Offer offer, int arc, int option, float rankedAt)
    {
        ReadOnlySpan<BidCurve.Point> points = curve.Points;
        float most = Math.Min(offer.MostFlows[option], points[^1].Flow);
        int near = 0;
        float best = float.MinValue;
        for (int index = 0; index < points.Length && points[index].Flow <= most; index++)
        {
            float revenue = points[index].OfArc - offer.Resistances[option] * market.Power(points[index].Flow) * points[index].OfHead;
            near = revenue > best ? index : near;
            best = float.MaxNative(best, revenue);
        }

        best = Try(offer, arc, option, points[near], rankedAt);
        float flow = points[near].Flow;
        float step = (points[Math.Min(near + 1, points.Length - 1)].Flow - points[Math.Max(near - 1, 0)].Flow) / 4;
        for (int round = 0; round < Refinements && step > 0; round++, step /= 2)
        {
            foreach (float other in (ReadOnlySpan<float>)[Math.Min(most, flow + step), Math.Max(0, flow - step)])
            {
                float profit = Try(offer, arc, option, curve.At(other, near), rankedAt);
                flow = profit > best ? other : flow;
                best = float.MaxNative(best, profit);
            }
        }
    }

    /// <summary>Keeps a deal if it is its option's best, and returns its profit.</summary>
    [MethodImpl(Inline)]
    private float Try(Offer offer, int arc, int option, in BidCurve.Point sold, float rankedAt)
    {
        float loss = offer.Resistances[option] * market.Power(sold.Flow);
        float profit = sold.OfArc - loss * sold.OfHead - offer.Extras[option];
        if (profit > deals[option].Profit)
        {
            deals[option] = new(profit, arc, loss, sold, rankedAt, curve.Scale);
        }

        return profit;
    }
}
