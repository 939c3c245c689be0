using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Cli.Commands;

/// <summary>A command whose result is printed as tables or JSON, and with --out saved as both.</summary>
internal abstract class ResultCommand : Command
{
    private readonly Option<bool> json = Opt.Json();
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Also save the result in this folder");
    private readonly Option<string?> stem = Opt.Text("--name", "NAME", "The name of the saved files, without an extension");

    protected ResultCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        this.AddOptions(json, folder, stem);
        SetAction(Execute);
    }

    protected Terminal Terminal { get; }

    protected bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    /// <summary>Reads the inputs, so that faults in them and in the output folder show before the work starts.</summary>
    protected abstract Job Prepare(ParseResult parsed);

    private int Execute(ParseResult parsed)
    {
        Job job = Prepare(parsed);
        string name = parsed.GetValue(stem) ?? job.Name ?? Name;
        if (name != Path.GetFileName(name) || name.Length == 0)
        {
            throw new InputException($"--name takes a file name without a folder, not {InputLog.Quote(name)}");
        }

        OutputFolder? output = parsed.GetValue(folder) is { } path ? new(path, [$"{name}.json", $"{name}.md", $"{name}.csv"], job.Inputs) : null;
        (SavedResult result, bool passed) = Terminal.WithProgress(job.Work, job.Progress);
        result = result with { Command = Terminal.CommandLine };
        Terminal.Print(result, WantsJson(parsed));
        string conclusion = result.Conclusion().Any() ? $"\n{string.Concat(result.Conclusion().Select(line => $"    {Show.Printable(line)}\n"))}" : "";
        string tables = string.Join('\n', result.Tables().Select(table => table.ToMarkdown()));
        List<OutputFile> files =
        [
            new($"{name}.json", result.ToJson()),
            new($"{name}.md", $"# wdn {result.Kind}\n\n`{result.Command}`\n\n{result.Machine.Summary()}\n\n{tables}{conclusion}"),
        ];
        if (result is SearchRecord searches)
        {
            files.Add(new($"{name}.csv", searches.ToCsv));
            files.AddRange(searches.Designs().Select(design => new OutputFile($"{name}.{Show.Slug(design.Problem)}.design.json", design.ToJson())));
        }

        if (result is FrontRecord front)
        {
            files.Add(new($"{name}.csv", front.ToCsv));
        }

        output?.WriteOrDivert(files);
        return Terminal.Cancellation.IsCancellationRequested ? ExitCode.Interrupted : passed ? ExitCode.Done : ExitCode.Failed;
    }

    protected sealed record Job(Func<(SavedResult Result, bool Passed)> Work, IEnumerable<string> Inputs)
    {
        public Func<(double Fraction, string Text)> Progress { get; init; } = () => (0, "working");

        /// <summary>The default name of the saved files, if not the command's.</summary>
        public string? Name { get; init; }
    }
}
