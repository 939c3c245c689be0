using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>One lane of a solver, to read and to operate.</summary>
internal sealed unsafe class LaneNetwork<TLanes, T>(SolverParts<TLanes, T> parts, int lane) : ILaneNetwork
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan = parts.Kernel.Plan;
    private readonly LaneLayout layout = parts.Kernel.Layout;
    private readonly DemandPlan demandPlan = parts.Kernel.Demands!;
    private readonly DeviceLanes<TLanes, T>[] devices = parts.Statuses?.Devices ?? [];

    /// <summary>By head slot, for the sources.</summary>
    private readonly (bool IsFull, bool IsEmpty)[] limits = new (bool, bool)[parts.Kernel.Layout.Sources.Length];
    private readonly uint bit = 1u << lane;
    private byte* rows;
    private Network network = parts.Kernel.Plan.Problem.Network;

    /// <summary>Takes the designs of the next solves, with the tanks as a load starts them.</summary>
    public void Reset(byte* rows, int load)
    {
        this.rows = rows;
        network = plan.Problem.Loads[load].Network;
        for (int slot = 0; slot < limits.Length && layout.Sources[slot] < network.Nodes.Count; slot++)
        {
            Node source = network.Nodes[layout.Sources[slot]];
            limits[slot] = (source.IsFull, source.IsEmpty);
        }
    }

    public double HeadAt(int vertex) => Head(vertex);

    [MethodImpl(HotPass)]
    public double FlowIn(int edge)
    {
        if (layout.RecordOf(edge) is not int record)
        {
            TLanes flow = parts.Statuses!.FlowOf(layout.LossOf[edge].Index - layout.FirstStatusEdge);
            return LaneMath<TLanes, T>.Lane(&flow, lane);
        }

        TLanes* own = parts.Edges.Start + record;
        return layout.LossOf[edge].Sign * LaneMath<TLanes, T>.Lane(own + LaneLayout.ScaledFlow, lane) / LaneMath<TLanes, T>.Lane(own + LaneLayout.Scale, lane);
    }

    public double ShareOfTwin(int edge) => LaneMath<TLanes, T>.Lane(parts.Edges.Start + layout.PairOf(edge) + LaneLayout.TwinShare, lane);

    [MethodImpl(HotPass)]
    public double Head(int node) => (parts.Statuses?.Reached(node) & bit) == 0 && !plan.Graph.IsFixed(node)
        ? double.NegativeInfinity
        : plan.Datum + LaneMath<TLanes, T>.Lane(parts.Heads.HeadAt(node), lane);

    [MethodImpl(HotPass)]
    public double Inflow(int node)
    {
        double sum = 0;
        foreach (Signed link in demandPlan.DevicesAt[node])
        {
            sum += link.Sign * Flow(link.Index);
        }

        return sum;
    }

    [MethodImpl(Inline)]
    public double Flow(int link) => DeviceOn(link) is { } device && (device.Shut & bit) == 0
        ? LaneMath<TLanes, T>.Lane(&device.Slots->Flow, lane) + LaneMath<TLanes, T>.Lane(&device.Own->Wanted, lane)
        : 0;

    public bool IsBuilt(int link)
    {
        int decision = plan.Problem.DecisionOf(link);
        return decision < 0 || !plan.Problem.WorkOn(link, rows[DesignRows.Offset(decision) + lane]).Bore.IsAbsent;
    }

    [MethodImpl(HotPass)]
    public LinkStatus Status(int link) =>
        DeviceOn(link) is not { } device || (device.Shut & bit) != 0 ? LinkStatus.Closed
        : (device.Active & bit) != 0 ? LinkStatus.Active
        : LinkStatus.Open;

    [MethodImpl(HotPass)]
    public LinkCommand Command(int link) => DeviceOn(link)?.Command(lane) ?? LinkCommand.Closed;

    public void Obey(int link, LinkCommand command) => DeviceOn(link)?.Order(lane, command);

    [MethodImpl(HotPass)]
    public void SetSource(int node, double head, bool isFull, bool isEmpty)
    {
        LaneMath<TLanes, T>.SetLane(parts.Heads.HeadAt(node), lane, head - plan.Datum);
        if (limits[layout.HeadOf[node]] == (isFull, isEmpty))
        {
            return;
        }

        limits[layout.HeadOf[node]] = (isFull, isEmpty);
        foreach (Signed end in demandPlan.DevicesAt[node])
        {
            Link link = network.Links[end.Index];
            DeviceLanes<TLanes, T> device = DeviceOn(end.Index)!;
            (bool IsFull, bool IsEmpty) from = LimitsAt(link.From), to = LimitsAt(link.To);
            bool forward = device.Device.LetsForward(from.IsEmpty || (to.IsFull && network.StopsAtFullTank(link)));
            device.SetWays(lane, forward, device.Device.LetsBack(from.IsFull || to.IsEmpty));
        }
    }

    public void SetDemands(long period, double scale) => parts.Demands.SetFactors(lane, period, scale);

    private (bool IsFull, bool IsEmpty) LimitsAt(int node) => plan.Graph.IsFixed(node) ? limits[layout.HeadOf[node]] : default;

    /// <summary>Null for a link that is closed for good.</summary>
    [MethodImpl(Inline)]
    private DeviceLanes<TLanes, T>? DeviceOn(int link) => demandPlan.DeviceOf[link] is >= 0 and int device ? devices[device] : null;
}
