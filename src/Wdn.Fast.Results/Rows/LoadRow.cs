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

    public static LoadRow[] Each(Solution solution) =>
        [.. solution.Loads.Select(load => new LoadRow(load.Name, load.Converged, load.Feasible, LimitRow.First(load.Checks, solution.Problem.Network.Units)) { Resilience = load.Resilience })];

    /// <summary>Null without rows.</summary>
    public static TextTable? Table(IReadOnlyList<LoadRow> rows) => rows.Count == 0 ? null : new(
        "Loads",
        ["<Load", "<Verdict", "<Tightest limit", "<At", "Needed", "Design", "Margin", "<Unit"],
        [.. rows.Select(load => (string[])[load.Name, load.Verdict(), .. load.Tightest?.Cells() ?? ["", "", "", "", "", ""]])]);

    private string Verdict() => !Converged ? "did not converge" : Feasible ? "holds" : "fails";
}
