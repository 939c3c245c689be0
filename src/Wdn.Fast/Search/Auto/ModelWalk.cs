using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// A tabu search among the moves of a <see cref="MoveModel"/>. Broken limits gain weight and others lose it, which pushes the
/// walk back and forth across the edge of what is feasible. The model is less true the more moves are combined, so the
/// walk proposes the best set that it meets at each distance from its start.
/// </summary>
internal sealed unsafe class ModelWalk(MoveModel model, ModelKernels kernels)
{
    public const int MostProposals = 16;

    /// <summary>The step at which a move that may not be made is free.</summary>
    public const float Barred = float.MaxValue;

    private const int LongestTenure = 6;

    /// <summary>Each distance up to this one has a class of its own.</summary>
    private const int LastExactDistance = 8;

    /// <summary>What is left of a met limit's weight after a step, where all are met and where others are not.</summary>
    private const float Decay = 0.88f, SlowDecay = 0.96f;

    /// <summary>A set must be this much cheaper to be a record; and no record is taken to be dearer than the most.</summary>
    private const float LeastGain = 1e-3f, MostRecord = 1e18f;

    /// <summary>For each move, what switching it now would cost, and the step from which it may be switched.</summary>
    private readonly Aligned<float> prices = new(MoveModel.Columns), freeAt = new(MoveModel.Columns);
    private readonly Aligned<float> weights = new(MoveModel.MostFollowed);
    private readonly float[] priceChanges = new float[MoveModel.Columns];
    private readonly int[] decisions = new int[MoveModel.Columns];
    private readonly Visit[] bests = new Visit[MostProposals];
    private int count;

    /// <summary>What a broken limit's weight is multiplied by in a step.</summary>
    private float growth;

    /// <summary>Roughly what the moves pay for a metre of head.</summary>
    public float HeadPrice { get; private set; }

    /// <summary>Takes the moves of a newly fitted model. Those of one decision stand together; a price of infinity bars a move.</summary>
    [MethodImpl(HotPass)]
    public void Reset(ReadOnlySpan<Move> moves, ReadOnlySpan<double> changes)
    {
        count = moves.Length;
        for (int move = 0; move < count; move++)
        {
            decisions[move] = moves[move].Decision;
            priceChanges[move] = (float)changes[move];
        }

        HeadPrice = SampleHeadPrice();
    }

    /// <summary>Walks, and writes the sets of moves that the model rates better than what is known. Returns their number.</summary>
    /// <param name="steps">How far to walk.</param>
    /// <param name="saving">What a feasible set must save on the present one; negative infinity if none is known.</param>
    /// <param name="random">The run's.</param>
    /// <param name="proposals">Takes the sets.</param>
    [MethodImpl(HotPass)]
    public int Propose(int steps, float saving, SeededRandom random, Span<UInt128> proposals)
    {
        UInt128 start = model.Made;
        OpenMoves();
        float violation = DrawWeights(random);
        float cost = 0;
        float record = Math.Min(-saving, MostRecord);
        Visit toBeat = float.IsFinite(saving) ? new(0, -saving, start) : new(violation, 0, start);
        bests.AsSpan().Fill(toBeat);
        for (int step = 0; step < steps; step++)
        {
            kernels.Reweigh(model, weights.Start, growth, violation > 0 ? SlowDecay : Decay);
            int move = kernels.BestMove(model, weights.Start, prices.Start, freeAt.Start, step, record - cost - LeastGain);
            if (move < 0)
            {
                continue;
            }

            cost += prices[move];
            prices[move] = -prices[move];
            violation = model.Switch(move);
            int tenure = 2 + random.Next(Math.Min(LongestTenure, 1 + count / 4));
            Hold(move, step + tenure);
            if (violation == 0)
            {
                record = Math.Min(record, cost);
            }

            int distance = (int)UInt128.PopCount(model.Made ^ start);
            ref Visit best = ref bests[DistanceClass(distance)];
            if (violation < best.Violation || (violation == best.Violation && cost < best.Cost))
            {
                best = new(violation, cost, model.Made);
            }
        }

        int found = 0;
        foreach (Visit best in bests)
        {
            if (best.Moves != start)
            {
                proposals[found++] = best.Moves;
            }
        }

        return found;
    }

    /// <summary>One class for each distance up to 8, then two for each doubling: 9 to 11, 12 to 15, 16 to 23, and so on.</summary>
    [MethodImpl(Inline)]
    private static int DistanceClass(int distance)
    {
        if (distance <= LastExactDistance)
        {
            return distance;
        }

        // class = 8 + 2 × (log₂ distance − log₂ 8) + the bit after the leading one
        int octave = int.Log2(distance);
        int upperHalf = (distance >> (octave - 1)) & 1;
        int doublings = octave - int.Log2(LastExactDistance);
        return Math.Min(MostProposals - 1, LastExactDistance + 2 * doublings + upperHalf);
    }

    /// <summary>The lower tercile of price over effect, among some sixteen of the moves.</summary>
    [MethodImpl(HotPass)]
    private float SampleHeadPrice()
    {
        const float LeastEffect = 1e-4f, LeastPrice = 1e-6f;
        Span<float> ratios = stackalloc float[MoveModel.Columns];
        int known = 0;
        for (int move = 0; move < count; move += 1 + count / 16)
        {
            float effect = float.IsFinite(priceChanges[move]) ? model.LargestEffect(move) : 0;
            if (effect > LeastEffect)
            {
                ratios[known++] = Math.Abs(priceChanges[move]) / effect;
            }
        }

        ratios[..known].Sort();
        return Math.Max(ratios[known / 3], LeastPrice);
    }

    /// <summary>Frees every move that can be made, and turns round those that are.</summary>
    [MethodImpl(HotPass)]
    private void OpenMoves()
    {
        for (int move = 0; move < model.Width; move++)
        {
            bool isOpen = move < count && float.IsFinite(priceChanges[move]);
            prices[move] = isOpen ? priceChanges[move] : float.PositiveInfinity;
            freeAt[move] = isOpen ? 0 : Barred;
        }

        for (UInt128 made = model.Made; made != 0; made &= made - 1)
        {
            int move = (int)UInt128.TrailingZeroCount(made);
            prices[move] = -prices[move];
            Hold(move, 0);
        }
    }

    /// <summary>
    /// No one price of head suits every network and every kind of limit, so each walk draws its own. Returns the
    /// violation at the start.
    /// </summary>
    [MethodImpl(HotPass)]
    private float DrawWeights(SeededRandom random)
    {
        float weight = HeadPrice * 0.4f * (1 << random.Next(4));
        growth = 1.2f + 0.3f * (float)random.NextDouble();
        float violation = 0;
        for (int limit = 0; limit < model.Followed; limit++)
        {
            weights[limit] = weight;
            violation += Math.Max(model.Excess[limit], 0);
        }

        return violation;
    }

    /// <summary>Makes a move tabu. A decision has one option, so while one of its moves is made the others are barred.</summary>
    [MethodImpl(Inline)]
    private void Hold(int move, int until)
    {
        bool isMade = model.Signs[move] < 0;
        float rivalsFreeAt = isMade ? Barred : 0;
        freeAt[move] = until;
        for (int rival = move - 1; rival >= 0 && decisions[rival] == decisions[move]; rival--)
        {
            freeAt[rival] = rivalsFreeAt;
        }

        for (int rival = move + 1; rival < count && decisions[rival] == decisions[move]; rival++)
        {
            freeAt[rival] = rivalsFreeAt;
        }
    }

    /// <summary>A set of moves, with the model's view of it.</summary>
    private readonly record struct Visit(float Violation, float Cost, UInt128 Moves);
}
