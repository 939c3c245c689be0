using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// Sums the pumping of some designs side by side, one in each lane. After a solve, the caller writes each pump's flow and lift,
/// says how long those hold in each lane, and calls <see cref="Add"/>. As in EPANET, a pump keeps for a whole step the power
/// that it has at the step's start.
/// </summary>
internal sealed unsafe class EnergyMeter
{
    /// <summary>The rows of one pump. Its weight is its kW for each m³/s and m, and its price is that of a kW for a second.</summary>
    private const int Flow = 0, Lift = 1, Weight = 2, Price = 3, Energy = 4, Cost = 5, Volume = 6, RowsPerPump = 7;

    /// <summary>The rows that all pumps share.</summary>
    private const int Step = 0, Seconds = 1, Peak = 2, Refill = 3, Shortfall = 4, Daily = 5, SharedRows = 6;

    private readonly Schedule schedule;
    private readonly Pumping pumping;
    private readonly PumpRating[] pumps;
    private readonly int[] withTariff;

    /// <summary>For each lane, the pattern period that its prices are of.</summary>
    private readonly long[] tariffPeriods;
    private readonly nint width;
    private readonly Aligned<double> ofPumps, shared;
    private readonly double highestPrice, highestWeight, lowestHead;

    /// <param name="network">It must have pumps.</param>
    /// <param name="lanes">The number of designs.</param>
    public EnergyMeter(Network network, int lanes)
    {
        schedule = network.Schedule;
        pumping = network.Pumping!;
        pumps = [.. pumping.Pumps];
        withTariff = [.. Enumerable.Range(0, pumps.Length).Where(pump => pumps[pump].Price.Pattern.Count > 1)];
        tariffPeriods = [.. Enumerable.Repeat(-1L, lanes)];
        width = Math.Max(lanes, Vector<double>.Count);
        ofPumps = new(pumps.Length * RowsPerPump * width);
        shared = new(SharedRows * width);
        highestPrice = pumps.Max(pump => pump.Price.Value * pump.Price.Pattern.DefaultIfEmpty(1).Max()) / Operation.Hour;
        highestWeight = pumping.Weight / pumps.Min(pump => pump.Efficiency);
        lowestHead = network.Nodes.Min(node => node.FixedHead)!.Value;
        foreach ((int index, PumpRating pump) in pumps.Index())
        {
            new Span<double>(Row(index, Weight), (int)width).Fill(pumping.Weight / pump.EfficiencyAt(0, 1));
            new Span<double>(Row(index, Price), (int)width).Fill(pump.MeanPrice / Operation.Hour);
        }
    }

    /// <summary>A spare row, in which a caller can gather what it passes to <see cref="AddRefill"/>.</summary>
    public double* Shortfalls => Row(Shortfall);

    /// <summary>Takes a pump's flow in each lane, which is not negative.</summary>
    public double* FlowsOf(int pump) => Row(pump, Flow);

    /// <summary>Takes the head that it adds in each lane, which is not negative either.</summary>
    public double* LiftsOf(int pump) => Row(pump, Lift);

    public double KilowattSeconds(int pump, int lane) => Row(pump, Energy)[lane];

    public double CostOf(int pump, int lane) => Row(pump, Cost)[lane];

    /// <summary>How long a lane has run.</summary>
    public long SecondsOf(int lane) => (long)Row(Seconds)[lane];

    public double PeakKilowatts(int lane) => Row(Peak)[lane];

    /// <summary>The part of the demand charge that falls on the time so far.</summary>
    public double DemandCost(int lane) => pumping.DemandCharge * Row(Peak)[lane] * Row(Seconds)[lane] * (1.0 / Operation.Day);

    public double RefillCost(int lane) => Row(Refill)[lane];

    /// <summary>For each lane, the mean cost of a day, with the demand charge and the refilling of the tanks.</summary>
    [MethodImpl(Inline)]
    public double* DailyCosts()
    {
        for (nint first = 0; first < width; first += Vector<double>.Count)
        {
            Vector<double> cost = Vector.Load(Row(Refill) + first);
            for (int pump = 0; pump < pumps.Length; pump++)
            {
                cost += Vector.Load(Row(pump, Cost) + first);
            }

            Vector<double> seconds = Vector.MaxNative(Vector.Load(Row(Seconds) + first), Vector<double>.One);
            (cost * Operation.Day / seconds + Vector.Load(Row(Peak) + first) * pumping.DemandCharge).Store(Row(Daily) + first);
        }

        return Row(Daily);
    }

    [MethodImpl(Inline)]
    public void Clear()
    {
        shared.Span.Clear();
        for (int pump = 0; pump < pumps.Length; pump++)
        {
            new Span<double>(Row(pump, Energy), (RowsPerPump - Energy) * (int)width).Clear();
        }
    }

    /// <summary>For a pump with an efficiency curve, looks up the efficiency at the flow that has been written.</summary>
    [MethodImpl(Inline)]
    public void FollowCurve(int pump, int lane, double speed) => Row(pump, Weight)[lane] = pumping.Weight / pumps[pump].EfficiencyAt(FlowsOf(pump)[lane], speed);

    /// <summary>Lets a lane's powers hold from the end of its last step until a later time, at the tariff of that step's start.</summary>
    [MethodImpl(Inline)]
    public void HoldUntil(int lane, long end)
    {
        double start = Row(Seconds)[lane];
        Row(Step)[lane] = end - start;
        if (withTariff.Length > 0 && schedule.PeriodAt(start) != tariffPeriods[lane])
        {
            FollowTariffs(lane, schedule.PeriodAt(start));
        }
    }

    /// <summary>Starts afresh, and adds a whole day at the present powers, through all hours of the tariff.</summary>
    [MethodImpl(Inline)]
    public void AddWholeDay()
    {
        Clear();
        new Span<double>(Row(Step), (int)width).Fill(Operation.Day);
        Add();
    }

    /// <summary>Adds a step in each lane that has been given one. What the other lanes hold does not matter.</summary>
    [MethodImpl(HotPass)]
    public void Add()
    {
        nint width = this.width;
        for (nint first = 0; first < width; first += Vector<double>.Count)
        {
            Vector<double> step = Vector.Load(Row(Step) + first), kilowatts = default;
            Vector<long> isStepping = Vector.GreaterThan(step, default);
            for (double* pump = ofPumps.Start + first; pump < ofPumps.End; pump += RowsPerPump * width)
            {
                Vector<double> flow = Vector.Load(pump + Flow * width);
                Vector<long> isOn = isStepping & Vector.GreaterThan(flow, new(TankLevels.LeastFlow));
                Vector<double> power = Vector.ConditionalSelect(isOn, Vector.Load(pump + Weight * width) * flow * Vector.Load(pump + Lift * width), default);
                AddTo(pump + Energy * width, power * step);
                AddTo(pump + Cost * width, power * step * Vector.Load(pump + Price * width));
                AddTo(pump + Volume * width, Vector.ConditionalSelect(isOn, flow * step, default));
                kilowatts += power;
            }

            Vector.MaxNative(kilowatts, Vector.Load(Row(Peak) + first)).Store(Row(Peak) + first);
            AddTo(Row(Seconds) + first, step);
            Vector<double>.Zero.Store(Row(Step) + first);
        }
    }

    /// <summary>
    /// Charges for the water that one tank lacks, at a rate so high that it is never a saving. The price is the
    /// tariff's highest. The energy is that of a lift from the lowest source, or of the hardest-working pump if that is more.
    /// </summary>
    /// <param name="shortfalls">For each lane, in m³. A surplus earns nothing.</param>
    /// <param name="head">The head at which the tank should be.</param>
    [MethodImpl(HotPass)]
    public void AddRefill(double* shortfalls, double head)
    {
        for (nint first = 0; first < width; first += Vector<double>.Count)
        {
            Vector<double> volume = Vector.Load(shortfalls + first);
            Vector<long> isShort = Vector.GreaterThan(volume, default);
            var energyPerVolume = new Vector<double>(highestWeight * Math.Max(0, head - lowestHead));
            for (int pump = 0; pump < pumps.Length && isShort != default; pump++)
            {
                Vector<double> pumped = Vector.MaxNative(Vector.Load(Row(pump, Volume) + first), new(TankLevels.LeastFlow));
                energyPerVolume = Vector.MaxNative(energyPerVolume, Vector.Load(Row(pump, Energy) + first) / pumped);
            }

            AddTo(Row(Refill) + first, Vector.ConditionalSelect(isShort, volume * energyPerVolume * highestPrice, default));
        }
    }

    [MethodImpl(Inline)]
    private static void AddTo(double* sums, Vector<double> values) => (Vector.Load(sums) + values).Store(sums);

    private void FollowTariffs(int lane, long period)
    {
        tariffPeriods[lane] = period;
        foreach (int pump in withTariff)
        {
            Row(pump, Price)[lane] = pumps[pump].Price.Value * pumps[pump].Price.Factor(period) / Operation.Hour;
        }
    }

    [MethodImpl(Inline)]
    private double* Row(int pump, int row)
    {
        double* start = ofPumps.Start + (pump * RowsPerPump + row) * width;
        ofPumps.AssertHolds(start, width);
        return start;
    }

    [MethodImpl(Inline)]
    private double* Row(int row) => shared.Start + row * width;
}
