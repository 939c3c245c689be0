namespace Wdn.Fast;

/// <summary>
/// Runs an <see cref="Island"/> on each thread. They meet only between epochs, which are measured in evaluations and
/// not in time, so the result does not depend on which thread is faster.
/// </summary>
internal sealed class Archipelago
{
    private const int PoolSize = 8;
    private const long FirstEpoch = 256;

    private readonly SearchRun run;
    private readonly SizingTables tables;
    private readonly Island[] islands;
    private readonly StopRule stop;
    private List<Scored> pool = [];

    public Archipelago(SearchRun run)
    {
        (this.run, tables, stop) = (run, new(run.Problem), new(run.Problem));
        var seeds = new SeededRandom((ulong)run.Seed);
        islands = [.. Enumerable.Range(0, run.Threads).Select(thread =>
            new Island(tables, run, thread == 0 ? run.Workspace : new(run.Problem, run.Target), new(seeds.NextBits())))];
    }

    public void Search()
    {
        if (!Begin())
        {
            return;
        }

        for (long epoch = Math.Min(FirstEpoch, stop.LongestEpoch); !run.ShouldStop && (run.HasBudget || !stop.IsMet(run)); epoch = Math.Min(2 * epoch, stop.LongestEpoch))
        {
            Scored[][] donors = [.. islands.Select(island => pool.Concat(islands.Where(other => other != island).Select(other => other.Current).OfType<Scored>()).ToArray())];
            foreach ((int index, Island island) in islands.Index())
            {
                island.Prober.Restart(run.RemainingEvaluations / islands.Length + (index < run.RemainingEvaluations % islands.Length ? 1 : 0));
            }

            Crew.Run(islands.Length, index => islands[index].Advance(epoch, donors[index]));
            Gather([.. islands.Select(island => island.Prober)]);
            IEnumerable<Scored> retired = pool.Concat(islands.SelectMany(island => island.Retired));
            pool = [.. retired.DistinctBy(design => (design.Violation, design.Cost)).OrderBy(design => (design.Violation, design.Cost)).Take(PoolSize)];
            Array.ForEach(islands, island => island.Retired.Clear());
        }
    }

    /// <summary>Solves the user's design and the largest one, so that there is an answer at once. Returns whether there is more to do.</summary>
    private bool Begin()
    {
        Prober prober = islands[0].Prober;
        prober.Restart(run.RemainingEvaluations);
        if (!run.StartDesign.IsEmpty && prober.Anchor(run.StartDesign.ToArray()) is { } given)
        {
            pool.Add(given);
            Array.ForEach(islands, island => island.StartFrom(given));
        }

        prober.Anchor([.. tables.EdgeOf.Select(edge => edge < 0 ? tables.Cheapest : (byte)(tables.Sizes - 1))]);
        Gather([prober]);
        return tables.Sizes > 1 && tables.Live.Length > 0 && (double.IsFinite(run.BestCost) || !Unattainable.Limits(run.Problem).Any());
    }

    /// <summary>Hands an epoch's work to the run, counted as if the threads had taken turns, one evaluation each.</summary>
    private void Gather(Prober[] probers)
    {
        double seconds = 0;
        foreach ((byte[] design, Improvement step) in probers.SelectMany(prober => prober.Finds).OrderBy(find => find.Step.Evaluations))
        {
            long evaluations = run.Evaluations + probers.Sum(prober => Math.Min(prober.Evaluations, step.Evaluations));
            seconds = step.Cost < run.BestCost ? Math.Max(seconds, step.Seconds) : seconds;
            run.KeepFeasible(design, new(evaluations, seconds, step.Cost));
        }

        foreach (Prober prober in probers)
        {
            run.CountEvaluations(prober.Evaluations, prober.Unconverged);
            run.CountCandidates(prober.Estimates);
            if (prober.Nearest is { } nearest)
            {
                run.KeepNearest(nearest.Design, nearest.Violation);
            }
        }
    }
}
