namespace Wdn.Fast.Results.Rows;

/// <summary>How a design does under one load.</summary>
/// <param name="Name">The load's.</param>
/// <param name="Converged">Whether the hydraulics did.</param>
/// <param name="Feasible">Whether all of its limits are met.</param>
/// <param name="Tightest">Its tightest limit; null if it has none.</param>
internal sealed record LoadRow(string Name, bool Converged, bool Feasible, LimitRow? Tightest)
{
    /// <summary>Null unless it is a steady load that has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Resilience { get; init; }

    /// <summary>Null unless it is a load case with a period of its own. The row is then for the whole of that period.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PeriodRow? Period { get; init; }

    /// <summary>Null unless it is a load of a model with pressure-driven demand or leakage.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DeliveryRow? Delivery { get; init; }

    public static LoadRow[] Each(Solution solution)
    {
        LoadRow Row(LoadSolution load, int index)
        {
            PeriodSolution? period = index == 0 ? null : load.Period;
            IReadOnlyList<LimitCheck> checks = period is null ? load.Checks : LimitChecks.Ranked(period.Checks.Concat(load.ResilienceChecks));
            return new(load.Name, load.Converged && period?.Converged != false, load.Feasible && period?.Feasible != false, LimitRow.First(checks, solution.Problem.Network.Units))
            {
                Resilience = load.Resilience,
                Delivery = DeliveryRow.Of(load.Delivery, load.Load.Network),
                Period = PeriodRow.Of(period),
            };
        }

        return [.. solution.Loads.Select(Row)];
    }

    /// <summary>Null without rows.</summary>
    public static TextTable? Table(IReadOnlyList<LoadRow> rows) => rows.Count == 0 ? null : new(
        "Loads",
        ["<Load", "<Verdict", "<Tightest limit", "<At", "Needed", "Design", "Margin", "<Unit"],
        [.. rows.Select(load => (string[])[load.Period is null ? load.Name : $"{load.Name}, {load.Period.AsLoad().Name}", load.Verdict(), .. load.Tightest?.Cells() ?? ["", "", "", "", "", ""]])]);

    private string Verdict() => !Converged ? "did not converge" : Feasible ? "holds" : "fails";
}
