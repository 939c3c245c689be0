namespace Wdn.Fast.Formats;

/// <summary>A value as written in a CSV file, a JSON file or an option.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Text">What was written.</param>
/// <param name="DecimalMark">The mark that its file uses, if known.</param>
/// <param name="HeaderUnit">The unit that its column's header names.</param>
internal sealed record Cell(Place Place, string Text, char? DecimalMark, string HeaderUnit = "")
{
    /// <summary>In m, m, m³/s, m/s and m/km. No network has more.</summary>
    private const double MostPressure = 1000, MostDiameter = 10, MostFlow = 20, MostVelocity = 100, MostHeadLoss = 999;

    /// <summary>The value in SI units; null after an error.</summary>
    /// <param name="what">The quantity, for messages.</param>
    /// <param name="usual">The size of the unit that applies where none is named.</param>
    /// <param name="sizeOf">The size of a named unit; null if it is no unit of this quantity.</param>
    /// <param name="log">Takes the error.</param>
    /// <param name="most">In SI units. A number such as 2.125 is a decimal if it would be more than this as thousands.</param>
    public double? Quantity(string what, double usual, Func<string, double?> sizeOf, InputLog log, double most = double.PositiveInfinity)
    {
        string? fault = "is not a number";
        if (NumberText.Split(Text) is var (digits, words))
        {
            string unit = $"{words} {(words.Length == 0 || HeaderUnit.StartsWith('/') ? HeaderUnit : "")}".Trim();
            double? size = unit.Length == 0 ? usual : sizeOf(unit);
            fault = NumberText.Read(digits, DecimalMark ?? NumberText.DecimalMarkBelow(digits, most / size), out double value);
            if (fault is null && size is not null)
            {
                return value * size;
            }

            fault ??= $"has the unknown unit {InputLog.Quote(unit)}";
        }

        log.Error(Place, $"{what} {InputLog.Quote(Text)} {fault}");
        return null;
    }

    public double? Number(string what, InputLog log) => Quantity(what, 1, _ => null, log);

    /// <summary>A part of a whole, above zero. It may be written as 0.8 or as 80%.</summary>
    public double? Share(string what, InputLog log)
    {
        double? share = Quantity(what, 1, name => name == "%" ? 0.01 : null, log);
        if (share is <= 0 or > 1)
        {
            log.Error(Place, $"{what} {InputLog.Quote(Text)} must be above 0 and at most 1; for four fifths, write 0.8 or 80%");
            return null;
        }

        return share;
    }

    public double? Pressure(string what, Units units, InputLog log) => Quantity(what, units.Pressure.Size, name => units.PressureNamed(name)?.Size, log, MostPressure);

    /// <summary>One in inches may have a fraction, as 2 1/2 has.</summary>
    public double? Diameter(Units units, InputLog log, string what = "diameter")
    {
        static double? SizeOf(string name) => name.ToUpperInvariant() is "DN" or "OD" or "Ø" or "Φ" or "⌀" or "DE" or "ДУ" ? 1e-3
            : Units.LengthNamed(name.TrimEnd('.').Trim('-') is "''" or "\u201D" ? "in" : name.TrimEnd('.').Trim('-'))?.Size;

        if (NumberText.WithoutFraction(Text) is not { } decimals)
        {
            return Quantity(what, units.Diameter.Size, SizeOf, log, MostDiameter);
        }

        string words = NumberText.Split(decimals)?.Words is { Length: > 0 } own ? own : HeaderUnit;
        if ((words.Length > 0 ? SizeOf(words) : units.Diameter.Size) != Units.Inch)
        {
            log.Error(Place, $"{what} {InputLog.Quote(Text)} has a fraction, which only inches have; write its unit, as in 2 1/2 in");
            return null;
        }

        return (this with { Text = decimals, DecimalMark = '.' }).Quantity(what, units.Diameter.Size, SizeOf, log);
    }

    public double? Flow(string what, Units units, InputLog log)
    {
        // Nobody who measures in gallons writes a decimal comma.
        string unit = NumberText.Split(Text)?.Words is { Length: > 0 } own ? own : HeaderUnit.Length > 0 ? HeaderUnit : units.Flow.Name;
        Cell cell = Units.FlowNamed(unit)?.Name == "gpm" ? this with { DecimalMark = DecimalMark ?? '.' } : this;
        return cell.Quantity(what, units.Flow.Size, name => Units.FlowNamed(name)?.Size, log, MostFlow);
    }

    public double? Velocity(string what, Units units, InputLog log) => Quantity(what, units.Velocity.Size, name => Units.VelocityNamed(name)?.Size, log, MostVelocity);

    /// <summary>In m/km, which is also ft per 1000 ft.</summary>
    public double? HeadLoss(string what, InputLog log) => Quantity(what, 1, name => Units.HeadLossNamed(name)?.Size, log, MostHeadLoss);

    /// <summary>A roughness for the network's formula. One that must belong to another formula is an error.</summary>
    public double? Roughness(Network network, InputLog log)
    {
        Unit unit = network.RoughnessUnit;
        bool isLength = network.Formula == LossFormula.DarcyWeisbach;
        double? value = Quantity("roughness", unit.Size, name =>
            name.Equals(unit.Name, StringComparison.OrdinalIgnoreCase) || name == "-" ? unit.Size
            : isLength ? Units.LengthNamed(name)?.Size
            : name.Contains("hazen", StringComparison.OrdinalIgnoreCase) || name.ToUpperInvariant() is "H-W" or "HW" ? 1 : null, log);
        (string formula, double least, double most) = network.Formula switch
        {
            LossFormula.DarcyWeisbach => ($"a Darcy-Weisbach roughness in {unit.Name}", 1e-9, 0.015),
            LossFormula.ChezyManning => ("a Manning's n", 0.005, 0.1),
            _ => ("a Hazen-Williams C", 20.0, 200.0),
        };
        if (value < least || value > most)
        {
            string range = $"{(isLength ? "above 0" : $"from {NumberText.Write(least)}")} up to {NumberText.Write(Math.Round(unit.FromSi(most), 3))}";
            log.Error(Place, $"roughness {InputLog.Quote(Text)} does not suit the model, which needs {formula}, {range}");
            return null;
        }

        return value;
    }
}
