using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>Works through the looped pipes, strand by strand, and adds their losses and slopes to the loop matrix.</summary>
internal sealed unsafe class PipePass<TLanes, T, TLaw>(PlanTables<T> tables, LaneLayout layout, Aligned<TLanes> edges, LoopMatrix<TLanes, T> matrix)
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

    /// <summary>Looks up each lane's coefficients, and assembles the linear network of <see cref="FlowStart"/>.</summary>
    [MethodImpl(HotPass)]
    public void Begin(byte* rows)
    {
        var assembler = new Assembler(tables, matrix);
        TLanes* record = edges.Start;
        T* table = tables.Coefficients.Start, from = start.Start;
        int* row = tables.Rows.Start;
        int sizes = tables.Sizes;
        nint stride = tables.Stride;
        for (StrandStep<T>* strand = tables.Strands.Start, end = tables.Strands.End; strand < end; strand++)
        {
            TLanes loss = default(TLanes) - TLanes.Broadcast(strand->Drive), slope = default;
            for (int* last = row + strand->Pipes; row < last; row++, from += 2, record += RecordLength)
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

            assembler.Add(strand->Loops, loss, slope);
        }
    }

    /// <summary>Takes the last steps off the flows and assembles the Newton system there. Returns the strands' squared losses.</summary>
    [MethodImpl(HotPass)]
    public TLanes Advance()
    {
        var assembler = new Assembler(tables, matrix);
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = edges.Start, steps = matrix.Steps;
        TLanes squares = default;
        for (StrandStep<T>* strand = tables.Strands.Start, end = tables.Strands.End; strand < end; strand++)
        {
            TLanes step = assembler.Step(strand->Loops, steps), loss = default(TLanes) - TLanes.Broadcast(strand->Drive), slope = default;
            for (TLanes* last = record + (nint)strand->Pipes * RecordLength; record < last; record += RecordLength)
            {
                TLanes scale = record[LaneLayout.Scale], y = TLanes.MultiplySubtract(scale, step, record[LaneLayout.ScaledFlow]);
                TLanes own = y * law.Ratio(y, record + LaneLayout.Parameters, out TLanes gradient);
                record[LaneLayout.ScaledFlow] = y;
                record[LaneLayout.Loss] = own;
                loss += own;
                slope = TLanes.MultiplyAdd(scale, gradient, slope);
            }

            squares = TLanes.MultiplyAdd(loss, loss, squares);
            assembler.Add(strand->Loops, loss, slope);
        }

        return squares;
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

    /// <summary>Walks the strands' lists of loops and couplings.</summary>
    [method: MethodImpl(Inline)]
    private struct Assembler(PlanTables<T> tables, LoopMatrix<TLanes, T> matrix)
    {
        private readonly TLanes* slots = matrix.Residuals, diagonal = matrix.Diagonal;
        private SignedSlot<T>* loops = tables.StrandLoops.Start, coupling = tables.StrandCouplings.Start;

        [MethodImpl(Inline)]
        public readonly TLanes Step(int count, TLanes* steps)
        {
            TLanes step = steps[loops->Slot];
            for (SignedSlot<T>* loop = loops + 1, end = loops + count; loop < end; loop++)
            {
                step = TLanes.MultiplyAdd(steps[loop->Slot], TLanes.Broadcast(loop->Sign), step);
            }

            return step;
        }

        [MethodImpl(Inline)]
        public void Add(int count, TLanes loss, TLanes slope)
        {
            slots[loops->Slot] += loss;
            diagonal[loops->Slot] += slope;
            loops++;
            for (nint earlier = 1; earlier < count; earlier++, loops++)
            {
                TLanes* residual = slots + loops->Slot;
                *residual = TLanes.MultiplyAdd(loss, TLanes.Broadcast(loops->Sign), *residual);
                diagonal[loops->Slot] += slope;
                for (SignedSlot<T>* end = coupling + earlier; coupling < end; coupling++)
                {
                    TLanes* entry = slots + coupling->Slot;
                    *entry = TLanes.MultiplyAdd(slope, TLanes.Broadcast(coupling->Sign), *entry);
                }
            }
        }
    }
}
