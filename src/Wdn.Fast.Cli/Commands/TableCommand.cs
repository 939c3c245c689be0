using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Headline;

namespace Wdn.Fast.Cli.Commands;

internal sealed class TableCommand : ResultCommand
{
    private readonly Argument<string[]> names = ProblemOptions.Many("the README's five");
    private readonly EpanetOption epanet = new();
    private readonly Option<string?> target = Opt.Target();
    private readonly Option<int?> rounds = Opt.Number<int>("--rounds", "Samples of each rate (default: 31)", 1, 1000);
    private readonly Option<int?> runs = Opt.Number<int>("--runs", "Seeds of the search (default: 5)", 1, 1000);
    private readonly Option<double?> timeLimit = Opt.Number<double>("--time-limit", "The seconds of each seed (default: 10)", 1e-3, 1e6);
    private readonly ProblemOptions problemOptions;

    public TableCommand(Terminal terminal)
        : base("table", "Measure the README's table on this machine, in about five minutes", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(epanet, target, rounds, runs, timeLimit);
        problemOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        string[] chosen = ProblemOptions.Names(parsed, names, HeadlineBench.Networks);
        Terminal.Data.Require(chosen);
        Workload[] workloads = [.. chosen.Select(name => Workload.For(name, problemOptions.Load(name, parsed, Terminal)))];
        var bench = new HeadlineBench(
            epanet.LoadOrFind(parsed, problemOptions.Law(parsed), Terminal),
            parsed.GetTarget(target),
            Rounds: parsed.GetValue(rounds) ?? 31,
            Runs: parsed.GetValue(runs) ?? 5,
            Seconds: parsed.GetValue(timeLimit) ?? 10);
        if (bench.Epanet is null)
        {
            Terminal.Warn(["without --epanet or WDN_EPANET, the ratios stay empty"]);
        }

        List<HeadlineRow> rows = [];
        return new(() =>
        {
            foreach (Workload workload in workloads)
            {
                rows.Add(bench.Measure(workload, Terminal.Cancellation));
            }

            HeadlineRecord record = bench.Record(rows);
            return (record, record.Correct);
        }, workloads.SelectMany(workload => workload.InputFiles))
        { Progress = () => ((double)rows.Count / chosen.Length, chosen.ElementAtOrDefault(rows.Count) ?? "") };
    }
}
