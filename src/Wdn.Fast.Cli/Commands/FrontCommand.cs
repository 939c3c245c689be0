using Wdn.Fast.Cli.Options;
using Wdn.Fast.Cli.Output;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Jobs;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Results.Text;
using Wdn.Fast.Search;

namespace Wdn.Fast.Cli.Commands;

internal sealed class FrontCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write front.json, front.csv and front.html here, and keep them current");
    private readonly Option<string?> algorithm = Opt.Choice("--algorithm", "The search (default: auto)", Algorithms.ForFronts);
    private readonly Option<string?> against = Opt.Text("--against", "FILE", "Score the front against another: a table with the columns cost and resilience");
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A saved front to carry on from, or one design");
    private readonly EpanetOption epanet = new(EpanetOption.ToConfirm);
    private readonly ProblemOptions problemOptions;
    private readonly FrontOptions frontOptions;

    public FrontCommand(Terminal terminal)
        : base("front", "Find the front of cost against resilience")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, folder, algorithm, against, design, epanet);
        problemOptions = new(this);
        frontOptions = new(this, hasShards: true);
        SetAction(Run);
    }

    private static (double, string) Describe(Campaign campaign)
    {
        (double fraction, long evaluations, double cost) = campaign.Progress;
        return (fraction, $"{(double.IsFinite(cost) ? $"{Show.Count(campaign.MostPoints, "point")} from {Show.Cost(cost)}" : "none feasible yet")}, {evaluations:N0} evaluations");
    }

    private int Run(ParseResult parsed)
    {
        SolveOptions options = frontOptions.Read(parsed, defaultRuns: 1);
        EpanetLibrary? library = epanet.Load(parsed, problemOptions.Law(parsed));
        Problem problem = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal);
        FrontOptions.Check(parsed.GetRequiredValue(name), problem, options);
        string? other = parsed.GetValue(against);
        ReferenceFront? reference = other is null ? null : FrontOptions.ReadReference(other, problemOptions.CodePage(parsed), terminal);
        options = WithStart(options, problem, parsed);
        StaSettings sta = frontOptions.ReadSta(parsed);
        ISearch search = Algorithms.Create(parsed.GetValue(algorithm) ?? "auto", sta);
        options = search is AutoSearch ? options : options with { ThreadsPerRun = 1 };
        terminal.Warn(search is AutoSearch && sta != new StaSettings() ? [SearchOptions.IdleSettings] : []);

        FrontFolder? output = parsed.GetValue(folder) is { } path ? new(path, problem, parsed.GetValue(design), other) : null;
        FrontRecord Record(FrontResult found) => FrontRecord.Of(problem, found, search.Name, options, sta) with
        {
            Command = terminal.CommandLine,
            Against = reference is null ? null : AgainstRow.Of(Path.GetFileName(other)!, reference, found.Points),
        };

        Campaign campaign = Optimizer.Prepare(problem, search, options, terminal.Cancellation);
        void Save(FrontResult soFar) => output!.Write(Record(soFar) with { Interrupted = true }, soFar.Points, isFinal: false);
        var checkpoint = new Checkpoint(terminal, () => output is null || campaign.MostPoints == 0 ? null : campaign.Progress.Evaluations, () => Save(campaign.FrontOf(campaign.Snapshot())));
        FrontResult result = campaign.FrontOf(terminal.WithProgress(campaign.Run, () => Describe(campaign), checkpoint.SaveIfDue));

        // The answer is printed first, so that a full disk does not lose it. A run that was stopped before it began replaces nothing.
        FrontRecord record = Record(result) with
        {
            Later = result.Points is [var cheapest, ..] ? LaterCheck.Of(problem, cheapest.Design.ToArray()) : null,
            Epanet = library is null ? null : SampleVerdict.Of(library, problem, result.Points),
        };
        terminal.Print(record, parsed.GetValue(json));
        terminal.Warn([.. record.Warnings.Skip(problem.Warnings.Count), .. record.Epanet?.Messages ?? []]);
        if (record.Points.Count > 0 || !record.Interrupted)
        {
            output?.Write(record, result.Points, isFinal: true);
        }

        return record.Interrupted ? ExitCode.Interrupted : record.Points.Count > 0 && record.Epanet?.Agrees != false ? ExitCode.Done : ExitCode.Failed;
    }

    private SolveOptions WithStart(SolveOptions options, Problem problem, ParseResult parsed)
    {
        if (parsed.GetValue(design) is not { } path)
        {
            return options;
        }

        var log = new InputLog { CodePage = problemOptions.CodePage(parsed) };
        ReadOnlyMemory<byte>[] designs = [.. DesignReader.OpenAll(path, problem.Sizing, log).Select(reader => (ReadOnlyMemory<byte>)reader.Read())];
        terminal.Warn(log.Warnings);
        return options with { StartDesign = designs.FirstOrDefault(), StartFront = designs };
    }
}
