using System.Diagnostics;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>The loops of a <see cref="MoveModel"/> and its walk. Their lanes are moves, so every width gives the same bits.</summary>
internal abstract unsafe class ModelKernels
{
    public static ModelKernels For(SimdTarget target) => target.Create(new Factory());

    /// <summary>For each column, the row with the highest excess once the column's difference from the origin's is multiplied by the reach.</summary>
    public abstract void FindBinding(FloatRows solved, int rows, int columns, int origin, float reach, float* binding);

    public abstract void Subtract(float* values, float amount, int width, float* differences);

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

        private readonly Aligned<float> merits = new(MoveModel.Columns);

        [MethodImpl(HotPass)]
        public override void FindBinding(FloatRows solved, int rows, int columns, int origin, float reach, float* binding)
        {
            Debug.Assert(origin < solved.Pitch && columns <= MoveModel.Columns, "The columns lie within the table.");
            solved.AssertHolds(solved.Row(rows - 1), FloatRows.PitchFor(columns));

            // Rows are ranked by  e₀ + reach × (e − e₀),  where e₀ is the origin's excess. Divided by the reach, that
            // is  e + pull × e₀,  with  pull = 1 / reach − 1.
            TLanes pull = TLanes.Broadcast(1 / reach - 1);
            TLanes one = TLanes.Broadcast(1);
            float* end = solved.Start + (nint)rows * solved.Pitch;
            for (int column = 0; column < columns; column += TLanes.Count)
            {
                // The first row, for supply, wins if it is missed. It is zero while all is well, and must not win then.
                TLanes unsupplied = *(TLanes*)(solved.Start + column);
                TLanes highest = TLanes.IfLess(default, unsupplied, TLanes.Broadcast(float.MaxValue), TLanes.Broadcast(float.MinValue));
                TLanes winner = default, row = default;
                for (float* values = solved.Start + solved.Pitch; values < end; values += solved.Pitch)
                {
                    TLanes excess = TLanes.MultiplyAdd(TLanes.Broadcast(values[origin]), pull, *(TLanes*)(values + column));
                    row += one;
                    winner = TLanes.IfLess(highest, excess, row, winner);
                    highest = TLanes.Max(excess, highest);
                }

                *(TLanes*)(binding + column) = winner;
            }
        }

        [MethodImpl(HotPass)]
        public override void Subtract(float* values, float amount, int width, float* differences)
        {
            Debug.Assert(width % TLanes.Count == 0, "A row is whole registers.");
            for (int column = 0; column < width; column += TLanes.Count)
            {
                *(TLanes*)(differences + column) = *(TLanes*)(values + column) - TLanes.Broadcast(amount);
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
            TLanes never = TLanes.Broadcast(Never), highest = never;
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
                highest = TLanes.Max(own, highest);
            }

            float best = TLanes.Highest(highest);
            return best > Never ? FirstWith(best, merit, width) : -1;
        }

        /// <summary>Puts  Σ weight × max(excess + sign × harm, 0),  over the followed limits, in each move's merit.</summary>
        [MethodImpl(Inline)]
        private void FindPenalties(MoveModel model, float* weights)
        {
            // Four registers of moves share each limit's loads. The rows have room for those past the last move.
            float* excesses = model.Excess.Start;
            nint followed = model.Followed, width = model.Width;
            model.Harms.AssertHolds(model.Harms.Start, followed * MoveModel.Columns);
            for (nint column = 0; column < width; column += 4 * TLanes.Count)
            {
                TLanes* signs = (TLanes*)(model.Signs.Start + column), harms = (TLanes*)(model.Harms.Start + column), sums = (TLanes*)(merits.Start + column);
                TLanes signA = signs[0], signB = signs[1], signC = signs[2], signD = signs[3];
                TLanes a = default, b = default, c = default, d = default;
                for (nint limit = 0; limit < followed; limit++, harms += MoveModel.Columns / TLanes.Count)
                {
                    TLanes excess = TLanes.Broadcast(excesses[limit]), weight = TLanes.Broadcast(weights[limit]);
                    a = TLanes.MultiplyAdd(TLanes.Max(TLanes.MultiplyAdd(signA, harms[0], excess), default), weight, a);
                    b = TLanes.MultiplyAdd(TLanes.Max(TLanes.MultiplyAdd(signB, harms[1], excess), default), weight, b);
                    c = TLanes.MultiplyAdd(TLanes.Max(TLanes.MultiplyAdd(signC, harms[2], excess), default), weight, c);
                    d = TLanes.MultiplyAdd(TLanes.Max(TLanes.MultiplyAdd(signD, harms[3], excess), default), weight, d);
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
