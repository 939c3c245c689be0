using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ThroughputCommand : ResultCommand
{
    private readonly Argument<string[]> names = ProblemOptions.Many("the paper's four and grid-300");
    private readonly EpanetOption epanet = new();
    private readonly Option<string?> target = Opt.Target("Measure only this SIMD width (default: every one)");
    private readonly Option<int?> threads = Opt.Threads("Measure only with this many threads (default: one, and all cores)");
    private readonly Option<string?> stream = Opt.Choice("--stream", "Measure only this stream (default: neighbours and random)", [.. Enum.GetValues<DesignStream>().Select(Workload.Name)]);
    private readonly Option<string?> calls = Opt.Choice("--calls", "Time whole batches (default), batches with their heads returned, or one design a call", ["batch", "heads", "single"]);
    private readonly Option<int?> rounds = Opt.Number<int>("--rounds", "Samples of each row (default: 7)", 1, 1000);
    private readonly Option<double?> sampleSeconds = Opt.Number<double>("--sample-seconds", "The length of a sample (default: 0.015)", 1e-4, 60);
    private readonly Option<bool> skipReference = new("--skip-reference") { Description = "Do not time the reference solver; it still checks every row" };
    private readonly Option<long?> seed = Opt.Seed("The seed of the designs (default: 1)");
    private readonly ProblemOptions problemOptions;

    public ThroughputCommand(Terminal terminal)
        : base("throughput", "Measure evaluations a second, per engine", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(epanet, target, threads, stream, calls, rounds, sampleSeconds, skipReference, seed);
        problemOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        var usual = new ThroughputBench();
        ThroughputBench bench = new()
        {
            Targets = parsed.GetTargets(target),
            Streams = parsed.GetValue(stream) is { } name ? [Enum.Parse<DesignStream>(name, ignoreCase: true)] : usual.Streams,
            Calls = Enum.Parse<Calls>(parsed.GetValue(calls) ?? "batch", ignoreCase: true),
            Threads = parsed.GetValue(threads) is int only ? [only] : [.. new[] { 1, Environment.ProcessorCount }.Distinct()],
            Epanet = epanet.LoadOrFind(parsed, problemOptions.Law(parsed), Terminal),
            TimesReference = !parsed.GetValue(skipReference),
            Rounds = parsed.GetValue(rounds) ?? usual.Rounds,
            SampleSeconds = parsed.GetValue(sampleSeconds) ?? usual.SampleSeconds,
            Seed = parsed.GetValue(seed) ?? usual.Seed,
        };
        string[] chosen = ProblemOptions.Names(parsed, names, [.. PaperProblems.Names, "grid-300"]);
        Workload[] workloads = [.. chosen.Select(name => Workload.For(name, problemOptions.Load(name, parsed, Terminal)))];
        (double, string) progress = (0, "");
        return new(() =>
        {
            List<ThroughputRow> rows = [];
            List<ProblemShape> shapes = [];
            foreach ((int index, Workload workload) in workloads.Index())
            {
                progress = ((double)index / workloads.Length, workload.Problem.Name);
                rows.AddRange(bench.Streams.SelectMany(kind => bench.Measure(workload, kind, Terminal.Cancellation)));
                shapes.Add(bench.Shape(() => problemOptions.LoadQuietly(chosen[index], parsed, Terminal.Data)));
            }

            var record = new ThroughputRecord(rows, shapes, bench.Epanet?.Version, bench.Seed, problemOptions.Law(parsed).Name);
            if (bench.Epanet is null && WantsJson(parsed))
            {
                Terminal.Note(EpanetLibrary.HowToGet);
            }

            return (record, record.Correct);
        }, workloads.SelectMany(workload => workload.InputFiles))
        { Progress = () => progress };
    }
}
