using System.Diagnostics;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>The loops of a <see cref="MoveModel"/> and its walk. Their lanes are moves, so every width gives the same bits.</summary>
internal abstract unsafe class ModelKernels
{
    public static ModelKernels For(SimdTarget target) => target.Create(new Factory());

    /// <summary>For each row, a value that none of its columns is above. Most rows are far from binding, and this shows it cheaply.</summary>
    public abstract void FindPeaks(FloatRows solved, int rows, int columns, float* peaks);

    /// <summary>For each column, the row with the highest excess once the column's difference from the origin's is multiplied by the reach.</summary>
    public abstract void FindBinding(FloatRows solved, int rows, int columns, int origin, float reach, float* peaks, float* binding);

    /// <summary>Writes  sign × (value − amount)  for each column.</summary>
    public abstract void Subtract(float* values, float amount, float* signs, int width, float* differences);

    /// <summary>
    /// The move with the lowest price plus weighted violation among those free at this step; before them, any that
    /// meets every limit at a price below the record. -1 if there is none.
    /// </summary>
    public abstract int BestMove(MoveModel model, float* weights, float* prices, float* freeAt, int step, float record);

    /// <summary>Multiplies the weight of each followed limit by one factor if it is broken, and by another if not.</summary>
    public abstract void Reweigh(MoveModel model, float* weights, float growth, float decay);

    private sealed class Factory : ILaneFactory<float, ModelKernels>
    {
        public ModelKernels Create<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float> => new In<TLanes>();
    }

    private sealed class In<TLanes> : ModelKernels
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        /// <summary>The merit of a move that may not be made.</summary>
        private const float Never = float.MinValue;

        /// <summary>Lifts the least gain on the record, 1e-3, above any ordinary merit, and keeps a gain of 1e18 within float.</summary>
        private const float RecordScale = 1e18f;

        private readonly Aligned<float> merits = new(MoveModel.Columns), highest = new(MoveModel.Columns);

        [MethodImpl(HotPass)]
        public override void FindPeaks(FloatRows solved, int rows, int columns, float* peaks)
        {
            solved.AssertHolds(solved.Row(rows - 1), FloatRows.PitchFor(columns));
            for (int row = 0; row < rows; row++)
            {
                // The last register overlaps the one before, or else has spare columns, which can only raise the peak.
                float* values = solved.Start + (nint)row * solved.Pitch, last = values + Math.Max(0, columns - TLanes.Count);
                TLanes other = TLanes.Broadcast(float.MinValue), peak = TLanes.Max(Unsafe.ReadUnaligned<TLanes>(last), other);
                for (; values < last; values += TLanes.Count)
                {
                    (peak, other) = (other, TLanes.Max(*(TLanes*)values, peak));
                }

                peaks[row] = TLanes.Highest(TLanes.Max(peak, other));
            }
        }

        [MethodImpl(HotPass)]
        public override void FindBinding(FloatRows solved, int rows, int columns, int origin, float reach, float* peaks, float* binding)
        {
            Debug.Assert(origin < solved.Pitch && columns <= MoveModel.Columns, "The columns lie within the table.");

            // The first row, for supply, wins if it is missed. It is zero while all is well, and must not win then.
            for (int column = 0; column < columns; column += TLanes.Count)
            {
                TLanes unsupplied = *(TLanes*)(solved.Start + column);
                *(TLanes*)(highest.Start + column) = TLanes.IfLess(default, unsupplied, TLanes.Broadcast(float.MaxValue), TLanes.Broadcast(float.MinValue));
                *(TLanes*)(binding + column) = default;
            }

            // Rows are ranked by  e₀ + reach × (e − e₀),  where e₀ is the origin's excess. Divided by the reach, that
            // is  e + pull × e₀,  with  pull = 1 / reach − 1.
            float pull = 1 / reach - 1;
            float toBeat = float.MinValue;
            for (int row = 1; row < rows; row++)
            {
                float* values = solved.Row(row);
                if (!(peaks[row] + pull * values[origin] <= toBeat))
                {
                    toBeat = Rank(values, pull * values[origin], row, columns, binding);
                }
            }
        }

        /// <summary>Lets a row win the columns in which it is the highest so far. Returns the least that a later row must beat to win any.</summary>
        [MethodImpl(Inline)]
        private float Rank(float* values, float offset, int row, int columns, float* binding)
        {
            TLanes least = TLanes.Broadcast(float.MaxValue), shift = TLanes.Broadcast(offset), number = TLanes.Broadcast(row);
            for (int column = 0; column < columns; column += TLanes.Count)
            {
                TLanes* own = (TLanes*)(highest.Start + column), winner = (TLanes*)(binding + column);
                TLanes excess = *(TLanes*)(values + column) + shift;
                *winner = TLanes.IfLess(*own, excess, number, *winner);
                *own = TLanes.IfLess(*own, excess, excess, *own);
                least = TLanes.Min(least, *own);
            }

            return -TLanes.Highest(default(TLanes) - least);
        }

        [MethodImpl(HotPass)]
        public override void Subtract(float* values, float amount, float* signs, int width, float* differences)
        {
            Debug.Assert(width % TLanes.Count == 0, "A row is whole registers.");
            for (int column = 0; column < width; column += TLanes.Count)
            {
                TLanes difference = *(TLanes*)(values + column) - TLanes.Broadcast(amount);
                *(TLanes*)(differences + column) = difference * *(TLanes*)(signs + column);
            }
        }

        [MethodImpl(HotPass)]
        public override void Reweigh(MoveModel model, float* weights, float growth, float decay)
        {
            float* excesses = model.Excess.Start;
            for (nint limit = 0; limit < model.Followed; limit += TLanes.Count)
            {
                *(TLanes*)(weights + limit) *= TLanes.IfLess(default, *(TLanes*)(excesses + limit), TLanes.Broadcast(growth), TLanes.Broadcast(decay));
            }
        }

        [MethodImpl(HotPass)]
        public override int BestMove(MoveModel model, float* weights, float* prices, float* freeAt, int step, float record)
        {
            TLanes never = TLanes.Broadcast(Never), top = never;
            TLanes now = TLanes.Broadcast(step + 0.5f);
            float* merit = merits.Start;
            nint width = model.Width;
            FindPenalties(model, weights);
            for (nint column = 0; column < width; column += TLanes.Count)
            {
                TLanes penalty = *(TLanes*)(merit + column);
                TLanes price = *(TLanes*)(prices + column);
                TLanes free = *(TLanes*)(freeAt + column);

                // merit = −(price + penalty)  for a move that is not tabu, or
                // merit = (record − price) × scale  for one that is not barred, has no penalty and beats the record.
                TLanes usual = TLanes.IfLess(free, now, TLanes.Max(default(TLanes) - price - penalty, never), never);
                TLanes gain = (TLanes.Broadcast(record) - price) * TLanes.Broadcast(RecordScale);
                TLanes asRecord = TLanes.IfLess(free, TLanes.Broadcast(ModelWalk.Barred), gain, never);
                TLanes ifFeasible = TLanes.IfLess(price, TLanes.Broadcast(record), asRecord, usual);
                TLanes own = TLanes.IfLess(default, penalty, usual, ifFeasible);
                *(TLanes*)(merit + column) = own;
                top = TLanes.Max(own, top);
            }

            float best = TLanes.Highest(top);
            return best > Never ? FirstWith(best, merit, width) : -1;
        }

        /// <summary>Puts  Σ weight × max(excess + harm, 0),  over the followed limits, in each move's merit.</summary>
        [MethodImpl(Inline)]
        private void FindPenalties(MoveModel model, float* weights)
        {
            // Four registers of moves share each limit's loads. The rows have room for those past the last move.
            float* excesses = model.Excess.Start;
            nint followed = model.Followed, width = model.Width;
            model.Harms.AssertHolds(model.Harms.Start, followed * MoveModel.Columns);
            for (nint column = 0; column < width; column += 4 * TLanes.Count)
            {
                TLanes* harms = (TLanes*)(model.Harms.Start + column), sums = (TLanes*)(merits.Start + column);
                TLanes a = default, b = default, c = default, d = default;
                for (nint limit = 0; limit < followed; limit++, harms += MoveModel.Columns / TLanes.Count)
                {
                    TLanes excess = TLanes.Broadcast(excesses[limit]), weight = TLanes.Broadcast(weights[limit]);
                    a = TLanes.MultiplyAdd(TLanes.Max(excess + harms[0], default), weight, a);
                    b = TLanes.MultiplyAdd(TLanes.Max(excess + harms[1], default), weight, b);
                    c = TLanes.MultiplyAdd(TLanes.Max(excess + harms[2], default), weight, c);
                    d = TLanes.MultiplyAdd(TLanes.Max(excess + harms[3], default), weight, d);
                }

                merits.AssertHolds((float*)sums, 4 * TLanes.Count);
                sums[0] = a;
                sums[1] = b;
                sums[2] = c;
                sums[3] = d;
            }
        }

        [MethodImpl(Inline)]
        private static int FirstWith(float best, float* merit, nint width)
        {
            for (int column = 0; column < width; column += TLanes.Count)
            {
                uint winners = ~TLanes.WhereLess(*(TLanes*)(merit + column), TLanes.Broadcast(best)) & LaneMath<TLanes, float>.AllLanes;
                if (winners != 0)
                {
                    return column + BitOperations.TrailingZeroCount(winners);
                }
            }

            return -1;
        }
    }
}
