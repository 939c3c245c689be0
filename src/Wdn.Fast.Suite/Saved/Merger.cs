using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Suite.Saved;

/// <summary>Joins the shards of a campaign into the result that one machine would have given.</summary>
internal static class Merger
{
    public static SavedResult Merge(IReadOnlyList<(string Path, SavedResult Result)> files)
    {
        Part[] parts = [.. files.Select(file => Part.Of(file.Path, file.Result))];

        // What most shards agree on is taken as right, so that the odd one is the one that is named.
        Part usual = parts.MaxBy(part => parts.Count(other => !part.Differences(other).Any()))!;
        List<string> faults = [.. parts.SelectMany(part => usual.Differences(part).Select(difference => $"{part.Path}: from other settings than {usual.Path}: {difference}"))];
        faults.AddRange(parts.Where(part => part.Interrupted).Select(part => $"{part.Path}: shard {part.Shard.Index}/{part.Shard.Count} was interrupted; run it again"));
        ILookup<int, string> paths = parts.Where(part => part.Shard.Count == usual.Shard.Count).ToLookup(part => part.Shard.Index, part => part.Path);
        faults.AddRange(paths.Where(shard => shard.Count() > 1).Select(shard => $"shard {shard.Key}/{usual.Shard.Count} is repeated: {string.Join(", ", shard)}"));
        int[] missing = [.. Enumerable.Range(1, Math.Clamp(usual.Shard.Count, 1, Shard.Most)).Where(index => !paths.Contains(index))];
        if (missing.Length > 0)
        {
            faults.Add($"missing {(missing.Length == 1 ? "shard" : "shards")}: {string.Join(", ", missing.Select(index => $"{index}/{usual.Shard.Count}"))}");
        }

        IEnumerable<SavedResult> shards = parts.OrderBy(part => part.Shard.Index).Select(part => part.Result);
        return faults.Count > 0 ? throw new InputException(faults) : usual.Result switch
        {
            SolveRecord => Join([.. shards.Cast<SolveRecord>()]),
            FrontRecord => FrontRecord.Join([.. shards.Cast<FrontRecord>()]),
            _ => Join([.. shards.Cast<SearchRecord>()]),
        };
    }

    private static SolveRecord Join(SolveRecord[] shards)
    {
        RunRow[] runs = [.. shards.SelectMany(shard => shard.Runs).OrderBy(run => run.Seed)];
        RunRow? winner = runs.MinBy(run => (!run.Feasible, run.Feasible ? run.Cost : run.Violation ?? double.PositiveInfinity));
        return (Array.Find(shards, shard => shard.Seed == winner?.Seed) ?? shards[0]) with { Runs = runs, Seconds = shards.Sum(shard => shard.Seconds), Shard = null };
    }

    private static SearchRecord Join(SearchRecord[] shards) => shards[0] with
    {
        Shard = null,
        Rows =
        [
            .. shards[0].Rows.Select((row, index) => row with
            {
                Runs = [.. shards.SelectMany(shard => shard.Rows[index].Runs).OrderBy(run => run.Seed)],
                Best = shards.Select(shard => shard.Rows[index].Best).OfType<BestDesign>().MinBy(best => (best.Cost, best.Seed)),
            }),
        ],
    };

    /// <summary>A shard, with all that must agree between shards.</summary>
    private sealed record Part(string Path, SavedResult Result, Shard Shard, bool Interrupted, CampaignSettings Settings, string Work)
    {
        public static Part Of(string path, SavedResult result) => result switch
        {
            CampaignResult found => new(path, result, found.Shard ?? new(1, 1), found.Interrupted, found.Settings,
                $"{found.Algorithm} on {found.Problem} ({found.Fingerprint})" + (found is FrontRecord front ? $", for {front.MaxPoints} points" : "")),
            SearchRecord search => new(path, result, search.Shard ?? new(1, 1), search.Interrupted, search.Settings,
                string.Join(", ", search.Rows.Select(row => $"{row.Algorithm} on {row.Problem} ({row.Fingerprint})")) + (search.StopsAtTarget ? "" : ", past the target")),
            _ => throw new InputException($"{path}: only results of 'solve', 'front' and 'bench search' have shards, and this is one of '{result.Kind}'"),
        };

        public IEnumerable<string> Differences(Part other) =>
            new (string Name, string Mine, string Theirs)[]
            {
                ("the command", Result.Kind, other.Result.Kind), ("the work", Work, other.Work), ("the number of shards", $"{Shard.Count}", $"{other.Shard.Count}"),
                ("the build", Result.Machine.Commit, other.Result.Machine.Commit),
            }.Where(item => item.Mine != item.Theirs).Select(item => $"{item.Name} is {item.Theirs}, not {item.Mine}").Concat(Settings.Differences(other.Settings));
    }
}
