using Wdn.Fast.Proofs;

namespace Wdn.Fast.Cli.Commands;

internal sealed class SolveCommand : SizingCommand
{
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", "Write result.json, pipes.csv, nodes.csv, design.inp and report.html here, and keep them current");
    private readonly Option<string?> design = Opt.Text("--design", "FILE", "A design to start from: a saved result, a pipes.csv or a design.inp");
    private readonly Option<bool> bound = Opt.Flag("--bound", "After the search, also prove how little any design can cost");
    private readonly Option<double?> boundSeconds = Opt.Number<double>("--bound-seconds", $"The most seconds of that proof (default: {Prover.UsualSeconds}); implies --bound", 1e-3, 1e9);
    private readonly SearchOptions searchOptions;

    public SolveCommand(Terminal terminal)
        : base("solve", "Find the cheapest design", terminal, Algorithms.Names)
    {
        Options.Insert(1, folder);
        Options.Insert(2, design);
        searchOptions = new(this);
        this.AddOptions(bound, boundSeconds);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        SolveOptions options = searchOptions.Read(parsed, defaultRuns: 1);
        double? seconds = parsed.GetValue(boundSeconds) ?? (parsed.GetValue(bound) ? Prover.UsualSeconds : null);
        if (seconds is not null && options.Shard.Count > 1)
        {
            throw new InputException("--bound does not go with --shard; merge the shards, and give the result to wdn bound --design");
        }

        Job job = Open(parsed);
        SearchJob search = Prepare(job, parsed, StartingFrom(parsed.GetValue(design), options, job.Problem, parsed), searchOptions.ReadSta(parsed));
        if (seconds is double limit)
        {
            Prover.Check(job.Problem.Sizing);
            search.Bound = new(TimeSpan.FromSeconds(limit), includesSearch: false, keepsProof: parsed.GetValue(folder) is not null, Terminal.Cancellation);
        }

        return RunForDesign(job, search, parsed, parsed.GetValue(folder), parsed.GetValue(design));
    }
}
