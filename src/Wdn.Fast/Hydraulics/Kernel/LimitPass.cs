using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Adds up how far a solved register of designs misses a load's limits.</summary>
/// <param name="heads">The heads' slots.</param>
/// <param name="edges">The edges' slots.</param>
/// <param name="taperNodes">The number of nodes if any load has a taper, and else zero.</param>
/// <param name="exponent">The power to which each miss is raised.</param>
internal sealed unsafe class LimitPass<TLanes, T>(Aligned<TLanes> heads, Aligned<TLanes> edges, int taperNodes, double exponent)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The most room that a taper reports, so that a search sees no huge jump where a pipe is exempt.</summary>
    private const double MostTaperRoom = 2;

    private readonly Aligned<TLanes> widestFeeds = new(taperNodes);

    private interface IWeight
    {
        /// <summary>What a limit adds to the violation. The excess is negative where the limit is met.</summary>
        TLanes Of(TLanes excess);
    }

    /// <param name="rows">The designs.</param>
    /// <param name="load">The limits.</param>
    /// <param name="excesses">Empty, or takes a row for each limit after its first.</param>
    [MethodImpl(Inline)]
    public TLanes Violation(byte* rows, LoadTables<T> load, FloatRows excesses)
    {
        if (!excesses.IsEmpty)
        {
            excesses.AssertHolds(excesses.Row(load.Rows - 1), TLanes.Count);
            return Sum(rows, load, new Recording(excesses));
        }

        return exponent == 1 ? Sum(rows, load, default(Linear)) : Sum(rows, load, new Raised(exponent));
    }

    /// <summary>Raises each limit's entry to its present excess, in some lanes.</summary>
    [MethodImpl(Inline)]
    public void KeepWorst(byte* rows, LoadTables<T> load, uint lanes, TLanes* worst) => Sum(rows, load, new Keeping(worst, lanes));

    /// <summary>What an excess adds to the violation.</summary>
    [MethodImpl(Inline)]
    public TLanes Weigh(TLanes excess) => exponent == 1 ? default(Linear).Of(excess) : new Raised(exponent).Of(excess);

    /// <summary>The most by which any pipe exceeds a limit.</summary>
    [MethodImpl(HotPass)]
    public TLanes WorstInPipes(byte* rows, LoadTables<T> load)
    {
        TLanes worst = LaneMath<TLanes, T>.Of(double.NegativeInfinity);
        for (nint index = 0; index < load.PipeLimits.Length; index++)
        {
            ref PipeLimit<T> limit = ref load.PipeLimits[index];
            TLanes factor = load.PipeFactors.Pick<TLanes>(index, rows + limit.Row);
            worst = TLanes.Max(worst, TLanes.MultiplyAdd(TLanes.Abs(edges[limit.Slot]), factor, TLanes.Broadcast(limit.NegatedLimit)));
        }

        return worst;
    }

    /// <summary>The most by which any pipe's pressure exceeds its class.</summary>
    [MethodImpl(HotPass)]
    public TLanes WorstOverClass(byte* rows, ClassTables<T> classes)
    {
        TLanes worst = LaneMath<TLanes, T>.Of(double.NegativeInfinity);
        for (nint index = 0; index < classes.Limits.Length; index++)
        {
            worst = TLanes.Max(worst, OverClass(rows, classes, index));
        }

        return worst;
    }

    [MethodImpl(Inline)]
    private TLanes OverClass(byte* rows, ClassTables<T> classes, nint index)
    {
        ref ClassLimit<T> limit = ref classes.Limits[index];
        TLanes pressure = TLanes.Max(PressureAt(limit.From), PressureAt(limit.To));
        TLanes rating = classes.Ratings.Pick<TLanes>(index, rows + limit.Row);
        return TLanes.Max(pressure - rating, LaneMath<TLanes, T>.Of(-LoadTables.Room));
    }

    /// <summary>A node that a burst cuts off has been given an infinite head, and counts as having no pressure.</summary>
    [MethodImpl(Inline)]
    private TLanes PressureAt(HeadLimit<T> ground)
    {
        TLanes pressure = heads[ground.Slot] - TLanes.Broadcast(ground.Head);
        return TLanes.IfLess(pressure, LaneMath<TLanes, T>.Of(double.PositiveInfinity), pressure, default);
    }

    [MethodImpl(HotPass)]
    private TLanes Sum<TWeight>(byte* rows, LoadTables<T> load, TWeight weight)
        where TWeight : struct, IWeight
    {
        TLanes* head = heads.Start, values = edges.Start;
        TLanes sum = default;
        for (HeadLimit<T>* limit = load.MinHeads.Start, end = load.MinHeads.End; limit < end; limit++)
        {
            heads.AssertHolds(head + limit->Slot);
            sum += weight.Of(TLanes.Broadcast(limit->Head) - head[limit->Slot]);
        }

        for (HeadLimit<T>* limit = load.MaxHeads.Start, end = load.MaxHeads.End; limit < end; limit++)
        {
            heads.AssertHolds(head + limit->Slot);
            sum += weight.Of(head[limit->Slot] - TLanes.Broadcast(limit->Head));
        }

        T* table = load.PipeFactors.Values.Start;
        int options = load.PipeFactors.Options;
        nint stride = load.PipeFactors.Stride;
        load.PipeFactors.Values.AssertHolds(table, load.PipeLimits.Length * stride);
        for (PipeLimit<T>* limit = load.PipeLimits.Start, end = load.PipeLimits.End; limit < end; limit++, table += stride)
        {
            edges.AssertHolds(values + limit->Slot);
            TLanes factor = TLanes.Pick(table, options, rows + limit->Row);
            sum += weight.Of(TLanes.MultiplyAdd(TLanes.Abs(values[limit->Slot]), factor, TLanes.Broadcast(limit->NegatedLimit)));
        }

        for (nint index = 0; load.Classes is not null && index < load.Classes.Limits.Length; index++)
        {
            sum += weight.Of(OverClass(rows, load.Classes, index));
        }

        return load.Taper is null ? sum : AddTaper(sum, rows, load.Taper, weight);
    }

    [MethodImpl(HotPass)]
    private TLanes AddTaper<TWeight>(TLanes sum, byte* rows, TaperTables<T> taper, TWeight weight)
        where TWeight : struct, IWeight
    {
        FindWidestFeeds(rows, taper);
        TLanes unbounded = LaneMath<TLanes, T>.Of(TaperTables<T>.Unbounded);
        for (nint index = 0; index < taper.Limits.Length; index++)
        {
            ref TaperPipe<T> pipe = ref taper.Limits[index];
            TLanes flow = edges[pipe.FlowSlot] * TLanes.Broadcast(pipe.Factor) * taper.Shares.Pick<TLanes>(index, rows + pipe.Row);
            TLanes least = edges[pipe.ScaleSlot] * LaneMath<TLanes, T>.Of(Taper.LeastFlow);
            TLanes upstream = TLanes.IfLess(default, flow, widestFeeds[pipe.From], widestFeeds[pipe.To]);
            TLanes feed = TLanes.IfLess(least, TLanes.Abs(flow), upstream, unbounded);
            TLanes needed = taper.NeededWidths.Pick<TLanes>(index, rows + pipe.Row);
            sum += weight.Of(TLanes.Max(needed - feed, LaneMath<TLanes, T>.Of(-MostTaperRoom)));
        }

        return sum;
    }

    [MethodImpl(HotPass)]
    private void FindWidestFeeds(byte* rows, TaperTables<T> taper)
    {
        for (nint node = 0; node < widestFeeds.Length; node++)
        {
            widestFeeds[node] = TLanes.Broadcast(taper.NodeWidths[node]);
        }

        for (nint index = 0; index < taper.Feeds.Length; index++)
        {
            ref TaperPipe<T> pipe = ref taper.Feeds[index];
            TLanes flow = edges[pipe.FlowSlot] * TLanes.Broadcast(pipe.Factor);
            TLanes least = edges[pipe.ScaleSlot] * LaneMath<TLanes, T>.Of(Taper.LeastFeed);
            TLanes width = taper.FeedWidths.Pick<TLanes>(index, rows + pipe.Row);
            widestFeeds[pipe.To] = TLanes.Max(widestFeeds[pipe.To], TLanes.IfLess(least, flow, width, default));
            widestFeeds[pipe.From] = TLanes.Max(widestFeeds[pipe.From], TLanes.IfLess(least, default(TLanes) - flow, width, default));
        }
    }

    private readonly struct Linear : IWeight
    {
        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess) => TLanes.Max(excess, default);
    }

    private struct Recording(FloatRows excesses) : IWeight
    {
        private readonly nint pitch = excesses.Pitch;
        private float* row = excesses.Start;

        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess)
        {
            row += pitch;
            TLanes.StoreNarrowed(excess, row);
            return TLanes.Max(excess, default);
        }
    }

    private struct Keeping(TLanes* worst, uint lanes) : IWeight
    {
        private TLanes* next = worst;

        [MethodImpl(Inline)]
        public TLanes Of(TLanes excess)
        {
            *next = TLanes.Select(lanes, TLanes.Max(*next, excess), *next);
            next++;
            return default;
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
            T* lanes = (T*)&miss;
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                lanes[lane] = T.Pow(lanes[lane], T.CreateTruncating(exponent));
            }

            return miss;
        }
    }
}
