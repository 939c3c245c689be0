namespace Wdn.Fast;

/// <summary>The constants in loss = ω × length × (flow / C)^α / diameter^β, in SI units.</summary>
public sealed class HazenWilliamsLaw
{
    private HazenWilliamsLaw(string name, double coefficient, double flowExponent, double diameterExponent)
    {
        Name = name;
        Coefficient = coefficient;
        FlowExponent = flowExponent;
        DiameterExponent = diameterExponent;
    }

    /// <summary>EPANET's law: 4.727 in feet and cfs, with exponents 1.852 and 4.871.</summary>
    public static HazenWilliamsLaw Epanet { get; } = new("epanet", 4.727 * Math.Pow(Units.Foot, 4.871 - 3 * 1.852), 1.852, 4.871);

    /// <summary>ω = 10.5088, with the exponents 1.85 and 4.87 that the paper's tables were computed with.</summary>
    public static HazenWilliamsLaw Omega105088 { get; } = new("10.5088", 10.5088, 1.85, 4.87);

    /// <summary>ω = 10.6744, with exponents 1.852 and 4.871.</summary>
    public static HazenWilliamsLaw Omega106744 { get; } = new("10.6744", 10.6744, 1.852, 4.871);

    /// <summary>The name that <c>--omega</c> takes.</summary>
    public string Name { get; }

    internal static IReadOnlyList<HazenWilliamsLaw> All { get; } = [Epanet, Omega105088, Omega106744];

    internal double Coefficient { get; }

    internal double FlowExponent { get; }

    internal double DiameterExponent { get; }

    internal static HazenWilliamsLaw? Named(string? name) => All.FirstOrDefault(law => law.Name == name);
}
