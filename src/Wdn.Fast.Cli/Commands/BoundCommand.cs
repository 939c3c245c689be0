using Wdn.Fast.Proofs;

namespace Wdn.Fast.Cli.Commands;

internal sealed class BoundCommand : SizingCommand
{
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", $"Write the design's files here as solve does, and the proof as {CertificateRecord.FileName}");
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "The design to judge, in place of a search: a saved result, a pipes.csv or a design.inp");
    private readonly Option<double?> timeLimit = Opt.Number<double>("--time-limit", $"The most seconds of the search and the proof together (default: {Prover.UsualSeconds})", 1e-3, 1e9);
    private readonly Option<int?> threads = Opt.Threads();
    private readonly Option<long?> seed = Opt.Seed("The search's seed (default: 1)");
    private readonly Option<string?> target = Opt.Target();

    public BoundCommand(Terminal terminal)
        : base("bound", "Prove how little any design can cost, or that the best one found is optimal", terminal, ["auto"])
    {
        Options.Insert(1, folder);
        Options.Insert(2, design);
        this.AddOptions(timeLimit, threads, seed, target);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var time = TimeSpan.FromSeconds(parsed.GetValue(timeLimit) ?? Prover.UsualSeconds);
        var options = new SolveOptions { Target = parsed.GetTarget(target), Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount, Seed = parsed.GetValue(seed) ?? 1 };
        Job job = Open(parsed);
        options = Optimizer.BeforeBound(job.Problem, StartingFrom(parsed.GetValue(design), options, job.Problem, parsed), time);
        if (parsed.GetValue(design) is { } path && options.TimeLimit is not null)
        {
            Terminal.Warn([$"{path}: a search could not give this design as its answer, because it misses a limit or narrows a pipe; so a search starts from it"]);
        }

        SearchJob search = Prepare(job, parsed, options, new());
        search.Bound = new(time, includesSearch: true, keepsProof: parsed.GetValue(folder) is not null, Terminal.Cancellation);
        return RunForDesign(job, search, parsed, parsed.GetValue(folder), parsed.GetValue(design));
    }
}
