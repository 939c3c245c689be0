using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The flow, loss and slope of the gates and devices in every lane, and their part in the loop matrix.</summary>
internal sealed unsafe class SwitchFlows<TLanes, T>(HydraulicPlan plan, Aligned<TLanes> edges, LoopMatrix<TLanes, T> matrix)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> flows = new(plan.Layout.Switches.Length);
    private readonly Aligned<TLanes> slopes = new(plan.Layout.Switches.Length);
    private readonly Signed[][] loops = [.. plan.Layout.Switches.Select(edge => plan.Layout.LoopsOf[edge])];
    private readonly SignedSlot<T>[][] couplings = [.. plan.Layout.Switches.Select(edge => plan.Tables<T>().Couplings(plan.Layout.LoopsOf[edge]).ToArray())];
    private readonly double[] drives = [.. plan.Layout.Switches.Select(edge => plan.Drive(new(edge, 1)))];

    public TLanes* Flows => flows.Start;

    public TLanes* Slopes => slopes.Start;

    public TLanes* Losses { get; } = edges.Start + plan.Layout.FirstSwitch;

    /// <summary>What a vector over the loops amounts to on an edge.</summary>
    [MethodImpl(Inline)]
    public static TLanes Gather(Signed[] loops, TLanes* values, TLanes sum = default)
    {
        foreach (Signed loop in loops)
        {
            sum = loop.Sign > 0 ? sum + values[loop.Index] : sum - values[loop.Index];
        }

        return sum;
    }

    [MethodImpl(Inline)]
    public static void Scatter(Signed[] loops, TLanes value, TLanes* values)
    {
        foreach (Signed loop in loops)
        {
            values[loop.Index] = loop.Sign > 0 ? values[loop.Index] + value : values[loop.Index] - value;
        }
    }

    [MethodImpl(HotPass)]
    public void TakeSteps()
    {
        for (int index = 0; index < loops.Length; index++)
        {
            Flows[index] -= Gather(loops[index], matrix.Steps);
        }
    }

    /// <summary>Returns the squared losses.</summary>
    /// <param name="slopeScale">The pipes' slopes are divided by the law's exponent, so these must be too.</param>
    [MethodImpl(HotPass)]
    public TLanes Assemble(double slopeScale)
    {
        TLanes squares = default;
        for (int index = 0; index < loops.Length; index++)
        {
            TLanes slope = Slopes[index] * LaneMath<TLanes, T>.Of(slopeScale);
            squares = TLanes.MultiplyAdd(Losses[index], Losses[index], squares);
            Scatter(loops[index], Losses[index] - LaneMath<TLanes, T>.Of(drives[index]), matrix.Residuals);
            foreach (Signed loop in loops[index])
            {
                matrix.Diagonal[loop.Index] += slope;
            }

            foreach (SignedSlot<T> coupling in couplings[index])
            {
                matrix.Residuals[coupling.Slot] = TLanes.MultiplyAdd(slope, TLanes.Broadcast(coupling.Sign), matrix.Residuals[coupling.Slot]);
            }
        }

        return squares;
    }
}
