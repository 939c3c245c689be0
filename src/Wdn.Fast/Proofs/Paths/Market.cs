using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>
/// The figures with which prices are sought, in float and with one customer in each lane. They only steer the search for prices,
/// so they may be rough: the bound itself comes from <see cref="PathBound"/>. Prices here are for each m³/s. All threads share it.
/// </summary>
internal sealed class Market
{
    /// <summary>Darcy-Weisbach's loss grows about as this power of the flow, near the velocity at which it is fitted, in m/s.</summary>
    private const double DarcyExponent = 1.82, FittedVelocity = 1.4;

    /// <summary>The table of powers has 64 steps in each of these octaves of flow, from 2^-24 m³/s.</summary>
    private const int Octaves = 36, FirstOctave = 127 - 24, StepBits = 23 - 6;

    private readonly float[] powers;

    /// <param name="arcs">The network.</param>
    /// <param name="cutoff">About what the cheapest design costs.</param>
    public Market(Arcs arcs, double cutoff)
    {
        Arcs = arcs;
        Relaxation relaxation = arcs.Relaxation;
        SizingProblem problem = relaxation.Problem;
        Exponent = (float)(problem.Network.Formula switch { LossFormula.HazenWilliams => problem.Law.FlowExponent, LossFormula.DarcyWeisbach => DarcyExponent, _ => 2 });
        powers = [.. Enumerable.Range(0, 64 * Octaves + 1).Select(step => MathF.Pow(BitConverter.Int32BitsToSingle((FirstOctave << 23) + (step << StepBits)), Exponent))];

        Width = Padded(arcs.Customers.Length);
        double usualDemand = arcs.TotalDemand / arcs.Customers.Count(customer => customer.Demand > 0);
        Demands = InLanes(arcs.Customers.Select(customer => customer.Demand));
        Weights = InLanes(arcs.Customers.Select(customer => customer.Demand > 0 ? customer.Demand : usualDemand));

        double[] dearest = [.. relaxation.Pipes.Select(pipe => pipe.Choices.Max(choice => choice.Price))];
        double mean = Math.Max(dearest.Average(), 1e-9);
        Lengths = [.. dearest.Select(price => (float)((price / mean + 0.01) / 1.01))];
        double[] distances = arcs.Distances(_ => 0, arc => Lengths[arc / 2]);
        Order = [.. Enumerable.Range(0, distances.Length).Where(vertex => !relaxation.Vertices[vertex].IsSource).OrderBy(vertex => distances[vertex])];

        // What the limits add to the cheapest design's cost is shared out over all that the customers travel, and over all the head that they may lose.
        double cheapest = Enumerable.Range(0, problem.Decisions.Count).Sum(relaxation.Options.LeastPrice);
        Stake = (float)Math.Max(cutoff - cheapest, cutoff / 100);
        double headToSpend = arcs.Customers.Sum(customer => customer.Demand * Math.Max(1e-3, -customer.Corners[0].Head));
        UsualHead = (float)(headToSpend / arcs.TotalDemand);
        UsualHeadPrice = (float)(0.4 * Stake / headToSpend);
        UsualArcPrice = (float)(Stake / arcs.Customers.Sum(customer => customer.Demand * distances[customer.Vertex]));
        Offers = [.. Enumerable.Range(0, arcs.Count).Select(OfferOf)];
    }

    public Arcs Arcs { get; }

    /// <summary>The customers, rounded up to whole registers.</summary>
    public int Width { get; }

    public float Exponent { get; }

    /// <summary>For each customer.</summary>
    public float[] Demands { get; }

    /// <summary>For each customer, the flow that its prices are paid for. One without a demand pays as if it had the usual one.</summary>
    public float[] Weights { get; }

    /// <summary>For each pipe, how dear it is against the mean of all.</summary>
    public float[] Lengths { get; }

    /// <summary>The junctions, from the nearest to a source.</summary>
    public int[] Order { get; }

    /// <summary>About what the limits add to the cost.</summary>
    public float Stake { get; }

    /// <summary>The head that a customer may usually lose.</summary>
    public float UsualHead { get; }

    public float UsualHeadPrice { get; }

    /// <summary>That of a pipe of the usual length.</summary>
    public float UsualArcPrice { get; }

    /// <summary>For each arc.</summary>
    public Offer[] Offers { get; }

    /// <summary>A flow to the power of the <see cref="Exponent"/>, to about four digits.</summary>
    [MethodImpl(Inline)]
    public float Power(float flow)
    {
        int bits = Math.Clamp(BitConverter.SingleToInt32Bits(flow) - (FirstOctave << 23), 0, (Octaves << 23) - 1);
        int step = bits >> StepBits;
        return powers[step] + (powers[step + 1] - powers[step]) * ((bits & ((1 << StepBits) - 1)) * (1f / (1 << StepBits)));
    }

    private static int Padded(int count) => (count + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    private static float[] InLanes(IEnumerable<double> values, float spare = 0)
    {
        float[] own = [.. values.Select(value => (float)value)];
        return [.. own, .. Enumerable.Repeat(spare, Padded(own.Length) - own.Length)];
    }

    private Offer OfferOf(int arc)
    {
        Pipe pipe = Arcs.Relaxation.Pipes[arc / 2];
        OptionSet options = Arcs.Relaxation.Options;
        Choice[] laid = [.. options.Of(pipe.Decision).Select(option => pipe.Choices[option]).Where(choice => choice.Curve is not null && Arcs.MostLosses[arc] >= 0)];
        double least = Relaxation.LeastPrice(pipe, options);
        double Resistance(Choice choice) => choice.Curve!.Loss(FittedVelocity * choice.Curve.Area) / Math.Pow(FittedVelocity * choice.Curve.Area, Exponent);
        return new(laid.Length, InLanes(laid.Select(choice => choice.Price - least), float.MaxValue), InLanes(laid.Select(Resistance)), InLanes(laid.Select(choice => Arcs.MostFlow(arc, choice))));
    }
}

/// <summary>The pipes that an arc could have, one in each lane. Each loses  resistance × flow^exponent.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Extras">What each costs beyond the cheapest option.</param>
/// <param name="Resistances">That of each.</param>
/// <param name="MostFlows">The most that each can carry.</param>
internal sealed record Offer(int Count, float[] Extras, float[] Resistances, float[] MostFlows);
