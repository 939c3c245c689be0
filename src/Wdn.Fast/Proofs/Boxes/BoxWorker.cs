using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>A box that has not been ruled out.</summary>
/// <param name="Box">The box.</param>
/// <param name="Basis">Where its programme stopped; null if that has not been begun.</param>
/// <param name="Proof">Its steps so far.</param>
internal sealed record BoxNode(Box Box, SavedBasis? Basis, ProofNode Proof) : IOpenNode;

/// <summary>One thread's work on boxes: it narrows one as far as the equations and the multipliers allow, and then closes or splits it.</summary>
internal sealed class BoxWorker
{
    private const int TrimmingRounds = 2;

    /// <summary>How many splits are tried beyond those asked for because their pseudocosts are not trusted yet, and how far down the list those are sought.</summary>
    private const int MostFurtherTrials = 4, MostSought = 30;

    /// <summary>A relaxation cannot see the other scenarios, so with those, enumeration pays for a box that is this many times as large.</summary>
    private const double FactorForOtherScenarios = 10;

    private readonly Incumbent incumbent;
    private readonly ProofTree tree;
    private readonly Pseudocosts pseudocosts;
    private readonly ProofLog log;
    private readonly Propagation propagation;
    private readonly DualSimplex programme, trial;
    private readonly LagrangianBound lagrangian;
    private readonly SplitFinder finder;
    private readonly Enumeration enumeration;
    private readonly long mostEnumerated;

    public BoxWorker(Relaxation relaxation, Incumbent incumbent, ProofTree tree, Pseudocosts pseudocosts, double costScale, double linksToEnumerate)
    {
        this.incumbent = incumbent;
        this.tree = tree;
        this.pseudocosts = pseudocosts;
        var equations = new Equations(relaxation);
        log = tree.NewLog();
        propagation = new(relaxation, log);
        programme = new(equations, costScale);
        trial = new(equations, costScale);
        lagrangian = new(equations, log);
        finder = new(relaxation, equations, costScale);
        enumeration = new(incumbent);
        bool seesAll = relaxation.Scenario >= 0 && relaxation.Problem is { Scenarios.Count: 1, LimitsResilience: false };
        mostEnumerated = Enumeration.DesignsFor(relaxation.Problem, linksToEnumerate * (seesAll ? 1 : FactorForOtherScenarios));
    }

    /// <summary>Returns the nodes that take the place of one.</summary>
    /// <param name="node">The node.</param>
    /// <param name="trials">How many splits to try at least, before the best is made.</param>
    /// <param name="deadline">When to leave off.</param>
    public BoxNode[] Expand(BoxNode node, int trials, Deadline deadline)
    {
        Box box = node.Box;
        double bound = Math.Max(node.Proof.Bound, Narrow(node, deadline));
        if (bound < incumbent.Goal && enumeration.Close(box.Options, mostEnumerated))
        {
            log.Write(ProofStep.Enumerate);
            bound = double.PositiveInfinity;
        }

        ProofNode narrowed = tree.Continue(node.Proof, log.Take(), AsClosed(bound));
        if (bound >= incumbent.Goal)
        {
            return [];
        }

        if (deadline.IsOver)
        {
            return [new(box, programme.Save(), narrowed)];
        }

        (Split split, BoxNode left, BoxNode right) = BestSplit(SplitsOf(box), box, bound, trials, deadline);
        split.Log(log);
        tree.Split(narrowed, log.Take(), left.Proof, right.Proof);
        return [left, right];
    }

    /// <summary>The goal only falls, so a bound that has reached it holds for any claim.</summary>
    private double AsClosed(double bound) => bound >= incumbent.Goal ? double.PositiveInfinity : bound;

    /// <summary>Solves a node's programme, and trims its box by the multipliers. Returns the bound.</summary>
    private double Narrow(BoxNode node, Deadline deadline)
    {
        Box box = node.Box;
        for (int block = 0; node.Basis is null && block < box.Ranges.Length; block++)
        {
            propagation.Wake(block);
        }

        if (!propagation.Run(box))
        {
            return double.PositiveInfinity;
        }

        programme.Load(box, node.Basis);
        double bound = Solve(programme, box, isLogged: node.Basis is not null, deadline);
        for (int round = 0; round < TrimmingRounds && bound < incumbent.Goal && lagrangian.Trim(box, programme, incumbent.Goal, propagation); round++)
        {
            if (!propagation.Run(box))
            {
                return double.PositiveInfinity;
            }

            programme.Follow(box);
            bound = Math.Max(bound, Solve(programme, box, isLogged: false, deadline));
        }

        return bound;
    }

    /// <summary>Returns the bound.</summary>
    /// <param name="own">A programme that has the box's hulls.</param>
    /// <param name="box">The box.</param>
    /// <param name="isLogged">Whether the proof has the programme's present multipliers for this very box already.</param>
    /// <param name="deadline">When to leave off.</param>
    private double Solve(DualSimplex own, Box box, bool isLogged, Deadline deadline)
    {
        // The multipliers lose some digits when they are rounded, so the programme goes a little past the goal.
        bool hasMoved = own.Solve(incumbent.Goal * (1 + 1e-5) - box.Relaxation.LoosePrice(box.Options), deadline);
        double bound = lagrangian.Of(box, own);
        if (hasMoved || !isLogged)
        {
            lagrangian.Log();
        }

        double least = box.LeastCost();
        return bound > least ? bound : least;
    }

    /// <summary>The splits that may pay, the most promising first. Where the programme's solution is a design, that is tried too.</summary>
    private Split[] SplitsOf(Box box)
    {
        List<Split> splits = finder.Find(box, programme);
        if (splits.Count == 0 || !splits.Exists(split => split is OptionSplit))
        {
            byte[] design = finder.Design(box);
            enumeration.Solve(box.Relaxation.Problem.Cost(design) < incumbent.Goal ? design : []);
            splits.AddRange(splits.Count == 0 ? [finder.Isolate(box, design)] : []);
        }

        return [.. splits.OrderByDescending(pseudocosts.Expected)];
    }

    /// <summary>This is strong branching: both sides of some splits are solved, and the split that gains most is kept.</summary>
    private (Split Split, BoxNode Left, BoxNode Right) BestSplit(Split[] splits, Box box, double bound, int trials, Deadline deadline)
    {
        (Split, BoxNode Left, BoxNode Right) best = default;
        double bestScore = double.NegativeInfinity;
        IEnumerable<Split> untrusted = splits.Take(MostSought).Skip(trials).Where(split => !pseudocosts.AreTrusted(split)).Take(MostFurtherTrials);
        foreach (Split split in splits.Take(trials).Concat(untrusted))
        {
            BoxNode left = Side(box, split, isLeft: true, bound, deadline);
            BoxNode right = Side(box, split, isLeft: false, bound, deadline);
            double Gain(BoxNode side) => Math.Max(0, Math.Min(side.Proof.Bound, incumbent.Cutoff) - bound);
            pseudocosts.Note(split, Gain(left), Gain(right));
            if (pseudocosts.Score(Gain(left), Gain(right)) is var score && score > bestScore)
            {
                bestScore = score;
                best = (split, left, right);
            }

            if (deadline.IsOver || double.IsInfinity(Math.Min(left.Proof.Bound, right.Proof.Bound)))
            {
                break;
            }
        }

        return best;
    }

    private BoxNode Side(Box whole, Split split, bool isLeft, double bound, Deadline deadline)
    {
        var box = new Box(whole);
        split.Apply(box, isLeft, propagation);
        if (!propagation.Run(box))
        {
            return new(box, null, new(log.Take(), double.PositiveInfinity));
        }

        trial.CopyFrom(programme);
        trial.Follow(box);
        bound = AsClosed(Math.Max(bound, Solve(trial, box, isLogged: false, deadline)));
        return new(box, double.IsFinite(bound) ? trial.Save() : null, new(log.Take(), bound));
    }
}
