using System.Text.Json.Nodes;
using Wdn.Fast.Cli.Reports;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ReportCommand : Command
{
    public ReportCommand(Terminal terminal)
        : base("report", "Draw saved results as one HTML page")
    {
        var files = new Argument<string[]>("FILES") { Description = "Saved results, from one CPU or several", Arity = ArgumentArity.OneOrMore };
        Option<string?> folder = Opt.Text("--out", "DIR", "The folder for report.html (default: the current one)");
        Option<bool> json = Opt.Json();
        Arguments.Add(files);
        this.AddOptions(folder, json);
        SetAction(parsed =>
        {
            string[] paths = parsed.GetRequiredValue(files);
            (string, SavedResult)[] results = [.. paths.Select(path => (Path.GetFileName(path), ResultFile.Read(path)))];

            // A design's own report has a map that saved results cannot give back.
            string directory = parsed.GetValue(folder) ?? ".", name = DesignFolder.HoldsDesign(directory) ? "benchmarks.html" : "report.html";
            var output = new OutputFolder(directory, [name], paths);
            output.Write([new(name, BenchmarkReport.Render(results))]);
            terminal.Line(parsed.GetValue(json) ? new JsonObject { ["format"] = SavedResult.CurrentFormat, ["report"] = output.PathOf(name) }.ToJsonString() : output.PathOf(name));
        });
    }
}
