using Wdn.Fast.Cli.Options;
using Wdn.Fast.Cli.Output;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Networks;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Jobs;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Results.Text;
using Wdn.Fast.Search;

namespace Wdn.Fast.Cli.Commands;

internal sealed class SolveCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write result.json, pipes.csv, nodes.csv, design.inp and report.html here, and keep them current");
    private readonly Option<string?> algorithm = Opt.Choice("--algorithm", "The search (default: auto)", Algorithms.Names);
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A design to start from: a saved result, a pipes.csv or a design.inp");
    private readonly EpanetOption epanet = new(EpanetOption.ToConfirm);
    private readonly ProblemOptions problemOptions;
    private readonly SearchOptions searchOptions;

    public SolveCommand(Terminal terminal)
        : base("solve", "Find the cheapest design")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, folder, algorithm, design, epanet);
        problemOptions = new(this);
        searchOptions = new(this);
        SetAction(Run);
    }

    private static (double, string) Describe(Campaign campaign)
    {
        (double fraction, long evaluations, double cost) = campaign.Progress;
        return (fraction, $"{(double.IsFinite(cost) ? $"best {Show.Cost(cost)}" : "none feasible yet")}, {evaluations:N0} evaluations");
    }

    private int Run(ParseResult parsed)
    {
        SolveOptions options = searchOptions.Read(parsed, defaultRuns: 1);
        EpanetLibrary? library = epanet.Load(parsed, problemOptions.Law(parsed));
        Problem problem = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal);
        if (parsed.GetValue(design) is { } start)
        {
            var log = new InputLog { CodePage = problemOptions.CodePage(parsed) };
            options = options with { StartDesign = DesignReader.Open(start, problem.Sizing, log).Read() };
            terminal.Warn(log.Warnings);
        }

        options = options with { Fallback = problem.Origin.Model is null ? null : DesignReader.Own(problem.Sizing) };
        StaSettings sta = searchOptions.ReadSta(parsed);
        ISearch search = Algorithms.Create(parsed.GetValue(algorithm) ?? "auto", sta);
        options = search is AutoSearch ? options : options with { ThreadsPerRun = 1 };
        if (search is AutoSearch && sta != new StaSettings())
        {
            terminal.Warn([SearchOptions.IdleSettings]);
        }

        DesignFolder? output = parsed.GetValue(folder) is { } path ? new(path, problem, parsed.GetValue(design)) : null;
        terminal.Warn(output?.Leftovers() ?? []);
        if (output is not null && problem.Law != HazenWilliamsLaw.Epanet && problem.Network.Formula == LossFormula.HazenWilliams)
        {
            terminal.Warn([$"EPANET has only its own law, so its heads for design.inp will differ from those under --omega {problem.Law.Name}"]);
        }

        SolveRecord Record(SolveResult result) => SolveRecord.Of(problem, result, search.Name, options, sta) with { Command = terminal.CommandLine };
        var campaign = Optimizer.Prepare(problem, search, options, terminal.Cancellation);
        void Save(SolveResult soFar) => output!.Write(Record(soFar) with { Interrupted = true }, soFar.Best, isFinal: false);
        var checkpoint = new Checkpoint(terminal, () => output is null ? null : State(campaign), () => Save(campaign.Snapshot()));
        SolveResult result = terminal.WithProgress(campaign.Run, () => Describe(campaign), checkpoint.SaveIfDue);

        // The answer is printed first, so that a full disk does not lose it. A run that was stopped before it began replaces nothing.
        SolveRecord record = Record(result) with
        {
            Later = result.Best.Feasible ? LaterCheck.Of(problem, result.Best.Design) : null,
            Epanet = library is null ? null : EpanetVerdict.Of(library, result.Best, problem.Origin),
        };
        terminal.Print(record, parsed.GetValue(json));
        terminal.Warn([.. record.Warnings.Skip(problem.Warnings.Count), .. record.Epanet?.Messages ?? []]);
        if (record.Evaluations > 0 || !record.Interrupted)
        {
            output?.Write(record, result.Best, isFinal: true);
        }

        return record.Interrupted ? ExitCode.Interrupted : record.Feasible && record.Epanet?.Agrees != false ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The best cost. Until there is one, the nearest design may change at any time.</summary>
    private static double? State(Campaign campaign)
    {
        (_, long evaluations, double cost) = campaign.Progress;
        return evaluations == 0 ? null : double.IsFinite(cost) ? cost : -evaluations;
    }
}
