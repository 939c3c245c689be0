using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Switches;

/// <summary>What a gate or a device keeps in every lane. Its loss is among the edges' slots, and its slope in its strand.</summary>
internal struct SwitchSlots<TLanes>
{
    /// <summary>Less what an active FCV holds it at, so that the difference keeps its digits.</summary>
    public TLanes Flow;

    /// <summary>See <see cref="Devices.DeviceState.Held"/>.</summary>
    public TLanes Held;

    /// <summary>What the next step sees on top of the loss, and so takes a leak away.</summary>
    public TLanes Push;
}

/// <summary>What the switches add to the test of convergence in one pass.</summary>
internal struct SwitchSums<TLanes>
{
    public TLanes SquaredLosses;
    public TLanes SquaredLeaks;
}

/// <summary>The lanes' memory for the gates and devices. Each is a strand of its own in the loop system.</summary>
internal sealed unsafe class SwitchFlows<TLanes, T>(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Rounding excuses an imbalance in proportion to the losses. The huge ones round a pocket that is shut in must not
    /// excuse float in the rest of the network.
    /// </summary>
    private const double MostFloatLoss = 300;

    private readonly int firstStrand = kernel.Plan.Loops.PipeStrands.Length;
    private readonly SignedLists loopsOf = kernel.Plan.Factor.StrandLoops;
    private readonly Aligned<SwitchSlots<TLanes>> slots = new(kernel.Plan.Loops.Switches.Length);
    private readonly Aligned<SwitchSums<TLanes>> sums = new(1);
    private readonly int[] pushing = new int[kernel.Plan.Loops.Switches.Length];
    private int pushingCount;

    public SwitchSums<TLanes>* Sums => sums.Start;

    public bool AnyPushes => pushingCount > 0;

    [MethodImpl(Inline)]
    public static TLanes AddSquaredLoss(TLanes loss, TLanes sum)
    {
        loss = typeof(T) == typeof(float) ? TLanes.Min(TLanes.Abs(loss), LaneMath<TLanes, T>.Of(MostFloatLoss)) : loss;
        return TLanes.MultiplyAdd(loss, loss, sum);
    }

    public SwitchSlots<TLanes>* SlotsOf(int index) => slots.Start + index;

    public TLanes* LossOf(int index) => edges.Start + kernel.Layout.FirstSwitch + index;

    public TLanes* StrandOf(int index) => system.Strands + SystemSlots.StrandLength * (firstStrand + index);

    public int LoopsThrough(int index) => loopsOf[firstStrand + index].Length;

    public void StartPass()
    {
        *Sums = default;
        pushingCount = 0;
    }

    /// <summary>Once in a pass, for a switch that holds its flow in some lane.</summary>
    [MethodImpl(Inline)]
    public void NotePush(int index) => pushing[pushingCount++] = index;

    /// <summary>Adds the pushes to the loops' residuals.</summary>
    [MethodImpl(HotPass)]
    public void AddPushes()
    {
        foreach (int index in pushing.AsSpan(0, pushingCount))
        {
            system.AddLoss(loopsOf[firstStrand + index], slots[index].Push);
        }
    }
}
