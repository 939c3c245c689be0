using Wdn.Fast.Cli.Reports;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Output;

/// <summary>The five files of <c>wdn solve --out</c>.</summary>
internal sealed class DesignFolder
{
    private const string Result = "result.json", PreviousResult = "result.previous.json", Pipes = "pipes.csv", Nodes = "nodes.csv", Model = "design.inp", Report = "report.html";

    private readonly OutputFolder folder;
    private readonly TextFile? model;

    public DesignFolder(string path, Problem problem, string? startDesign)
    {
        model = problem.Origin.Model;

        // Carrying on in the same folder is the usual way, so the result that is carried on from is kept under another name.
        bool resumes = startDesign is not null && OutputFolder.IsSameFile(startDesign, Path.Combine(path, Result));
        folder = new(path, [Result, Pipes, Nodes, Model, Report, .. resumes ? [PreviousResult] : Array.Empty<string>()], problem.Origin.InputFiles.Append(resumes ? null : startDesign).OfType<string>());
        if (resumes)
        {
            folder.Write(PreviousResult, File.ReadAllBytes(startDesign!));
        }
    }

    public static bool HoldsDesign(string path) => File.Exists(Path.Combine(path, Model)) && File.Exists(Path.Combine(path, Report));

    public void Write(SolveRecord record, Solution solution)
    {
        folder.Write(Result, record.ToJson());
        if (record.Shard is { } shard)
        {
            // Shards may share a folder.
            folder.Write($"result-{shard.Index}-of-{shard.Count}.json", record.ToJson());
        }

        folder.Write(Model, InpWriter.Write(solution.Problem, model, solution.Work).ToBytes());
        folder.Write(Pipes, PipeTable(solution));
        folder.Write(Nodes, NodeTable(solution));
        folder.Write(Report, DesignReport.Render(record, solution));
    }

    private static double? In(Unit unit, double? value) => value is double known && double.IsFinite(known) ? Math.Round(unit.FromSi(known), 6) : null;

    private static byte[] PipeTable(Solution solution)
    {
        SizingProblem problem = solution.Problem;
        Network network = solution.Problem.Network;
        Units units = solution.Problem.Network.Units;
        Dictionary<int, double> costs = problem.Decisions.SelectMany(decision => decision.Pipes).ToDictionary(pipe => pipe, pipe => Math.Round(solution.Work[pipe].Cost, 5));
        return CsvText.Write(
            [
                "pipe", "from", "to", "sized", $"diameter ({units.Diameter.Name})", $"length ({units.Length.Name})", "cost", $"flow ({units.Flow.Name})",
                $"velocity ({units.Velocity.Name})", $"headLoss ({units.Length.Name})",
            ],
            network.Links.Index().Where(link => link.Item.Kind == LinkKind.Pipe).Select(link => (object?[])
            [
                link.Item.Id, network.Nodes[link.Item.From].Id, network.Nodes[link.Item.To].Id, costs.ContainsKey(link.Index) ? "yes" : "no",
                In(units.Diameter, solution.Work[link.Index].Bore.Diameter), In(units.Length, link.Item.Length), costs.TryGetValue(link.Index, out double cost) ? cost : null,
                In(units.Flow, solution.Flows[link.Index]), In(units.Velocity, solution.Base.Velocity(link.Index)), In(units.Length, solution.Heads[link.Item.From] - solution.Heads[link.Item.To]),
            ]));
    }

    private static byte[] NodeTable(Solution solution)
    {
        Units units = solution.Problem.Network.Units;
        string length = units.Length.Name;
        string pressure = units.Pressure.Name;
        return CsvText.Write(
            ["node", "kind", $"elevation ({length})", $"demand ({units.Flow.Name})", $"head ({length})", $"pressure ({pressure})", $"minPressure ({pressure})", $"maxPressure ({pressure})", $"margin ({pressure})"],
            solution.Problem.Network.Nodes.Select((node, index) => (object?[])
            [
                node.Id, $"{node.Kind}".ToLowerInvariant(), In(units.Length, node.Elevation), In(units.Flow, node.Demand), In(units.Length, solution.Heads[index]),
                In(units.Pressure, solution.Base.Pressure(index)), In(units.Pressure, solution.Base.Load.Pressures[index].Minimum), In(units.Pressure, solution.Base.Load.Pressures[index].Maximum),
                In(units.Pressure, solution.Base.PressureMargin(index)),
            ]));
    }
}
