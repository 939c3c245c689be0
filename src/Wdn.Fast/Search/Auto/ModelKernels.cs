using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The loops of a <see cref="MoveModel"/> and its walk. Their lanes are moves, so every width gives the same bits.</summary>
internal abstract unsafe class ModelKernels
{
    public static ModelKernels For(SimdTarget target) => target.Create(new Factory());

    /// <summary>For each column, the row with the highest excess once the column's difference from the origin's is multiplied by the reach.</summary>
    public abstract void FindBinding(ExcessColumns solved, int rows, int columns, int origin, float reach, float* binding);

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
        private readonly Aligned<float> merits = new(MoveModel.Columns);

        [MethodImpl(HotPass)]
        public override void FindBinding(ExcessColumns solved, int rows, int columns, int origin, float reach, float* binding)
        {
            // Excess + reach × difference, divided by the reach.
            TLanes pull = TLanes.Broadcast(1 / reach - 1), one = TLanes.Broadcast(1);
            for (int column = 0; column < columns; column += TLanes.Count)
            {
                // The first row, for supply, is zero while all is well and must not win then.
                TLanes highest = TLanes.IfLess(default, *(TLanes*)(solved.Start + column), TLanes.Broadcast(float.MaxValue), TLanes.Broadcast(float.MinValue));
                TLanes winner = default, row = default;
                for (float* values = solved.Start + solved.Pitch, end = solved.Start + (nint)rows * solved.Pitch; values < end; values += solved.Pitch)
                {
                    TLanes excess = TLanes.MultiplyAdd(TLanes.Broadcast(values[origin]), pull, *(TLanes*)(values + column));
                    winner = TLanes.IfLess(highest, excess, row += one, winner);
                    highest = TLanes.Max(excess, highest);
                }

                *(TLanes*)(binding + column) = winner;
            }
        }

        [MethodImpl(HotPass)]
        public override void Subtract(float* values, float amount, int width, float* differences)
        {
            for (int column = 0; column < width; column += TLanes.Count)
            {
                *(TLanes*)(differences + column) = *(TLanes*)(values + column) - TLanes.Broadcast(amount);
            }
        }

        [MethodImpl(HotPass)]
        public override int BestMove(MoveModel model, float* weights, float* prices, float* freeAt, int step, float record)
        {
            TLanes never = TLanes.Broadcast(float.MinValue), now = TLanes.Broadcast(step + 0.5f), highest = never;
            float* excesses = model.Excess.Start, merit = merits.Start;
            (nint followed, nint width) = (model.Followed, model.Width);
            for (nint column = 0; column < width; column += TLanes.Count)
            {
                TLanes even = default, odd = default;
                float* harm = model.Harms + column;
                for (nint limit = 0; limit < followed; limit++, harm += MoveModel.Columns)
                {
                    TLanes miss = TLanes.Max(*(TLanes*)harm + TLanes.Broadcast(excesses[limit]), default);
                    (even, odd) = (odd, TLanes.MultiplyAdd(miss, TLanes.Broadcast(weights[limit]), even));
                }

                (TLanes penalty, TLanes price, TLanes free) = (even + odd, *(TLanes*)(prices + column), *(TLanes*)(freeAt + column));
                TLanes usual = TLanes.IfLess(free, now, TLanes.Max(default(TLanes) - price - penalty, never), never);
                TLanes asRecord = TLanes.IfLess(free, TLanes.Broadcast(float.MaxValue), (TLanes.Broadcast(record) - price) * TLanes.Broadcast(1e18f), never);
                *(TLanes*)(merit + column) = TLanes.IfLess(default, penalty, usual, TLanes.IfLess(price, TLanes.Broadcast(record), asRecord, usual));
                highest = TLanes.Max(*(TLanes*)(merit + column), highest);
            }

            float best = TLanes.Highest(highest);
            for (int column = 0; column < width && best > float.MinValue; column += TLanes.Count)
            {
                uint winners = ~TLanes.WhereLess(*(TLanes*)(merit + column), TLanes.Broadcast(best)) & LaneMath<TLanes, float>.AllLanes;
                if (winners != 0)
                {
                    return column + System.Numerics.BitOperations.TrailingZeroCount(winners);
                }
            }

            return -1;
        }
    }
}
