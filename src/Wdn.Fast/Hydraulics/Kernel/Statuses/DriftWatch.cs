using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// Flows are only added to, so each keeps the rounding of its largest step, and no loop's balance shows that. While
/// devices are in the wrong modes, a step can be a million times the flow that remains. This finds the lanes in which
/// float has lost too much that way.
/// </summary>
internal sealed unsafe class DriftWatch<TLanes, T>(HydraulicPlan plan, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A float's last bit, as a part of its value.</summary>
    private const double Rounding = 1.2e-7;

    /// <summary>In m². A smaller imbalance leads to no step that matters.</summary>
    private const double LeastImbalance = 1;

    /// <summary>Only a held flow has a slope above this.</summary>
    private const double StiffSlope = 1e5;

    private readonly Aligned<TLanes> largestSteps = new(plan.Factor.AllSeries);
    private readonly Aligned<TLanes> allowed = new(1);
    private uint noted;

    [MethodImpl(Inline)]
    public void Reset() => noted = 0;

    /// <summary>After the steps for an imbalance are known.</summary>
    [MethodImpl(Inline)]
    public void Note(TLanes imbalance)
    {
        uint lanes = ~TLanes.WhereLess(imbalance, LaneMath<TLanes, T>.Of(LeastImbalance)) & LaneMath<TLanes, T>.AllLanes;
        if (lanes != 0)
        {
            KeepLargest(lanes);
        }
    }

    /// <summary>Takes the squared imbalance that a pass allows. A lane that has converged keeps that of its own last pass, however long the others take.</summary>
    [MethodImpl(Inline)]
    public void Allow(uint live, TLanes squared) => allowed[0] = TLanes.Select(live, squared, allowed[0]);

    /// <summary>Once the slopes are final: the lanes in which the heads may be off by more than what is allowed.</summary>
    [MethodImpl(Inline)]
    public uint Doubtful() => noted == 0 ? 0 : noted & ~TLanes.WhereLess(SquaredDrift(), allowed[0]);

    [MethodImpl(HotPass)]
    private void KeepLargest(uint lanes)
    {
        TLanes counts = TLanes.Select(lanes, LaneMath<TLanes, T>.Of(1), default);
        TLanes* series = system.AllSeries;
        bool isFirst = noted == 0;
        for (TLanes* largest = largestSteps.Start, end = largestSteps.End; largest < end; largest++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes step = TLanes.Abs(*series) * counts;
            *largest = isFirst ? step : TLanes.Max(step, *largest);
        }

        noted |= lanes;
    }

    [MethodImpl(HotPass)]
    private TLanes SquaredDrift()
    {
        TLanes sum = default;
        int pipeSeries = plan.Loops.PipeSeries.Length;
        TLanes* slopes = system.AllSeries + 1;
        for (int series = 0; series < largestSteps.Length; series++)
        {
            // The error of a held flow passes through the pipes round it.
            TLanes slope = slopes[SystemSlots.SlotsPerSeries * series];
            uint isHeld = series < pipeSeries ? 0 : TLanes.WhereLess(LaneMath<TLanes, T>.Of(StiffSlope), slope);
            slope = isHeld == 0 ? slope : TLanes.Select(isHeld, SlopeRound(series), slope);
            TLanes drift = slope * largestSteps[series];
            sum = TLanes.MultiplyAdd(drift, drift, sum);
        }

        double perStep = Rounding * plan.Law.Exponent;
        return sum * LaneMath<TLanes, T>.Of(perStep * perStep);
    }

    [MethodImpl(Inline)]
    private TLanes SlopeRound(int held)
    {
        TLanes sum = default;
        int pipeSeries = plan.Loops.PipeSeries.Length;
        foreach (Signed loop in plan.Factor.SeriesLoops[held])
        {
            foreach (Signed series in plan.Factor.LoopSeries[loop.Index])
            {
                TLanes slope = system.AllSeries[SystemSlots.SlotsPerSeries * series.Index + 1];
                sum += series.Index < pipeSeries ? slope : TLanes.IfLess(slope, LaneMath<TLanes, T>.Of(StiffSlope), slope, default);
            }
        }

        return sum;
    }
}
