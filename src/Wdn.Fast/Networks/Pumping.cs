namespace Wdn.Fast.Networks;

/// <summary>What one pump takes from the mains, and what that costs.</summary>
/// <param name="Link">Its index among the links.</param>
/// <param name="Efficiency">From 0 to 1. It holds unless there is a curve.</param>
/// <param name="Curve">Its efficiency against its flow at full speed, or empty.</param>
/// <param name="Price">Of a kWh, with the tariff's pattern.</param>
internal sealed record PumpRating(int Link, double Efficiency, Point[] Curve, Patterned Price)
{
    private const double LeastEfficiency = 0.01;

    /// <summary>The exponent of Sarbu and Borza, by which EPANET has a slower pump lose more.</summary>
    private const double SpeedExponent = 0.1;

    /// <summary>The price for a pump that runs at all hours alike.</summary>
    public double MeanPrice => Price.Value * Price.Pattern.DefaultIfEmpty(1).Average();

    public double EfficiencyAt(double flow, double speed)
    {
        double efficiency = Efficiency;
        if (Curve.Length > 0)
        {
            double atFullSpeed = Tank.Interpolate(Curve, flow / speed, inverse: false);
            efficiency = speed == 1 ? atFullSpeed : 1 - (1 - atFullSpeed) * Math.Pow(speed, -SpeedExponent);
        }

        return Math.Clamp(efficiency, LeastEfficiency, 1);
    }
}

/// <summary>A model's [ENERGY].</summary>
/// <param name="Pumps">Every pump.</param>
/// <param name="DemandCharge">For each kW of the highest power. As in EPANET's report, it is paid every day.</param>
/// <param name="Weight">The kW that it takes to lift 1 m³/s by 1 m.</param>
internal sealed record Pumping(IReadOnlyList<PumpRating> Pumps, double DemandCharge, double Weight)
{
    /// <summary>No currency has a price for a kWh that is anywhere near this.</summary>
    public const double MostPrice = 1e6;

    /// <summary>The pumps that have no price.</summary>
    public IEnumerable<PumpRating> Free => Pumps.Where(pump => pump.MeanPrice == 0);

    /// <summary>Whether some tariff is below zero, so that pumping could earn money.</summary>
    public bool MayEarn => DemandCharge < 0 || Pumps.Any(pump => pump.Price.Pattern.Any(factor => factor < 0));

    /// <summary>The same with one price for every pump and every hour.</summary>
    public Pumping AtPrice(double price) => this with { Pumps = [.. Pumps.Select(pump => pump with { Price = new(pump.Link, price, []) })] };
}
