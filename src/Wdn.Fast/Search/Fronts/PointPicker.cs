using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>Chooses where on a front to work, and at what exchange of cost for resilience.</summary>
/// <param name="archive">The front.</param>
/// <param name="random">The thread's.</param>
/// <param name="dearest">The cost of the largest design, which gives a scale until there are two points.</param>
/// <param name="keepsToCheapEnd">Whether only the cheapest point matters.</param>
internal sealed class PointPicker(ParetoArchive archive, SeededRandom random, double dearest, bool keepsToCheapEnd)
{
    private int Last => archive.Count - 1;

    /// <summary>Copies of a point's design and of one to borrow from. There must be a point.</summary>
    public (byte[] Design, byte[] Donor, Exchange Exchange) Pick()
    {
        int index = PickIndex();
        double price = SlopeAt(index) * (0.5 + random.NextDouble()) / (0.5 + random.NextDouble());

        // Work on the points that stand out adds up, where work that is spread over all would be done many times over.
        index = !keepsToCheapEnd && random.Next(2) == 0 ? archive.IndexOfBest(price) : index;
        return (archive[index].Design.ToArray(), archive[Near(index)].Design.ToArray(), new(price, DrawPenalty()));
    }

    /// <summary>Null while there is no point.</summary>
    public byte[]? AnyDesign() => archive.Count == 0 ? null : archive[random.Next(archive.Count)].Design.ToArray();

    /// <summary>For a design that is off the front. Money counts for less, so that it is not drawn straight back.</summary>
    public Exchange ExchangeAt(double cost)
    {
        double price = archive.Count == 0 ? 0 : SlopeAt(keepsToCheapEnd ? 0 : Math.Max(0, archive.IndexAt(cost)));
        return new(price * random.NextDouble(), DrawPenalty());
    }

    /// <summary>No one price of a miss suits every network, so each climb draws its own.</summary>
    private double DrawPenalty() => 1.0 / (1 << random.Next(11));

    /// <summary>Any point, or one by its cost or its resilience, which favours those beside gaps; now and then one near an end.</summary>
    private int PickIndex() => (keepsToCheapEnd ? 0 : random.Next(16)) switch
    {
        0 => Near(0),
        1 => Near(Last),
        2 => Math.Min(Last, archive.IndexAt(double.Lerp(archive[0].Cost, archive[Last].Cost, random.NextDouble())) + random.Next(2)),
        < 10 => archive.IndexReaching(double.Lerp(archive[0].Resilience, archive[Last].Resilience, random.NextDouble())),
        _ => random.Next(archive.Count),
    };

    private int Near(int index) => Math.Clamp(index + random.NextSign() * Reach(), 0, Last);

    /// <summary>A number of points, with each order of magnitude as likely as the next.</summary>
    private int Reach() => 1 + random.Next(1 << random.Next(1 + int.Log2(1 + archive.Count / 4)));

    private double SlopeAt(int index)
    {
        int reach = 2 + Reach();
        FrontPoint low = archive[Math.Max(0, index - reach)], high = archive[Math.Min(Last, index + reach)];
        if (!keepsToCheapEnd && index == Last && random.Next(2) == 0)
        {
            // The dear end is pushed on whatever that costs.
            return 0;
        }

        return high.Cost > low.Cost ? (high.Resilience - low.Resilience) / (high.Cost - low.Cost) : random.NextDouble() / Math.Max(SizingProblem.CostSlack, dearest);
    }
}
