using System.Text.RegularExpressions;
using Wdn.Fast.Cli.Reports;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Cli.Output;

/// <summary>The files that <c>--out</c> writes for a design: five, a model for each load case, a table each for a period, fires and bursts, two GIS layers, and a bound's certificate.</summary>
internal sealed partial class DesignFolder
{
    private const string Result = "result.json";
    private const string Pipes = "pipes.csv", Nodes = "nodes.csv", Model = "design.inp", Report = "report.html";

    private readonly OutputFolder folder;
    private readonly Problem problem;
    private readonly string[] models, certificates;
    private readonly Dictionary<string, Func<Outcome, byte[]>> tables = [];

    /// <param name="path">The folder.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="designFile">The design that was read, if any.</param>
    /// <param name="hasCertificate">Whether the last outcome will have one.</param>
    public DesignFolder(string path, Problem problem, string? designFile, bool hasCertificate = false)
    {
        this.problem = problem;
        models = [.. problem.Loads.Select((load, index) => index == 0 ? Model : $"design.{index}-{Show.Slug(load)}.inp")];
        var units = UnitNames.Of(problem.Network.Units);
        foreach (Scenario scenario in problem.Sizing.Scenarios)
        {
            switch (scenario)
            {
                case Period { Load: int load }:
                    tables[load == 0 ? ScenarioTables.PeriodFile : $"period.{load}-{Show.Slug(problem.Loads[load])}.csv"] = outcome => ScenarioTables.Steps(outcome.Solution.Loads[load].Period!);
                    break;
                case IncidentFamily { Kind: IncidentKind.Fire }:
                    tables[ScenarioTables.HydrantsFile] = outcome => ScenarioTables.Hydrants(HydrantRow.Of(outcome.Solution), units);
                    break;
                case IncidentFamily:
                    tables[ScenarioTables.BurstsFile] = outcome => ScenarioTables.Bursts(BurstsRow.Of(outcome.Solution, unserved: [])!, units);
                    break;
            }
        }

        tables[Pipes] = outcome => PipeTable(outcome).ToCsv();
        tables[Nodes] = outcome => DesignTables.Nodes(outcome.Solution).ToCsv();
        if (GisLayers.CanBeDrawn(problem.Network))
        {
            tables[GisLayers.PipesFile] = outcome => GisLayers.Pipes(PipeTable(outcome), outcome.Solution.Problem.Network);
            tables[GisLayers.NodesFile] = outcome => GisLayers.Nodes(DesignTables.Nodes(outcome.Solution), problem.Network);
        }

        certificates = hasCertificate ? [CertificateRecord.FileName] : [];
        folder = OutputFolder.Resuming(path, [Result, Report, .. models, .. tables.Keys, .. certificates], problem.Origin.InputFiles, designFile);
    }

    public static bool HoldsDesign(string path) => File.Exists(Path.Combine(path, Model)) && File.Exists(Path.Combine(path, Report));

    /// <summary>A warning for each model of a load case, and each table, that an earlier run left, and that this one will not replace.</summary>
    public IEnumerable<string> Leftovers() => Directory.EnumerateFiles(folder.PathOf(""))
        .Where(path => Path.GetFileName(path) is var name && OptionalName().IsMatch(name) && !models.Concat(certificates).Contains(name) && !tables.ContainsKey(name))
        .Order(StringComparer.Ordinal)
        .Select(path => $"{path}: this is left from an earlier run, and will not hold the new design");

    /// <param name="outcome">The design, whether it was searched for or only checked.</param>
    /// <param name="isFinal">Whether no later save would make up for this one's failing.</param>
    public void Write(Outcome outcome, bool isFinal)
    {
        string report = DesignReport.Render(outcome, isFinal ? Performance.Compare(problem, outcome.Solution) : null);
        OutputFile[] files = [new(Result, outcome.Record.ToJson()), .. Files(outcome, report)];
        files = outcome.Certificate is { } certificate ? [.. files, new(CertificateRecord.FileName, certificate.ToUtf8Json)] : files;
        folder.Save(files, (outcome.Record as SolveRecord)?.Shard, isFinal);
    }

    [GeneratedRegex(@"^(design\.[0-9]+-.*\.inp|period(\.[0-9]+-.*)?\.csv|hydrants\.csv|bursts\.csv|certificate\.json|(pipes|nodes)\.geojson)$")]
    private static partial Regex OptionalName();

    private static DesignTable PipeTable(Outcome outcome) => DesignTables.Pipes(outcome.Solution, isPriced: outcome.Record is not EvaluationRecord { Cost: null });

    private OutputFile[] Files(Outcome outcome, string report)
    {
        Solution solution = outcome.Solution;
        SizingProblem sizing = solution.Problem;
        TextFile model = InpWriter.Write(sizing, problem.Origin.Model, solution.Work);
        byte[] Under(int load) => InpLoadWriter.Lasting(InpLoadWriter.Write(model, sizing.Loads[load]), sizing, load).ToBytes();
        return
        [
            .. models.Select((name, load) => new OutputFile(name, () => Under(load))),
            new(Report, report),
            .. tables.Select(table => new OutputFile(table.Key, () => table.Value(outcome))),
        ];
    }
}
