using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// A tabu search among the moves of a <see cref="MoveModel"/>. Broken limits gain weight and others lose it, which pushes the
/// walk back and forth across the edge of what is feasible. The model is less true the more moves are combined, so the
/// walk proposes the best set that it meets at each distance from its start.
/// </summary>
internal sealed unsafe class ModelWalk(MoveModel model, ModelKernels kernels, SeededRandom random)
{
    public const int MostProposals = 16;

    private const float Barred = float.MaxValue;
    private const int LongestTenure = 6;

    /// <summary>What is left of a met limit's weight after a step, where all are met and where others are not.</summary>
    private const float Decay = 0.88f, SlowDecay = 0.96f;

    private readonly Aligned<float> prices = new(MoveModel.Columns), freeAt = new(MoveModel.Columns), weights = new(MoveModel.MostFollowed);
    private readonly float[] priceChanges = new float[MoveModel.Columns];
    private readonly int[] pipes = new int[MoveModel.Columns];
    private readonly (float Violation, float Cost, UInt128 Moves)[] bests = new (float, float, UInt128)[MostProposals];
    private int count;
    private float gain;

    /// <summary>Roughly what the moves pay for a metre of head.</summary>
    public float HeadPrice { get; private set; }

    /// <summary>Takes the moves of a newly fitted model. Those of one pipe stand together; a price of infinity bars a move.</summary>
    [MethodImpl(HotPass)]
    public void Reset(ReadOnlySpan<Move> moves, ReadOnlySpan<double> changes)
    {
        Span<float> ratios = stackalloc float[MoveModel.Columns];
        (count, int known) = (moves.Length, 0);
        for (int move = 0; move < count; move++)
        {
            (pipes[move], priceChanges[move]) = (moves[move].Pipe, (float)changes[move]);
            if (move % (1 + count / 16) == 0 && float.IsFinite(priceChanges[move]) && model.LargestEffect(move) is > 1e-4f and float effect)
            {
                ratios[known++] = Math.Abs(priceChanges[move]) / effect;
            }
        }

        ratios[..known].Sort();
        HeadPrice = Math.Max(ratios[known / 3], 1e-6f);
    }

    /// <summary>Walks, and writes the sets of moves that the model rates better than what is known. Returns their number.</summary>
    /// <param name="steps">How far to walk.</param>
    /// <param name="saving">What a feasible set must save on the present one; negative infinity if none is known.</param>
    /// <param name="proposals">Takes the sets.</param>
    [MethodImpl(HotPass)]
    public int Propose(int steps, float saving, Span<UInt128> proposals)
    {
        UInt128 start = model.Made;
        float cost = 0, violation = Prepare(), cheapest = Math.Min(-saving, 1e18f);
        bests.AsSpan().Fill(float.IsFinite(saving) ? (0, -saving, start) : (violation, 0, start));
        for (int step = 0; step < steps; step++)
        {
            Reweigh(violation > 0 ? SlowDecay : Decay);
            int move = kernels.BestMove(model, weights.Start, prices.Start, freeAt.Start, step, cheapest - cost - 1e-3f);
            if (move < 0)
            {
                continue;
            }

            cost += prices.Start[move];
            prices.Start[move] = -prices.Start[move];
            violation = model.Switch(move);
            Hold(move, step + 2 + random.Next(Math.Min(LongestTenure, 1 + count / 4)));
            cheapest = violation == 0 ? Math.Min(cheapest, cost) : cheapest;
            ref (float Violation, float Cost, UInt128 Moves) best = ref bests[DistanceClass((int)UInt128.PopCount(model.Made ^ start))];
            best = violation < best.Violation || (violation == best.Violation && cost < best.Cost) ? (violation, cost, model.Made) : best;
        }

        int found = 0;
        foreach ((_, _, UInt128 moves) in bests)
        {
            if (moves != start)
            {
                proposals[found++] = moves;
            }
        }

        return found;
    }

    /// <summary>One class for each distance up to 8, then two for each doubling.</summary>
    private static int DistanceClass(int distance) => distance <= 8 ? distance : Math.Min(MostProposals - 1, 2 * int.Log2(distance) + 2 + (distance >> (int.Log2(distance) - 1) & 1));

    /// <summary>Returns the violation at the start.</summary>
    [MethodImpl(HotPass)]
    private float Prepare()
    {
        for (int move = 0; move < model.Width; move++)
        {
            bool isOpen = move < count && float.IsFinite(priceChanges[move]);
            (prices.Start[move], freeAt.Start[move]) = isOpen ? (priceChanges[move], 0) : (float.PositiveInfinity, Barred);
        }

        for (UInt128 made = model.Made; made != 0; made &= made - 1)
        {
            int move = (int)UInt128.TrailingZeroCount(made);
            prices.Start[move] = -prices.Start[move];
            Hold(move, 0);
        }

        // No one price of head suits every network and every kind of limit, so each walk draws its own.
        float violation = 0, weight = HeadPrice * 0.4f * (1 << random.Next(4));
        gain = 1.2f + 0.3f * (float)random.NextDouble();
        for (int limit = 0; limit < model.Followed; limit++)
        {
            weights.Start[limit] = weight;
            violation += Math.Max(model.Excess.Start[limit], 0);
        }

        return violation;
    }

    [MethodImpl(HotPass)]
    private void Reweigh(float decay)
    {
        // A lookup, because a branch here is unpredictable.
        float* factors = stackalloc float[2] { decay, gain };
        for (float* weight = weights.Start, excess = model.Excess.Start, end = excess + model.Followed; excess < end; excess++, weight++)
        {
            *weight *= factors[*excess > 0 ? 1 : 0];
        }
    }

    /// <summary>Makes a move tabu. A pipe has one size, so while one of its moves is made the other is barred.</summary>
    [MethodImpl(Inline)]
    private void Hold(int move, int until)
    {
        float others = (model.Made >> move & 1) != 0 ? Barred : 0;
        for (int rival = Math.Max(0, move - 1); rival < Math.Min(count, move + 2); rival++)
        {
            freeAt.Start[rival] = rival == move ? until : pipes[rival] == pipes[move] ? others : freeAt.Start[rival];
        }
    }
}
