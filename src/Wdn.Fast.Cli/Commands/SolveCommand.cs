using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Search;

namespace Wdn.Fast.Cli.Commands;

internal sealed class SolveCommand : SizingCommand
{
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write result.json, pipes.csv, nodes.csv, design.inp and report.html here, and keep them current");
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A design to start from: a saved result, a pipes.csv or a design.inp");
    private readonly SearchOptions searchOptions;

    public SolveCommand(Terminal terminal)
        : base("solve", "Find the cheapest design", terminal, Algorithms.Names)
    {
        Options.Insert(1, folder);
        Options.Insert(2, design);
        searchOptions = new(this);
        SetAction(Run);
    }

    /// <summary>The best cost. Until there is one, the nearest design may change at any time.</summary>
    protected override double? State(Campaign campaign)
    {
        (_, long evaluations, double cost) = campaign.Progress;
        return evaluations == 0 ? null : double.IsFinite(cost) ? cost : -evaluations;
    }

    protected override string Found(Campaign campaign, string cost) => $"best {cost}";

    private int Run(ParseResult parsed)
    {
        SolveOptions options = searchOptions.Read(parsed, defaultRuns: 1);
        Job job = Open(parsed);
        Problem problem = job.Problem;
        if (parsed.GetValue(design) is { } start)
        {
            var log = new InputLog { CodePage = ProblemOptions.CodePage(parsed) };
            options = options with { StartDesign = DesignReader.Open(start, problem.Sizing, log).Read() };
            Terminal.Inform(log.Notes);
            Terminal.Warn(log.Warnings);
        }

        SearchJob search = Prepare(job, parsed, options, searchOptions.ReadSta(parsed));
        DesignFolder? output = parsed.GetValue(folder) is { } path ? new(path, problem, parsed.GetValue(design)) : null;
        Terminal.Warn(output?.Leftovers() ?? []);
        if (output is not null && problem.Law != HazenWilliamsLaw.Epanet && problem.Network.Formula == LossFormula.HazenWilliams)
        {
            Terminal.Warn([$"EPANET has only its own law, so its heads for design.inp will differ from those under --omega {problem.Law.Name}"]);
        }

        return Run(job, search, parsed, output is null ? null : output.Write);
    }
}
