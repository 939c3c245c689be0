using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Subnetworks;

namespace Wdn.Fast.Search.Islands;

/// <summary>
/// In a very large network one design is all that can be brought far, so every thread works on it. A round either searches
/// subnetworks, which is cheap but guesses at what lies beyond them, or lets each island search the whole network, which is
/// exact but dear. Either way the changes are put together, solved whole, mended, and kept if they are cheaper.
/// </summary>
internal sealed class Decomposition
{
    /// <summary>With fewer decisions, islands that keep to designs of their own do better.</summary>
    private const int LeastDecisions = 3000;

    private const int LeastDraftRounds = 12;

    /// <summary>A round has a subnetwork for this many decisions, at most.</summary>
    private const int DecisionsPerSubnetwork = 2000;

    /// <summary>A design has stalled if the last third of the work on it gained less than this part of its cost.</summary>
    private const double LeastGain = 5e-4;
    private const int MostDonors = 4;

    /// <summary>The kind of round that gains less still gets this part of the other's work, in case that changes.</summary>
    private const double LeastSubnetworkShare = 0.1, LeastWholeShare = 0.3;

    /// <summary>Subnetworks that keep failing sit out twice as many rounds each time, up to this many.</summary>
    private const int LongestRest = 16;

    private readonly RunState run;
    private readonly Island[] islands;
    private readonly long islandEvaluations;
    private readonly NeighbourEvaluator evaluator;
    private readonly Survey[] surveys;
    private readonly Mender mender;
    private readonly SubnetworkSearch subnetworks;
    private readonly int mostSubnetworksEach;

    /// <summary>The work and the cost after each round on the current design.</summary>
    private readonly List<(long Work, double Cost)> course = [];
    private Scored[] donors = [];
    private Yield ofSubnetworks = new(), ofIslands = new();
    private Scored? current;
    private int subnetworksEach;

    /// <summary>The rounds that the subnetworks still sit out, and those that they will after their next failure.</summary>
    private int rest, nextRest;

    /// <summary>The design that the surveys show, if that is known.</summary>
    private Scored? surveyed;

    public Decomposition(SizingTables tables, RunState run, Island[] islands, SeededRandom random)
    {
        this.run = run;
        tables = tables.ForOneThread();
        this.islands = islands;
        islandEvaluations = Math.Clamp(50_000_000 / tables.Problem.ModelLinks, 500, 2500);
        evaluator = new(run, tables, run.Workspace, confirmsLate: true) { SolvesOnlyInDouble = true };
        surveys = [.. Enumerable.Range(0, tables.Loads).Select(load => new Survey(tables, load))];
        mender = new(tables, evaluator, surveys);
        subnetworks = new(tables, run, random);
        mostSubnetworksEach = Math.Max(1, tables.Live.Length / DecisionsPerSubnetwork / run.Threads);
        subnetworksEach = mostSubnetworksEach;
    }

    /// <summary>A subnetwork cannot follow a control on a pressure outside it, a tank, a fire elsewhere, or the resilience of the whole.</summary>
    public static bool Suits(SizingTables tables) =>
        tables.Uses(Mechanism.Subnetworks) && tables.Live.Length >= LeastDecisions && !tables.Plan.HasControls && tables.Problem is { IsSteady: true, LimitsResilience: false };

    /// <summary>Starts from a given design, or else a draft. Returns whether that could be made feasible.</summary>
    public bool Start(Scored? given)
    {
        current = null;
        course.Clear();
        rest = 0;
        nextRest = 0;
        ofSubnetworks = new();
        ofIslands = new();

        // The mender wastes less than a draft's own mending, but knows fewer ways.
        return (given is { IsFeasible: true } && Offer(given.Design)) || OfferDraft(mends: false) || OfferDraft(mends: true);
    }

    public void Round()
    {
        if (HasStalled())
        {
            Scored stalled = current!;
            donors = [.. donors.Append(stalled).OrderBy(donor => donor.Cost).Take(MostDonors)];
            current = Start(null) ? current : stalled;
            return;
        }

        double cost = current!.Cost;
        double work = run.Tally.Work;
        bool bySubnetworks = AreSubnetworksNext();
        if (bySubnetworks)
        {
            SearchSubnetworks();
        }
        else
        {
            SearchWhole();
        }

        (bySubnetworks ? ofSubnetworks : ofIslands).Add(cost - current.Cost, run.Tally.Work - work);
        course.Add((run.Tally.Work, current.Cost));
    }

    private bool AreSubnetworksNext()
    {
        if (rest > 0)
        {
            rest--;
            return false;
        }

        return ofSubnetworks.Rate >= ofIslands.Rate
            ? ofIslands.Work + run.Threads * islandEvaluations > LeastWholeShare * ofSubnetworks.Work
            : ofSubnetworks.Work < LeastSubnetworkShare * ofIslands.Work;
    }

    private bool OfferDraft(bool mends)
    {
        NeighbourEvaluator drafting = islands[0].Evaluator;
        drafting.Restart(run.RemainingEvaluations);
        Scored? draft = islands[0].Draft(LeastDraftRounds, mends);
        run.Tally.Absorb([drafting.Tally]);
        return draft is not null && Offer(draft.Design);
    }

    private bool HasStalled()
    {
        if (ofIslands.Work < 4 * run.Threads * islandEvaluations)
        {
            return false;
        }

        long lastThird = course[^1].Work - (course[^1].Work - course[0].Work) / 3;
        double gain = course.FindLast(step => step.Work <= lastThird).Cost - current!.Cost;
        return gain < LeastGain * current.Cost;
    }

    private void SearchSubnetworks()
    {
        if (!ReferenceEquals(surveyed, current))
        {
            evaluator.Restart(run.RemainingEvaluations);
            surveyed = evaluator.WarmStartAt(current!.Design) is null ? null : current;
            Array.ForEach(surveys, survey => survey.Read(evaluator));
            run.Tally.Absorb([evaluator.Tally]);
        }

        if (surveyed is not null)
        {
            // Many subnetworks share the cost of solving the whole, but one that guesses badly spoils the round for all.
            bool gains = Offer(subnetworks.Round(surveyed.Design, surveys, subnetworksEach));
            subnetworksEach = gains ? Math.Min(mostSubnetworksEach, 2 * subnetworksEach) : (subnetworksEach + 1) / 2;
            rest = gains ? 0 : nextRest;
            nextRest = gains ? 0 : Math.Min(LongestRest, 2 * nextRest + 1);
        }
    }

    private void SearchWhole()
    {
        Scored origin = current!;
        Array.ForEach(islands, island => island.StartFrom(origin, settlings: 1));
        IslandModel.Advance(run, islands, islandEvaluations, _ => donors);

        // Where two islands changed the same decision, the better one has the last word.
        Scored[] found = [.. islands.Select(island => island.Current).OfType<Scored>().Where(own => own.Beats(origin)).OrderByDescending(own => own.Cost)];
        byte[] joined = [.. origin.Design];
        foreach (Scored own in found)
        {
            for (int decision = 0; decision < joined.Length; decision++)
            {
                joined[decision] = own.Design[decision] == origin.Design[decision] ? joined[decision] : own.Design[decision];
            }

            current = own;
        }

        if (found.Length > 1)
        {
            Offer(joined);
        }
    }

    /// <summary>Returns whether the design, mended if need be, has become the current one.</summary>
    private bool Offer(byte[] design)
    {
        evaluator.Restart(run.RemainingEvaluations);
        Scored? mended = mender.Mend(design, current?.Cost - SizingProblem.CostSlack ?? double.PositiveInfinity);
        surveyed = evaluator.Tally.Evaluations > 0 ? mended : surveyed;
        current = mended ?? current;
        run.Tally.Absorb([evaluator.Tally]);
        return mended is not null;
    }

    /// <summary>What one kind of round has gained for its work.</summary>
    private sealed class Yield
    {
        /// <summary>What is left of a round's weight after the next.</summary>
        private const double Memory = 0.8;

        private double recentGain, recentWork;

        public double Work { get; private set; }

        /// <summary>Of late; zero until it has been tried.</summary>
        public double Rate => recentWork == 0 ? 0 : recentGain / recentWork;

        public void Add(double gain, double work)
        {
            recentGain = Memory * recentGain + gain;
            recentWork = Memory * recentWork + work;
            Work += work;
        }
    }
}
