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
    /// <param name="keepsDemands">Whether none of them changes a demand or a source, which saves moving the flows.</param>
    public abstract void Begin(byte* rows, int scenario, ReadOnlySpan<Incident> incidents, ReadOnlySpan<OperatingState?> states, bool keepsDemands = false);

    /// <summary>After the solve, writes what each of those incidents comes to.</summary>
    public abstract void Finish(ReadOnlySpan<Incident> incidents, Span<IncidentReading> readings);
}

internal sealed unsafe class IncidentLanes<TLanes, T>(SolverParts<TLanes, T> parts, BurstPass<TLanes, T>? bursts) : IncidentLanes
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly HydraulicPlan plan = parts.Kernel.Plan;
    private readonly PlanTables<T> tables = parts.Kernel.Tables<T>();
    private readonly int[] vertexAt = [.. parts.Kernel.Layout.Sources, .. parts.Kernel.Plan.Tree.Steps.Select(parts.Kernel.Plan.Graph.Adjacency.Destination)];

    /// <summary>For each node, the lanes whose burst cuts it off whatever the design. It is all zeros between solves.</summary>
    private readonly uint[] excused = new uint[bursts is null ? 0 : parts.Kernel.Plan.Graph.Nodes];

    private byte* rows;
    private int scenario;

    [MethodImpl(HotPass)]
    public override void Begin(byte* rows, int scenario, ReadOnlySpan<Incident> incidents, ReadOnlySpan<OperatingState?> states, bool keepsDemands = false)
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
                parts.Networks[lane].Reset(rows, load);
                state.Restore(parts.Networks[lane]);
            }
            else if (states[lane] is not null)
            {
                wanted &= ~(1u << lane);
            }

            if (incidents[lane].Kind == IncidentKind.Burst)
            {
                bursts!.Shut(lane, incidents[lane]);
            }
        }

        if (keepsDemands)
        {
            parts.Solver.BeginAtStart(wanted);
            return;
        }

        parts.Demands.Draw(scenario);
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            parts.Demands.Draw(lane, incidents[lane].Node, incidents[lane].Flow);
            parts.Demands.DrawNothing(lane, incidents[lane].CutOff);
        }

        parts.Solver.BeginAsOperated(wanted, hasOwnSources: states[0] is not null);
    }

    [MethodImpl(HotPass)]
    public override void Finish(ReadOnlySpan<Incident> incidents, Span<IncidentReading> readings)
    {
        LoadPlan load = plan.Scenarios[scenario];
        TLanes unsupplied = FinishHeads(incidents, load);
        TLanes speeding = parts.Limits.WorstInPipes(rows, tables.Scenarios[scenario]);
        TLanes overClass = tables.Scenarios[scenario].Classes is { } classes
            ? parts.Limits.WorstOverClass(rows, classes)
            : LaneMath<TLanes, T>.Of(double.NegativeInfinity);
        TLanes lowest = LowestPressure(out TLanes slot);
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            int node = incidents[lane].Node;
            double residual = incidents[lane].Kind == IncidentKind.Fire
                ? parts.Networks[lane].HeadAt(node) - load.Load.Network.Nodes[node].Elevation
                : IncidentReading.NotNeeded;
            double elsewhere = LaneMath<TLanes, T>.Lane(&lowest, lane);
            int lowestNode = elsewhere < residual ? vertexAt[(int)LaneMath<TLanes, T>.Lane(&slot, lane)] : node;
            readings[lane] = new(residual, Math.Min(residual, elsewhere), lowestNode, LaneMath<TLanes, T>.Lane(&speeding, lane), LaneMath<TLanes, T>.Lane(&unsupplied, lane))
            {
                OverClass = LaneMath<TLanes, T>.Lane(&overClass, lane),
            };
        }
    }

    /// <summary>Completes the heads, and returns what lost supply adds to each lane's violation. Excused nodes get a head that no limit minds.</summary>
    [MethodImpl(HotPass)]
    private TLanes FinishHeads(ReadOnlySpan<Incident> incidents, LoadPlan load)
    {
        for (int lane = 0; lane < incidents.Length; lane++)
        {
            foreach (int node in incidents[lane].CutOff)
            {
                excused[node] |= 1u << lane;
            }
        }

        TLanes unsupplied = parts.FinishHeads(load, excused);
        foreach (Incident incident in incidents)
        {
            foreach (int node in incident.CutOff)
            {
                TLanes* head = parts.Heads.HeadAt(node);
                *head = TLanes.Select(excused[node], LaneMath<TLanes, T>.Of(double.PositiveInfinity), *head);
                excused[node] = 0;
            }
        }

        return unsupplied;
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
