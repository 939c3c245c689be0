namespace Wdn.Fast.Formats.Prices;

/// <summary>A row of a price list, in SI units.</summary>
/// <param name="Place">Where it stands.</param>
/// <param name="Bore">Zero for "no pipe".</param>
/// <param name="CostPerMetre">Its price.</param>
internal sealed record Product(Place Place, double Bore, double CostPerMetre)
{
    /// <summary>The size by which it is ordered: its nominal or outside diameter, or else its bore.</summary>
    public double Size { get; init; } = Bore;

    public double? Roughness { get; init; }

    public string Material { get; init; } = "";

    /// <summary>The names of its class, such as PN10 and SDR17.</summary>
    public string[] Classes { get; init; } = [];

    /// <summary>The pressure that it bears, in m; null if the list does not say.</summary>
    public double? RatedPressure { get; init; }

    public string Label { get; init; } = "";

    public string? Currency { get; init; }
}
