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
        pumps = [.. pumping.Pumps.Select(pump => new Metered(pump, network.Links[pump.Link], pumping.Weight))];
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
                double weight = pump.HasCurve ? pumping.Weight / pump.Rating.EfficiencyAt(flow, solved.Command(pump.Link).Setting ?? 1) : pump.SteadyWeight;
                pump.Kilowatts = double.IsFinite(lift) ? weight * flow * lift : 0;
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
            Run(end - Seconds, followsTariff: true);
        }
    }

    /// <summary>Starts afresh, and lets one solve hold for a whole day, through all hours of the tariff.</summary>
    [MethodImpl(HotPass)]
    public EnergyMeter HoldForADay(ICommandedHydraulics solved)
    {
        Clear();
        Read(solved);
        Run(Operation.Day, followsTariff: false);
        return this;
    }

    [MethodImpl(Inline)]
    private void Run(long step, bool followsTariff)
    {
        foreach (ref Metered pump in pumps.AsSpan())
        {
            if (pump.IsOn)
            {
                double price = followsTariff && pump.HasTariff ? pump.Rating.Price.Value * pump.Rating.Price.Factor(schedule.PeriodAt(Seconds)) : pump.MeanPrice;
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

    /// <summary>A pump, with what can be worked out once. Its steady weight is its kW for each m³/s and m, if it has no curve.</summary>
    private struct Metered(PumpRating rating, Link ends, double weight)
    {
        public readonly PumpRating Rating = rating;
        public readonly int Link = rating.Link, Inlet = ends.From, Outlet = ends.To;
        public readonly double MeanPrice = rating.MeanPrice, SteadyWeight = weight / rating.EfficiencyAt(0, 1);
        public readonly bool HasCurve = rating.Curve.Length > 0, HasTariff = rating.Price.Pattern.Count > 1;
        public PumpReading Sum;
        public double Kilowatts;
        public bool IsOn, WasOn;
    }
}
