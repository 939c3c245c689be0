using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Improves the options of a region: solves each decision one size up and down, lets a <see cref="ModelWalk"/> combine
/// those moves, solves what it proposes, and goes on from the best.
/// </summary>
internal sealed class Descent
{
    private const int MostModels = 12, WalksPerModel = 5;

    /// <summary>What a miss costs, in head prices, when choosing where to go on from. It is higher until something is feasible.</summary>
    private const double Leniency = 1.3, Urgency = 13;

    private readonly SizingTables tables;
    private readonly NeighbourEvaluator evaluator;
    private readonly MoveModel model;
    private readonly ModelWalk walk;
    private readonly Aligned<float> excesses, proposalExcesses;
    private readonly byte[] designs;
    private readonly Move[] moves = new Move[MoveModel.Columns];
    private readonly double[] costs = new double[MoveModel.Columns], violations = new double[MoveModel.Columns];
    private readonly UInt128[] proposals = new UInt128[ModelWalk.MostProposals];
    private readonly DescentMemory memory = new();
    private readonly SeededRandom random;
    private Scored? best;

    public Descent(SizingTables tables, NeighbourEvaluator evaluator, SeededRandom random, Workspace workspace, SimdTarget target)
    {
        this.tables = tables;
        this.evaluator = evaluator;
        this.random = random;
        Scratch scratch = workspace.Keep(() => Scratch.For(tables, target));
        model = scratch.Model;
        walk = scratch.Walk;
        excesses = scratch.Excesses;
        proposalExcesses = scratch.ProposalExcesses;
        designs = new byte[MoveModel.Columns * tables.Decisions];
    }

    /// <summary>The best design met; null if the budget covered none.</summary>
    /// <param name="design">Where to start. It is changed.</param>
    /// <param name="region">The decisions that may change, the most important first.</param>
    /// <param name="origin">The design that was kicked: coming back to it ends the descent.</param>
    [MethodImpl(HotPass)]
    public Scored? Run(byte[] design, ReadOnlySpan<int> region, Scored? origin)
    {
        best = null;
        for (int round = 0; round < MostModels; round++)
        {
            if (tables.FitsOneDescent && tables.Uses(Mechanism.DescentMemory) && memory.Visit(design) is { } known)
            {
                best = known.Beats(best) ? known : best;
                break;
            }

            int count = ListMoves(design, region);
            var solved = new FloatRows(excesses, count + 1);
            if (!SolveMoves(design, count, solved))
            {
                break;
            }

            Scored? before = best;
            double cost = costs[count];
            model.Fit(solved, count);
            for (int move = 0; move < count; move++)
            {
                costs[move] = double.IsFinite(violations[move]) ? costs[move] - cost : double.PositiveInfinity;
            }

            walk.Reset(moves.AsSpan(0, count), costs);
            Apply(Explore(design, count, cost), design);
            if (ReferenceEquals(best, before) || best!.Design.AsSpan().SequenceEqual(origin?.Design) || IsHopeless(before, origin))
            {
                break;
            }
        }

        memory.End(best);
        return best;
    }

    /// <summary>Whether a kicked design is still so much dearer than its origin that two more gains like the last would not do.</summary>
    private bool IsHopeless(Scored? before, Scored? origin) =>
        tables.Uses(Mechanism.EarlyEnds) && before is { IsFeasible: true } && origin is { IsFeasible: true } && best!.Cost - origin.Cost > 2 * (before.Cost - best.Cost);

    /// <summary>Walks and solves in turn on one model, putting the solved excesses in place of its estimates each time.</summary>
    [MethodImpl(HotPass)]
    private UInt128 Explore(byte[] design, int moveCount, double cost)
    {
        UInt128 current = 0;
        var solved = new FloatRows(proposalExcesses, ModelWalk.MostProposals);
        for (int turn = 0; turn < WalksPerModel; turn++)
        {
            // Short walks that the solves correct more often do better, unless a step can lay or drop a whole pipe.
            int steps = 8 + (tables.AnyCanBeLeftOut ? moveCount : 2 * moveCount / 5);
            float saving = best!.IsFeasible ? (float)(cost - best.Cost + Math.Max(SizingProblem.CostSlack, 1e-8 * cost)) : float.NegativeInfinity;
            int count = walk.Propose(steps, saving, random, proposals);
            evaluator.Tally.Estimates += steps * moveCount - count;
            for (int proposal = 0; proposal < count; proposal++)
            {
                Span<byte> candidate = designs.AsSpan(proposal * design.Length, design.Length);
                design.CopyTo(candidate);
                Apply(proposals[proposal], candidate);
            }

            if (count == 0 || !Solve(count, solved))
            {
                break;
            }

            int next = 0;
            double price = walk.HeadPrice * (best!.IsFeasible ? Leniency : Urgency);
            for (int proposal = 1; proposal < count; proposal++)
            {
                next = costs[proposal] + price * violations[proposal] < costs[next] + price * violations[next] ? proposal : next;
            }

            if (double.IsInfinity(violations[next]))
            {
                break;
            }

            current = proposals[next];
            cost = costs[next];
            model.Correct(solved, count, next, current);
        }

        return current;
    }

    private int ListMoves(byte[] design, ReadOnlySpan<int> region)
    {
        int count = 0;
        Span<byte> others = stackalloc byte[Ladder.MostMovesOfAny];
        foreach (int decision in region)
        {
            foreach (byte other in others[..tables.Ladders.ListMoves(decision, design[decision], random, others)])
            {
                if (count < MoveModel.MostMoves)
                {
                    moves[count++] = new(decision, other);
                }
            }
        }

        return count;
    }

    private bool SolveMoves(byte[] design, int count, FloatRows solved)
    {
        for (int move = 0; move <= count; move++)
        {
            design.CopyTo(designs, move * design.Length);
        }

        for (int move = 0; move < count; move++)
        {
            designs[move * design.Length + moves[move].Decision] = moves[move].Option;
        }

        // After a kick the warm start is far off, and every move would pay for the whole way from there.
        if (evaluator.ConfirmsLate)
        {
            evaluator.MoveWarmStart(design);
        }

        return Solve(count + 1, solved) && double.IsFinite(violations[count]);
    }

    private bool Solve(int count, FloatRows solved)
    {
        if (!evaluator.Evaluate(designs.AsSpan(0, count * tables.Decisions), costs.AsSpan(0, count), violations.AsSpan(0, count), solved))
        {
            return false;
        }

        for (int index = count - 1; index >= 0; index--)
        {
            if (best is null || Scored.Precedes(costs[index], violations[index], best))
            {
                best = new(designs.AsSpan(index * tables.Decisions, tables.Decisions).ToArray(), costs[index], violations[index]);
            }
        }

        return true;
    }

    private void Apply(UInt128 made, Span<byte> design)
    {
        for (; made != 0; made &= made - 1)
        {
            Move move = moves[(int)UInt128.TrailingZeroCount(made)];
            design[move.Decision] = move.Option;
        }
    }

    /// <summary>What every descent fills anew, so that runs can share it.</summary>
    private sealed record Scratch(MoveModel Model, ModelWalk Walk, Aligned<float> Excesses, Aligned<float> ProposalExcesses)
    {
        public static Scratch For(SizingTables tables, SimdTarget target)
        {
            var kernels = ModelKernels.For(target);
            var model = new MoveModel(tables.LimitRows, kernels);
            return new(model, new(model, kernels), new((long)tables.LimitRows * MoveModel.Columns), new((long)tables.LimitRows * ModelWalk.MostProposals));
        }
    }
}
