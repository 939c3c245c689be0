namespace Wdn.Fast.Suite.Results;

/// <summary>How a design does under one load.</summary>
/// <param name="Name">The load's.</param>
/// <param name="Converged">Whether the hydraulics did.</param>
/// <param name="Feasible">Whether all of its limits are met.</param>
/// <param name="Tightest">Its tightest limit; null if it has none.</param>
internal sealed record LoadRow(string Name, bool Converged, bool Feasible, LimitRow? Tightest)
{
    /// <summary>Null if the problem has only one load.</summary>
    public static LoadRow[]? Of(Solution solution)
    {
        LoadRow Row(LoadSolution load) =>
            new(load.Name, load.Converged, load.Feasible, load.Checks is [var first, ..] ? LimitRow.Of(first, solution.Problem.Network.Units) : null);

        return solution.Loads.Count > 1 ? [.. solution.Loads.Select(Row)] : null;
    }

    public static TextTable Table(IReadOnlyList<LoadRow> loads) => new(
        "Loads",
        ["<Load", "<Verdict", "<Tightest limit", "<At", "Needed", "Design", "Margin", "<Unit"],
        [.. loads.Select(load => (string[])[load.Name, load.Verdict(), .. load.Tightest?.Cells() ?? ["", "", "", "", "", ""]])]);

    private string Verdict() => !Converged ? "did not converge" : Feasible ? "holds" : "fails";
}
