using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Prices;

/// <summary>Reads the pressure that a product bears. A bare class number is bar in some countries, psi in others and a wall in yet others, so it gives none.</summary>
internal static partial class PressureRating
{
    /// <summary>ISO 4427's design coefficient for polyethylene water pipe.</summary>
    private const double DesignCoefficient = 1.25;

    /// <summary>ISO 4427's nominal pressures, in bar.</summary>
    private static readonly double[] NominalPressures = [2.5, 3.2, 4, 5, 6, 8, 10, 12.5, 16, 20, 25];

    /// <summary>In m; null if nothing names a pressure.</summary>
    /// <param name="rating">The cell of the class column, if there is one.</param>
    /// <param name="names">Its classes, its material and its description, the most telling first.</param>
    /// <param name="units">The model's, which know the weight of its water.</param>
    public static double? Of(Cell? rating, string[] names, Units units)
    {
        double bar = units.PressureNamed("bar")!.Value.Size;
        string words = string.Join(' ', names);
        double? pressure = WithUnit(rating, units)
            ?? Spelt(NominalWithUnit(), words, units)
            ?? Only(NominalPressure(), words) * bar
            ?? Only(DuctileIronClass(), rating?.Text ?? "") * bar
            ?? Only(AwwaClass(), words) * units.PressureNamed("psi")!.Value.Size
            ?? Spelt(BarOrPsi(), words, units)
            ?? OfPolyethylene(words) * bar;
        return pressure > 0 ? pressure : null;
    }

    private static double? WithUnit(Cell? cell, Units units) =>
        cell?.Quantity("class", usual: double.NaN, name => units.PressureNamed(name)?.Size, new()) is double value && double.IsFinite(value) ? value : null;

    /// <summary>The pressure in a pattern of a number and a unit; null unless there is just one.</summary>
    private static double? Spelt(Regex pattern, string text, Units units) =>
        Only(pattern, text) * units.PressureNamed(pattern.Match(text).Groups[2].Value)?.Size;

    /// <summary>The grade of polyethylene is ten times its strength in MPa, from which Barlow's formula gives the pressure in bar.</summary>
    private static double? OfPolyethylene(string words)
    {
        // A standard ratio is rounded, so the formula may fall just short of the nominal pressure.
        const double Rounding = 1.01;
        double? allowed = 2 * Only(PolyethyleneGrade(), words) / (DesignCoefficient * (Only(Ratio(), words) - 1));
        return NominalPressures.Where(nominal => nominal <= Rounding * allowed).Max(nominal => (double?)nominal);
    }

    /// <summary>The number in a pattern; null unless all of its matches have the same.</summary>
    private static double? Only(Regex pattern, string text) =>
        pattern.Matches(text).Select(match => match.Groups[1].Value).Distinct().ToArray() is [string only] && NumberText.TryWithComma(only, out double value) ? value : null;

    /// <summary>No water pipe bears 100 bar, so a larger number has some other unit.</summary>
    [GeneratedRegex(@"(?<!\p{L})PN[ -]?((?>[0-9]{1,2}(?:[.,][0-9]+)?))(?![0-9]|\s*[/-]\s*[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex NominalPressure();

    [GeneratedRegex(@"(?<!\p{L})PN[ -]?([0-9]+(?:[.,][0-9]{1,2})?) ?(bar|psi|kPa|MPa)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex NominalWithUnit();

    /// <summary>A figure in MPa may be the strength of the material, so it is not taken from a description.</summary>
    [GeneratedRegex(@"(?<![0-9.,/-])([0-9]{1,3}(?:[.,][0-9])?) ?(bar|psi)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex BarOrPsi();

    [GeneratedRegex(@"^C ?(20|25|30|40|50|64|100)$", RegexOptions.IgnoreCase)]
    private static partial Regex DuctileIronClass();

    [GeneratedRegex(@"(?<!\p{L})PC[ -]?([0-9]{2,3})(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex AwwaClass();

    [GeneratedRegex(@"PE[ -]?(80|100)(?![0-9]|\s*(?:mm|[x×]))", RegexOptions.IgnoreCase)]
    private static partial Regex PolyethyleneGrade();

    [GeneratedRegex(@"(?<!\p{L})SDR[ -]?([0-9]+(?:[.,][0-9])?)", RegexOptions.IgnoreCase)]
    private static partial Regex Ratio();
}
