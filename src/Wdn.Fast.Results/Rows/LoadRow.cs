using System.Text.Json.Serialization;
using Wdn.Fast.Results.Text;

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

    /// <summary>Null if the problem has only one load.</summary>
    public static LoadRow[]? Of(Solution solution) => solution.Loads.Count > 1 ? Each(solution) : null;

    public static LoadRow[] Each(Solution solution) =>
        [.. solution.Loads.Select(load => new LoadRow(load.Name, load.Converged, load.Feasible, First(load.Checks, solution)) { Resilience = load.Resilience })];

    public static LimitRow? First(IReadOnlyList<LimitCheck> ranked, Solution solution) => ranked is [var first, ..] ? LimitRow.Of(first, solution.Problem.Network.Units) : null;

    /// <summary>A line for each load, the period and the fires; no table if there are none of them.</summary>
    public static IEnumerable<TextTable> Tables(IReadOnlyList<LoadRow>? loads, PeriodRow? period, FiresRow? fires)
    {
        LoadRow[] rows = [.. (loads ?? []).Append(period?.AsLoad()).Append(fires?.AsLoad()).OfType<LoadRow>()];
        return rows.Length == 0 ? [] :
        [
            new(
                "Loads",
                ["<Load", "<Verdict", "<Tightest limit", "<At", "Needed", "Design", "Margin", "<Unit"],
                [.. rows.Select(load => (string[])[load.Name, load.Verdict(), .. load.Tightest?.Cells() ?? ["", "", "", "", "", ""]])]),
        ];
    }

    private string Verdict() => !Converged ? "did not converge" : Feasible ? "holds" : "fails";
}
