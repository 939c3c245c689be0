namespace Wdn.Fast;

/// <summary>What one pump uses.</summary>
/// <param name="Link">Its index in the network's links.</param>
/// <param name="KilowattHours">Its energy.</param>
/// <param name="Cost">The price of that.</param>
/// <param name="Running">How long it passes water.</param>
/// <param name="Starts">How often it starts after time zero.</param>
public sealed record PumpEnergy(int Link, double KilowattHours, double Cost, TimeSpan Running, int Starts);

/// <summary>What the pumps use through a period, or in a day of a steady load.</summary>
public sealed class PumpingEnergy
{
    internal PumpingEnergy(PumpEnergy[] pumps, double peakKilowatts, double demandCost, double refillCost)
    {
        Pumps = pumps;
        PeakKilowatts = peakKilowatts;
        Cost = pumps.Sum(pump => pump.Cost) + demandCost;
        RefillCost = refillCost;
    }

    /// <summary>Every pump.</summary>
    public IReadOnlyList<PumpEnergy> Pumps { get; }

    /// <summary>The energy of all pumps.</summary>
    public double KilowattHours => Pumps.Sum(pump => pump.KilowattHours);

    /// <summary>The highest power of all pumps together.</summary>
    public double PeakKilowatts { get; }

    /// <summary>The price of that energy, and the model's demand charge for each day.</summary>
    public double Cost { get; }

    /// <summary>What a problem with a life charges beside <see cref="Cost"/> for leaving the tanks lower.</summary>
    public double RefillCost { get; }
}
