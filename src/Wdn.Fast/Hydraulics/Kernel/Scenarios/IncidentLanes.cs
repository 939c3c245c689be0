using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>A solver's part in incidents. Each lane has a design and an incident of its own, and all are of one family.</summary>
internal abstract unsafe class IncidentLanes
{
    /// <param name="rows">The designs.</param>
    /// <param name="scenario">The index of the family.</param>
    /// <param name="incidents">One for each of the first lanes.</param>
    /// <param name="states">What each of those starts from; null for time zero.</param>
    public abstract void Begin(byte* rows, int scenario, ReadOnlySpan<Incident> incidents, ReadOnlySpan<OperatingState?> states);

    /// <summary>After the solve, writes what each of those incidents comes to.</summary>
    public abstract void Finish(ReadOnlySpan<Incident> incidents, Span<IncidentReading> readings);
}

internal sealed unsafe class IncidentLanes<TLanes, T>(SolverParts<TLanes, T> parts) : IncidentLanes
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan = parts.Kernel.Plan;
    private readonly PlanTables<T> tables = parts.Kernel.Tables<T>();
    private readonly int[] vertexAt = [.. parts.Kernel.Layout.Sources, .. parts.Kernel.Plan.Tree.Steps.Select(parts.Kernel.Plan.Graph.Adjacency.Destination)];
    private byte* rows;
    private int scenario;

    [MethodImpl(HotPass)]
    public override void Begin(byte* rows, int scenario, ReadOnlySpan<Incident> incidents, ReadOnlySpan<OperatingState?> states)
    {
        int load = plan.Problem.Scenarios[scenario].Load;
        this.rows = rows;
        this.scenario = scenario;
        parts.Solver.SetUp(rows, load);
        parts.Demands.ResetFactors();
        uint wanted = (1u << incidents.Length) - 1;
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            if (states[lane] is { Unsupplied: 0 } state)
            {
                parts.Networks[lane].Reset(load);
                state.Restore(parts.Networks[lane]);
            }
            else if (states[lane] is not null)
            {
                wanted &= ~(1u << lane);
            }
        }

        parts.Demands.Draw(scenario);
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            parts.Demands.Draw(lane, incidents[lane].Place, incidents[lane].Flow);
        }

        parts.Solver.BeginAsOperated(wanted, hasOwnSources: states[0] is not null);
    }

    [MethodImpl(HotPass)]
    public override void Finish(ReadOnlySpan<Incident> incidents, Span<IncidentReading> readings)
    {
        LoadPlan load = plan.Scenarios[scenario];
        TLanes unsupplied = parts.FinishHeads(load);
        TLanes speeding = parts.Limits.WorstInPipes(rows, tables.Scenarios[scenario]);
        TLanes lowest = LowestPressure(out TLanes slot);
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            int node = incidents[lane].Place;
            double residual = parts.Networks[lane].HeadAt(node) - load.Load.Network.Nodes[node].Elevation;
            double elsewhere = LaneMath<TLanes, T>.Lane(&lowest, lane);
            int lowestNode = elsewhere < residual ? vertexAt[(int)LaneMath<TLanes, T>.Lane(&slot, lane)] : node;
            readings[lane] = new(residual, Math.Min(residual, elsewhere), lowestNode, LaneMath<TLanes, T>.Lane(&speeding, lane), LaneMath<TLanes, T>.Lane(&unsupplied, lane));
        }
    }

    /// <summary>The lowest pressure at any customer, and the head slot at which it is.</summary>
    [MethodImpl(HotPass)]
    private TLanes LowestPressure(out TLanes slot)
    {
        TLanes lowest = LaneMath<TLanes, T>.Of(double.PositiveInfinity), at = default;
        TLanes* heads = parts.Heads.Heads.Start;
        Aligned<HeadLimit<T>> grounds = tables.Scenarios[scenario].MinHeads;
        for (HeadLimit<T>* ground = grounds.Start, end = grounds.End; ground < end; ground++)
        {
            TLanes pressure = heads[ground->Slot] - TLanes.Broadcast(ground->Head);
            at = TLanes.IfLess(pressure, lowest, LaneMath<TLanes, T>.Of(ground->Slot), at);
            lowest = TLanes.Min(pressure, lowest);
        }

        slot = at;
        return lowest;
    }
}
