using Wdn.Fast.Cli.Pipes;

namespace Wdn.Fast.Cli.Commands;

internal sealed class EvaluateCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly DesignOption designFile = new();
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write result.json, pipes.csv, nodes.csv, design.inp and report.html here");
    private readonly Option<string?> target = Opt.Target();
    private readonly ConfirmOptions confirmation;
    private readonly Option<bool> batch = Opt.Flag("--batch", "Read designs from standard input, each a line of option indices, and answer each with its cost, violation and resilience");
    private readonly Option<bool> heads = Opt.Flag("--heads", "With --batch, also answer with every head, load by load");
    private readonly Option<bool> listOptions = Opt.Flag("--list-options", "Print what each option index of each decision means, as CSV");
    private readonly ProblemOptions problemOptions;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Solve the hydraulics of one design, or of many from a pipe")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, designFile, designFile.Point, folder, target, batch, heads, listOptions);
        confirmation = new(this);
        problemOptions = new(this);
        SetAction(parsed => parsed.GetValue(batch) || parsed.GetValue(heads) || parsed.GetValue(listOptions) ? Serve(parsed) : Run(parsed));
    }

    private int Serve(ParseResult parsed)
    {
        Option mode = parsed.GetValue(listOptions) ? listOptions : parsed.GetValue(batch) ? batch : throw new InputException("--heads goes with --batch");
        Option[] idle = [designFile, designFile.Point, folder, confirmation.Library, .. mode == batch ? [] : (Option[])[batch, heads, json]];
        if (idle.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } other)
        {
            throw new InputException($"{other.Name} does not go with {mode.Name}");
        }

        Problem problem = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal);
        if (mode == listOptions)
        {
            terminal.Send(DesignPipe.Options(problem));
            return ExitCode.Done;
        }

        var pipe = new DesignPipe(problem, parsed.GetTarget(target), terminal) { WritesJson = parsed.GetValue(json), WritesHeads = parsed.GetValue(heads) };
        return pipe.Serve(terminal.Input()) ? ExitCode.Done : ExitCode.BadInput;
    }

    private int Run(ParseResult parsed)
    {
        SimdTarget chosen = parsed.GetTarget(target);
        Confirmer? epanet = confirmation.Read(parsed, problemOptions.Law(parsed), terminal);
        Problem given = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal, allowBareModel: true);
        string? path = parsed.GetValue(designFile);
        DesignFolder? output = parsed.GetValue(folder) is { } directory ? new(directory, given, path) : null;
        var log = new InputLog { CodePage = problemOptions.CodePage(parsed) };
        (Problem problem, byte[] design) = designFile.Read(parsed, given, log);
        if (problem != given && given.Decisions.Count > 0)
        {
            terminal.Warn(["the model's own pipes are not all in the catalogue, so there is no cost; give --design to price one"]);
        }

        terminal.Inform(log.Notes);
        terminal.Warn([.. log.Warnings, .. output?.Leftovers() ?? []]);

        var job = new Job(problem, terminal.CommandLine, epanet) { FurtherWarnings = log.Warnings };
        Outcome outcome = job.Evaluate(design, chosen, isPriced: problem == given && design.Length > 0, checksLater: output is not null);
        terminal.Print(outcome.Record, parsed.GetValue(json));
        foreach (string caveat in job.CaveatsOf(outcome.Record))
        {
            terminal.Note($"{(outcome.Solution.Converged ? "warning" : "error")}: {caveat}");
        }

        output?.Write(outcome, isFinal: true);
        return outcome.Holds ? ExitCode.Done : ExitCode.Failed;
    }
}
