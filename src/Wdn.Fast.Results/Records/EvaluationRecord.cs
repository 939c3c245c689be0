using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Results.Records;

/// <summary>The hydraulics under one load, by ID and in the network's units. Values are null where a node is cut off.</summary>
internal sealed record LoadState(
    IReadOnlyDictionary<string, double?> Heads,
    IReadOnlyDictionary<string, double?> Pressures,
    IReadOnlyDictionary<string, double?> Flows,
    IReadOnlyDictionary<string, double?> Velocities)
{
    /// <summary>The heads at each whole hour, if the load has a period of its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<TimeRow>? Times { get; init; }

    public static LoadState Of(LoadSolution solved)
    {
        Network network = solved.Load.Network;
        Units units = network.Units;
        double? In(Unit unit, double? value) => solved.Converged && value is double known ? unit.FromSi(known) : null;
        Dictionary<string, double?> AtNodes(Unit unit, Func<int, double?> value) =>
            network.Nodes.Index().ToDictionary(node => node.Item.Id, node => In(unit, value(node.Index)));
        Dictionary<string, double?> InLinks(Unit unit, Func<int, double> value) =>
            network.Links.Index().Where(link => !solved.Work[link.Index].IsUnbuiltTwin).ToDictionary(link => link.Item.Id, link => In(unit, value(link.Index)));

        return new(
            AtNodes(units.Length, node => solved.Heads[node]),
            AtNodes(units.Pressure, solved.Pressure),
            InLinks(units.Flow, link => solved.Flows[link]),
            InLinks(units.Velocity, solved.Velocity));
    }
}

/// <summary>The result of <c>wdn evaluate</c>, in the network's units. The heads and flows are those of the base load.</summary>
internal sealed record EvaluationRecord : ScenarioResult
{
    public required string Problem { get; init; }

    public required bool Converged { get; init; }

    /// <summary>Null without limits.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? Feasible { get; init; }

    /// <summary>Null where the pipes have no price.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Cost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Currency { get; init; }

    /// <summary>Null where the design has none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Resilience { get; init; }

    public required string Target { get; init; }

    public required UnitNames Units { get; init; }

    public required IReadOnlyDictionary<string, double?> Heads { get; init; }

    public required IReadOnlyDictionary<string, double?> Pressures { get; init; }

    public required IReadOnlyDictionary<string, double?> Flows { get; init; }

    public required IReadOnlyDictionary<string, double?> Velocities { get; init; }

    public required IReadOnlyList<LimitRow> Limits { get; init; }

    /// <summary>The hydraulics under each load after the base, by its name.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, LoadState>? LoadStates { get; init; }

    /// <summary>The heads at each whole hour of a period.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<TimeRow>? Times { get; init; }

    /// <summary>With <see cref="Work"/>, these make it a design file.</summary>
    public IReadOnlyDictionary<string, double> Diameters { get; init; } = new Dictionary<string, double>();

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }

    protected override string KindName => "evaluate";

    /// <param name="problem">The problem.</param>
    /// <param name="solution">The hydraulics.</param>
    /// <param name="target">The target that ran.</param>
    /// <param name="isPriced">Whether the design's options have prices.</param>
    public static EvaluationRecord Of(Problem problem, Solution solution, SimdTarget target, bool isPriced)
    {
        var state = LoadState.Of(solution.Base);
        var record = new EvaluationRecord
        {
            Problem = problem.Name,
            Converged = solution.Converged,
            Feasible = problem.Sizing.HasLimits ? solution.Feasible : null,
            Cost = isPriced ? solution.Cost : null,
            Currency = isPriced ? problem.Origin.Currency : null,
            Resilience = solution.Resilience,
            Target = target.Name(),
            Units = UnitNames.Of(problem.Network.Units),
            Heads = state.Heads,
            Pressures = state.Pressures,
            Flows = state.Flows,
            Velocities = state.Velocities,
            Limits = LimitRow.Binding(solution),
            LoadStates = solution.Loads.Count > 1 ? solution.Loads.Skip(1).ToDictionary(load => load.Name, load => LoadState.Of(load) with { Times = TimeRow.Of(load) }) : null,
            Times = TimeRow.Of(solution.Base),
            Diameters = WorkRow.Diameters(solution.Problem, solution.Work),
            Work = WorkRow.ToBeDone(solution.Problem, solution.Work),
            Warnings = [.. problem.Warnings, .. Caveats.Of(solution, problem.Origin).Append(Caveats.Hint(solution)).OfType<string>()],
            Notes = problem.Origin.Notes,
        };
        record = WithScenarios(record, solution, unserved: []);
        return isPriced ? record : record with { CapitalCost = null };
    }

    public override string Verdict() =>
        !Converged ? "The hydraulics did not converge"
        : Feasible == false || (Feasible is null && Limits.Any(limit => limit.Margin < 0)) ? "The design is not feasible"
        : Feasible is null ? $"The hydraulics were solved. No limits were given to check{(Later?.Holds == false ? $", but {Later.Text}" : "")}"
        : IsRejected ? "The design meets its limits here, but EPANET does not confirm it"
        : Later?.Holds == false ? $"The design is feasible, but only for the times that were checked: {Later.Text}"
        : "The design is feasible: every limit is met";

    public override IEnumerable<TextTable> Tables()
    {
        string under = Period is not null ? ", at time zero" : Loads is null && !Families.Any() ? "" : ", under the base load";
        yield return new(
            $"Nodes{under}",
            ["<ID", $"Head ({Units.Length})", $"Pressure ({Units.Pressure})"],
            [.. Heads.Select(head => (string[])[head.Key, Show.Fixed(head.Value, 3), Show.Fixed(Pressures.GetValueOrDefault(head.Key), 3)])]);
        yield return new(
            $"Links{under}",
            ["<ID", $"Flow ({Units.Flow})", $"Velocity ({Units.Velocity})"],
            [.. Flows.Select(flow => (string[])[flow.Key, Show.Fixed(flow.Value, 3), Show.Fixed(Velocities.GetValueOrDefault(flow.Key), 3)])]);
        foreach (TextTable table in ScenarioTables(Units))
        {
            yield return table;
        }

        if (Limits.Count > 0)
        {
            yield return LimitRow.Table("Tightest limits", Limits);
        }
    }

    public override IEnumerable<string> Conclusion()
    {
        IEnumerable<string> work = Work is { Count: > 0 } ? [.. WorkRow.Lines(Work, Units), ""] : [];
        string? verdict = !Converged || Feasible is null ? null
            : !Feasible.Value ? "infeasible"
            : IsRejected ? "within its limits here, but not confirmed"
            : "feasible";
        string[] parts = [.. new[] { verdict, Cost is null ? null : $"at cost {Show.Money(Cost, Currency)}" }.OfType<string>()];
        string? summary = parts.Length > 0 ? $"{Problem}: {string.Join(", ", parts)}." : null;
        return work.Append(Resilience is null ? null : $"Network resilience: {Show.Fixed(Resilience, 6)}.").Append(summary).Append(EnergyRemark(Currency)).Append(Later?.Sentence()).Append(Confirmation(Units)).OfType<string>();
    }
}
