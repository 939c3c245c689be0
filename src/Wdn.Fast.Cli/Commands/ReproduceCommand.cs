using Wdn.Fast.Suite.Reproduction;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ReproduceCommand : ResultCommand
{
    private readonly Option<string?> target = Opt.Target();
    private readonly Option<int?> threads = Opt.Threads();
    private readonly Option<long?> seed = Opt.Seed("The first run's seed (default: 1)");
    private readonly Option<int?> runs = Opt.Number<int>("--runs", "Runs of each experiment (default: 100; the paper made 20)", 1, 100_000);

    public ReproduceCommand(Terminal terminal)
        : base("reproduce", "Repeat the paper's experiments, beside the paper's figures", terminal) => this.AddOptions(target, threads, seed, runs);

    protected override Job Prepare(ParseResult parsed)
    {
        var options = new SolveOptions
        {
            Target = parsed.GetTarget(target),
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            Seed = parsed.GetValue(seed) ?? 1,
            Runs = parsed.GetValue(runs) ?? 100,
        };
        return new(() => (new PaperReproduction(options, Terminal.Cancellation).Run(), true), []);
    }
}
