namespace Wdn.Fast.Results.Records;

/// <summary>The STA's Best*, which its penalty may leave infeasible.</summary>
internal sealed record BestStar(double Cost, bool Feasible);

internal sealed record RunRow(
    long Seed, bool Feasible, double Cost, long Candidates, long Evaluations, long Unconverged, double Seconds, long? EvaluationsToBest, double? SecondsToBest,
    double? Violation, BestStar? BestStar)
{
    /// <summary>Null where each evaluation is one solve for each load.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Solves { get; init; }

    public static RunRow Of(RunResult run) => new(
        run.Seed, run.Feasible, run.Cost, run.Candidates, run.Evaluations, run.Unconverged, run.Seconds,
        run.Feasible ? run.History[^1].Evaluations : null, run.Feasible ? run.History[^1].Seconds : null,
        SavedResult.Finite(run.Violation), run.PenalisedBest is var (cost, feasible) ? new(cost, feasible) : null);
}

/// <summary>What the result of any search says of its runs. Its rows of scenarios are those of its cheapest design.</summary>
internal abstract record CampaignResult : ScenarioResult
{
    [JsonPropertyOrder(-1)]
    public required string Problem { get; init; }

    [JsonPropertyOrder(-1)]
    public required string Fingerprint { get; init; }

    [JsonPropertyOrder(-1)]
    public required string Algorithm { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Currency { get; init; }

    public required string Target { get; init; }

    public long Evaluations => Runs.Sum(run => run.Evaluations);

    /// <summary>The steady states that were solved: one for each load, step of a period and incident of each evaluation.</summary>
    public long Solves => Runs.Sum(run => run.Solves ?? run.Evaluations * (Loads?.Count ?? 1));

    public required double Seconds { get; init; }

    /// <summary>Whether the search had not ended when this was written.</summary>
    public bool Interrupted { get; init; }

    public required UnitNames Units { get; init; }

    public required IReadOnlyList<RunRow> Runs { get; init; }

    public required CampaignSettings Settings { get; init; }

    public Shard? Shard { get; init; }

    /// <summary>Null unless nothing is feasible.</summary>
    public Shortfall? Shortfall { get; init; }

    protected IEnumerable<string> UnservedRemarks() =>
        from family in Families
        where family.Unserved.Count > 0
        select $"{char.ToUpperInvariant(family.Noun[0])}{family.Noun[1..]}s that fail even with every pipe at its largest, and were not sized for: {string.Join(' ', family.Unserved)}. "
            + $"To accept that, add --unserved-{family.Noun}s ignore.";
}
