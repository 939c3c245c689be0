using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The flow, loss and slope of the gates and devices in every lane. Each is a strand of its own in the loop system.</summary>
internal sealed unsafe class SwitchFlows<TLanes, T>(LaneLayout layout, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> flows = new(layout.Switches.Length);
    private readonly Aligned<TLanes> slopes = new(layout.Switches.Length);

    public TLanes* Flows => flows.Start;

    public TLanes* Slopes => slopes.Start;

    public TLanes* Losses { get; } = edges.Start + layout.FirstSwitch;

    private TLanes* Strands => system.Strands + SystemSlots.StrandLength * layout.Strands.Length;

    [MethodImpl(HotPass)]
    public void TakeSteps()
    {
        for (nint index = 0; index < flows.Length; index++)
        {
            Flows[index] += Strands[SystemSlots.StrandLength * index];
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
            (strand[0], strand[1]) = (Losses[index], Slopes[index] * LaneMath<TLanes, T>.Of(slopeScale));
            squares = TLanes.MultiplyAdd(Losses[index], Losses[index], squares);
        }

        return squares;
    }
}
