using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Cli.Commands;

internal sealed class FrontBenchCommand : ResultCommand
{
    private const int DefaultRuns = 5;
    private const long DefaultEvaluations = 1_000_000;

    private readonly Argument<string[]> names = ProblemOptions.Many("two-loop, hanoi and new-york");
    private readonly Option<string?> algorithm = Opt.Choice("--algorithm", "Measure only this search (default: both)", Algorithms.InLanes);
    private readonly Option<string[]> against = new("--against")
    {
        HelpName = "FILE",
        Description = "A front to score against, once for each problem and in their order (default: that of all runs together)",
    };

    private readonly EpanetOption epanet = new("Have this native EPANET 2.3 library solve a sample of each front too, and exit 1 if it disagrees");
    private readonly ProblemOptions problemOptions;
    private readonly FrontOptions frontOptions;

    public FrontBenchCommand(Terminal terminal)
        : base("front", $"Score fronts by evaluations and seconds, per algorithm ({DefaultRuns} runs of {DefaultEvaluations:N0} evaluations by default)", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(algorithm, against, epanet);
        problemOptions = new(this);
        frontOptions = new(this, hasShards: false);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        SolveOptions given = frontOptions.Read(parsed, DefaultRuns);
        SolveOptions options = given with
        {
            KeepsMilestones = true,
            ThreadsPerRun = given.Threads,
            MaxEvaluations = given.MaxEvaluations ?? (given.TimeLimit is null ? DefaultEvaluations : null),
        };
        string[] chosen = ProblemOptions.Names(parsed, names, ["two-loop", "hanoi", "new-york"]);
        string[] files = parsed.GetValue(against) ?? [];
        if (files.Length > 0 && files.Length != chosen.Length)
        {
            throw new InputException($"--against is needed once for each of {Show.Count(chosen.Length, "problem")}, and is given {Show.Count(files.Length, "time")}");
        }

        Problem[] problems = [.. chosen.Select(name => problemOptions.Load(name, parsed, Terminal))];
        Array.ForEach([.. chosen.Zip(problems)], each => FrontOptions.Check(each.First, each.Second, options));
        ReferenceFront[] references = [.. files.Select(file => FrontOptions.ReadReference(file, problemOptions.CodePage(parsed), Terminal))];
        EpanetLibrary? library = epanet.Load(parsed, problemOptions.Law(parsed));
        StaSettings sta = frontOptions.ReadSta(parsed);
        ISearch[] searches = [.. (parsed.GetValue(algorithm) is { } only ? [only] : Algorithms.InLanes).Select(name => Algorithms.Create(name, sta))];
        (int Done, Campaign? Campaign, string Name) current = (-1, null, "");
        FrontResult Race(Problem problem, ISearch search)
        {
            SearchBench.WarmUp(problem, search, options, Terminal.Cancellation);
            Campaign campaign = Optimizer.Prepare(problem, search, options, Terminal.Cancellation);
            current = (current.Done + 1, campaign, $"{search.Name} on {problem.Name}");
            return campaign.FrontOf(campaign.Run());
        }

        IEnumerable<FrontRow> Rows(Problem problem, int index)
        {
            FrontResult[] results = [.. searches.Select(search => Race(problem, search))];
            FrontPoint[] all = [.. results.SelectMany(result => result.Runs).SelectMany(run => run.Front)];
            ReferenceFront? reference = references.ElementAtOrDefault(index) ?? (all.Length > 0 ? new(all) : null);
            if (reference is null)
            {
                Terminal.Warn([$"no run found a feasible design for {problem.Name}, so it has no row"]);
                return [];
            }

            string other = files.Length > 0 ? Path.GetFileName(files[index]) : "all runs";
            FrontRow Row(ISearch search, FrontResult result) => FrontRow.Of(problem.Name, search.Name, other, reference, result.Runs) with
            {
                ThreadsPerRun = Optimizer.OptionsFor(search, options).ThreadsOfEachRun,
                Epanet = library is null ? null : EpanetVerdict.Of(library, problem, result.Runs[0].Front),
            };

            return searches.Zip(results).Where(each => each.Second.Runs.Count > 0).Select(each => Row(each.First, each.Second));
        }

        return new(() =>
        {
            FrontRow[] rows = [.. problems.TakeWhile(_ => !Terminal.Cancellation.IsCancellationRequested).SelectMany(Rows)];
            SolveOptions widest = searches.Select(search => Optimizer.OptionsFor(search, options)).MaxBy(each => each.ThreadsOfEachRun)!;
            CampaignSettings settings = CampaignSettings.Of(problemOptions.Law(parsed), widest, sta);
            return (new FrontBenchRecord(rows, settings, options.Target.Name(), Terminal.Cancellation.IsCancellationRequested), rows.All(row => row.Epanet?.Agrees != false));
        }, [.. problems.SelectMany(problem => problem.Origin.InputFiles), .. files])
        {
            Name = "fronts",
            Progress = () => ((Math.Max(0, current.Done) + (current.Campaign?.Progress.Fraction ?? 0)) / (problems.Length * searches.Length), current.Name),
        };
    }
}
