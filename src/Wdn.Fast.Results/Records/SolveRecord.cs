using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Results.Records;

/// <summary>The result of <c>wdn solve</c>, in the network's units. It is also a design file.</summary>
internal record SolveRecord : CampaignResult
{
    private const int HistoryPoints = 300;

    public required bool Feasible { get; init; }

    public required double Cost { get; init; }

    /// <summary>Null where the design has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Resilience { get; init; }

    public double? BestKnown { get; init; }

    /// <summary>The seed of the run that found the design.</summary>
    public long? Seed { get; init; }

    public long Candidates => Runs.Sum(run => run.Candidates);

    public long Unconverged => Runs.Sum(run => run.Unconverged);

    public required IReadOnlyDictionary<string, double> Diameters { get; init; }

    /// <summary>Each pipe that is laid or worked on; null if the diameters say all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }

    public required IReadOnlyList<SizeRow> Sizes { get; init; }

    /// <summary>Every missed limit, then the tightest that are met.</summary>
    public required IReadOnlyList<LimitRow> Limits { get; init; }

    /// <summary>The improvements of the run that found the design.</summary>
    public required IReadOnlyList<Improvement> History { get; init; }

    protected override string KindName => "solve";

    /// <summary>Whether it is certain that no design meets the limits.</summary>
    protected virtual bool IsShownInfeasible => Shortfall?.Unattainable.Count > 0;

    private bool FailsOnlyUnserved => Families.Any(family => family.Unserved.Count > 0) && Period?.Feasible != false && Loads?.All(load => load.Feasible) != false
        && Limits.Where(limit => limit.Margin < 0).All(limit => Families.Any(family => family.IsUnserved(limit)));

    private string FailingIncidents =>
        string.Join(" and ", Families.Where(family => !family.Feasible).Select(family => $"{(family is FiresRow ? "at" : "in")} {Show.Count(family.Failing, family.Noun)}"));

    private string WhatIsShown => Shortfall?.SizedForTheRest == true
        ? $"The design shown meets every other limit, and costs {Show.Money(Cost, Currency)}"
        : $"The design shown came nearest, and was not sized for its cost of {Show.Money(Cost, Currency)}";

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
        var record = new SolveRecord
        {
            Problem = problem.Name,
            Fingerprint = Records.Fingerprint.Of(problem),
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
            Sizes = SizeRow.Of(best),
            Limits = LimitRow.Binding(best),
            Shortfall = largest is null ? null : Shortfall.Of(problem, result, largest),
            Runs = [.. result.Runs.Select(run => RunRow.Of(run) with { Solves = problem.Sizing.IsSteady ? null : run.Solves })],
            History = Sampling.Evenly(winner?.History ?? [], HistoryPoints),
            Settings = CampaignSettings.Of(problem.Law, options, sta),
            Shard = Shard.Of(options),
            Warnings = [.. problem.Warnings, .. isBuiltIn ? [] : caveats],
            Notes = [.. problem.Origin.Notes, .. isBuiltIn ? caveats : [], .. result.FellBack ? [OwnSizesNote] : Array.Empty<string>()],
        };
        return WithScenarios(record, best, result.Unserved);
    }

    public override string Verdict() =>
        Feasible && IsRejected ? $"The design at cost {Show.Money(Cost, Currency)} meets its limits here, but EPANET does not confirm it"
        : Feasible && Later?.Holds == false ? $"Feasible design at cost {Show.Money(Cost, Currency)}, but only for the times that it was sized for: {Later.Text}"
        : Feasible ? $"Feasible design at cost {Show.Money(Cost, Currency)}"
        : FailsOnlyUnserved ? $"The design at cost {Show.Money(Cost, Currency)} meets every limit except {FailingIncidents} that the largest pipes cannot serve"
        : $"No feasible design {(IsShownInfeasible ? "exists with these sizes and limits" : "was found")}: "
            + $"{LimitRow.Misses(Limits) ?? "the hydraulics do not converge"}. {WhatIsShown}";

    /// <summary>The limits that the design misses; null if there are none.</summary>
    public TextTable? UnmetTable() =>
        Limits.Where(limit => limit.Margin < 0).ToArray() is [_, ..] missed && !Feasible ? LimitRow.Table("Limits that could not be met", missed) : null;

    /// <summary>What goes with the verdict.</summary>
    public virtual IEnumerable<string> Remarks()
    {
        foreach (string remedy in FailsOnlyUnserved ? [] : Shortfall?.Remedies ?? [])
        {
            yield return remedy;
        }

        if (EnergyRemark(Currency) is { } energy)
        {
            yield return energy;
        }

        if (Later is { Holds: not false })
        {
            yield return Later.Sentence();
        }

        foreach (string remark in UnservedRemarks())
        {
            yield return remark;
        }
    }

    public virtual string Effort() =>
        $"{Algorithm}, {Show.Count(Runs.Count, "run")}, {Show.Count(Evaluations, "evaluation")}{(Solves == Evaluations ? "" : $" ({Show.Count(Solves, "solve")})")} in {Show.Short(Seconds)} s on {Target}"
        + (Unconverged > 0 ? $"; {Unconverged:N0} did not converge" : "") + (Interrupted ? "; stopped early, so this is the best so far" : "");

    public override IEnumerable<string> Conclusion() =>
    [
        .. Shortfall is { SizedForTheRest: false } ? [] : (Work is null ? PipesByDiameter() : WorkRow.Lines(Work, Units)).Append(""),
        $"{Problem}: {Verdict()}{(BestKnown is double known ? $" (best known: {Show.Cost(known)})" : "")}.",
        .. Remarks(),
        $"{Effort()}.",
        Confirmation(Units),
    ];

    public override IEnumerable<TextTable> Tables()
    {
        const int MostRuns = 20;
        TextTable?[] tables =
        [
            UnmetTable(),
            .. Shortfall?.Tables() ?? [],
            SizeRow.Table(Sizes, Units, Currency),
            .. ScenarioTables(Units),
            Feasible && Limits.Count > 0 ? LimitRow.Table("Tightest limits", Limits) : null,
        ];
        foreach (TextTable table in tables.OfType<TextTable>())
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
