namespace Wdn.Fast.Formats;

/// <summary>A value as written in a CSV file, a JSON file or an option.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Text">What was written.</param>
/// <param name="DecimalMark">The mark that its file uses, if known.</param>
/// <param name="HeaderUnit">The unit that its column's header names.</param>
internal sealed record Cell(Place Place, string Text, char? DecimalMark, string HeaderUnit = "")
{
    /// <summary>The value in SI units; null after an error.</summary>
    /// <param name="what">The quantity, for messages.</param>
    /// <param name="usual">The size of the unit that applies where none is named.</param>
    /// <param name="sizeOf">The size of a named unit; null if it is no unit of this quantity.</param>
    /// <param name="log">Takes the error.</param>
    public double? Quantity(string what, double usual, Func<string, double?> sizeOf, InputLog log)
    {
        string? fault = "is not a number";
        if (NumberText.Split(Text) is var (digits, words) && (fault = NumberText.Read(digits, DecimalMark, out double value)) is null)
        {
            string unit = $"{words} {(words.Length == 0 || HeaderUnit.StartsWith('/') ? HeaderUnit : "")}".Trim();
            if ((unit.Length == 0 ? usual : sizeOf(unit)) is double size)
            {
                return value * size;
            }

            fault = $"has the unknown unit {InputLog.Quote(unit)}";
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

    public double? Pressure(string what, Units units, InputLog log) => Quantity(what, units.Pressure.Size, name => units.PressureNamed(name)?.Size, log);

    public double? Diameter(Units units, InputLog log, string what = "diameter") =>
        Quantity(what, units.Diameter.Size, name => name.ToUpperInvariant() is "DN" or "OD" or "Ø" ? 1e-3 : Units.LengthNamed(name.TrimEnd('.'))?.Size, log);

    public double? Flow(string what, Units units, InputLog log) => Quantity(what, units.Flow.Size, name => Units.FlowNamed(name)?.Size, log);

    public double? Velocity(string what, Units units, InputLog log) =>
        Quantity(what, units.Velocity.Size, name => name.Split('/') is [string length, "s"] ? Units.LengthNamed(length)?.Size : null, log);

    /// <summary>In m/km, which is also ft per 1000 ft.</summary>
    public double? HeadLoss(string what, InputLog log) => Quantity(what, 1, name => name.ToLowerInvariant() switch
    {
        "m/km" or "ft/kft" or "mm/m" or "‰" => 1,
        "%" => 10,
        "m/m" or "ft/ft" => 1000,
        _ => null,
    }, log);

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
