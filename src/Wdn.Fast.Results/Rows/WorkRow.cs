namespace Wdn.Fast.Results.Rows;

/// <summary>What a design does to one pipe, in the network's units.</summary>
/// <param name="Pipe">Its ID in design.inp.</param>
/// <param name="Action">lay, keep, clean, replace or parallel.</param>
/// <param name="Size">What to order; empty if the diameter says all.</param>
/// <param name="Diameter">Its bore afterwards.</param>
/// <param name="Roughness">Its roughness afterwards.</param>
/// <param name="Length">Its length.</param>
/// <param name="Cost">The price of the work.</param>
internal sealed record WorkRow(string Pipe, string Action, string Size, double Diameter, double Roughness, double Length, double Cost)
{
    /// <summary>For a parallel pipe, the model's pipe that it lies beside.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Beside { get; init; }

    public static string NameOf(PipeAction action) => action.ToString().ToLowerInvariant();

    public static WorkRow Of(Solution solution, int link) => Of(solution.Problem, link, solution.Work[link]);

    public static WorkRow Of(SizingProblem problem, int link, PipeWork work)
    {
        Network network = problem.Network;
        return new(
            network.Links[link].Id,
            NameOf(work.Option.Action),
            work.Option.Label,
            network.Units.Diameter.FromSi(work.Bore.Diameter),
            network.RoughnessUnit.FromSi(work.Bore.Roughness),
            network.Units.Length.FromSi(network.Links[link].Length),
            Math.Round(work.Cost, 5))
        { Beside = problem.BesideOf(link) is int old ? network.Links[old].Id : null };
    }

    /// <summary>The pipes that are laid or worked on. Null where each option is a bare diameter, so that the diameters say all.</summary>
    public static WorkRow[]? ToBeDone(SizingProblem problem, IReadOnlyList<PipeWork> work) =>
        problem.HasOnlyBareSizes ? null : [.. problem.DecidedLinks.Where(link => work[link].IsWork).Select(link => Of(problem, link, work[link]))];

    /// <summary>The diameters of the model's own pipes that a design decides.</summary>
    public static Dictionary<string, double> Diameters(SizingProblem problem, IReadOnlyList<PipeWork> work) =>
        problem.DecidedLinks.Where(link => link < problem.ModelLinks)
            .ToDictionary(link => problem.Network.Links[link].Id, link => problem.Network.Units.Diameter.FromSi(work[link].Bore.Diameter));

    /// <summary>A line for each kind of work, with its pipes.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<WorkRow> work, UnitNames units)
    {
        string Heading(WorkRow row)
        {
            string size = row.Size.Length > 0 ? row.Size : $"{SizeRow.Name(row.Diameter)} {units.Diameter}";
            return row.Action switch
            {
                "clean" => $"clean {row.Size}".Trim(),
                "replace" => $"replace with {size}",
                "parallel" => $"lay {size} beside",
                _ => $"lay {size}",
            };
        }

        IEnumerable<IGrouping<string, WorkRow>> kinds = work.OrderBy(row => row.Action, StringComparer.Ordinal).ThenBy(row => row.Diameter).GroupBy(Heading);
        return work.Count == 0 ? ["No work is needed."]
            : ["Work to be done", .. kinds.Select(kind => $"  {kind.Key}: {string.Join(' ', kind.Select(row => row.Beside ?? row.Pipe))}")];
    }
}
