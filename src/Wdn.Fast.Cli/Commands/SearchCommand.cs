using Wdn.Fast.Search;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Cli.Commands;

internal sealed class SearchCommand : ResultCommand
{
    private const int DefaultRuns = 20;

    private readonly Argument<string[]> names = ProblemOptions.Many("two-loop, hanoi and new-york");
    private readonly Option<string[]> algorithms = new("--algorithm") { HelpName = string.Join('|', Algorithms.Names), Description = "The searches, repeated or with commas (default: all)" };
    private readonly Option<int?> threadsPerRun = Opt.Number<int>("--threads-per-run", "Threads that each run of auto has to itself (default: 1)", 1, 4096);
    private readonly Option<bool> keepGoing = new("--keep-going") { Description = "Spend each run's whole budget, even past the target cost" };
    private readonly ProblemOptions problemOptions;
    private readonly SearchOptions searchOptions;

    public SearchCommand(Terminal terminal)
        : base("search", $"Measure evaluations and seconds to the best known cost, per algorithm ({DefaultRuns} runs by default)", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(algorithms, threadsPerRun, keepGoing);
        problemOptions = new(this);
        searchOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        string[] named = [.. (parsed.GetValue(algorithms) ?? []).SelectMany(list => list.Split(',')).Distinct()];
        if (named.Except(Algorithms.Names).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"--algorithm takes one of {string.Join(", ", Algorithms.Names)}, not {InputLog.Quote(unknown)}");
        }

        SolveOptions options = searchOptions.Read(parsed, DefaultRuns) with { ThreadsPerRun = parsed.GetValue(threadsPerRun) ?? 1 };
        StaSettings sta = searchOptions.ReadSta(parsed);
        bool stops = !parsed.GetValue(keepGoing);
        Problem[] problems = [.. ProblemOptions.Names(parsed, names, ["two-loop", "hanoi", "new-york"]).Select(name => problemOptions.Load(name, parsed, Terminal))];
        string[] chosen = named.Length > 0 ? named : problems.Any(problem => problem.Sizing.MeteredScenario >= 0) ? Algorithms.InLanes : Algorithms.Names;
        List<SearchRow> rows = [];
        (Campaign? Campaign, string Name) current = (null, "");
        return new(() =>
        {
            foreach ((Problem problem, string algorithm) in problems.SelectMany(_ => chosen, (problem, algorithm) => (problem, algorithm)).TakeWhile(_ => !Terminal.Cancellation.IsCancellationRequested))
            {
                ISearch search = Algorithms.Create(algorithm, sta);
                SearchBench.WarmUp(problem, search, options, Terminal.Cancellation);
                current = (SearchBench.Prepare(problem, search, options, stops, Terminal.Cancellation), $"{algorithm} on {problem.Name}");
                rows.Add(SearchBench.Row(problem, current.Campaign.Run(), algorithm, options));
            }

            CampaignSettings settings = CampaignSettings.Of(problemOptions.Law(parsed), options, sta);
            return (new SearchRecord(rows, settings, stops, options.Target.Name(), Shard.Of(options), Terminal.Cancellation.IsCancellationRequested), true);
        }, problems.SelectMany(problem => problem.Origin.InputFiles))
        {
            Name = Shard.Of(options) is { } shard ? $"search-{shard.Index}-of-{shard.Count}" : null,
            Progress = () => ((rows.Count + (current.Campaign?.Progress.Fraction ?? 0) % 1) / (problems.Length * chosen.Length), current.Name),
        };
    }
}
