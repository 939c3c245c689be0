using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>Follows one design's pumps from solve to solve, for a report. It also counts their hours and their starts.</summary>
internal sealed unsafe class PumpLog(Network network)
{
    private readonly EnergyMeter meter = new(network, lanes: 1);
    private readonly IReadOnlyList<PumpRating> pumps = network.Pumping!.Pumps;
    private readonly (long Seconds, int Starts, bool WasOn)[] counts = new (long, int, bool)[network.Pumping.Pumps.Count];

    /// <summary>A day at one steady load.</summary>
    public static PumpingEnergy OfWholeDay(LoadSolution solved, SizingProblem problem)
    {
        Network network = solved.Load.Network;
        var log = new PumpLog(network);
        log.Read(solved);
        log.Count(Operation.Day);
        log.meter.AddWholeDay();
        foreach ((int node, double head) in Life.TanksToRefill(problem))
        {
            double outflow = network.Links.Zip(solved.Flows, (link, flow) => link.From == node ? flow : link.To == node ? -flow : 0).Sum();
            log.AddRefill(outflow * Operation.Day, head);
        }

        return log.Energy();
    }

    /// <summary>Takes the pumps' powers from a solve.</summary>
    public void Read(LoadSolution solved)
    {
        foreach ((int index, PumpRating pump) in pumps.Index())
        {
            LinkCommand command = solved.Devices.TryGetValue(pump.Link, out DeviceState device) ? device.Command : network.Links[pump.Link].Command;
            *meter.FlowsOf(index) = Math.Abs(solved.Flows[pump.Link]);
            *meter.LiftsOf(index) = Math.Abs(solved.HeadLoss(pump.Link) ?? 0);
            meter.FollowCurve(index, lane: 0, command.Setting ?? 1);
        }
    }

    /// <summary>Lets those powers hold from the end of the last step until a later time.</summary>
    public void RunUntil(long end)
    {
        if (end > meter.SecondsOf(0))
        {
            Count(end - meter.SecondsOf(0));
            meter.HoldUntil(0, end);
            meter.Add();
        }
    }

    /// <summary>Charges for a volume that a tank lacks below a head.</summary>
    public void AddRefill(double volume, double head)
    {
        *meter.Shortfalls = volume;
        meter.AddRefill(meter.Shortfalls, head);
    }

    public PumpingEnergy Energy()
    {
        PumpEnergy Of(PumpRating pump, int index) =>
            new(pump.Link, meter.KilowattSeconds(index, 0) / Operation.Hour, meter.CostOf(index, 0), TimeSpan.FromSeconds(counts[index].Seconds), counts[index].Starts);

        return new([.. pumps.Select(Of)], meter.PeakKilowatts(0), meter.DemandCost(0), meter.RefillCost(0));
    }

    private void Count(long step)
    {
        for (int pump = 0; pump < counts.Length; pump++)
        {
            bool isOn = *meter.FlowsOf(pump) > TankLevels.LeastFlow;
            counts[pump].Seconds += isOn ? step : 0;
            counts[pump].Starts += isOn && !counts[pump].WasOn && meter.SecondsOf(0) > 0 ? 1 : 0;
            counts[pump].WasOn = isOn;
        }
    }
}
