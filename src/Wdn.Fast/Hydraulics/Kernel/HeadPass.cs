using System.Diagnostics;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Takes the losses down the tree to get the heads.</summary>
internal sealed unsafe class HeadPass<TLanes, T>(PlanTables<T> tables, LaneLayout layout, Aligned<TLanes> edges)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> heads = new(layout.NoHead + 1);

    /// <summary>By <see cref="LaneLayout.HeadOf"/>, relative to the plan's datum.</summary>
    public Aligned<TLanes> Heads => heads;

    [MethodImpl(Inline)]
    public TLanes* HeadAt(int vertex)
    {
        TLanes* head = heads.Start + layout.HeadOf[vertex];
        heads.AssertHolds(head);
        return head;
    }

    public void SetSources(LoadPlan load)
    {
        heads[layout.NoHead] = LaneMath<TLanes, T>.Of(double.NegativeInfinity);
        for (int slot = 0; slot < layout.Sources.Length; slot++)
        {
            heads[slot] = LaneMath<TLanes, T>.Of(load.FixedHeads[layout.Sources[slot]]);
        }
    }

    [MethodImpl(HotPass)]
    public void LookUpBridges(byte* rows, LoadTables<T> load)
    {
        TLanes* loss = edges.Start + layout.FirstBridge;
        T* table = load.BridgeLosses.Values.Start;
        int options = load.BridgeLosses.Options;
        nint stride = load.BridgeLosses.Stride;
        edges.AssertHolds(loss, tables.BridgeRows.Length);
        load.BridgeLosses.Values.AssertHolds(table, tables.BridgeRows.Length * stride);
        for (int* row = tables.BridgeRows.Start, end = tables.BridgeRows.End; row < end; row++, table += stride)
        {
            *loss++ = TLanes.Pick(table, options, rows + *row);
        }
    }

    /// <summary>Works out the heads that some of the tree's steps lead to, after those before them.</summary>
    [MethodImpl(HotPass)]
    public void Descend(int first, int last)
    {
        TLanes* all = heads.Start, losses = edges.Start, head = all + layout.Sources.Length + first;
        heads.AssertHolds(head, last - first);
        for (HeadStep<T>* step = tables.HeadSteps.Start + first, end = tables.HeadSteps.Start + last; step < end; step++)
        {
            Debug.Assert(step->Parent >= 0 && all + step->Parent < head, "A parent comes before its children.");
            edges.AssertHolds(losses + step->Loss);
            *head++ = TLanes.MultiplyAdd(losses[step->Loss], TLanes.Broadcast(step->Sign), all[step->Parent]);
        }
    }
}
