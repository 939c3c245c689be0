using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Suite.Getting;

namespace Wdn.Fast.Cli.Commands;

internal sealed class InfoCommand : Command
{
    public InfoCommand(Terminal terminal)
        : base("info", "Show this CPU's targets, the built-in problems and the public networks")
    {
        Option<bool> json = Opt.Json();
        Options.Add(json);
        SetAction(parsed =>
        {
            BuiltIn[] problems = [.. PaperProblems.Names.Append("grid-1000").Select(Describe)];
            NetworkRow[] networks = [.. PublicNetwork.All.Select(network => NetworkRow.Of(network, terminal.Data))];
            var info = new Info(SimdTarget.Auto.Resolve().Name(), Machine.Current.Targets, problems, terminal.Data.Root, networks);
            terminal.Print(info with { Command = terminal.CommandLine }, parsed.GetValue(json));
        });
    }

    private static BuiltIn Describe(string name)
    {
        Problem problem = Problem.Load(name);
        return new(name, problem.Network.Nodes.Count, problem.SizedPipes.Count, problem.Compiled.Plan.Factor.Size, problem.Sizes.Count, problem.BestKnownCost);
    }

    private sealed record BuiltIn(string Name, int Nodes, int Pipes, int Loops, int Sizes, double? BestKnown);

    private sealed record Info(string Target, string[] Targets, BuiltIn[] Problems, string DataFolder, NetworkRow[] Networks) : SavedResult
    {
        protected override string KindName => "info";

        public override IEnumerable<TextTable> Tables() =>
        [
            new(
                Machine.Summary(),
                ["<Target", "<Instructions", "<On this CPU"],
                [
                    .. Enum.GetValues<SimdTarget>().Skip(1).Select(target =>
                        (string[])[target.Name(), target.InstructionSet(), target.Name() == Target ? "yes (auto)" : Targets.Contains(target.Name()) ? "yes" : "no"]),
                ]),
            new(
                "Built-in problems",
                ["<Name", "Nodes", "Pipes to size", "Loops", "Sizes", "Best known cost"],
                [.. Problems.Select(row => (string[])[row.Name, $"{row.Nodes}", $"{row.Pipes}", $"{row.Loops}", $"{row.Sizes}", Show.Cost(row.BestKnown)])],
                "grid-N is a seeded town of about N pipes. Costs are under --omega epanet."),
            NetworkRow.Table(DataFolder, Networks, "'wdn get' fetches them."),
        ];
    }
}
