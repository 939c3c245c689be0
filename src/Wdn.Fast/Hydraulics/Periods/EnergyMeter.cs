namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>What one pump has used so far.</summary>
internal record struct PumpReading(double KilowattSeconds, double Cost, long Seconds, int Starts);

/// <summary>Sums one design's pumping. As in EPANET, each pump keeps for a whole step the power that it has at the step's start.</summary>
internal sealed class EnergyMeter
{
    private readonly Schedule schedule;
    private readonly Pumping pumping;
    private readonly Metered[] pumps;
    private double kilowatts;

    public EnergyMeter(Network network, Pumping pumping)
    {
        schedule = network.Schedule;
        this.pumping = pumping;
        pumps = [.. pumping.Pumps.Select(pump => new Metered(pump, network.Links[pump.Link]))];
    }

    /// <summary>How long it has run.</summary>
    public long Seconds { get; private set; }

    public double PeakKilowatts { get; private set; }

    /// <summary>The part of the demand charge that falls on the time so far.</summary>
    public double DemandCost => pumping.DemandCharge * PeakKilowatts * Seconds / Operation.Day;

    /// <summary>The mean cost of a day, with the demand charge.</summary>
    public double DailyCost
    {
        get
        {
            double cost = DemandCost;
            foreach (ref Metered pump in pumps.AsSpan())
            {
                cost += pump.Sum.Cost;
            }

            return cost * Operation.Day / Math.Max(1, Seconds);
        }
    }

    /// <summary>Null if the network has no pump.</summary>
    public static EnergyMeter? For(Network network) => network.Pumping is { } pumping ? new(network, pumping) : null;

    public IEnumerable<(int Link, PumpReading Reading)> Readings() => pumps.Select(pump => (pump.Link, pump.Sum));

    public void Clear()
    {
        Seconds = 0;
        PeakKilowatts = 0;
        foreach (ref Metered pump in pumps.AsSpan())
        {
            pump.Sum = default;
        }
    }

    /// <summary>Takes the pumps' powers from a solve.</summary>
    [MethodImpl(HotPass)]
    public void Read(ICommandedHydraulics solved)
    {
        kilowatts = 0;
        foreach (ref Metered pump in pumps.AsSpan())
        {
            double flow = Math.Abs(solved.Flow(pump.Link));
            pump.IsOn = flow > TankLevels.LeastFlow;
            if (pump.IsOn)
            {
                double lift = Math.Abs(solved.Head(pump.Outlet) - solved.Head(pump.Inlet));
                double speed = pump.Rating.Curve.Length > 0 ? solved.Command(pump.Link).Setting ?? 1 : 1;
                pump.Kilowatts = double.IsFinite(lift) ? pumping.Weight * flow * lift / pump.Rating.EfficiencyAt(flow, speed) : 0;
                kilowatts += pump.Kilowatts;
            }
        }
    }

    /// <summary>Lets those powers hold from the end of the last step until a later time.</summary>
    [MethodImpl(HotPass)]
    public void RunUntil(long end)
    {
        if (end > Seconds)
        {
            Run(end - Seconds, schedule.PeriodAt(Seconds));
        }
    }

    /// <summary>Starts afresh, and lets one solve hold for a whole day, through all hours of the tariff.</summary>
    [MethodImpl(HotPass)]
    public EnergyMeter HoldForADay(ICommandedHydraulics solved)
    {
        Clear();
        Read(solved);
        Run(Operation.Day, period: null);
        return this;
    }

    [MethodImpl(Inline)]
    private void Run(long step, long? period)
    {
        foreach (ref Metered pump in pumps.AsSpan())
        {
            if (pump.IsOn)
            {
                double price = period is long now ? pump.Rating.Price.Value * pump.Rating.Price.Factor(now) : pump.MeanPrice;
                pump.Sum.KilowattSeconds += pump.Kilowatts * step;
                pump.Sum.Cost += price * pump.Kilowatts * step * (1.0 / Operation.Hour);
                pump.Sum.Seconds += step;
                pump.Sum.Starts += pump.WasOn || Seconds == 0 ? 0 : 1;
            }

            pump.WasOn = pump.IsOn;
        }

        PeakKilowatts = Math.Max(PeakKilowatts, kilowatts);
        Seconds += step;
    }

    private struct Metered(PumpRating rating, Link ends)
    {
        public readonly PumpRating Rating = rating;
        public readonly int Link = rating.Link, Inlet = ends.From, Outlet = ends.To;
        public readonly double MeanPrice = rating.MeanPrice;
        public PumpReading Sum;
        public double Kilowatts;
        public bool IsOn, WasOn;
    }
}
