using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>What an outlet keeps in every lane, beside its <see cref="StatusSlots{TLanes}"/>.</summary>
internal struct OutletSlots<TLanes>
{
    /// <summary>An <see cref="Devices.OutletMode"/>.</summary>
    public TLanes Mode;

    /// <summary>Its full demand, which the tree carries; zero for an emitter or a leak.</summary>
    public TLanes Demand;

    /// <summary>Of its last tangent.</summary>
    public TLanes Slope;

    /// <summary>For a leak, the square root of the pressure at that tangent.</summary>
    public TLanes Root;
}

/// <summary>An outlet's own numbers.</summary>
/// <param name="First">An emitter's outflow at the typical pressure, or a leak's <see cref="Leak.Fixed"/>.</param>
/// <param name="Second">A leak's <see cref="Leak.Growing"/>.</param>
/// <param name="Slot">The head slot of its junction.</param>
internal readonly record struct OutletTerms<T>(T First, T Second, int Slot);

/// <summary>The pressure that an outflow takes, for all outlets of one kind.</summary>
internal unsafe interface IOutletLaw<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The pressure below which it is dry; negative infinity if water can flow in.</summary>
    T DryBelow { get; }

    /// <summary>The pressure above which its demand is met; positive infinity if it has none.</summary>
    T FullAbove { get; }

    /// <summary>Returns the pressure that a tangent to the law gives at an outflow.</summary>
    /// <param name="terms">The outlet's.</param>
    /// <param name="own">Its memory, which is only read.</param>
    /// <param name="outflow">In m³/s.</param>
    /// <param name="pressure">What the last step has left at its junction.</param>
    /// <param name="mode">The mode in which it took that step.</param>
    /// <param name="slope">Of the tangent.</param>
    /// <param name="root">See <see cref="OutletSlots{TLanes}.Root"/>.</param>
    TLanes Tangent(OutletTerms<T>* terms, OutletSlots<TLanes>* own, TLanes outflow, TLanes pressure, TLanes mode, out TLanes slope, out TLanes root);
}

/// <summary>The law of emitters and of pressure-driven demands: pressure = least + range × (outflow / nominal)ⁿ.</summary>
internal readonly unsafe struct PowerOutlet<TLanes, T> : IOutletLaw<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The slope is kept above this part of the chord's, since the law is flat at no flow.</summary>
    private const double LeastSteepness = 1e-3;

    /// <summary>Where the law bends down, its tangent would lead past zero flow once the pressure is below this part of the law's.</summary>
    private const double Overshoot = 0.75;

    /// <summary>In m³/s. It only keeps a demand of zero from being divided by.</summary>
    private const double LeastNominal = 1e-15;

    private readonly AnyPower<T> power;
    private readonly T least, range, exponent;

    private PowerOutlet(double least, double range, double exponent)
    {
        power = new(1 / exponent - 1);
        this.least = T.CreateTruncating(least);
        this.range = T.CreateTruncating(range);
        this.exponent = T.CreateTruncating(1 / exponent);
    }

    public T DryBelow { get; private init; }

    public T FullAbove { get; private init; }

    public static PowerOutlet<TLanes, T> OfEmitters(Network network) => new(0, OutletState.TypicalPressure, network.EmitterExponent)
    {
        DryBelow = network.EmittersTakeBackflow ? T.NegativeInfinity : T.Zero,
        FullAbove = T.PositiveInfinity,
    };

    public static PowerOutlet<TLanes, T> OfDemands(PressureDemand demand) => new(demand.Minimum, demand.Range, demand.Exponent)
    {
        DryBelow = T.CreateTruncating(demand.Minimum),
        FullAbove = T.CreateTruncating(demand.Required),
    };

    [MethodImpl(Inline)]
    public TLanes Tangent(OutletTerms<T>* terms, OutletSlots<TLanes>* own, TLanes outflow, TLanes pressure, TLanes mode, out TLanes slope, out TLanes root)
    {
        TLanes one = LaneMath<TLanes, T>.Of(1);
        TLanes perFlow = one / TLanes.Max(own->Demand + TLanes.Broadcast(terms->First), LaneMath<TLanes, T>.Of(LeastNominal));
        TLanes share = outflow * perFlow;
        TLanes ratio = power.Of(TLanes.Abs(share));
        TLanes rise = TLanes.Broadcast(range) * ratio * share;
        TLanes factor = TLanes.Broadcast(exponent);
        if (exponent < T.One)
        {
            factor = TLanes.IfLess((pressure - TLanes.Broadcast(least)) / rise, LaneMath<TLanes, T>.Of(Overshoot), one, factor);
        }

        // An outlet that was dry has no flow to take a tangent at, so it takes the chord to its nominal flow.
        TLanes steepness = TLanes.IfLess(mode, default, one, TLanes.Max(ratio * factor, LaneMath<TLanes, T>.Of(LeastSteepness)));
        slope = steepness * TLanes.Broadcast(range) * perFlow;
        root = default;
        return rise + TLanes.Broadcast(least);
    }
}

/// <summary>
/// The law of leaks: outflow = (fixed + growing × s²) × s, where s² is the pressure. It has no simple inverse, so the tangent
/// is taken near the pressure that the last step has left, and not at the flow.
/// </summary>
/// <param name="steepest">A steeper tangent would cost the matrix its digits. The answer does not depend on it.</param>
/// <param name="slack">A flow that is this near the law's counts as on it. In a part that drains, the pressure would otherwise never settle.</param>
internal readonly unsafe struct LeakOutlet<TLanes, T>(T steepest, T slack) : IOutletLaw<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In m. The law is flat at no pressure, so no tangent is taken below this.</summary>
    private const double LeastPressure = 1e-12;

    public T DryBelow => T.Zero;

    public T FullAbove => T.PositiveInfinity;

    [MethodImpl(Inline)]
    public TLanes Tangent(OutletTerms<T>* terms, OutletSlots<TLanes>* own, TLanes outflow, TLanes pressure, TLanes mode, out TLanes slope, out TLanes root)
    {
        // A falling pressure is followed by Heron's step, which stays above it. The flow then never turns round on the way.
        TLanes last = own->Root;
        TLanes exact = TLanes.Sqrt(TLanes.Max(pressure, LaneMath<TLanes, T>.Of(LeastPressure)));
        TLanes heron = TLanes.Max((last + pressure / last) * LaneMath<TLanes, T>.Of(0.5), exact);
        root = TLanes.IfLess(mode, default, exact, TLanes.IfLess(exact, last, heron, exact));

        TLanes first = TLanes.Broadcast(terms->First), second = TLanes.Broadcast(terms->Second);
        TLanes square = root * root;
        TLanes growing = second * square;
        TLanes perRoot = first + growing;
        slope = TLanes.Min((root + root) / (perRoot + growing + growing), TLanes.Broadcast(steepest));
        TLanes offLaw = TLanes.Abs(outflow - TLanes.MultiplyAdd(second, exact * exact, first) * exact);
        return TLanes.IfLess(offLaw, TLanes.Broadcast(slack), pressure, TLanes.MultiplyAdd(slope, outflow - perRoot * root, square));
    }
}
