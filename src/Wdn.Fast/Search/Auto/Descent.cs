using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// Improves the sizes of a region: solves each pipe one size up and down, lets a <see cref="ModelWalk"/> combine those moves,
/// solves what it proposes, and goes on from the best.
/// </summary>
internal sealed unsafe class Descent
{
    private const int MostModels = 12, WalksPerModel = 3;

    /// <summary>What a miss costs, in head prices, when choosing where to go on from. It is higher until something is feasible.</summary>
    private const double Leniency = 1.3, Urgency = 13;

    private readonly SizingTables tables;
    private readonly Prober prober;
    private readonly MoveModel model;
    private readonly ModelWalk walk;
    private readonly Aligned<float> excesses, proposalExcesses;
    private readonly byte[] designs;
    private readonly Move[] moves = new Move[MoveModel.Columns];
    private readonly double[] costs = new double[MoveModel.Columns], violations = new double[MoveModel.Columns];
    private readonly UInt128[] proposals = new UInt128[ModelWalk.MostProposals];
    private readonly DescentMemory memory = new();
    private Scored? best;

    public Descent(SizingTables tables, Prober prober, SeededRandom random, SimdTarget target)
    {
        (this.tables, this.prober, int limits) = (tables, prober, ExcessColumns.Rows(tables.Plan));
        proposalExcesses = new((long)limits * ModelWalk.MostProposals);
        (excesses, designs) = (new((long)limits * MoveModel.Columns), new byte[MoveModel.Columns * tables.Pipes]);
        var kernels = ModelKernels.For(target);
        model = new(limits, kernels);
        walk = new(model, kernels, random);
    }

    /// <summary>The best design met; null if the budget covered none.</summary>
    /// <param name="design">Where to start. It is changed.</param>
    /// <param name="region">The pipes that may change, the most important first.</param>
    /// <param name="origin">The design that was kicked: coming back to it ends the descent.</param>
    [MethodImpl(HotPass)]
    public Scored? Run(byte[] design, ReadOnlySpan<int> region, Scored? origin)
    {
        best = null;
        for (int round = 0; round < MostModels; round++)
        {
            if (2 * tables.Live.Length <= MoveModel.MostMoves && memory.Visit(design) is { } known)
            {
                best = known.Beats(best) ? known : best;
                break;
            }

            int count = ListMoves(design, region);
            var solved = new ExcessColumns(excesses.Start, MoveModel.Pitch(count + 1));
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
            if (ReferenceEquals(best, before) || best!.Design.AsSpan().SequenceEqual(origin?.Design))
            {
                break;
            }
        }

        memory.End(best);
        return best;
    }

    /// <summary>Walks and solves in turn on one model, putting the solved excesses in place of its estimates each time.</summary>
    [MethodImpl(HotPass)]
    private UInt128 Explore(byte[] design, int moveCount, double cost)
    {
        UInt128 current = 0;
        var solved = new ExcessColumns(proposalExcesses.Start, ModelWalk.MostProposals);
        for (int turn = 0; turn < WalksPerModel; turn++)
        {
            int steps = moveCount + 8;
            float saving = best!.IsFeasible ? (float)(cost - best.Cost + Math.Max(SearchRun.CostSlack, 1e-8 * cost)) : float.NegativeInfinity;
            int count = walk.Propose(steps, saving, proposals);
            prober.Estimates += steps * moveCount - count;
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

            (current, cost) = (proposals[next], costs[next]);
            model.Correct(solved, count, next, current);
        }

        return current;
    }

    private int ListMoves(byte[] design, ReadOnlySpan<int> region)
    {
        int count = 0;
        foreach (int pipe in region)
        {
            int size = design[pipe];
            foreach (int other in (ReadOnlySpan<int>)[size - 1, size + 1])
            {
                if (other >= 0 && other < tables.Sizes && count < MoveModel.MostMoves)
                {
                    moves[count++] = new(pipe, (byte)other);
                }
            }
        }

        return count;
    }

    private bool SolveMoves(byte[] design, int count, ExcessColumns solved)
    {
        for (int move = 0; move <= count; move++)
        {
            design.CopyTo(designs, move * design.Length);
        }

        for (int move = 0; move < count; move++)
        {
            designs[move * design.Length + moves[move].Pipe] = moves[move].Size;
        }

        return Solve(count + 1, solved) && double.IsFinite(violations[count]);
    }

    private bool Solve(int count, ExcessColumns solved)
    {
        if (!prober.Evaluate(designs.AsSpan(0, count * tables.Pipes), costs.AsSpan(0, count), violations.AsSpan(0, count), solved))
        {
            return false;
        }

        for (int index = count - 1; index >= 0; index--)
        {
            if (best is null || Scored.Precedes(costs[index], violations[index], best))
            {
                best = new(designs.AsSpan(index * tables.Pipes, tables.Pipes).ToArray(), costs[index], violations[index]);
            }
        }

        return true;
    }

    private void Apply(UInt128 made, Span<byte> design)
    {
        for (; made != 0; made &= made - 1)
        {
            Move move = moves[(int)UInt128.TrailingZeroCount(made)];
            design[move.Pipe] = move.Size;
        }
    }
}
