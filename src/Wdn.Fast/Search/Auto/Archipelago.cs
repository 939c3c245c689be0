using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;
using Wdn.Fast.Search.Auto.Districts;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Runs an <see cref="Island"/> on each thread. They meet only between epochs, which are measured in evaluations and
/// not in time, so the result does not depend on which thread is faster.
/// </summary>
internal sealed class Archipelago
{
    private const int PoolSize = 8;
    private const long FirstEpoch = 256;

    private readonly RunState run;
    private readonly SizingTables tables;
    private readonly Island[] islands;
    private readonly StopRule stop;
    private readonly SeededRandom seeds;
    private List<Scored> pool = [];

    public Archipelago(RunState run)
    {
        this.run = run;
        tables = run.Workspace.Keep(() => new SizingTables(run.Compiled));
        stop = new(run.Compiled);
        seeds = new((ulong)run.Seed);
        Workspace WorkspaceOf(int thread) => thread == 0 ? run.Workspace : new(run.Compiled, run.Target);
        islands = [.. Enumerable.Range(0, run.Threads).Select(thread => new Island(tables, run, WorkspaceOf(thread), new(seeds.NextBits())))];
    }

    /// <summary>Lets every island work on a thread of its own, within its share of the budget, and counts that work.</summary>
    public static void Advance(RunState run, Island[] islands, long evaluations, Func<int, Scored[]> donors)
    {
        (long share, long spare) = Math.DivRem(run.RemainingEvaluations, islands.Length);
        foreach ((int index, Island island) in islands.Index())
        {
            island.Prober.Restart(share + (index < spare ? 1 : 0));
        }

        Crew.Run(islands.Length, index => islands[index].Advance(evaluations, donors(index)));
        run.Tally.Absorb([.. islands.Select(island => island.Prober.Tally)]);
    }

    public void Search()
    {
        if (!Begin())
        {
            return;
        }

        if (Partnership.Suits(tables) && new Partnership(tables, run, islands, new(seeds.NextBits())) is var partners && partners.Start(pool.FirstOrDefault()))
        {
            while (GoesOn())
            {
                partners.Round();
            }

            return;
        }

        long epoch = Math.Min(FirstEpoch, stop.LongestEpoch);
        while (GoesOn())
        {
            RunEpoch(epoch);
            epoch = Math.Min(2 * epoch, stop.LongestEpoch);
        }
    }

    private bool GoesOn() => !run.ShouldStop && (run.HasBudget || !stop.IsMet(run));

    /// <summary>Solves the user's design and the obvious ones, so that there is an answer at once. Returns whether there is more to do.</summary>
    private bool Begin()
    {
        Prober prober = islands[0].Prober;
        prober.Restart(run.RemainingEvaluations);
        if (!run.StartDesign.IsEmpty && prober.Anchor(run.StartDesign.ToArray()) is { } given)
        {
            pool.Add(given);
            Array.ForEach(islands, island => island.StartFrom(given));
        }

        // Pipes that are in the ground may cope as they are, and then nothing can be cheaper.
        bool canKeep = run.Problem.Decisions.Any(decision => decision.Options.Contains(PipeOption.Keep));
        bool copes = canKeep && prober.Anchor([.. tables.Ladders.Select(ladder => ladder.Cheapest)]) is { IsFeasible: true };
        if (!copes)
        {
            prober.Anchor([.. tables.Ladders.Select((ladder, decision) => tables.IsLive[decision] ? ladder.Top : ladder.Cheapest)]);
        }

        run.Tally.Absorb([prober.Tally]);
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
