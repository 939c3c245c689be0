using Wdn.Fast.Cli.Reports;

namespace Wdn.Fast.Cli.Output;

/// <summary>The files that <c>--out</c> writes for a front.</summary>
internal sealed class FrontFolder
{
    private const string Result = "front.json", Table = "front.csv", Page = "front.html";

    private readonly OutputFolder folder;
    private readonly Problem problem;

    /// <param name="path">The folder.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="startFile">The front or design that was read, if any.</param>
    /// <param name="otherFront">The table that was read, if any.</param>
    public FrontFolder(string path, Problem problem, string? startFile, string? otherFront)
    {
        this.problem = problem;
        folder = OutputFolder.Resuming(path, [Result, Table, Page], problem.Origin.InputFiles.Append(otherFront).OfType<string>(), startFile);
    }

    /// <param name="outcome">The front.</param>
    /// <param name="isFinal">Whether no later save would make up for this one's failing.</param>
    public void Write(Outcome outcome, bool isFinal)
    {
        var record = (FrontRecord)outcome.Record;
        folder.Save([new(Result, record.ToJson()), new(Table, record.ToCsv), new(Page, FrontPage.Render(record, problem.Sizing, outcome.Points))], record.Shard, isFinal);
    }
}
