using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>
/// Gives each lane flows that meet demands of its own: the chords keep theirs, and the tree carries the rest. They are
/// summed anew each time, so the rounding of earlier steps does not build up.
/// </summary>
internal sealed unsafe class DemandPass<TLanes, T>(KernelPlan kernel, Aligned<TLanes> edges, StatusPass<TLanes, T>? statuses)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly DemandPlan plan = kernel.Demands!;
    private readonly PlanTables<T> tables = kernel.Tables<T>();
    private readonly Aligned<TLanes> flows = new(kernel.Demands!.FirstChord + kernel.Demands.PipeChords.Length);
    private readonly Aligned<TLanes> factors = new(kernel.Demands!.Patterns.Length);

    /// <summary>See <see cref="DemandPlan"/>.</summary>
    public Aligned<TLanes> Flows => flows;

    [MethodImpl(HotPass)]
    public void SetFactors(int lane, long period, double scale)
    {
        for (int index = 0; index < plan.Patterns.Length; index++)
        {
            double[] pattern = plan.Patterns[index];
            LaneMath<TLanes, T>.SetLane(factors.Start + index, lane, scale * (pattern.Length == 0 ? 1 : pattern[period < pattern.Length ? period : period % pattern.Length]));
        }
    }

    /// <summary>Sets every lane's demands to those of a scenario, at the factors that the lane has been given.</summary>
    [MethodImpl(HotPass)]
    public void Draw(int scenario)
    {
        flows.Span.Clear();
        foreach (ref DemandTerm term in plan.Terms[scenario].AsSpan())
        {
            flows[term.Slot] = TLanes.MultiplyAdd(LaneMath<TLanes, T>.Of(term.Value), factors[term.Pattern], flows[term.Slot]);
        }
    }

    /// <summary>Makes every lane draw a scenario's steady demands as they are.</summary>
    public void ResetFactors() => factors[0] = LaneMath<TLanes, T>.Of(1);

    /// <summary>Adds to one lane's demand at a node.</summary>
    [MethodImpl(Inline)]
    public void Draw(int lane, int node, double flow) =>
        flows[kernel.Layout.HeadOf[node]] += TLanes.Select(1u << lane, LaneMath<TLanes, T>.Of(flow), default);

    /// <summary>Takes away one lane's demands at some nodes.</summary>
    [MethodImpl(Inline)]
    public void DrawNothing(int lane, int[] nodes)
    {
        foreach (int node in nodes)
        {
            LaneMath<TLanes, T>.SetLane(flows.Start + kernel.Layout.HeadOf[node], lane, 0);
        }
    }

    /// <summary>Turns the demands that were drawn into flows.</summary>
    [MethodImpl(HotPass)]
    public void Route()
    {
        TLanes* all = flows.Start, own = all + plan.FirstChord;
        foreach (Chord chord in plan.PipeChords)
        {
            TLanes flow = *own++ = edges[chord.Place + LaneLayout.ScaledFlow] / edges[chord.Place + LaneLayout.Scale];
            flows[chord.From] += flow;
            flows[chord.To] -= flow;
        }

        foreach (Chord chord in plan.StatusChords)
        {
            TLanes flow = statuses!.FlowOf(chord.Place);
            flows[chord.From] += flow;
            flows[chord.To] -= flow;
        }

        TLanes* carried = all + kernel.Layout.NoHead;
        for (HeadStep<T>* step = tables.HeadSteps.End, first = tables.HeadSteps.Start; step > first;)
        {
            all[(--step)->Parent] += *--carried;
        }
    }
}
