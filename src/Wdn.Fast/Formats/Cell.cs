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

    public double? Pressure(string what, Units units, InputLog log) => Quantity(what, units.Pressure.Size, name => units.PressureNamed(name)?.Size, log);

    public double? Diameter(Units units, InputLog log) =>
        Quantity("diameter", units.Diameter.Size, name => name.ToUpperInvariant() is "DN" or "Ø" ? 1e-3 : Units.LengthNamed(name.TrimEnd('.'))?.Size, log);
}
