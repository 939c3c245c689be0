using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Islands;

/// <summary>
/// Runs an <see cref="Island"/> on each thread. They meet only between epochs, which are measured in evaluations and
/// not in time, so the result does not depend on which thread is faster.
/// </summary>
internal sealed class IslandModel
{
    private const int PoolSize = 8;
    private const long FirstEpoch = 256;

    private readonly RunState run;
    private readonly SizingTables tables;
    private readonly Island[] islands;
    private readonly StopRule stop;
    private readonly SeededRandom seeds;
    private List<Scored> pool = [];
    private Decomposition? decomposition;

    /// <summary>Zero until the first step.</summary>
    private long epoch;

    public IslandModel(RunState run)
    {
        this.run = run;
        tables = run.Workspace.Keep(() => new SizingTables(run.Compiled, run.Without));
        stop = new(run.Compiled);
        seeds = new((ulong)run.Seed);
        Workspace WorkspaceOf(int thread) => thread == 0 ? run.Workspace : new(run.Compiled, run.Target);
        islands = [.. Enumerable.Range(0, run.Threads).Select(thread => new Island(tables, run, WorkspaceOf(thread), new(seeds.NextBits())))];
    }

    public SizingTables Tables => tables;

    /// <summary>Lets every island work on a thread of its own.</summary>
    public static void Advance(RunState run, Island[] islands, long evaluations, Func<int, Scored[]> donors) =>
        NeighbourEvaluator.Share(run, [.. islands.Select(island => island.Evaluator)], index => islands[index].Advance(evaluations, donors(index)));

    public void Search()
    {
        bool hasMore = Begin();
        while (hasMore && !run.ShouldStop && !(run.EndsWhenStalled ? stop.IsMet(run) : stop.GivesUp(run)))
        {
            Step();
        }
    }

    /// <summary>One epoch, or one round of a decomposition.</summary>
    public void Step()
    {
        if (epoch == 0)
        {
            epoch = Math.Min(FirstEpoch, stop.LongestEpoch);
            decomposition = Decomposition.Suits(tables) ? new(tables, run, islands, new(seeds.NextBits())) : null;
            decomposition = decomposition?.Start(pool.FirstOrDefault()) == true ? decomposition : null;
        }
        else if (decomposition is not null)
        {
            decomposition.Round();
        }
        else
        {
            RunEpoch(epoch);
            epoch = Math.Min(2 * epoch, stop.LongestEpoch);
        }
    }

    /// <summary>Takes a design that was found elsewhere as a donor.</summary>
    public void Adopt(Scored design) => pool = [.. pool.Prepend(design).Take(PoolSize)];

    /// <summary>Solves the user's design and the obvious ones, so that there is an answer at once. Returns whether there is more to do.</summary>
    public bool Begin()
    {
        NeighbourEvaluator evaluator = islands[0].Evaluator;
        evaluator.Restart(run.RemainingEvaluations);
        if (!run.StartDesign.IsEmpty && evaluator.WarmStartAt(run.StartDesign.ToArray()) is { } given)
        {
            pool.Add(given);
            Array.ForEach(islands, island => island.StartFrom(given));
        }

        // Pipes that are in the ground may cope as they are, and then nothing can be cheaper, unless wider ones would save pumping.
        bool canKeep = run.Problem.Decisions.Any(decision => decision.Options.Contains(PipeOption.Keep));
        bool copes = canKeep && evaluator.WarmStartAt(tables.Ladders.Cheapest()) is { IsFeasible: true } && run.Problem.MeteredScenario < 0;
        if (!copes)
        {
            evaluator.WarmStartAt(tables.Level(1));
        }

        run.Tally.Absorb([evaluator.Tally]);
        return !copes && tables.Live.Length > 0 && (double.IsFinite(run.Tally.BestCost) || !Unattainable.Limits(tables.Plan).Any());
    }

    private void RunEpoch(long evaluations)
    {
        Scored[][] donors = [.. islands.Select(DonorsFor)];
        Advance(run, islands, evaluations, index => donors[index]);

        IEnumerable<Scored> retired = pool.Concat(islands.SelectMany(island => island.Retired));
        pool = [.. retired.DistinctBy(design => (design.Violation, design.Cost)).OrderBy(design => (design.Violation, design.Cost)).Take(PoolSize)];
        Array.ForEach(islands, island => island.Retired.Clear());
    }

    private Scored[] DonorsFor(Island island) =>
        [.. pool, .. islands.Where(other => other != island).Select(other => other.Current).OfType<Scored>()];
}
