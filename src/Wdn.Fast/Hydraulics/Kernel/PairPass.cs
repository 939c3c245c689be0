using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// Solves a pipe and its twin as one edge, where their shares of the flow depend on the flow.
/// <para>
/// The edge's record follows the first pipe's law, and its scale takes that pipe's share. So the pipes' pass gives the first
/// pipe's loss. This pass works out the twin's, and gives the edge the loss and the slope of both tangents in parallel. It
/// then moves the shares by a Newton step of their own. A pair whose twin no lane has laid costs nothing.
/// </para>
/// </summary>
internal sealed unsafe class PairPass<TLanes, T, TLaw>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    /// <summary>The twin has the edge's loss, so the slot of its own holds the step of its share.</summary>
    private const int ShareStep = LaneLayout.Loss;

    private readonly PlanTables<T> tables;
    private readonly int[] edgeOf;
    private readonly T exponent;
    private readonly Aligned<Pair> pairs, laid;
    private readonly Aligned<Start> starts;

    /// <summary>For each pair that is laid, that of its first pipe and that of its twin.</summary>
    private readonly Aligned<Tangent> tangents;
    private int laidCount;

    public PairPass(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    {
        LoopPlan loops = kernel.Plan.Loops;
        Pair Describe(int edge) => new(
            edges.Start + kernel.Layout.RecordOf(edge)!.Value,
            edges.Start + kernel.Layout.PairOf(edge),
            system.AllSeries + SystemSlots.SlotsPerSeries * loops.SeriesOf[edge].Index,
            DesignRows.Offset(kernel.Plan.Graph.Edges[edge].Decision));

        tables = kernel.Tables<T>();
        edgeOf = loops.Pairs;
        exponent = T.CreateTruncating(kernel.Plan.Law.Exponent);
        pairs = new(Array.ConvertAll(edgeOf, Describe));
        laid = new(pairs.Length);
        starts = new(tables.Loads.Length * pairs.Length);
        tangents = new(2 * pairs.Length);
    }

    /// <summary>The pairs that have a twin in some lane.</summary>
    private Span<Pair> Laid => laid.Span[..laidCount];

    public void SetStart(FlowStart from)
    {
        for (int pair = 0; pair < edgeOf.Length; pair++)
        {
            (double estimated, double ofFirst, double ofTwin) = from.Splits[pair];
            starts[from.Load * edgeOf.Length + pair] = new(
                T.CreateTruncating(estimated), T.CreateTruncating(ofFirst), T.CreateTruncating(ofTwin), T.CreateTruncating(from.Ratios[edgeOf[pair]]));
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        for (int pair = 0; pair < edgeOf.Length; pair++)
        {
            TLanes* own = pairs[pair].Own;
            double ofTwin = LaneMath<TLanes, T>.Lane(own + LaneLayout.TwinShare, lane);
            into.Splits[pair] = ofTwin == 0
                ? default
                : new(LaneMath<TLanes, T>.Lane(own + LaneLayout.EstimatedShare, lane), LaneMath<TLanes, T>.Lane(own + LaneLayout.FirstShare, lane), ofTwin);
        }
    }

    /// <summary>Follows the pipes' own beginning, in which every pair has its estimated shares.</summary>
    [MethodImpl(HotPass)]
    public void Begin(byte* rows, int load)
    {
        laidCount = 0;
        for (int index = 0; index < edgeOf.Length; index++)
        {
            Pair pair = pairs[index];
            nint table = (nint)index * (3 + TLaw.Parameters);
            TLanes estimated = pair.Own[LaneLayout.TwinShare] = tables.Twins.Pick<TLanes>(table, rows + pair.Row);
            pair.Twin[LaneLayout.ScaledFlow] = default;
            if (TLanes.WhereLess(default, estimated) == 0)
            {
                continue;
            }

            laid[laidCount++] = pair;
            pair.Own[LaneLayout.EstimatedShare] = estimated;
            pair.Own[LaneLayout.FirstScale] = tables.Twins.Pick<TLanes>(table + 1, rows + pair.Row);
            pair.Own[LaneLayout.FirstShare] = pair.Record[LaneLayout.Scale] / pair.Own[LaneLayout.FirstScale];
            for (int coefficient = 0; coefficient <= TLaw.Parameters; coefficient++)
            {
                pair.Twin[LaneLayout.Scale + coefficient] = tables.Twins.Pick<TLanes>(table + 2 + coefficient, rows + pair.Row);
            }

            TakeStartShares(pair, starts[load * edgeOf.Length + index]);
        }
    }

    /// <summary>Follows the pipes' pass. Returns the squares by which the losses of the twins differ from those of their first pipes.</summary>
    [MethodImpl(HotPass)]
    public TLanes Advance()
    {
        foreach (ref Pair pair in Laid)
        {
            TLanes flow = pair.Record[LaneLayout.ScaledFlow] / pair.Record[LaneLayout.Scale];
            pair.Twin[LaneLayout.ScaledFlow] = flow * (pair.Twin[LaneLayout.Scale] * pair.Own[LaneLayout.TwinShare]);
        }

        FindTangents(ofTwins: false);
        FindTangents(ofTwins: true);
        return Join();
    }

    /// <summary>Moves the shares in the lanes that have not converged.</summary>
    [MethodImpl(HotPass)]
    public void Step(uint live)
    {
        TLanes perExponent = TLanes.Broadcast(T.One / exponent);
        foreach (ref Pair pair in Laid)
        {
            TLanes step = pair.Twin[ShareStep] * perExponent, share = pair.Own[LaneLayout.TwinShare];
            SetShares(pair, live & TLanes.WhereLess(default, share), pair.Own[LaneLayout.FirstShare] - step, share + step);
        }
    }

    [MethodImpl(HotPass)]
    private void FindTangents(bool ofTwins)
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        Tangent* tangent = tangents.Start + (ofTwins ? 1 : 0);
        for (int index = 0; TLaw.HasFirstStage && index < laidCount; index++)
        {
            TLanes* record = ofTwins ? laid[index].Twin : laid[index].Record;
            tangent[2 * index].Ratio = law.FirstStage(record[LaneLayout.ScaledFlow], record + LaneLayout.Parameters);
        }

        for (int index = 0; index < laidCount; index++, tangent += 2)
        {
            TLanes* record = ofTwins ? laid[index].Twin : laid[index].Record;
            tangents.AssertHolds(tangent);
            tangent->Ratio = law.Ratio(record[LaneLayout.ScaledFlow], tangent->Ratio, record + LaneLayout.Parameters, out TLanes gradient);
            tangent->Gradient = gradient;
        }
    }

    /// <summary>Gives each edge the loss and the slope of its two tangents in parallel.</summary>
    [MethodImpl(HotPass)]
    private TLanes Join()
    {
        TLanes squares = default;
        Tangent* both = tangents.Start;
        foreach (ref Pair pair in Laid)
        {
            // Each slope is by the pipe's own flow. The stiffer pipe gives up the larger part of the difference in loss.
            TLanes share = pair.Own[LaneLayout.TwinShare], scale = pair.Record[LaneLayout.Scale], twinScale = pair.Twin[LaneLayout.Scale];
            TLanes firstSlope = pair.Own[LaneLayout.FirstScale] * both[0].Gradient, twinSlope = twinScale * both[1].Gradient;
            TLanes inverseSum = LaneMath<TLanes, T>.Of(1) / (firstSlope + twinSlope);
            TLanes firstPart = TLanes.IfLess(default, share, firstSlope * inverseSum, default);
            TLanes difference = TLanes.IfLess(default, share, pair.Twin[LaneLayout.ScaledFlow] * both[1].Ratio - pair.Record[LaneLayout.Loss], default);
            pair.Record[LaneLayout.Loss] += difference * firstPart;
            pair.Series[0] += difference * firstPart;
            pair.Series[1] += TLanes.IfLess(default, share, twinSlope * firstPart - scale * both[0].Gradient, default);
            squares = TLanes.MultiplyAdd(difference, difference, squares);

            // The step is taken from the losses for each unit of flow, which stay finite where the water is still.
            pair.Twin[ShareStep] = (scale * both[0].Ratio - twinScale * share * both[1].Ratio) * inverseSum;
            both += 2;
        }

        return squares;
    }

    /// <summary>The edge keeps its flow.</summary>
    [MethodImpl(Inline)]
    private static void SetShares(Pair pair, uint lanes, TLanes ofFirst, TLanes ofTwin)
    {
        TLanes* record = pair.Record;
        TLanes flow = record[LaneLayout.ScaledFlow] / record[LaneLayout.Scale], scale = pair.Own[LaneLayout.FirstScale] * ofFirst;
        pair.Own[LaneLayout.FirstShare] = TLanes.Select(lanes, ofFirst, pair.Own[LaneLayout.FirstShare]);
        pair.Own[LaneLayout.TwinShare] = TLanes.Select(lanes, ofTwin, pair.Own[LaneLayout.TwinShare]);
        record[LaneLayout.Scale] = TLanes.Select(lanes, scale, record[LaneLayout.Scale]);
        record[LaneLayout.ScaledFlow] = TLanes.Select(lanes, flow * scale, record[LaneLayout.ScaledFlow]);
    }

    /// <summary>The lanes that have the start's pipes take its shares, and the linear network is put right for that.</summary>
    [MethodImpl(Inline)]
    private static void TakeStartShares(Pair pair, Start start)
    {
        TLanes estimated = pair.Own[LaneLayout.EstimatedShare], atStart = TLanes.Broadcast(start.Estimated);
        uint alike = TLanes.WhereLess(default, estimated) & ~TLanes.WhereLess(default, TLanes.Abs(estimated - atStart));
        TLanes y = pair.Record[LaneLayout.ScaledFlow], scale = pair.Record[LaneLayout.Scale], ratio = TLanes.Broadcast(start.Ratio);
        SetShares(pair, alike, TLanes.Broadcast(start.OfFirst), TLanes.Broadcast(start.OfTwin));
        pair.Series[0] = TLanes.MultiplyAdd(pair.Record[LaneLayout.ScaledFlow] - y, ratio, pair.Series[0]);
        pair.Series[1] = TLanes.MultiplyAdd(pair.Record[LaneLayout.Scale] - scale, ratio, pair.Series[1]);
    }

    private readonly record struct Start(T Estimated, T OfFirst, T OfTwin, T Ratio);

    /// <summary>See <see cref="ILossLaw{TSelf, TLanes, T}.Ratio"/>.</summary>
    private struct Tangent
    {
        public TLanes Ratio, Gradient;
    }

    /// <summary>Where a pair has its edge's record, its own slots, its series and its options.</summary>
    private readonly struct Pair(TLanes* record, TLanes* own, TLanes* series, int row)
    {
        public readonly TLanes* Record = record, Own = own, Twin = own + LaneLayout.TwinRecord, Series = series;
        public readonly int Row = row;
    }
}
