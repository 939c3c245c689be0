using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>A solver's part in fires. Each lane has a design and a fire of its own, and starts from the fires' load.</summary>
internal abstract unsafe class FireLanes
{
    public abstract ISolvedState State(int lane);

    /// <param name="rows">The designs.</param>
    /// <param name="hydrants">One for each of the first lanes.</param>
    public abstract void Begin(byte* rows, ReadOnlySpan<Hydrant> hydrants);

    /// <summary>After the solve, writes what each of those fires comes to.</summary>
    public abstract void Finish(ReadOnlySpan<Hydrant> hydrants, Span<FireReading> readings);
}

internal sealed unsafe class FireLanes<TLanes, T>(SolverParts<TLanes, T> parts) : FireLanes
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan = parts.Kernel.Plan;
    private readonly PlanTables<T> tables = parts.Kernel.Tables<T>();
    private readonly LaneNetwork<TLanes, T>[] networks = [.. Enumerable.Range(0, TLanes.Count).Select(lane => new LaneNetwork<TLanes, T>(parts, lane))];
    private readonly int[] vertexAt = [.. parts.Kernel.Layout.Sources, .. parts.Kernel.Plan.Tree.Steps.Select(parts.Kernel.Plan.Graph.Adjacency.Destination)];
    private byte* rows;

    public override ISolvedState State(int lane) => networks[lane];

    [MethodImpl(HotPass)]
    public override void Begin(byte* rows, ReadOnlySpan<Hydrant> hydrants)
    {
        this.rows = rows;
        parts.Demands.DrawFires(hydrants);
        parts.Solver.BeginShifted(rows, plan.Problem.Fires!.Load, (1u << hydrants.Length) - 1);
    }

    [MethodImpl(HotPass)]
    public override void Finish(ReadOnlySpan<Hydrant> hydrants, Span<FireReading> readings)
    {
        parts.Heads.Descend(0, (int)tables.HeadSteps.Length);
        TLanes unsupplied = LaneMath<TLanes, T>.Of(plan.Fire!.StrandedMiss) + (parts.Statuses?.ExcuseCutOffNodes(plan.Fire) ?? default);
        TLanes speeding = parts.Limits.WorstInPipes(rows, tables.Fire!);
        TLanes lowest = LowestPressure(out TLanes slot);
        for (int lane = 0; lane < hydrants.Length; lane++)
        {
            int node = hydrants[lane].Node;
            double residual = networks[lane].HeadAt(node) - plan.Fire.Load.Network.Nodes[node].Elevation;
            double elsewhere = LaneMath<TLanes, T>.Lane(&lowest, lane);
            int lowestNode = elsewhere < residual ? vertexAt[(int)LaneMath<TLanes, T>.Lane(&slot, lane)] : node;
            readings[lane] = new(residual, Math.Min(residual, elsewhere), lowestNode, LaneMath<TLanes, T>.Lane(&speeding, lane), LaneMath<TLanes, T>.Lane(&unsupplied, lane));
        }
    }

    /// <summary>Over the junctions with a demand, with the head slot at which it is.</summary>
    [MethodImpl(HotPass)]
    private TLanes LowestPressure(out TLanes slot)
    {
        TLanes lowest = LaneMath<TLanes, T>.Of(double.PositiveInfinity), at = default;
        TLanes* heads = parts.Heads.Heads.Start;
        for (HeadLimit<T>* ground = tables.Fire!.MinHeads.Start, end = tables.Fire.MinHeads.End; ground < end; ground++)
        {
            TLanes pressure = heads[ground->Slot] - TLanes.Broadcast(ground->Head);
            at = TLanes.IfLess(pressure, lowest, LaneMath<TLanes, T>.Of(ground->Slot), at);
            lowest = TLanes.Min(pressure, lowest);
        }

        slot = at;
        return lowest;
    }
}
