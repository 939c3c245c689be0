using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>Holds the flow at zero in the lanes where a pipe is sized "no pipe". See <see cref="HeldFlow"/>.</summary>
internal sealed unsafe class GatePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly PlanTables<T> tables;
    private readonly int[] edges;
    private readonly int[] rowOffsets;
    private readonly double[] startFlows;
    private readonly Aligned<T> stiffness;
    private readonly Aligned<TLanes> held;

    public GatePass(HydraulicPlan plan, SwitchFlows<TLanes, T> switches)
    {
        (this.switches, tables) = (switches, plan.Tables<T>());
        edges = [.. plan.Layout.Switches.Where(edge => plan.Graph.Edges[edge].Kind == EdgeKind.Gate)];
        rowOffsets = [.. edges.Select(edge => DesignRows.Offset(plan.Graph.Edges[edge].Decision))];
        (startFlows, held, stiffness) = (new double[edges.Length], new(edges.Length), new((long)edges.Length * tables.Stride));
        for (long gate = 0; gate < edges.Length; gate++)
        {
            for (int size = 0; size < tables.Sizes && plan.Graph.Diameter(plan.Graph.Edges[edges[gate]], 0, size) == 0; size++)
            {
                stiffness.Start[gate * tables.Stride + size] = T.CreateTruncating(HeldFlow.Stiffness);
            }
        }
    }

    public int Count => edges.Length;

    public void SetStart(FlowStart start)
    {
        for (int gate = 0; gate < Count; gate++)
        {
            startFlows[gate] = start.Flows[edges[gate]];
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(byte* rows, Supply supply)
    {
        for (int gate = 0; gate < Count; gate++)
        {
            TLanes slope = switches.Slopes[gate] = TLanes.Pick(stiffness.Start + (nint)gate * tables.Stride, tables.Sizes, rows + rowOffsets[gate]);
            switches.Flows[gate] = LaneMath<TLanes, T>.Of(startFlows[gate]);
            switches.Losses[gate] = slope * switches.Flows[gate];
            held.Start[gate] = default;
            supply.SetShut(edges[gate], TLanes.WhereLess(default, slope));
        }
    }

    /// <param name="live">Above zero in the lanes that have not converged.</param>
    [MethodImpl(HotPass)]
    public void Linearise(TLanes live)
    {
        for (int gate = 0; gate < Count; gate++)
        {
            TLanes push = switches.Slopes[gate] * switches.Flows[gate];
            TLanes head = LaneMath<TLanes, T>.Clamp(held.Start[gate] + push, LaneMath<TLanes, T>.Of(-HeldFlow.MaxHead), LaneMath<TLanes, T>.Of(HeldFlow.MaxHead));
            held.Start[gate] = TLanes.IfLess(default, live, head, held.Start[gate]);
            switches.Losses[gate] = held.Start[gate] + push;
        }
    }
}
