using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Switches;

/// <summary>Holds the flow at zero in the lanes where a pipe is absent. See <see cref="HeldFlow"/>.</summary>
internal sealed unsafe class GatePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly int[] edges;
    private readonly int[] rowOffsets;
    private readonly Start[][] starts;
    private readonly OptionTables<T> softStiffness;

    /// <summary>For each gate, zero in the lanes where it is open.</summary>
    private readonly Aligned<TLanes> soft;
    private readonly T slopeScale;

    public GatePass(HydraulicPlan plan, SwitchFlows<TLanes, T> switches)
    {
        this.switches = switches;
        edges = plan.Loops.Gates;
        rowOffsets = [.. edges.Select(edge => DesignRows.Offset(plan.Graph.Edges[edge].Decision))];
        starts = [.. plan.Loads.Select(_ => new Start[edges.Length])];
        soft = new(edges.Length);
        slopeScale = T.CreateTruncating(1 / plan.Law.Exponent);
        softStiffness = new(edges.Length, plan.Problem.MostOptions);
        for (int gate = 0; gate < edges.Length; gate++)
        {
            Edge edge = plan.Graph.Edges[edges[gate]];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                softStiffness.Set(gate, option, plan.Sizing.IsAbsent(edge, option) ? HeldFlow.SoftStiffness<T>(switches.LoopsThrough(gate)) : 0);
            }
        }
    }

    public void SetStart(FlowStart start)
    {
        for (int gate = 0; gate < edges.Length; gate++)
        {
            starts[start.Load][gate] = new(T.CreateTruncating(start.Flows[edges[gate]]), T.CreateTruncating(start.GateHeads[gate]));
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        for (int gate = 0; gate < edges.Length; gate++)
        {
            into.Flows[edges[gate]] = LaneMath<TLanes, T>.Lane(&switches.SlotsOf(gate)->Flow, lane);
            into.GateHeads[gate] = LaneMath<TLanes, T>.Lane(&switches.SlotsOf(gate)->Held, lane);
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(byte* rows, int load, Supply supply)
    {
        Start[] from = starts[load];
        SwitchSlots<TLanes>* slots = switches.SlotsOf(0);
        for (int gate = 0; gate < edges.Length; gate++, slots++)
        {
            TLanes stiffness = softStiffness.Pick<TLanes>(gate, rows + rowOffsets[gate]);
            soft[gate] = stiffness;
            slots->Flow = TLanes.Broadcast(from[gate].Flow);
            slots->Held = TLanes.IfLess(default, stiffness, TLanes.Broadcast(from[gate].Held), default);
            Linearise(gate, T.One);
            supply.SetShut(edges[gate], TLanes.WhereLess(default, stiffness));
        }
    }

    /// <summary>Starts another solve from the last.</summary>
    [MethodImpl(HotPass)]
    public void Resume()
    {
        for (int gate = 0; gate < edges.Length; gate++)
        {
            switches.SlotsOf(gate)->Push = default;
            Linearise(gate, slopeScale);
        }
    }

    /// <summary>Takes the last step.</summary>
    /// <param name="live">The lanes that have not converged.</param>
    [MethodImpl(HotPass)]
    public void Advance(uint live)
    {
        SwitchSums<TLanes> sums = *switches.Sums;
        SwitchSlots<TLanes>* slots = switches.SlotsOf(0);
        TLanes* loss = switches.LossOf(0), strand = switches.StrandOf(0);
        for (int gate = 0; gate < edges.Length; gate++, slots++, loss++, strand += SystemSlots.StrandLength)
        {
            slots->Flow += strand[0];
            var tangent = new HeldTangent<TLanes, T>(slots->Flow, slots->Held, soft[gate], LaneMath<TLanes, T>.Of(HeldFlow.Stiffness), hasStepped: true);
            TLanes leak = TLanes.IfLess(default, tangent.Slope, tangent.Leak, default);
            slots->Held = TLanes.Select(live, tangent.Held, slots->Held);
            slots->Push = tangent.Slope * leak;
            *loss = TLanes.Select(live, tangent.Loss, *loss);
            strand[0] = tangent.Loss;
            strand[1] = tangent.Slope * TLanes.Broadcast(slopeScale);
            sums.SquaredLosses = SwitchFlows<TLanes, T>.AddSquaredLoss(tangent.Loss, sums.SquaredLosses);
            sums.SquaredLeaks = TLanes.MultiplyAdd(leak, leak, sums.SquaredLeaks);
            switches.NotePush(gate);
        }

        *switches.Sums = sums;
    }

    [MethodImpl(Inline)]
    private void Linearise(int gate, T scale)
    {
        SwitchSlots<TLanes>* slots = switches.SlotsOf(gate);
        var tangent = new HeldTangent<TLanes, T>(slots->Flow, slots->Held, soft[gate], LaneMath<TLanes, T>.Of(HeldFlow.Stiffness), hasStepped: false);
        *switches.LossOf(gate) = tangent.Loss;
        switches.StrandOf(gate)[0] = tangent.Loss;
        switches.StrandOf(gate)[1] = tangent.Slope * TLanes.Broadcast(scale);
    }

    private readonly record struct Start(T Flow, T Held);
}
