using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The slope of the pipe whose record starts at a slot, divided by the law's exponent.</summary>
internal delegate TLanes PipeSlope<out TLanes>(int slot);

/// <summary>Works through the looped pipes, strand by strand, and sums their losses and slopes for the loop system.</summary>
internal sealed unsafe class PipePass<TLanes, T, TLaw>(PlanTables<T> tables, LaneLayout layout, Aligned<TLanes> edges, LoopSystem<TLanes, T> system)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    /// <summary>A pipe that was nearly still would draw far too much flow in the first step.</summary>
    private const double LeastStartRatio = 1e-3;

    // Each pipe's starting flow and ratio. Flows are kept per pipe and only ever added to: taken as a difference of
    // loop flows, a thin pipe's trickle would lose its digits.
    private readonly Aligned<T> start = new(2L * layout.LoopedPipes.Length);

    private static int RecordLength => LaneLayout.Parameters + TLaw.Parameters;

    public void SetStart(FlowStart from)
    {
        for (int position = 0; position < layout.LoopedPipes.Length; position++)
        {
            Signed pipe = layout.LoopedPipes[position];
            start.Start[2 * position] = T.CreateTruncating(pipe.Sign * from.Flows[pipe.Index]);
            start.Start[2 * position + 1] = T.CreateTruncating(from.Ratios[pipe.Index]);
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        TLanes* record = edges.Start;
        foreach (Signed pipe in layout.LoopedPipes)
        {
            double y = LaneMath<TLanes, T>.Lane(record + LaneLayout.ScaledFlow, lane), loss = LaneMath<TLanes, T>.Lane(record + LaneLayout.Loss, lane);
            into.Flows[pipe.Index] = pipe.Sign * y / LaneMath<TLanes, T>.Lane(record + LaneLayout.Scale, lane);
            into.Ratios[pipe.Index] = Math.Max(y == 0 ? 0 : loss / y, LeastStartRatio);
            record += RecordLength;
        }
    }

    /// <summary>Looks up each lane's coefficients, and sets up the linear network of <see cref="FlowStart"/>.</summary>
    [MethodImpl(HotPass)]
    public void Begin(byte* rows)
    {
        TLanes* record = edges.Start, strand = system.Strands;
        T* table = tables.Coefficients.Start, from = start.Start;
        int* row = tables.Rows.Start;
        int sizes = tables.Sizes;
        nint stride = tables.Stride;
        for (int* length = tables.StrandLengths.Start, end = tables.StrandLengths.End; length < end; length++, strand += SystemSlots.StrandLength)
        {
            TLanes loss = default, slope = default;
            for (int* last = row + *length; row < last; row++, from += 2, record += RecordLength)
            {
                byte* indices = rows + *row;
                TLanes scale = TLanes.Pick(table, sizes, indices), y = scale * TLanes.Broadcast(from[0]), ratio = TLanes.Broadcast(from[1]);
                table += stride;
                record[LaneLayout.Scale] = scale;
                record[LaneLayout.ScaledFlow] = y;
                for (int parameter = 0; parameter < TLaw.Parameters; parameter++, table += stride)
                {
                    record[LaneLayout.Parameters + parameter] = TLanes.Pick(table, sizes, indices);
                }

                loss = TLanes.MultiplyAdd(y, ratio, loss);
                slope = TLanes.MultiplyAdd(scale, ratio, slope);
            }

            (strand[0], strand[1]) = (loss, slope);
        }
    }

    /// <summary>Adds the last steps to the flows and evaluates the law there. Returns the strands' squared losses.</summary>
    [MethodImpl(HotPass)]
    public TLanes Advance()
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = edges.Start, strand = system.Strands;
        TLanes squares = default;
        for (int* length = tables.StrandLengths.Start, end = tables.StrandLengths.End; length < end; length++, strand += SystemSlots.StrandLength)
        {
            TLanes step = strand[0], loss = default, slope = default;
            TLanes* last = record + (nint)(*length) * RecordLength;
            for (TLanes* early = record; TLaw.HasFirstStage && early < last; early += RecordLength)
            {
                early[LaneLayout.Loss] = law.FirstStage(TLanes.MultiplyAdd(early[LaneLayout.Scale], step, early[LaneLayout.ScaledFlow]), early + LaneLayout.Parameters);
            }

            for (; record < last; record += RecordLength)
            {
                TLanes scale = record[LaneLayout.Scale], y = TLanes.MultiplyAdd(scale, step, record[LaneLayout.ScaledFlow]);
                TLanes own = y * law.Ratio(y, TLaw.HasFirstStage ? record[LaneLayout.Loss] : default, record + LaneLayout.Parameters, out TLanes gradient);
                record[LaneLayout.ScaledFlow] = y;
                record[LaneLayout.Loss] = own;
                loss += own;
                slope = TLanes.MultiplyAdd(scale, gradient, slope);
            }

            squares = TLanes.MultiplyAdd(loss, loss, squares);
            (strand[0], strand[1]) = (loss, slope);
        }

        return squares;
    }

    [MethodImpl(HotPass)]
    public TLanes Slope(int slot)
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = edges.Start + slot, parameters = record + LaneLayout.Parameters;
        law.Ratio(record[LaneLayout.ScaledFlow], law.FirstStage(record[LaneLayout.ScaledFlow], parameters), parameters, out TLanes gradient);
        return record[LaneLayout.Scale] * gradient;
    }

    /// <summary>The pipes' squared losses, which also show those that cancel within a strand.</summary>
    [MethodImpl(HotPass)]
    public TLanes SquaredLosses()
    {
        TLanes squares = default;
        for (TLanes* loss = edges.Start + LaneLayout.Loss, end = edges.Start + layout.FirstBridge; loss < end; loss += RecordLength)
        {
            squares = TLanes.MultiplyAdd(*loss, *loss, squares);
        }

        return squares;
    }
}
