using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Search;

namespace Wdn.Fast.Cli.Commands;

internal sealed class FrontCommand : SizingCommand
{
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write front.json, front.csv and front.html here, and keep them current");
    private readonly Option<string?> against = Opt.Text("--against", "FILE", "Score the front against another: a table with the columns cost and resilience");
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A saved front to carry on from, or one design");
    private readonly FrontOptions frontOptions;

    public FrontCommand(Terminal terminal)
        : base("front", "Find the front of cost against resilience", terminal, Algorithms.InLanes)
    {
        Options.Insert(1, folder);
        Options.Insert(2, against);
        Options.Insert(3, design);
        frontOptions = new(this, hasShards: true);
        SetAction(Run);
    }

    protected override double? State(Campaign campaign) => campaign.MostPoints == 0 ? null : campaign.Progress.Evaluations;

    protected override string Found(Campaign campaign, string cost) => $"{Show.Count(campaign.MostPoints, "point")} from {cost}";

    private int Run(ParseResult parsed)
    {
        SolveOptions options = frontOptions.Read(parsed, defaultRuns: 1);
        Job job = Open(parsed);
        FrontOptions.Check(parsed.GetRequiredValue(ProblemName), job.Problem, options);
        string? other = parsed.GetValue(against);
        ReferenceFront? reference = other is null ? null : FrontOptions.ReadReference(other, ProblemOptions.CodePage(parsed), Terminal);
        SearchJob search = Prepare(job, parsed, WithStart(options, job.Problem, parsed), frontOptions.ReadSta(parsed));
        search.Against = reference is null ? null : (Path.GetFileName(other)!, reference);
        FrontFolder? output = parsed.GetValue(folder) is { } path ? new(path, job.Problem, parsed.GetValue(design), other) : null;
        return Run(job, search, parsed, output is null ? null : output.Write);
    }

    private SolveOptions WithStart(SolveOptions options, Problem problem, ParseResult parsed)
    {
        if (parsed.GetValue(design) is not { } path)
        {
            return options;
        }

        var log = new InputLog { CodePage = ProblemOptions.CodePage(parsed) };
        ReadOnlyMemory<byte>[] designs = [.. DesignReader.OpenAll(path, problem.Sizing, log).Select(reader => (ReadOnlyMemory<byte>)reader.Read())];
        Terminal.Inform(log.Notes);
        Terminal.Warn(log.Warnings);
        return options with { StartDesign = designs.FirstOrDefault(), StartFront = designs };
    }
}
