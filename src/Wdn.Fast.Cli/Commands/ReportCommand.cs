using System.Text.Json.Nodes;

namespace Wdn.Fast.Cli;

internal sealed class ReportCommand : Command
{
    private const string FileName = "report.html";

    public ReportCommand(Terminal terminal)
        : base("report", "Draw saved results as one HTML page")
    {
        var files = new Argument<string[]>("FILES") { Description = "Saved results, from one CPU or several", Arity = ArgumentArity.OneOrMore };
        (Option<string?> folder, Option<bool> json) = (Opt.Text("--out", "DIR", $"The folder for {FileName} (default: the current one)"), Opt.Json());
        Arguments.Add(files);
        this.AddOptions(folder, json);
        SetAction(parsed =>
        {
            string[] paths = parsed.GetRequiredValue(files);
            (string, SavedResult)[] results = [.. paths.Select(path => (Path.GetFileName(path), ResultFile.Read(path)))];
            var output = new OutputFolder(parsed.GetValue(folder) ?? ".", [FileName], paths);
            output.Write(FileName, BenchmarkReport.Render(results));
            terminal.Line(parsed.GetValue(json) ? new JsonObject { ["format"] = SavedResult.CurrentFormat, ["report"] = output.PathOf(FileName) }.ToJsonString() : output.PathOf(FileName));
        });
    }
}
