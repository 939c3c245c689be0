namespace Wdn.Fast.Results.Rows;

/// <summary>What one pump uses. Its starts are those after time zero.</summary>
internal sealed record PumpRow(double KilowattHours, double Hours, int Starts, double Cost);

/// <summary>What the pumps use through a period, or in a day of a steady load.</summary>
/// <param name="KilowattHours">The energy of all pumps.</param>
/// <param name="Cost">Its price, with the demand charge.</param>
/// <param name="PeakKilowatts">The highest power of all pumps together.</param>
/// <param name="Pumps">By ID.</param>
internal sealed record EnergyRow(double KilowattHours, double Cost, double PeakKilowatts, IReadOnlyDictionary<string, PumpRow> Pumps)
{
    /// <summary>A design that takes more than this many times the energy of the model's own pipes is remarked on.</summary>
    private const double NotableRise = 1.1;

    /// <summary>The same with the model's own pipes; null if those do not supply every customer throughout.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EnergyRow? Own { get; init; }

    /// <summary>What is charged beside the cost for leaving the tanks lower.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double RefillCost { get; init; }

    public static EnergyRow? Of(PumpingEnergy? energy, Network network) => energy is null ? null : new(
        energy.KilowattHours,
        energy.Cost,
        energy.PeakKilowatts,
        energy.Pumps.ToDictionary(pump => network.Links[pump.Link].Id, pump => new PumpRow(pump.KilowattHours, pump.Running.TotalHours, pump.Starts, pump.Cost)))
    {
        RefillCost = energy.RefillCost,
    };

    /// <summary>Null unless the design takes notably more energy than the model's own pipes.</summary>
    public string? Rise() => Own is { KilowattHours: > 0 } own && KilowattHours > NotableRise * own.KilowattHours
        ? $"It takes {Show.Percent(KilowattHours / own.KilowattHours - 1)} more pumping energy than the model's own pipes, which its cost leaves out; --life counts that."
        : null;

    public TextTable Table(string title)
    {
        bool isPriced = Cost > 0;
        EnergyRow? own = Own?.KilowattHours == KilowattHours ? null : Own;
        string[] Cells(PumpRow? pump) => pump is null ? ["", "", "", ""]
            : [Show.Fixed(pump.KilowattHours, 1), Show.Fixed(pump.Hours, 1), Show.Whole(pump.Starts), isPriced ? Show.Fixed(pump.Cost, 2) : ""];
        string[] Total(EnergyRow? all) => all is null ? ["", "", "", ""] : [Show.Fixed(all.KilowattHours, 1), "", "", isPriced ? Show.Fixed(all.Cost, 2) : ""];

        IEnumerable<string[]> pumps = Pumps.Select(pump => (string[])[pump.Key, .. Cells(pump.Value), .. Cells(own?.Pumps.GetValueOrDefault(pump.Key))]);
        double charge = Cost - Pumps.Values.Sum(pump => pump.Cost);
        string?[] notes =
        [
            own is null ? null : "The columns marked 'before' are for the model's own pipes.",
            charge > SizingProblem.CostSlack ? $"The total has a demand charge of {Show.Fixed(charge, 2)}, for {Show.Fixed(PeakKilowatts, 1)} kW." : null,
            RefillCost > SizingProblem.CostSlack ? $"A further {Show.Fixed(RefillCost, 2)} is charged for the water that the tanks lose." : null,
        ];
        string[] columns = ["<Pump", "kWh", "Hours", "Starts", "Cost", "kWh before", "Hours before", "Starts before", "Cost before"];
        return new TextTable(title, columns, [.. pumps, ["total", .. Total(this), .. Total(own)]], [.. notes.OfType<string>()]).WithoutEmptyColumns();
    }
}
