using System.Text.Json.Nodes;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite.Recording;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Cli.Commands;

/// <summary>Runs the steps of the <see cref="RecordPlan"/>. Each is saved as it ends, so an interruption loses only one.</summary>
internal sealed class RecordCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string[]> own = new("PROBLEM") { Description = "Problem files of your own, whose throughput is recorded too", Arity = ArgumentArity.ZeroOrMore };
    private readonly EpanetOption epanet = new();
    private readonly Option<string?> parent = Opt.Text("--out", "DIR", "The folder in which this CPU's folder is made (default: results)");
    private readonly Option<string?> only = Opt.Text("--only", "LIST", $"Renew only these parts, or files by their names, with commas: {string.Join(", ", RecordPlan.Parts)}");
    private readonly Option<string?> fronts = Opt.Text("--fronts", "DIR", "Also score fronts against Wang's twelve, which are here as TRN.csv, TLN.csv and so on");
    private readonly Option<bool> json = Opt.Json();

    public RecordCommand(Terminal terminal)
        : base("record", "Measure everything, and write this CPU's folder of results, in about 50 minutes")
    {
        this.terminal = terminal;
        Arguments.Add(own);
        this.AddOptions(epanet, parent, only, fronts, json);
        SetAction(Run);
    }

    private static RecordStep[] Choose(RecordStep[] steps, string? list)
    {
        string[] known = [.. steps.SelectMany(step => (string[])[step.Part, step.Name]).Distinct()];
        string[] wanted = list?.Split(',', StringSplitOptions.TrimEntries) ?? known;
        return wanted.Except(known).FirstOrDefault() is { } unknown
            ? throw new InputException($"--only: nothing is called {InputLog.Quote(unknown)}; {Spelling.Hint(unknown, known)}")
            : [.. steps.Where(step => wanted.Contains(step.Part) || wanted.Contains(step.Name))];
    }

    private int Run(ParseResult parsed)
    {
        string[] problems = parsed.GetValue(own) ?? [];
        string? published = parsed.GetValue(fronts);
        RecordStep[] plan = RecordPlan.Steps(problems, Path.GetFullPath(published ?? "."));
        bool HasInputs(RecordStep step) => step.Name == RecordPlan.Own ? problems.Length > 0 : step.Part != RecordPlan.Fronts || published is not null;
        RecordStep[] steps = Choose([.. plan.Where(HasInputs)], parsed.GetValue(only));

        // All that can be wrong shows now, and not half an hour in.
        Array.ForEach([.. steps.SelectMany(step => step.Arguments.Where((_, index) => index > 0 && step.Arguments[index - 1] == "--against"))], file => ReferenceFront.Load(file));
        terminal.Data.Require(steps.SelectMany(step => step.Arguments).Select(argument => argument.Split('~')[0]));
        string[] inputs = [.. problems.SelectMany(name => Problem.Open(name, new() { Data = terminal.Data }).Origin.InputFiles)];
        EpanetLibrary? library = epanet.LoadOrFind(parsed, HazenWilliamsLaw.Epanet, terminal);
        if (library is null && steps.Any(step => step.NeedsEpanet))
        {
            throw new InputException("a record needs its peer", EpanetLibrary.HowToGet);
        }

        string path = Path.Combine(parsed.GetValue(parent) ?? "results", Machine.Current.Slug);
        var folder = new OutputFolder(path, [RecordFiles.Page, .. steps.Select(RecordFiles.NameOf)], inputs);
        Dictionary<RecordStep, SavedResult> results = plan.Except(steps).Where(step => File.Exists(folder.PathOf(RecordFiles.NameOf(step))))
            .ToDictionary(step => step, step => ResultFile.Read(folder.PathOf(RecordFiles.NameOf(step))));

        bool allPassed = true;
        foreach ((int index, RecordStep step) in steps.Index())
        {
            string[] arguments = step.NeedsEpanet ? [.. step.Arguments, "--epanet", library!.FullPath] : step.Arguments;
            (string output, bool passed) = terminal.WithProgress(() => terminal.Tool.Run(arguments, terminal.Cancellation), () => ((double)index / steps.Length, step.Name));
            OutputFile[] files = [.. RecordFiles.Of(step, ResultFile.Parse(step.Name, output)).Select(file => new OutputFile(file.Name, file.Text))];
            folder.WriteOrDivert(files);
            results[step] = ResultFile.Read(folder.PathOf(RecordFiles.NameOf(step)));
            folder.WriteOrDivert([new(RecordFiles.Page, RecordFiles.PageOf([.. plan.Where(results.ContainsKey).Select(each => (each, results[each]))]))]);
            terminal.Note($"{step.Name}: {(passed ? "saved" : "saved, but some of its answers are WRONG")}");
            allPassed &= passed;
        }

        string page = folder.PathOf(RecordFiles.Page);
        terminal.Line(parsed.GetValue(json) ? new JsonObject { ["format"] = SavedResult.CurrentFormat, ["page"] = page, ["passed"] = allPassed }.ToJsonString() : page);
        return allPassed ? ExitCode.Done : ExitCode.Failed;
    }
}
