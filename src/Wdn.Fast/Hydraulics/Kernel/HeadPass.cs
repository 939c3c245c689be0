using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>Takes the losses down the tree to get the heads, and adds up how far the limits are missed.</summary>
internal sealed unsafe class HeadPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PlanTables<T> tables;
    private readonly LaneLayout layout;
    private readonly Aligned<TLanes> edges;
    private readonly Aligned<TLanes> heads;
    private readonly T maxVelocity;
    private readonly double exponent;

    public HeadPass(HydraulicPlan plan, Aligned<TLanes> edges, double exponent)
    {
        (tables, layout, this.edges, this.exponent) = (plan.Tables<T>(), plan.Layout, edges, exponent);
        maxVelocity = T.CreateTruncating(plan.Problem.MaxVelocity);
        heads = new(layout.Sources.Length + plan.Tree.Count);
        foreach ((int slot, int source) in layout.Sources.Index())
        {
            heads.Start[slot] = LaneMath<TLanes, T>.Of(plan.Graph.FixedHeads[source]!.Value - plan.Datum);
        }
    }

    private interface IWeight
    {
        /// <summary>What a limit adds to the violation. The excess is negative where the limit is met.</summary>
        TLanes Of(TLanes excess);
    }

    /// <summary>By <see cref="LaneLayout.HeadOf"/>, relative to the plan's datum.</summary>
    public TLanes* Heads => heads.Start;

    [MethodImpl(HotPass)]
    public void LookUpBridges(byte* rows)
    {
        TLanes* loss = edges.Start + layout.FirstBridge;
        T* table = tables.BridgeLosses.Start;
        (int sizes, nint stride) = (tables.Sizes, tables.Stride);
        for (int* row = tables.Rows.Start + layout.LoopedPipes.Length, end = tables.Rows.End; row < end; row++, table += stride)
        {
            *loss++ = TLanes.Pick(table, sizes, rows + *row);
        }
    }

    [MethodImpl(HotPass)]
    public void Descend(int steps)
    {
        TLanes* all = heads.Start, losses = edges.Start, head = all + layout.Sources.Length;
        for (HeadStep<T>* step = tables.HeadSteps.Start, end = step + steps; step < end; step++)
        {
            *head++ = TLanes.MultiplyAdd(losses[step->Loss], TLanes.Broadcast(step->Sign), all[step->Parent]);
        }
    }

    [MethodImpl(Inline)]
    public TLanes Violation(byte* rows, ExcessColumns excesses) =>
        excesses.Start is not null ? Violation(rows, new Recording(excesses)) : exponent == 1 ? Violation(rows, default(Linear)) : Violation(rows, new Raised(exponent));

    [MethodImpl(HotPass)]
    private TLanes Violation<TWeight>(byte* rows, TWeight weight)
        where TWeight : struct, IWeight
    {
        TLanes* all = heads.Start;
        TLanes sum = default;
        for (HeadLimit<T>* limit = tables.MinHeads.Start, end = tables.MinHeads.End; limit < end; limit++)
        {
            sum += weight.Of(TLanes.Broadcast(limit->Head) - all[limit->Slot]);
        }

        for (HeadLimit<T>* limit = tables.MaxHeads.Start, end = tables.MaxHeads.End; limit < end; limit++)
        {
            sum += weight.Of(all[limit->Slot] - TLanes.Broadcast(limit->Head));
        }

        if (tables.Velocities.Length == 0)
        {
            return sum;
        }

        TLanes allowed = TLanes.Broadcast(maxVelocity), negated = default(TLanes) - allowed;
        T* table = tables.Velocities.Start;
        int* row = tables.Rows.Start;
        (int sizes, nint stride, nint recordLength) = (tables.Sizes, tables.Stride, layout.RecordLength);
        for (TLanes* y = edges.Start + LaneLayout.ScaledFlow, end = edges.Start + layout.FirstBridge; y < end; y += recordLength, row++, table += stride)
        {
            sum += weight.Of(TLanes.MultiplyAdd(TLanes.Abs(*y), TLanes.Pick(table, sizes, rows + *row), negated));
        }

        for (int* end = tables.Rows.End; row < end; row++, table += stride)
        {
            sum += weight.Of(TLanes.Pick(table, sizes, rows + *row) - allowed);
        }

        return sum;
    }

    private readonly struct Linear : IWeight
    {
        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess) => TLanes.Max(excess, default);
    }

    private struct Recording(ExcessColumns columns) : IWeight
    {
        private readonly nint pitch = columns.Pitch;
        private float* row = columns.Start;

        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess)
        {
            TLanes.StoreNarrowed(excess, row += pitch);
            return TLanes.Max(excess, default);
        }
    }

    private readonly struct Raised(double exponent) : IWeight
    {
        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess)
        {
            TLanes miss = TLanes.Max(excess, default);
            return exponent == 2 ? miss * miss : EachLane(miss);
        }

        private TLanes EachLane(TLanes miss)
        {
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                ((T*)&miss)[lane] = T.Pow(((T*)&miss)[lane], T.CreateTruncating(exponent));
            }

            return miss;
        }
    }
}
