using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>What an optional pipe, a device or an outlet keeps in every lane. Its loss is among the edges' slots, and its slope in its series.</summary>
internal struct StatusSlots<TLanes>
{
    /// <summary>Less what an active FCV holds it at, so that the difference keeps its digits.</summary>
    public TLanes Flow;

    /// <summary>See <see cref="Devices.DeviceState.Held"/>.</summary>
    public TLanes Held;

    /// <summary>What the next step sees on top of the loss, and so takes a leak away.</summary>
    public TLanes Push;
}

/// <summary>What the edges with a status add to the test of convergence in one pass.</summary>
internal struct StatusSums<TLanes>
{
    public TLanes SquaredLosses;
    public TLanes SquaredLeaks;
}

/// <summary>The lanes' memory for the optional pipes, devices and outlets. Each is a series of its own in the loop system.</summary>
internal sealed unsafe class StatusFlows<TLanes, T>(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Rounding excuses an imbalance in proportion to the losses. The huge ones round a pocket that is shut in must not
    /// excuse float in the rest of the network.
    /// </summary>
    private const double MostFloatLoss = 300;

    private readonly int firstSeries = kernel.Plan.Loops.PipeSeries.Length;
    private readonly SignedLists loopsOf = kernel.Plan.Factor.SeriesLoops;
    private readonly Aligned<StatusSlots<TLanes>> slots = new(kernel.Plan.Loops.StatusEdges.Length);
    private readonly Aligned<StatusSums<TLanes>> sums = new(1);
    private readonly int[] pushing = new int[kernel.Plan.Loops.StatusEdges.Length];
    private int pushingCount;

    public StatusSums<TLanes>* Sums => sums.Start;

    public bool AnyPushes => pushingCount > 0;

    [MethodImpl(Inline)]
    public static TLanes AddSquaredLoss(TLanes loss, TLanes sum)
    {
        loss = typeof(T) == typeof(float) ? TLanes.Min(TLanes.Abs(loss), LaneMath<TLanes, T>.Of(MostFloatLoss)) : loss;
        return TLanes.MultiplyAdd(loss, loss, sum);
    }

    public StatusSlots<TLanes>* SlotsOf(int index) => slots.Start + index;

    public TLanes* LossOf(int index) => edges.Start + kernel.Layout.FirstStatusEdge + index;

    public TLanes* SeriesOf(int index) => system.AllSeries + SystemSlots.SlotsPerSeries * (firstSeries + index);

    public int LoopsThrough(int index) => loopsOf[firstSeries + index].Length;

    public void StartPass()
    {
        *Sums = default;
        pushingCount = 0;
    }

    /// <summary>Once in a pass, for an edge with a status that holds its flow in some lane.</summary>
    [MethodImpl(Inline)]
    public void NotePush(int index) => pushing[pushingCount++] = index;

    /// <summary>Adds the pushes to the loops' residuals.</summary>
    [MethodImpl(HotPass)]
    public void AddPushes()
    {
        foreach (int index in pushing.AsSpan(0, pushingCount))
        {
            system.AddLoss(loopsOf[firstSeries + index], slots[index].Push);
        }
    }
}
