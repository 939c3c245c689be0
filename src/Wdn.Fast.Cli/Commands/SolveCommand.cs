namespace Wdn.Fast.Cli;

internal sealed class SolveCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly Option<string?> algorithm = Opt.Choice("--algorithm", "The search (default: auto)", Algorithms.Names);
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A design or saved result to start from");
    private readonly ProblemOptions problemOptions;
    private readonly SearchOptions searchOptions;

    public SolveCommand(Terminal terminal)
        : base("solve", "Find the cheapest design")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, algorithm, design);
        (problemOptions, searchOptions) = (new(this), new(this));
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        SolveOptions options = searchOptions.Read(parsed, defaultRuns: 1);
        Problem problem = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal);
        options = options with { StartDesign = parsed.GetValue(design) is { } start ? problem.ReadDesign(start) : default };
        StaSettings sta = searchOptions.ReadSta(parsed);
        ISearch search = Algorithms.Create(parsed.GetValue(algorithm) ?? "auto", sta);
        if (search is AutoSearch && sta != new StaSettings())
        {
            terminal.Warn(["the STA's settings have no effect on the default search; add --algorithm sta"]);
        }

        var campaign = new Campaign(problem, search, options, terminal.Cancellation);
        SolveResult result = terminal.WithProgress(campaign.Run, () => Describe(campaign));
        SolveRecord record = SolveRecord.Of(result, search.Name, options, sta) with { Command = terminal.CommandLine };
        Print(terminal, record, parsed.GetValue(json));
        return record.Interrupted ? ExitCode.Interrupted : record.Feasible ? ExitCode.Done : ExitCode.Failed;
    }

    public static void Print(Terminal terminal, SolveRecord record, bool json)
    {
        terminal.Print(record, json);
        if (json)
        {
            return;
        }

        terminal.Line($"Pipes by diameter ({record.Units.Diameter})");
        foreach (IGrouping<double, string> pipes in record.Diameters.GroupBy(pipe => pipe.Value, pipe => pipe.Key).OrderBy(pipes => pipes.Key))
        {
            terminal.Line($"{SizeRow.Name(pipes.Key),8}: {string.Join(' ', pipes)}");
        }

        terminal.Line();
        terminal.Line($"{record.Problem}: {record.Verdict()}{(record.BestKnown is double known ? $" (best known: {Show.Cost(known)})" : "")}.");
        terminal.Line($"{record.Effort()}.");
    }

    private static (double, string) Describe(Campaign campaign)
    {
        (double fraction, long evaluations, double cost) = campaign.Progress;
        return (fraction, $"{(double.IsFinite(cost) ? $"best {Show.Cost(cost)}" : "none feasible yet")}, {evaluations:N0} evaluations");
    }
}
