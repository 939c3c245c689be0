using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Islands;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>
/// The default search for a front. An <see cref="Explorer"/> on each thread works along it, and in between the search for
/// the least cost works on its cheap end. Under a limit on resilience, that end is also the answer to the least cost, so
/// a run that wants no front uses the same two, with the explorers kept to that end.
/// </summary>
internal sealed class FrontSearch
{
    /// <summary>The part of the work that goes to the least cost, until that has stalled and afterwards.</summary>
    private const double CheapShare = 0.25, StalledShare = 0.03;
    private const long FirstEpoch = 256;

    /// <summary>A gain of less than this part of the front's box does not keep a run going.</summary>
    private const double LeastGain = 1e-5;

    private readonly RunState run;
    private readonly FrontTally front;
    private readonly IslandModel cheapEnd;
    private readonly Explorer[] explorers;
    private readonly StopRule stop;
    private readonly double highestCost;
    private long explored, lastGain;
    private double hypervolume, sharedCost = double.PositiveInfinity;

    public FrontSearch(RunState run)
    {
        this.run = run;
        front = run.Front ?? new(run.Problem, 2, keepsMilestones: false);
        cheapEnd = new(run);
        stop = new(run.Compiled);
        highestCost = 1.1 * run.Problem.Decisions.Sum(decision => Enumerable.Range(0, decision.Options.Count).Max(decision.Price));
        var seeds = new SeededRandom(~(ulong)run.Seed);
        explorers = [.. Enumerable.Range(0, run.Threads).Select(_ => new Explorer(cheapEnd.Tables, run, front, new(seeds.NextBits())))];
    }

    public static bool IsNeeded(RunState run) => run.Front is not null || run.Problem is { IsSteady: true, LimitsResilience: true };

    public void Search()
    {
        bool canBeCheaper = cheapEnd.Begin();
        Take([cheapEnd.Tables.Level(1)]);
        bool canGoOn = cheapEnd.Tables.Live.Length > 0 && (canBeCheaper || (front.Count > 0 && run.Front is not null));
        for (long epoch = FirstEpoch; canGoOn && !run.ShouldStop && !(run.HasBudget ? stop.GivesUp(run) : HasStalled());)
        {
            double share = !canBeCheaper ? 0 : stop.HasStalled(run.Tally, run.Tally.Work - explored) ? StalledShare : CheapShare;
            if (run.Tally.Work - explored < share * run.Tally.Work)
            {
                cheapEnd.Step();
                Take([]);
                continue;
            }

            Explore(epoch);
            epoch = Math.Min(epoch + epoch / 4, 4 * stop.LongestEpoch);
        }
    }

    /// <summary>Puts the run's cheapest design on the front, with some others that it has solved.</summary>
    private void Take(ReadOnlyMemory<byte>[] others)
    {
        if (others.Length > 0 || run.Tally.BestCost < sharedCost)
        {
            sharedCost = run.Tally.BestCost;
            front.Absorb(run.Workspace.ConfirmAll([run.Tally.BestDesign(), .. others.Where(_ => run.Tally.Evaluations > 1)]), run.Tally.Evaluations, run.Seconds);
        }
    }

    private void Explore(long evaluations)
    {
        long before = run.Tally.Work;
        var found = new FrontPoint[explorers.Length][];
        byte[] nearest = run.Tally.BestDesign();
        NeighbourEvaluator.Share(run, [.. explorers.Select(explorer => explorer.Evaluator)], thread => found[thread] = explorers[thread].Advance(evaluations, [.. nearest]));
        front.Absorb(found.SelectMany(points => points), run.Tally.Evaluations, run.Seconds);
        explored += run.Tally.Work - before;
        if (run.Tally.BestCost < sharedCost)
        {
            cheapEnd.Adopt(new(run.Tally.BestDesign(), run.Tally.BestCost, 0));
            Take([]);
        }
    }

    private bool HasStalled()
    {
        if (run.Front is null || front.Count == 0)
        {
            return stop.IsMet(run);
        }

        (FrontPoint first, FrontPoint last) = (front.Archive[0], front.Archive[front.Count - 1]);
        double area = front.Archive.Hypervolume(highestCost, -1);
        if (area > hypervolume + LeastGain * (last.Cost - first.Cost) * (last.Resilience - first.Resilience))
        {
            hypervolume = area;
            lastGain = run.Tally.Work;
        }

        return stop.EndsFront(run, lastGain);
    }
}
