using Wdn.Fast.Results.Rows;

namespace Wdn.Fast.Interop;

internal sealed record OptionFacts(string Action, double Diameter, double Rate, double? Roughness, string Label, double? RatedPressure);

/// <summary>A decision. Its options are one of the problem's lists.</summary>
internal sealed record DecisionFacts(string Name, IEnumerable<string> Pipes, double Length, int List);

/// <summary>What a caller may know of a problem, in the network's units.</summary>
internal sealed record ProblemFacts(
    string Name, double? BestKnownCost, UnitNames Units, double MetresPerUnit, IEnumerable<string> Nodes, IEnumerable<string> Loads,
    IEnumerable<IEnumerable<OptionFacts>> Lists, IEnumerable<DecisionFacts> Decisions, IEnumerable<string> Warnings, IEnumerable<string> Notes)
{
    public static ProblemFacts Of(Problem problem)
    {
        Network network = problem.Network;
        Units units = network.Units;
        IReadOnlyList<PipeOption>[] lists = [.. problem.Decisions.Select(decision => decision.Options).Distinct()];
        Dictionary<IReadOnlyList<PipeOption>, int> numbers = lists.Index().ToDictionary(list => list.Item, list => list.Index);
        OptionFacts Option(PipeOption option) => new(
            WorkRow.NameOf(option.Action), units.Diameter.FromSi(option.Diameter), option.CostPerMetre * units.Length.Size,
            option.Roughness is double roughness ? network.RoughnessUnit.FromSi(roughness) : null, option.Label,
            option.RatedPressure / units.Pressure.Size);
        DecisionFacts Decision(Decision decision) =>
            new(decision.Name, decision.Pipes.Select(pipe => network.Links[pipe].Id), units.Length.FromSi(decision.Quantity), numbers[decision.Options]);

        return new(
            problem.Name, problem.BestKnownCost, UnitNames.Of(units), units.Length.Size, network.Nodes.Select(node => node.Id), problem.Loads,
            lists.Select(list => list.Select(Option)), problem.Decisions.Select(Decision), problem.Warnings, problem.Origin.Notes);
    }
}
