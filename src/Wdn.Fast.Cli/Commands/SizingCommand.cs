using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Search;

namespace Wdn.Fast.Cli.Commands;

/// <summary>What <c>solve</c>, <c>bound</c> and <c>front</c> share: they search, save the best so far as they go, and print a confirmed result.</summary>
internal abstract class SizingCommand : Command
{
    private readonly Option<bool> json = Opt.Json();
    private readonly ConfirmOptions confirmation;
    private readonly Option<string?> algorithm;

    protected SizingCommand(string name, string description, Terminal terminal, string[] algorithms)
        : base(name, description)
    {
        Terminal = terminal;
        algorithm = Opt.Choice("--algorithm", "The search (default: auto)", algorithms);
        Arguments.Add(ProblemName);
        this.AddOptions(algorithms.Length > 1 ? [json, algorithm] : [json]);
        confirmation = new(this);
        ProblemOptions = new(this);
    }

    protected Terminal Terminal { get; }

    protected Argument<string> ProblemName { get; } = ProblemOptions.One();

    protected ProblemOptions ProblemOptions { get; }

    protected Job Open(ParseResult parsed)
    {
        Confirmer? epanet = confirmation.Read(parsed, ProblemOptions.Law(parsed), Terminal);
        return new(ProblemOptions.Load(parsed.GetRequiredValue(ProblemName), parsed, Terminal), Terminal.CommandLine, epanet);
    }

    protected SearchJob Prepare(Job job, ParseResult parsed, SolveOptions options, StaSettings sta)
    {
        ISearch search = Algorithms.Create((Options.Contains(algorithm) ? parsed.GetValue(algorithm) : null) ?? "auto", sta);
        Terminal.Warn(search is AutoSearch && sta != new StaSettings() ? [SearchOptions.IdleSettings] : []);
        bool narrows = options.StartFront.Append(options.StartDesign).Any(design => Narrowing.CountIn(job.Problem.Sizing, design.Span) > 0);
        Terminal.Warn(narrows ? ["the design to start from replaces pipes by narrower ones, which the search will not keep without --allow-narrower"] : []);
        return job.Search(search, options, sta, Terminal.Cancellation);
    }

    /// <summary>Reads a design to start from, if a file is given.</summary>
    protected SolveOptions StartingFrom(string? path, SolveOptions options, Problem problem, ParseResult parsed)
    {
        if (path is null)
        {
            return options;
        }

        var log = new InputLog { CodePage = ProblemOptions.CodePage(parsed) };
        byte[] design = DesignReader.Open(path, problem.Sizing, log).Read();
        Terminal.Inform(log.Notes);
        Terminal.Warn(log.Warnings);
        return options with { StartDesign = design };
    }

    /// <summary>Runs a search for one design, which goes to a folder if one is given.</summary>
    protected int RunForDesign(Job job, SearchJob search, ParseResult parsed, string? folder, string? designFile)
    {
        Problem problem = job.Problem;
        DesignFolder? output = folder is null ? null : new(folder, problem, designFile, hasCertificate: search.Bound is not null);
        Terminal.Warn(output?.Leftovers() ?? []);
        if (output is not null && problem.Law != HazenWilliamsLaw.Epanet && problem.Network.Formula == LossFormula.HazenWilliams)
        {
            Terminal.Warn([$"EPANET has only its own law, so its heads for design.inp will differ from those under --omega {problem.Law.Name}"]);
        }

        return Run(job, search, parsed, output is null ? null : output.Write);
    }

    /// <param name="job">The problem.</param>
    /// <param name="search">Its search.</param>
    /// <param name="parsed">The command line.</param>
    /// <param name="save">Writes an outcome, and is told whether it is the last; null without <c>--out</c>.</param>
    protected int Run(Job job, SearchJob search, ParseResult parsed, Action<Outcome, bool>? save)
    {
        Campaign campaign = search.Campaign;
        var checkpoint = new Checkpoint(Terminal, () => save is null ? null : State(campaign), () => save!(search.SoFar(), false));
        SolveResult result = Terminal.WithProgress(search.Run, () => Describe(search), checkpoint.SaveIfDue);

        // The answer is printed first, so that a full disk does not lose it. A run that was stopped before it began replaces nothing.
        Outcome outcome = search.Finish(result);
        Terminal.Print(outcome.Record, parsed.GetValue(json));
        Terminal.Warn([.. job.CaveatsOf(outcome.Record)]);
        if (!result.Interrupted || State(campaign) is not null)
        {
            save?.Invoke(outcome, true);
        }

        return result.Interrupted ? ExitCode.Interrupted : outcome.Holds ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>
    /// What the search has found, as a number that changes with it; null while there is nothing to save. By default it is the
    /// best cost. Until there is one, the nearest design may change at any time.
    /// </summary>
    protected virtual double? State(Campaign campaign)
    {
        (_, long evaluations, double cost) = campaign.Progress;
        return evaluations == 0 ? null : double.IsFinite(cost) ? cost : -evaluations;
    }

    /// <summary>What the progress bar says of a search whose cheapest feasible design has this cost.</summary>
    protected virtual string Found(Campaign campaign, string cost) => $"best {cost}";

    private (double, string) Describe(SearchJob search)
    {
        if (search.Bound?.Progress is var (part, bound, best))
        {
            string gap = best is > 0 and < double.PositiveInfinity ? $"best {Show.Cost(best)}, gap {BoundRecord.Percent(1 - bound / best)}" : "none feasible yet";
            return (part, $"lower bound {Show.Whole(Math.Floor(bound))}, {gap}");
        }

        Campaign campaign = search.Campaign;
        (double fraction, long evaluations, double cost) = campaign.Progress;
        return (fraction, $"{(double.IsFinite(cost) ? Found(campaign, Show.Cost(cost)) : "none feasible yet")}, {evaluations:N0} evaluations");
    }
}
