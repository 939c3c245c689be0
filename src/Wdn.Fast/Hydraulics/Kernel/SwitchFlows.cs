using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>The flow, loss and slope of the gates and devices in every lane. Each is a strand of its own in the loop system.</summary>
internal sealed unsafe class SwitchFlows<TLanes, T>(LoopPlan loops, LaneLayout layout, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> flows = new(loops.Switches.Length);
    private readonly Aligned<TLanes> slopes = new(loops.Switches.Length);

    public TLanes* Flows => flows.Start;

    public TLanes* Slopes => slopes.Start;

    public TLanes* Losses { get; } = edges.Start + layout.FirstSwitch;

    private TLanes* Strands => system.Strands + SystemSlots.StrandLength * loops.PipeStrands.Length;

    [MethodImpl(HotPass)]
    public void TakeSteps()
    {
        for (nint index = 0; index < flows.Length; index++)
        {
            TLanes* strand = Strands + SystemSlots.StrandLength * index;
            system.AssertIsStrand(strand);
            flows[index] += *strand;
        }
    }

    /// <summary>Hands the losses and slopes to the loop system, and returns the squared losses.</summary>
    /// <param name="slopeScale">The pipes' slopes are divided by the law's exponent, so these must be too.</param>
    [MethodImpl(HotPass)]
    public TLanes Publish(double slopeScale)
    {
        TLanes squares = default;
        TLanes* strand = Strands;
        for (nint index = 0; index < flows.Length; index++, strand += SystemSlots.StrandLength)
        {
            system.AssertIsStrand(strand);
            edges.AssertHolds(Losses + index);
            strand[0] = Losses[index];
            strand[1] = slopes[index] * LaneMath<TLanes, T>.Of(slopeScale);
            squares = TLanes.MultiplyAdd(Losses[index], Losses[index], squares);
        }

        return squares;
    }
}
