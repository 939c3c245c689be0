using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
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
        public override int BestMove(MoveModel model, float* weights, float* prices, float* freeAt, int step, float record)
        {
            TLanes never = TLanes.Broadcast(Never), highest = never;
            TLanes now = TLanes.Broadcast(step + 0.5f);
            float* merit = merits.Start, harms = model.Harms.Start, excesses = model.Excess.Start;
            nint followed = model.Followed, width = model.Width;
            merits.AssertHolds(merit, width);
            model.Harms.AssertHolds(harms, followed * MoveModel.Columns);
            for (nint column = 0; column < width; column += TLanes.Count)
            {
                TLanes penalty = Penalty(harms + column, excesses, weights, followed);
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

        /// <summary>penalty = Σ weight × max(excess + harm, 0), over the followed limits.</summary>
        [MethodImpl(Inline)]
        private static TLanes Penalty(float* harm, float* excesses, float* weights, nint followed)
        {
            // Two sums take turns, so that neither waits for the last addition.
            TLanes even = default, odd = default;
            for (nint limit = 0; limit < followed; limit++, harm += MoveModel.Columns)
            {
                TLanes miss = TLanes.Max(*(TLanes*)harm + TLanes.Broadcast(excesses[limit]), default);
                TLanes sum = TLanes.MultiplyAdd(miss, TLanes.Broadcast(weights[limit]), even);
                even = odd;
                odd = sum;
            }

            return even + odd;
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
