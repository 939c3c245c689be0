using Wdn.Fast.Cli.Reports;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Output;

/// <summary>The files that <c>--out</c> writes for a design: five, and a model for each load case.</summary>
internal sealed class DesignFolder
{
    private const string Result = "result.json", PreviousResult = "result.previous.json";
    private const string Pipes = "pipes.csv", Nodes = "nodes.csv", Model = "design.inp", Report = "report.html";

    private readonly OutputFolder folder;
    private readonly ProblemOrigin origin;
    private readonly string[] models;

    /// <param name="path">The folder.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="designFile">The design that was read, if any.</param>
    public DesignFolder(string path, Problem problem, string? designFile)
    {
        origin = problem.Origin;
        models = [.. problem.Loads.Select((load, index) => index == 0 ? Model : $"design.{index}-{Show.Slug(load)}.inp")];

        // Carrying on in the same folder is the usual way, so the result that is carried on from is kept under another name.
        bool resumes = designFile is not null && OutputFolder.IsSameFile(designFile, Path.Combine(path, Result));
        string[] names = [Result, Pipes, Nodes, Report, .. models];
        folder = resumes
            ? new(path, [.. names, PreviousResult], origin.InputFiles)
            : new(path, names, origin.InputFiles.Append(designFile).OfType<string>());
        if (resumes)
        {
            folder.Write(PreviousResult, File.ReadAllBytes(designFile!));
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

        WriteDesign(solution, isPriced: true, DesignReport.Render(record, solution));
    }

    public void Write(EvaluationRecord record, Solution solution)
    {
        folder.Write(Result, record.ToJson());
        WriteDesign(solution, isPriced: record.Cost is not null, DesignReport.Render(record, solution));
    }

    private void WriteDesign(Solution solution, bool isPriced, string report)
    {
        TextFile model = InpWriter.Write(solution.Problem, origin.Model, solution.Work);
        foreach ((string name, Load load) in models.Zip(solution.Problem.Loads))
        {
            folder.Write(name, InpLoadWriter.Write(model, load).ToBytes());
        }

        folder.Write(Pipes, DesignTables.Pipes(solution, isPriced));
        folder.Write(Nodes, DesignTables.Nodes(solution));
        folder.Write(Report, report);
    }
}
