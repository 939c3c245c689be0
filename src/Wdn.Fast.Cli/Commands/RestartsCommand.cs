using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Cli.Commands;

/// <summary>The STA seldom leaves a basin, so long runs of it would flatter any search that it is compared with.</summary>
internal sealed class RestartsCommand : ResultCommand
{
    private const long DefaultTotal = 100_000_000;

    private static readonly long[] RunLengths = [3_000, 10_000, 15_000, 30_000, 100_000, 300_000, 1_000_000];

    private readonly Argument<string[]> names = ProblemOptions.Many("two-loop, hanoi and new-york");
    private readonly Option<long?> total = Opt.Number<long>("--total", "The evaluations that each run length may spend on its runs (default: 1e8)", 3e3, 1e10);
    private readonly Option<int?> threads = Opt.Threads();
    private readonly Option<long?> seed = Opt.Seed("The first run's seed (default: 1)");
    private readonly ProblemOptions problemOptions;

    public RestartsCommand(Terminal terminal)
        : base("restarts", "Find the run length at which the STA reaches the best known cost soonest", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(total, threads, seed);
        problemOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        Problem[] problems = [.. ProblemOptions.Names(parsed, names, ["two-loop", "hanoi", "new-york"]).Select(name => problemOptions.Load(name, parsed, Terminal))];
        if (Array.Find(problems, problem => problem.BestKnownCost is null) is { } aimless)
        {
            throw new InputException($"{aimless.Name}: there is no best known cost to reach; a problem file gives one as 'bestKnown'");
        }

        long evaluations = parsed.GetValue(total) ?? DefaultTotal;
        long[] lengths = [.. RunLengths.Where(length => length <= evaluations)];
        var options = new SolveOptions { Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount, Seed = parsed.GetValue(seed) ?? 1 };
        List<ScoreRow> rows = [];
        return new(() =>
        {
            foreach ((Problem problem, long length) in problems.SelectMany(_ => lengths, (problem, length) => (problem, length)))
            {
                SolveOptions runs = options with { MaxEvaluations = length, Runs = (int)(evaluations / length) };
                rows.Add(SearchBench.Score(problem, new StaSearch(), runs, stopAtTarget: true, Terminal.Cancellation));
            }

            return (new ScoreRecord(rows, []), true);
        }, problems.SelectMany(problem => problem.Origin.InputFiles))
        { Progress = () => ((double)rows.Count / (problems.Length * lengths.Length), Show.Count(rows.Count, "row")) };
    }
}
