using System.Text.Json.Serialization;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Rows;
using Wdn.Fast.Results.Text;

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

/// <summary>What is known of a problem for which no feasible design was found.</summary>
/// <param name="AtLargestSizes">The limits that are missed with every pipe at the largest size.</param>
/// <param name="Unattainable">The limits that provably no design meets, each with the best value that any could give.</param>
internal sealed record Shortfall(IReadOnlyList<LimitRow> AtLargestSizes, IReadOnlyList<LimitRow> Unattainable)
{
    public static Shortfall Of(Problem problem, Solution largest)
    {
        LimitRow[] Rows(IEnumerable<LimitCheck> checks) => [.. checks.Select(check => LimitRow.Of(check, problem.Network.Units))];
        return new(Rows(largest.Missed), Rows(Fast.Hydraulics.Evaluation.Unattainable.Limits(problem.Compiled.Plan)));
    }

    public IEnumerable<TextTable> Tables()
    {
        if (AtLargestSizes.Count > 0)
        {
            TextTable table = LimitRow.Table("Missed even with every pipe at the largest size", AtLargestSizes);
            yield return Unattainable.Count > 0 ? table : table with { Notes = [.. table.Notes, "This does not prove that no design exists: a smaller pipe can raise a head elsewhere."] };
        }

        if (Unattainable.Count > 0)
        {
            yield return LimitRow.Table("Out of reach of any design, with the best that the sources and single supply pipes allow", Unattainable);
        }
    }
}

/// <summary>The result of <c>wdn solve</c>, in the network's units. It is also a design file.</summary>
internal sealed record SolveRecord : SavedResult
{
    private const int HistoryPoints = 300;

    public required string Problem { get; init; }

    public required string Fingerprint { get; init; }

    public required string Algorithm { get; init; }

    public required bool Feasible { get; init; }

    public required double Cost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Currency { get; init; }

    /// <summary>Null where the design has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Resilience { get; init; }

    public double? BestKnown { get; init; }

    /// <summary>The seed of the run that found the design.</summary>
    public long? Seed { get; init; }

    public required string Target { get; init; }

    public long Evaluations => Runs.Sum(run => run.Evaluations);

    /// <summary>The steady states that were solved: one for each load, step of a period and fire of each evaluation.</summary>
    public long Solves => Runs.Sum(run => run.Solves ?? run.Evaluations * (Loads?.Count ?? 1));

    public long Candidates => Runs.Sum(run => run.Candidates);

    public long Unconverged => Runs.Sum(run => run.Unconverged);

    public required double Seconds { get; init; }

    /// <summary>Whether the search had not ended when this was written.</summary>
    public bool Interrupted { get; init; }

    public required UnitNames Units { get; init; }

    public required IReadOnlyDictionary<string, double> Diameters { get; init; }

    /// <summary>Each pipe that is laid or worked on; null if the diameters say all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }

    public required IReadOnlyList<SizeRow> Sizes { get; init; }

    /// <summary>Null if there is only one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<LoadRow>? Loads { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PeriodRow? Period { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FiresRow? Fires { get; init; }

    /// <summary>Null unless the design is feasible, and the model has times that it was not sized for.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LaterCheck? Later { get; init; }

    /// <summary>Every missed limit, then the tightest that are met.</summary>
    public required IReadOnlyList<LimitRow> Limits { get; init; }

    public Shortfall? Shortfall { get; init; }

    public required IReadOnlyList<RunRow> Runs { get; init; }

    /// <summary>The improvements of the run that found the design.</summary>
    public required IReadOnlyList<Improvement> History { get; init; }

    public required CampaignSettings Settings { get; init; }

    public Shard? Shard { get; init; }

    /// <summary>Null unless EPANET was asked.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EpanetVerdict? Epanet { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How the input was understood.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    protected override string KindName => "solve";

    private bool FailsOnlyUnserved => Fires is { Unserved.Count: > 0 } && Period?.Feasible != false
        && Limits.Where(limit => limit.Margin < 0).All(limit => Fires.Unserved.Any(hydrant => limit.Load == FireSolution.LoadName(hydrant)));

    private static string OwnSizesNote => "the search found nothing as cheap as the model's own sizes, which meet the limits, so they are the answer";

    public static SolveRecord Of(Problem problem, SolveResult result, string algorithm, SolveOptions options, StaSettings? sta)
    {
        Solution best = result.Best;
        RunResult? winner = result.Winner;
        Network network = problem.Network;
        Solution? largest = best.Feasible ? null : problem.Evaluate(problem.Sizing.LargestDesign());
        string? hint = largest is null ? null : Caveats.Hint(largest) ?? Caveats.Hint(best);
        string[] caveats = [.. Caveats.Of(best, problem.Origin).Append(hint).OfType<string>()];

        // Nobody is going to build the built-in problems.
        bool isBuiltIn = problem.Origin.BuiltIn is not null;
        return new()
        {
            Problem = problem.Name,
            Fingerprint = CampaignSettings.Fingerprint(problem),
            Algorithm = algorithm,
            Feasible = best.Feasible,
            Cost = best.Cost,
            Resilience = best.Resilience,
            BestKnown = problem.BestKnownCost,
            Seed = winner?.Seed,
            Target = result.Target.Name(),
            Seconds = result.Seconds,
            Interrupted = result.Interrupted,
            Units = UnitNames.Of(network.Units),
            Currency = problem.Origin.Currency,
            Diameters = WorkRow.Diameters(best.Problem, best.Work),
            Work = WorkRow.ToBeDone(best.Problem, best.Work),
            Loads = LoadRow.Of(best),
            Period = PeriodRow.Of(best),
            Fires = FiresRow.Of(best) is { } fires ? fires with { Unserved = result.UnservedHydrants } : null,
            Sizes = SizeRow.Of(best),
            Limits = LimitRow.Binding(best),
            Shortfall = largest is null ? null : Shortfall.Of(problem, largest),
            Runs = [.. result.Runs.Select(run => RunRow.Of(run) with { Solves = problem.Sizing.IsSteady ? null : run.Solves })],
            History = Thin(winner?.History ?? [], HistoryPoints),
            Settings = CampaignSettings.Of(problem.Law, options, sta),
            Shard = Shard.Of(options),
            Warnings = [.. problem.Warnings, .. isBuiltIn ? [] : caveats],
            Notes = [.. problem.Origin.Notes, .. isBuiltIn ? caveats : [], .. result.FellBack ? [OwnSizesNote] : Array.Empty<string>()],
        };
    }

    /// <summary>Evenly chosen improvements, with the first and the last.</summary>
    public static IReadOnlyList<Improvement> Thin(IReadOnlyList<Improvement> history, int most) =>
        history.Count <= most ? history : [.. Enumerable.Range(0, most).Select(point => history[(int)((long)point * (history.Count - 1) / (most - 1))])];

    public string Verdict() =>
        Feasible && Epanet?.Agrees == false ? $"The design at cost {Show.Money(Cost, Currency)} meets its limits here, but EPANET does not confirm it"
        : Feasible && Later?.Holds == false ? $"Feasible design at cost {Show.Money(Cost, Currency)}, but only for the times that it was sized for: {Later.Text}"
        : Feasible ? $"Feasible design at cost {Show.Money(Cost, Currency)}"
        : FailsOnlyUnserved ? $"The design at cost {Show.Money(Cost, Currency)} meets every limit except at {Show.Count(Fires!.Failing, "hydrant")} that the largest pipes cannot serve"
        : Shortfall?.Unattainable.Count > 0 ? $"No feasible design exists with these sizes and limits; the one shown costs {Show.Money(Cost, Currency)}"
        : $"No feasible design was found; the nearest costs {Show.Money(Cost, Currency)}";

    /// <summary>What goes with the verdict.</summary>
    public IEnumerable<string> Remarks()
    {
        if (Later is { Holds: not false })
        {
            yield return $"{char.ToUpperInvariant(Later.Text[0])}{Later.Text[1..]}.";
        }

        if (Fires is { Unserved: [_, ..] unserved })
        {
            yield return $"Hydrants that fail even with every pipe at its largest, and were not sized for: {string.Join(' ', unserved)}. "
                + "To accept that, add --unserved-hydrants ignore.";
        }
    }

    public string Effort() =>
        $"{Algorithm}, {Show.Count(Runs.Count, "run")}, {Show.Count(Evaluations, "evaluation")}{(Solves == Evaluations ? "" : $" ({Show.Count(Solves, "solve")})")} in {Show.Short(Seconds)} s on {Target}"
        + (Unconverged > 0 ? $"; {Unconverged:N0} did not converge" : "") + (Interrupted ? "; stopped early, so this is the best so far" : "");

    public override IEnumerable<string> Conclusion() =>
    [
        .. Work is null ? PipesByDiameter() : WorkRow.Lines(Work, Units),
        "",
        $"{Problem}: {Verdict()}{(BestKnown is double known ? $" (best known: {Show.Cost(known)})" : "")}.",
        .. Remarks(),
        $"{Effort()}.",
        .. Epanet is null ? [] : (string[])[Epanet.Sentence(Units)],
    ];

    public override IEnumerable<TextTable> Tables()
    {
        const int MostRuns = 20;
        yield return SizeRow.Table(Sizes, Units, Currency);
        foreach (TextTable table in (Period?.Tables(Units) ?? []).Concat(LoadRow.Tables(Loads, Period, Fires)))
        {
            yield return table;
        }

        if (Limits.Count > 0 && !(Shortfall is { AtLargestSizes.Count: > 0 } && Limits.Where(limit => limit.Margin < 0).SequenceEqual(Shortfall.AtLargestSizes)))
        {
            yield return LimitRow.Table(Feasible ? "Tightest limits" : "Missed limits", Feasible ? Limits : [.. Limits.Where(limit => limit.Margin < 0)]);
        }

        foreach (TextTable table in Shortfall?.Tables() ?? [])
        {
            yield return table;
        }

        if (Runs.Count > 1 || Runs.Any(run => run.BestStar is not null))
        {
            yield return new(
                "Runs",
                ["Seed", "Cheapest feasible", "At evaluation", "Evaluations", "Best*"],
                [
                    .. Runs.Take(MostRuns).Select(run => (string[])
                    [
                        $"{run.Seed}", run.Feasible ? Show.Cost(run.Cost) : "none", Show.Whole(run.EvaluationsToBest), Show.Whole(run.Evaluations),
                        Show.Cost(run.BestStar?.Cost) + (run.BestStar?.Feasible == false ? " (infeasible)" : ""),
                    ]),
                ],
                Runs.Count > MostRuns ? [$"The first {MostRuns} of {Runs.Count:N0} runs; {Runs.Count(run => run.Feasible && run.Cost <= Cost):N0} reached the best cost."] : []);
        }
    }

    private IEnumerable<string> PipesByDiameter() =>
    [
        $"Pipes by diameter ({Units.Diameter})",
        .. Diameters.GroupBy(pipe => pipe.Value, pipe => pipe.Key).OrderBy(pipes => pipes.Key).Select(pipes => $"{SizeRow.Name(pipes.Key),8}: {string.Join(' ', pipes)}"),
    ];
}
