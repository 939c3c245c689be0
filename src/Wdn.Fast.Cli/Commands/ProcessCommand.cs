using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ProcessCommand : ResultCommand
{
    private readonly EpanetOption epanet = new();
    private readonly Option<int?> rounds = Opt.Number<int>("--rounds", "Timings of each command (default: 3)", 1, 1000);
    private readonly Option<int?> runs = Opt.Number<int>("--runs", "The STA's runs (default: 1024)", 1, 1_000_000);

    public ProcessCommand(Terminal terminal)
        : base("process", "Time whole wdn processes on Hanoi: the STA loop, its scaling, and a default solve", terminal) => this.AddOptions(epanet, rounds, runs);

    protected override Job Prepare(ParseResult parsed)
    {
        EpanetLibrary? library = epanet.LoadOrFind(parsed, HazenWilliamsLaw.Epanet, Terminal);
        return new(() => (ProcessBench.Run(Terminal.Tool, library, parsed.GetValue(rounds) ?? 3, parsed.GetValue(runs) ?? 1024, Terminal.Cancellation), true), []);
    }
}
