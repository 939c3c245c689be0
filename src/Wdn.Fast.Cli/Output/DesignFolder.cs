using System.Text.RegularExpressions;
using Wdn.Fast.Cli.Reports;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Cli.Output;

/// <summary>The files that <c>--out</c> writes for a design: five, a model for each load case, and a table each for a period, fires and bursts.</summary>
internal sealed partial class DesignFolder
{
    private const string Result = "result.json";
    private const string Pipes = "pipes.csv", Nodes = "nodes.csv", Model = "design.inp", Report = "report.html";

    private readonly OutputFolder folder;
    private readonly Problem problem;
    private readonly string[] models;
    private readonly Dictionary<string, Func<Solution, byte[]>> tables = [];

    /// <param name="path">The folder.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="designFile">The design that was read, if any.</param>
    public DesignFolder(string path, Problem problem, string? designFile)
    {
        this.problem = problem;
        models = [.. problem.Loads.Select((load, index) => index == 0 ? Model : $"design.{index}-{Show.Slug(load)}.inp")];
        var units = UnitNames.Of(problem.Network.Units);
        foreach (Scenario scenario in problem.Sizing.Scenarios)
        {
            switch (scenario)
            {
                case Period { Load: int load }:
                    tables[load == 0 ? ScenarioTables.PeriodFile : $"period.{load}-{Show.Slug(problem.Loads[load])}.csv"] = solution => ScenarioTables.Steps(solution.Loads[load].Period!);
                    break;
                case IncidentFamily { Kind: IncidentKind.Fire }:
                    tables[ScenarioTables.HydrantsFile] = solution => ScenarioTables.Hydrants(HydrantRow.Of(solution), units);
                    break;
                case IncidentFamily:
                    tables[ScenarioTables.BurstsFile] = solution => ScenarioTables.Bursts(BurstsRow.Of(solution, unserved: [])!, units);
                    break;
            }
        }

        folder = OutputFolder.Resuming(path, [Result, Pipes, Nodes, Report, .. models, .. tables.Keys], problem.Origin.InputFiles, designFile);
    }

    public static bool HoldsDesign(string path) => File.Exists(Path.Combine(path, Model)) && File.Exists(Path.Combine(path, Report));

    /// <summary>A warning for each model of a load case, and each table, that an earlier run left, and that this one will not replace.</summary>
    public IEnumerable<string> Leftovers() => Directory.EnumerateFiles(folder.PathOf(""))
        .Where(path => Path.GetFileName(path) is var name && OptionalName().IsMatch(name) && !models.Contains(name) && !tables.ContainsKey(name))
        .Order(StringComparer.Ordinal)
        .Select(path => $"{path}: this is left from an earlier run, and will not hold the new design");

    /// <param name="outcome">The design, whether it was searched for or only checked.</param>
    /// <param name="isFinal">Whether no later save would make up for this one's failing.</param>
    public void Write(Outcome outcome, bool isFinal)
    {
        bool isPriced = outcome.Record is not EvaluationRecord { Cost: null };
        string report = DesignReport.Render(outcome, isFinal ? Performance.Compare(problem, outcome.Solution) : null);
        OutputFile[] files = [new(Result, outcome.Record.ToJson()), .. Files(outcome.Solution, isPriced, report)];
        folder.Save(files, (outcome.Record as SolveRecord)?.Shard, isFinal);
    }

    [GeneratedRegex(@"^(design\.[0-9]+-.*\.inp|period(\.[0-9]+-.*)?\.csv|hydrants\.csv|bursts\.csv)$")]
    private static partial Regex OptionalName();

    private OutputFile[] Files(Solution solution, bool isPriced, string report)
    {
        SizingProblem sizing = solution.Problem;
        TextFile model = InpWriter.Write(sizing, problem.Origin.Model, solution.Work);
        byte[] Under(int load) => InpLoadWriter.Lasting(InpLoadWriter.Write(model, sizing.Loads[load]), sizing, load).ToBytes();
        return
        [
            .. models.Select((name, load) => new OutputFile(name, () => Under(load))),
            new(Pipes, () => DesignTables.Pipes(solution, isPriced)),
            new(Nodes, () => DesignTables.Nodes(solution)),
            new(Report, report),
            .. tables.Select(table => new OutputFile(table.Key, () => table.Value(solution))),
        ];
    }
}
