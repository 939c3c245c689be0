namespace Wdn.Fast.Networks;

/// <summary>How a demand falls with the pressure, as in EPANET's pressure-driven analysis.</summary>
/// <param name="Minimum">The pressure in m at and below which nothing is supplied.</param>
/// <param name="Required">The pressure in m from which a demand is met in full.</param>
/// <param name="Exponent">The power of the pressure between those two that gives the share.</param>
internal sealed record PressureDemand(double Minimum, double Required, double Exponent)
{
    public double Range => Required - Minimum;

    /// <summary>The share of a demand that is supplied at a pressure, from 0 to 1.</summary>
    public double ShareAt(double pressure) => Math.Pow(Math.Clamp((pressure - Minimum) / Range, 0, 1), Exponent);

    /// <summary>The least pressure that supplies a share.</summary>
    public double PressureFor(double share) => Minimum + Range * Math.Pow(share, 1 / Exponent);
}

/// <summary>The leaks of the pipes at a junction. They lose (fixed + growing × p) × √p m³/s at a pressure of p m.</summary>
/// <param name="Fixed">For the area that the cracks have without pressure.</param>
/// <param name="Growing">For the area that each metre of pressure adds.</param>
internal readonly record struct Leak(double Fixed, double Growing)
{
    public bool Exists => Fixed > 0 || Growing > 0;

    public double FlowAt(double pressure) => pressure > 0 ? (Fixed + Growing * pressure) * Math.Sqrt(pressure) : 0;
}
