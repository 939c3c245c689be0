using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Holds the flow at zero in the lanes where a pipe is absent. See <see cref="HeldFlow"/>.</summary>
internal sealed unsafe class GatePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly int[] edges;
    private readonly int[] rowOffsets;
    private readonly double[][] startFlows;
    private readonly OptionTables<T> stiffness;
    private readonly Aligned<TLanes> held;

    public GatePass(HydraulicPlan plan, SwitchFlows<TLanes, T> switches)
    {
        this.switches = switches;
        edges = plan.Loops.Gates;
        rowOffsets = [.. edges.Select(edge => DesignRows.Offset(plan.Graph.Edges[edge].Decision))];
        startFlows = [.. plan.Loads.Select(_ => new double[edges.Length])];
        held = new(edges.Length);
        stiffness = new(edges.Length, plan.Problem.MostOptions);
        for (int gate = 0; gate < edges.Length; gate++)
        {
            Edge edge = plan.Graph.Edges[edges[gate]];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                stiffness.Set(gate, option, plan.Sizing.IsAbsent(edge, option) ? HeldFlow.Stiffness : 0);
            }
        }
    }

    public void SetStart(FlowStart start)
    {
        for (int gate = 0; gate < edges.Length; gate++)
        {
            startFlows[start.Load][gate] = start.Flows[edges[gate]];
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(byte* rows, int load, Supply supply)
    {
        double[] flows = startFlows[load];
        for (int gate = 0; gate < edges.Length; gate++)
        {
            TLanes slope = stiffness.Pick<TLanes>(gate, rows + rowOffsets[gate]);
            TLanes flow = LaneMath<TLanes, T>.Of(flows[gate]);
            switches.Slopes[gate] = slope;
            switches.Flows[gate] = flow;
            switches.Losses[gate] = slope * flow;
            held[gate] = default;
            supply.SetShut(edges[gate], TLanes.WhereLess(default, slope));
        }
    }

    /// <param name="live">Above zero in the lanes that have not converged.</param>
    [MethodImpl(HotPass)]
    public void Linearise(TLanes live)
    {
        TLanes lowest = LaneMath<TLanes, T>.Of(-HeldFlow.MaxHead), highest = LaneMath<TLanes, T>.Of(HeldFlow.MaxHead);
        for (int gate = 0; gate < edges.Length; gate++)
        {
            TLanes push = switches.Slopes[gate] * switches.Flows[gate];
            TLanes head = LaneMath<TLanes, T>.Clamp(held[gate] + push, lowest, highest);
            held[gate] = TLanes.IfLess(default, live, head, held[gate]);
            switches.Losses[gate] = held[gate] + push;
        }
    }
}
