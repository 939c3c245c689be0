using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>
/// Shuts a different link in each lane, without changing the loops or the matrix's pattern.
/// <para>
/// A link with a device is told to close. A plain pipe has none, and giving one to every pipe would slow every solve.
/// So the pipe's series gets a stiff linear law on top of its own, in that lane only: loss = held + stiffness × flow.
/// A little water still leaks through. While that leak would move a head by more than the tolerance, the loss that
/// it caused is added to what is held, and the next step takes the leak away.
/// </para>
/// A pipe in no loop needs nothing, since the nodes behind it are cut off and draw nothing.
/// </summary>
internal sealed unsafe class BurstPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>In m per m³/s. A regulator passes a leak on to pipes outside its loops, so with devices the way round counts as at least this.</summary>
    private const double LeastSlopeWithDevices = 1e4;

    /// <summary>In m³/s. It only keeps a still pipe from causing a division by zero.</summary>
    private const double LeastDiverted = 1e-9;

    private readonly HydraulicPlan plan;
    private readonly LaneLayout layout;
    private readonly DemandPlan demands;
    private readonly Aligned<TLanes> edges;
    private readonly LoopSystem<TLanes, T> system;
    private readonly StatusPass<TLanes, T>? statuses;

    /// <summary>The slopes are divided by the law's exponent, so the head that a leak may move is too.</summary>
    private readonly T allowed, slopeScale;

    private readonly Aligned<ShutPipe> shut = new(TLanes.Count);
    private int count;

    /// <param name="kernel">The plan.</param>
    /// <param name="edges">The edges' slots.</param>
    /// <param name="system">The loop system.</param>
    /// <param name="statuses">Null if the network has no devices or optional pipes.</param>
    /// <param name="tolerance">By how much a leak may move a head, in m.</param>
    public BurstPass(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system, StatusPass<TLanes, T>? statuses, double tolerance)
    {
        plan = kernel.Plan;
        layout = kernel.Layout;
        demands = kernel.Demands!;
        this.edges = edges;
        this.system = system;
        this.statuses = statuses;
        allowed = T.CreateTruncating(tolerance / plan.Law.Exponent);
        slopeScale = T.CreateTruncating(1 / plan.Law.Exponent);
    }

    /// <summary>How many times stiffer than the way round a shut pipe is. The matrix must keep that way's digits beside it.</summary>
    private static double Contrast => typeof(T) == typeof(float) ? 1e4 : 1e8;

    private Span<ShutPipe> Pipes => shut.Span[..count];

    /// <summary>Opens the pipes of the last solve again. The devices start anew by themselves.</summary>
    [MethodImpl(Inline)]
    public void Clear()
    {
        foreach (ref ShutPipe pipe in Pipes)
        {
            statuses?.SetShut(pipe.Edge, 0);
        }

        count = 0;
    }

    [MethodImpl(HotPass)]
    public void Shut(int lane, Incident burst)
    {
        // No water passes the devices within a part that is cut off. Left alone, they could switch for ever on heads that mean nothing.
        foreach (int node in burst.CutOff)
        {
            foreach (Signed link in demands.DevicesAt[node])
            {
                if (link.Sign > 0 && Array.BinarySearch(burst.CutOff, plan.Problem.Network.Links[link.Index].From) >= 0)
                {
                    statuses!.Devices[demands.DeviceOf[link.Index]].TakeOutOfService(lane);
                }
            }
        }

        int edge = plan.Graph.EdgeOf[burst.Place];
        if (demands.DeviceOf[burst.Place] is >= 0 and int device)
        {
            statuses!.Devices[device].TakeOutOfService(lane);
        }
        else if (edge >= 0 && plan.Loops.LoopsOf[edge].Length > 0)
        {
            int index = 0;
            while (index < count && shut[index].Edge != edge)
            {
                index++;
            }

            ref ShutPipe pipe = ref shut[index];
            pipe.Lanes = (index < count ? pipe.Lanes : 0) | 1u << lane;
            pipe.Edge = edge;
            pipe.Series = plan.Loops.SeriesOf[edge].Index;
            pipe.Record = layout.RecordOf(edge)!.Value;
            count = Math.Max(count, index + 1);
            statuses?.SetShut(edge, pipe.Lanes);
        }
    }

    /// <summary>Adds the shut pipes to the linear network from which a solve starts.</summary>
    [MethodImpl(HotPass)]
    public void Begin()
    {
        // With devices, the slope of the way round says little about the pipes whose digits must be kept.
        TLanes most = LaneMath<TLanes, T>.Of(statuses is null ? HeldFlow.Stiffness : HeldFlow.SoftStiffness<T>(loops: 2));
        foreach (ref ShutPipe pipe in Pipes)
        {
            TLanes flow = FlowOf(pipe);
            pipe.Held = default;
            pipe.SlopeRound = SlopeRound(pipe);
            pipe.PerDiverted = LaneMath<TLanes, T>.Of(1) / TLanes.Max(TLanes.Abs(flow), LaneMath<TLanes, T>.Of(LeastDiverted));
            pipe.Stiffness = TLanes.Select(pipe.Lanes, TLanes.Min(pipe.SlopeRound * LaneMath<TLanes, T>.Of(Contrast), most), default);
            AddLaw(ref pipe, pipe.Stiffness * flow, pipe.Stiffness);
        }
    }

    /// <summary>Follows the pipes' pass. Returns the squares of the losses that it adds.</summary>
    /// <param name="live">The lanes that have not converged.</param>
    [MethodImpl(HotPass)]
    public TLanes Advance(uint live)
    {
        TLanes squares = default, most = LaneMath<TLanes, T>.Of(HeldFlow.MaxHead);
        foreach (ref ShutPipe pipe in Pipes)
        {
            // The way round gets steeper as it takes the pipe's flow. The head across the pipe shows by how much.
            TLanes flow = FlowOf(pipe);
            TLanes across = TLanes.MultiplyAdd(pipe.Stiffness, flow, pipe.Held);
            TLanes slopeRound = TLanes.Max(pipe.SlopeRound, TLanes.Abs(across) * pipe.PerDiverted);
            uint leaks = pipe.Lanes & live & TLanes.WhereLess(TLanes.Broadcast(allowed), TLanes.Abs(flow) * slopeRound);

            // The held head reaches its limit where the nodes behind the pipe have no other supply.
            pipe.Held = TLanes.Select(leaks, LaneMath<TLanes, T>.Clamp(across, default(TLanes) - most, most), pipe.Held);

            TLanes loss = TLanes.Select(pipe.Lanes, TLanes.MultiplyAdd(pipe.Stiffness, flow, pipe.Held), default);
            edges[pipe.Record + LaneLayout.Loss] += loss;
            AddLaw(ref pipe, loss, pipe.Stiffness * TLanes.Broadcast(slopeScale));
            squares = StatusFlows<TLanes, T>.AddSquaredLoss(loss, squares);
        }

        return squares;
    }

    /// <summary>After the last pass, takes the stiffness out of the slopes again. Rounding in a flow is felt only through real pipes.</summary>
    [MethodImpl(Inline)]
    public void Finish()
    {
        foreach (ref ShutPipe pipe in Pipes)
        {
            SeriesOf(pipe.Series)[1] = TLanes.Select(pipe.Lanes, pipe.OwnSlope, SeriesOf(pipe.Series)[1]);
        }
    }

    [MethodImpl(Inline)]
    private TLanes* SeriesOf(int series) => system.AllSeries + SystemSlots.SlotsPerSeries * series;

    [MethodImpl(Inline)]
    private TLanes FlowOf(in ShutPipe pipe) => edges[pipe.Record + LaneLayout.ScaledFlow] / edges[pipe.Record + LaneLayout.Scale];

    [MethodImpl(Inline)]
    private void AddLaw(ref ShutPipe pipe, TLanes loss, TLanes slope)
    {
        TLanes* series = SeriesOf(pipe.Series);
        pipe.OwnSlope = series[1];
        series[0] = TLanes.Select(pipe.Lanes, series[0] + loss, series[0]);
        series[1] += slope;
    }

    [MethodImpl(Inline)]
    private TLanes SlopeRound(in ShutPipe pipe) =>
        statuses is null ? system.SlopeRound(pipe.Series) : TLanes.Max(system.SlopeRound(pipe.Series), LaneMath<TLanes, T>.Of(LeastSlopeWithDevices));

    /// <summary>A pipe that is shut in some lanes. Its stiffness is zero in the others.</summary>
    private struct ShutPipe
    {
        public TLanes Held, Stiffness;

        /// <summary>The slope of its series without the stiffness, and that of the way round at the start.</summary>
        public TLanes OwnSlope, SlopeRound;

        /// <summary>One over the flow that it had at the start.</summary>
        public TLanes PerDiverted;

        public uint Lanes;
        public int Edge, Series, Record;
    }
}
