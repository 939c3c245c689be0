using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Solvers;

/// <summary>Gives an <see cref="EnergyMeter"/> what the pumps and the tanks do in a solved register.</summary>
internal sealed unsafe class PumpPass<TLanes, T>(KernelPlan kernel, HeadPass<TLanes, T> heads, Aligned<TLanes> edges, StatusPass<TLanes, T>? statuses)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan = kernel.Plan;
    private readonly LaneLayout layout = kernel.Layout;
    private readonly Pump[] pumps = [.. PumpsOf(kernel.Plan, statuses)];

    [MethodImpl(HotPass)]
    public void ReadPumps(EnergyMeter meter, int first)
    {
        foreach (Pump pump in pumps)
        {
            TLanes lift = TLanes.Abs(*heads.HeadAt(pump.Outlet) - *heads.HeadAt(pump.Inlet));
            TLanes flow = TLanes.Select(pump.Device.Shut, default, TLanes.Abs(pump.Device.Slots->Flow));
            TLanes.StoreWidened(flow, meter.FlowsOf(pump.Index) + first);
            TLanes.StoreWidened(TLanes.Select(statuses!.Reached(pump.Inlet) & statuses.Reached(pump.Outlet), lift, default), meter.LiftsOf(pump.Index) + first);
            for (uint left = pump.HasCurve ? ~pump.Device.Shut & LaneMath<TLanes, T>.AllLanes : 0; left != 0; left &= left - 1)
            {
                int lane = BitOperations.TrailingZeroCount(left);
                meter.FollowCurve(pump.Index, first + lane, pump.Device.Command(lane).Setting ?? 1);
            }
        }
    }

    /// <summary>What leaves a source in each lane, under a steady load.</summary>
    [MethodImpl(Inline)]
    public TLanes Outflow(int node, int load)
    {
        TLanes sum = default;
        foreach (Signed step in plan.Graph.Adjacency.Leaving(node))
        {
            Signed loss = layout.LossOf[step.Index];
            TLanes flow = layout.RecordOf(step.Index) is int record ? edges[record + LaneLayout.ScaledFlow] / edges[record + LaneLayout.Scale]
                : loss.Index >= layout.FirstStatusEdge ? statuses!.FlowOf(loss.Index - layout.FirstStatusEdge)
                : LaneMath<TLanes, T>.Of(plan.Loads[load].TreeFlows[step.Index]);
            sum = TLanes.MultiplyAdd(flow, LaneMath<TLanes, T>.Of(step.Sign * loss.Sign), sum);
        }

        return sum;
    }

    /// <summary>A pump that is closed for good has no device, and is left out.</summary>
    private static IEnumerable<Pump> PumpsOf(HydraulicPlan plan, StatusPass<TLanes, T>? statuses) =>
        from pump in plan.Problem.Network.Pumping!.Pumps.Index()
        join device in statuses?.Devices ?? [] on pump.Item.Link equals plan.Graph.Edges[device.Edge].Links[0]
        let link = plan.Problem.Network.Links[pump.Item.Link]
        select new Pump(pump.Index, device, link.From, link.To, pump.Item.Curve.Length > 0);

    private sealed record Pump(int Index, DeviceLanes<TLanes, T> Device, int Inlet, int Outlet, bool HasCurve);
}
