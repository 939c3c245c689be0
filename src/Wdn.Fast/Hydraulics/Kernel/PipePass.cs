using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Works through the looped pipes, series by series, and sums their losses and slopes for the loop system.</summary>
internal sealed unsafe class PipePass<TLanes, T, TLaw>(PlanTables<T> tables, Signed[] pipes, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    /// <summary>A pipe that was nearly still would draw far too much flow in the first step.</summary>
    private const double LeastStartRatio = 1e-3;

    /// <summary>The same for a step of a period, and for a fire, which sets many still pipes flowing. Found by counting passes.</summary>
    private const double LeastStepRatio = 0.03, LeastFireRatio = 0.2;

    // For each load, each pipe's start. Flows are kept per pipe and only ever added to: taken as a difference of loop
    // flows, a thin pipe's trickle would lose its digits.
    private readonly Aligned<Start> starts = new((long)tables.Loads.Length * pipes.Length);

    private static int RecordLength => LaneLayout.Parameters + TLaw.Parameters;

    public void SetStart(FlowStart from)
    {
        nint first = (nint)from.Load * pipes.Length;
        for (int position = 0; position < pipes.Length; position++)
        {
            Signed pipe = pipes[position];
            T flow = T.CreateTruncating(pipe.Sign * from.Flows[pipe.Index]);
            starts[first + position] = new(flow, T.CreateTruncating(from.Ratios[pipe.Index]));
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        TLanes* record = edges.Start;
        foreach (Signed pipe in pipes)
        {
            edges.AssertHolds(record, RecordLength);
            double y = LaneMath<TLanes, T>.Lane(record + LaneLayout.ScaledFlow, lane);
            double loss = LaneMath<TLanes, T>.Lane(record + LaneLayout.Loss, lane);
            into.Flows[pipe.Index] = pipe.Sign * y / LaneMath<TLanes, T>.Lane(record + LaneLayout.Scale, lane);
            into.Ratios[pipe.Index] = Math.Max(y == 0 ? 0 : loss / y, LeastStartRatio);
            record += RecordLength;
        }
    }

    /// <summary>Looks up each lane's coefficients, and sets up the linear network of <see cref="FlowStart"/>.</summary>
    [MethodImpl(HotPass)]
    public void Begin(byte* rows, int load)
    {
        TLanes* record = edges.Start, series = system.AllSeries;
        T* table = tables.Coefficients.Values.Start;
        Start* start = starts.Start + (nint)load * pipes.Length;
        int* row = tables.LoopedRows.Start;
        int options = tables.Coefficients.Options;
        nint stride = tables.Coefficients.Stride;
        starts.AssertHolds(start, pipes.Length);
        for (int* length = tables.SeriesLengths.Start, end = tables.SeriesLengths.End; length < end; length++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes loss = default, slope = default;
            tables.LoopedRows.AssertHolds(row, *length);
            for (int* last = row + *length; row < last; row++, start++, record += RecordLength)
            {
                edges.AssertHolds(record, RecordLength);
                tables.Coefficients.Values.AssertHolds(table, (1 + TLaw.Parameters) * stride);
                byte* indices = rows + *row;
                TLanes scale = TLanes.Pick(table, options, indices);
                TLanes y = scale * TLanes.Broadcast(start->Flow);
                TLanes ratio = TLanes.Broadcast(start->Ratio);
                table += stride;
                record[LaneLayout.Scale] = scale;
                record[LaneLayout.ScaledFlow] = y;
                for (int parameter = 0; parameter < TLaw.Parameters; parameter++, table += stride)
                {
                    record[LaneLayout.Parameters + parameter] = TLanes.Pick(table, options, indices);
                }

                loss = TLanes.MultiplyAdd(y, ratio, loss);
                slope = TLanes.MultiplyAdd(scale, ratio, slope);
            }

            system.AssertIsSeries(series);
            series[0] = loss;
            series[1] = slope;
        }
    }

    /// <summary>After <see cref="Begin"/>, moves the linear network to other flows, as a fire does.</summary>
    /// <param name="flows">See <see cref="DemandPlan"/>.</param>
    /// <param name="slots">For each pipe, the index of its flow in <paramref name="flows"/>.</param>
    /// <param name="load">The load that was begun.</param>
    [MethodImpl(HotPass)]
    public void MoveStart(Aligned<TLanes> flows, Signed[] slots, int load)
    {
        TLanes* record = edges.Start, series = system.AllSeries;
        Start* start = starts.Start + (nint)load * pipes.Length;
        int pipe = 0;
        for (int* length = tables.SeriesLengths.Start, end = tables.SeriesLengths.End; length < end; length++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes loss = series[0], slope = default;
            for (int last = pipe + *length; pipe < last; pipe++, start++, record += RecordLength)
            {
                edges.AssertHolds(record, RecordLength);
                TLanes scale = record[LaneLayout.Scale];
                TLanes y = scale * (flows[slots[pipe].Index] * LaneMath<TLanes, T>.Of(slots[pipe].Sign));
                TLanes ratio = TLanes.Max(TLanes.Broadcast(start->Ratio), LaneMath<TLanes, T>.Of(LeastFireRatio));
                loss = TLanes.MultiplyAdd(y - record[LaneLayout.ScaledFlow], ratio, loss);
                slope = TLanes.MultiplyAdd(scale, ratio, slope);
                record[LaneLayout.ScaledFlow] = y;
            }

            series[0] = loss;
            series[1] = slope;
        }
    }

    /// <summary>After a solve, moves each pipe along its law's tangent to another flow, as a step of a period does.</summary>
    /// <param name="flows">See <see cref="DemandPlan"/>.</param>
    /// <param name="slots">For each pipe, the index of its flow in <paramref name="flows"/>.</param>
    /// <param name="exponent">The exponent of the head-loss law.</param>
    [MethodImpl(HotPass)]
    public void MoveAlongTangents(Aligned<TLanes> flows, Signed[] slots, double exponent)
    {
        TLanes* record = edges.Start, series = system.AllSeries;
        TLanes power = LaneMath<TLanes, T>.Of(exponent), leastY = LaneMath<TLanes, T>.Of(PipeLaw.DoubleFloor);
        TLanes leastRatio = LaneMath<TLanes, T>.Of(LeastStepRatio);
        int pipe = 0;
        for (int* length = tables.SeriesLengths.Start, end = tables.SeriesLengths.End; length < end; length++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes loss = default, slope = default;
            for (int last = pipe + *length; pipe < last; pipe++, record += RecordLength)
            {
                edges.AssertHolds(record, RecordLength);
                TLanes scale = record[LaneLayout.Scale], before = record[LaneLayout.ScaledFlow];
                TLanes y = scale * (flows[slots[pipe].Index] * LaneMath<TLanes, T>.Of(slots[pipe].Sign));
                TLanes ratio = TLanes.Max(TLanes.Abs(record[LaneLayout.Loss]) / TLanes.Max(TLanes.Abs(before), leastY), leastRatio);
                TLanes own = TLanes.MultiplyAdd(y - before, ratio * power, record[LaneLayout.Loss]);
                record[LaneLayout.ScaledFlow] = y;
                record[LaneLayout.Loss] = own;
                loss += own;
                slope = TLanes.MultiplyAdd(scale, ratio, slope);
            }

            series[0] = loss;
            series[1] = slope;
        }
    }

    /// <summary>Adds the last steps to the flows and evaluates the law there. Returns the series' squared losses.</summary>
    [MethodImpl(HotPass)]
    public TLanes Advance()
    {
        if (TLaw.HasFirstStage)
        {
            AdvanceFirstStage();
        }

        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = edges.Start, series = system.AllSeries;
        TLanes squares = default;
        for (int* length = tables.SeriesLengths.Start, end = tables.SeriesLengths.End; length < end; length++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes step = series[0], loss = default, slope = default;
            TLanes* last = record + (nint)(*length) * RecordLength;
            system.AssertIsSeries(series);
            edges.AssertHolds(record, last - record);
            for (; record < last; record += RecordLength)
            {
                TLanes scale = record[LaneLayout.Scale];
                TLanes y = TLanes.MultiplyAdd(scale, step, record[LaneLayout.ScaledFlow]);
                TLanes firstStage = TLaw.HasFirstStage ? record[LaneLayout.Loss] : default;
                TLanes own = y * law.Ratio(y, firstStage, record + LaneLayout.Parameters, out TLanes gradient);
                record[LaneLayout.ScaledFlow] = y;
                record[LaneLayout.Loss] = own;
                loss += own;
                slope = TLanes.MultiplyAdd(scale, gradient, slope);
            }

            squares = TLanes.MultiplyAdd(loss, loss, squares);
            series[0] = loss;
            series[1] = slope;
        }

        return squares;
    }

    /// <summary>The pipes' squared losses, which also show those that cancel within a series.</summary>
    [MethodImpl(HotPass)]
    public TLanes SquaredLosses()
    {
        TLanes squares = default;
        TLanes* end = edges.Start + (nint)pipes.Length * RecordLength;
        for (TLanes* loss = edges.Start + LaneLayout.Loss; loss < end; loss += RecordLength)
        {
            edges.AssertHolds(loss);
            squares = TLanes.MultiplyAdd(*loss, *loss, squares);
        }

        return squares;
    }

    /// <summary>Leaves the first stage of each pipe's law, at its next flow, where its loss will be.</summary>
    [MethodImpl(HotPass)]
    private void AdvanceFirstStage()
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = edges.Start, series = system.AllSeries;
        for (int* length = tables.SeriesLengths.Start, end = tables.SeriesLengths.End; length < end; length++, series += SystemSlots.SlotsPerSeries)
        {
            TLanes step = series[0];
            for (TLanes* last = record + (nint)(*length) * RecordLength; record < last; record += RecordLength)
            {
                edges.AssertHolds(record, RecordLength);
                TLanes y = TLanes.MultiplyAdd(record[LaneLayout.Scale], step, record[LaneLayout.ScaledFlow]);
                record[LaneLayout.Loss] = law.FirstStage(y, record + LaneLayout.Parameters);
            }
        }
    }

    private readonly record struct Start(T Flow, T Ratio);
}
