using System.Globalization;

namespace Wdn.Fast;

/// <summary>A unit of measure.</summary>
/// <param name="Name">Its symbol.</param>
/// <param name="Size">One of it, in SI units. Pressures are metres of head.</param>
public readonly record struct Unit(string Name, double Size)
{
    /// <summary>Converts a value in this unit to SI.</summary>
    public double ToSi(double value) => value * Size;

    /// <summary>Converts an SI value to this unit, to 14 digits so that a value from a file comes back as written.</summary>
    public double FromSi(double value) =>
        double.Parse((value / Size).ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

/// <summary>A model's units. The factors are EPANET's rounded ones; exact ones move heads by about a millimetre.</summary>
public sealed class Units
{
    internal const double Foot = 0.3048;
    internal const double Inch = Foot / 12;
    internal const double CubicFoot = Foot * Foot * Foot;
    private const double PsiPerFoot = 0.4333;

    private static readonly (string Keyword, string Name, double PerCfs, bool Metric)[] FlowUnits =
    [
        ("CFS", "cfs", 1, false), ("GPM", "gpm", 448.831, false), ("MGD", "mgd", 0.64632, false),
        ("IMGD", "Imgd", 0.5382, false), ("AFD", "afd", 1.9837, false), ("LPS", "L/s", 28.317, true),
        ("LPM", "L/min", 1699, true), ("MLD", "ML/d", 2.4466, true), ("CMH", "m3/h", 101.94, true),
        ("CMD", "m3/d", 2446.6, true), ("CMS", "m3/s", 0.028317, true),
    ];

    internal Units(string flowKeyword, string? pressureName = null, double specificGravity = 1)
    {
        (FlowKeyword, string name, double perCfs, IsMetric) = FlowUnits.Single(unit => unit.Keyword == flowKeyword);
        SpecificGravity = specificGravity;
        Flow = new(name, CubicFoot / perCfs);
        Length = IsMetric ? new("m", 1) : new("ft", Foot);
        Diameter = IsMetric ? new("mm", 1e-3) : new("in", Inch);
        Velocity = new(Length.Name + "/s", Length.Size);
        UsualPressure = PressureNamed(IsMetric ? "m" : "psi")!.Value;
        Pressure = PressureNamed(pressureName ?? "") ?? UsualPressure;
    }

    /// <summary>The unit of lengths, elevations and heads.</summary>
    public Unit Length { get; }

    internal double SpecificGravity { get; }

    /// <summary>The unit of diameters.</summary>
    public Unit Diameter { get; }

    /// <summary>The unit of flows and demands.</summary>
    public Unit Flow { get; }

    /// <summary>The unit of pressures.</summary>
    public Unit Pressure { get; }

    /// <summary>The unit of velocities.</summary>
    public Unit Velocity { get; }

    /// <summary>Of head loss per length, which is the same number in both systems.</summary>
    internal Unit HeadLoss => new(IsMetric ? "m/km" : "ft/kft", 1);

    internal static IEnumerable<string> FlowKeywords => FlowUnits.Select(unit => unit.Keyword);

    internal string FlowKeyword { get; }

    internal bool IsMetric { get; }

    /// <summary>m or psi, whatever the model's PRESSURE option says.</summary>
    internal Unit UsualPressure { get; }

    /// <summary>By the key of a limit, the unit in which the user gave it, where that is not the model's.</summary>
    internal IReadOnlyDictionary<string, Unit> Given { get; private set; } = new Dictionary<string, Unit>();

    internal Units WithGiven(IReadOnlyDictionary<string, Unit> given)
    {
        var copy = (Units)MemberwiseClone();
        copy.Given = given;
        return copy;
    }

    internal Unit? PressureNamed(string name)
    {
        double psi = Foot / (PsiPerFoot * SpecificGravity);
        return name.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant() switch
        {
            "M" or "METERS" or "METRES" or "MH2O" or "MWC" => new("m", 1),
            "FT" or "FEET" or "FTH2O" => new("ft", Foot),
            "PSI" or "PSIG" => new("psi", psi),
            "KPA" => new("kPa", psi / 6.895),
            "MPA" => new("MPa", 1000 * psi / 6.895),
            "BAR" or "BARG" => new("bar", psi / 0.068948),
            _ => null,
        };
    }

    internal static Unit? FlowNamed(string name)
    {
        string plain = name.Replace('³', '3');
        bool Names(string known) => known.Equals(plain, StringComparison.OrdinalIgnoreCase);
        return FlowUnits.Where(unit => Names(unit.Keyword) || Names(unit.Name)).Select(unit => (Unit?)new Unit(unit.Name, CubicFoot / unit.PerCfs)).FirstOrDefault();
    }

    internal static Unit? VelocityNamed(string name) =>
        name.Split('/') is [string length, "s"] && LengthNamed(length) is { } unit ? new($"{unit.Name}/s", unit.Size) : null;

    /// <summary>Its size is in m/km, which is also ft per 1000 ft.</summary>
    internal static Unit? HeadLossNamed(string name) => name.ToLowerInvariant() switch
    {
        "m/km" or "ft/kft" or "mm/m" or "‰" => new(name, 1),
        "%" => new(name, 10),
        "m/m" or "ft/ft" => new(name, 1000),
        _ => null,
    };

    internal static Unit? LengthNamed(string name) => name.ToUpperInvariant() switch
    {
        "MM" => new("mm", 1e-3),
        "CM" => new("cm", 1e-2),
        "M" or "METER" or "METRE" or "METERS" or "METRES" => new("m", 1),
        "KM" => new("km", 1e3),
        "IN" or "INCH" or "INCHES" or "\"" or "\u2033" => new("in", Inch),
        "FT" or "FOOT" or "FEET" or "LF" => new("ft", Foot),
        _ => null,
    };
}
