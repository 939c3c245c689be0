using System.Text.Json.Serialization;

namespace Wdn.Fast.Suite.Results;

/// <summary>The result of <c>wdn evaluate</c>, in the network's units. Values are null where a node is cut off.</summary>
internal sealed record EvaluationRecord(
    string Problem,
    bool Converged,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] bool? Feasible,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Cost,
    string Target,
    UnitNames Units,
    IReadOnlyDictionary<string, double?> Heads,
    IReadOnlyDictionary<string, double?> Pressures,
    IReadOnlyDictionary<string, double?> Flows,
    IReadOnlyDictionary<string, double?> Velocities,
    IReadOnlyList<LimitRow> Limits,
    IReadOnlyList<string> Warnings) : SavedResult
{
    protected override string KindName => "evaluate";

    /// <param name="problem">The problem.</param>
    /// <param name="solution">The hydraulics.</param>
    /// <param name="target">The target that ran.</param>
    /// <param name="cost">Null where the diameters have no price.</param>
    public static EvaluationRecord Of(Problem problem, Solution solution, SimdTarget target, double? cost)
    {
        Network network = problem.Network;
        Units units = problem.Network.Units;
        Dictionary<string, double?> ById(IEnumerable<string> ids, Unit unit, Func<int, double?> value) =>
            ids.Index().ToDictionary(id => id.Item, id => solution.Converged && value(id.Index) is double known ? unit.FromSi(known) : (double?)null);

        IEnumerable<string> nodes = network.Nodes.Select(node => node.Id);
        IEnumerable<string> links = network.Links.Select(link => link.Id);
        return new(
            problem.Name, solution.Converged, problem.Sizing.Loads.Any(load => load.HasLimits) ? solution.Feasible : null, cost, target.Name(), UnitNames.Of(units),
            ById(nodes, units.Length, node => solution.Heads[node]), ById(nodes, units.Pressure, solution.Base.Pressure),
            ById(links, units.Flow, link => solution.Flows[link]), ById(links, units.Velocity, link => solution.Base.Velocity(link)),
            LimitRow.Binding(solution), problem.Warnings);
    }

    public override IEnumerable<TextTable> Tables()
    {
        yield return new(
            "Nodes",
            ["<ID", $"Head ({Units.Length})", $"Pressure ({Units.Pressure})"],
            [.. Heads.Select(head => (string[])[head.Key, Show.Fixed(head.Value, 3), Show.Fixed(Pressures[head.Key], 3)])]);
        yield return new(
            "Links",
            ["<ID", $"Flow ({Units.Flow})", $"Velocity ({Units.Velocity})"],
            [.. Flows.Select(flow => (string[])[flow.Key, Show.Fixed(flow.Value, 3), Show.Fixed(Velocities[flow.Key], 3)])]);
        if (Limits.Count > 0)
        {
            yield return LimitRow.Table("Tightest limits", Limits);
        }
    }
}
