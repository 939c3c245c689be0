using System.Diagnostics;
using System.Runtime;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Suite.Throughput;

/// <summary>One kind of engine in a throughput race: an instance for each thread, and its samples.</summary>
internal sealed class Contender : IDisposable
{
    private const double SliceSeconds = 5e-4;

    private readonly Engine[] engines;
    private readonly Gauge[] gauges;
    private readonly Oracle oracle;
    private readonly double[][] violations;
    private readonly double[] checkedViolations;
    private readonly Dictionary<int, List<double>> samples = [];
    private readonly Dictionary<int, List<Slice>> slices = [];
    private bool repeatable = true;

    public Contender(Func<Engine> make, int threads, Oracle oracle, bool warm)
    {
        engines = [.. Enumerable.Range(0, threads).Select(_ => make())];
        gauges = [.. engines.Select(_ => new Gauge())];
        this.oracle = oracle;
        Start = warm ? "warm" : "cold";
        violations = [.. engines.Select(_ => new double[oracle.Count])];

        // A start that carries a device's state over can give a wrong answer, and then EPANET gets the next fastest.
        Queue<EpanetStart> starts = new(Engine is EpanetEngine peer ? peer.Solvers[0].ValidStarts.OrderBy(PassSecondsOfEpanet) : []);
        do
        {
            if (starts.TryDequeue(out EpanetStart start))
            {
                Use(start);
                Start = $"{start}".ToLowerInvariant();
            }

            Answers answers = oracle.Ask(Engine);
            Accuracy = oracle.Judge(Engine, answers);
            checkedViolations = answers.Violations;
        }
        while (!Accuracy.Correct && starts.Count > 0);
    }

    public Engine Engine => engines[0];

    public string Start { get; }

    public Accuracy Accuracy { get; }

    /// <summary>The timed passes leave out the heads, so they must also give the violations of the pass that was judged.</summary>
    public bool IsCorrect => Accuracy.Correct && (repeatable || Engine is EpanetEngine);

    public double PassSeconds { get; private set; }

    public IReadOnlyList<double> Samples(int threads) => samples[threads];

    public IReadOnlyList<Slice> Slices(int threads) => slices[threads];

    /// <summary>Runs until the runtime has compiled nothing new for the given time, and times a pass over the designs.</summary>
    public void WarmUp(double quietSeconds)
    {
        Stopwatch quiet = Stopwatch.StartNew();
        Stopwatch total = Stopwatch.StartNew();
        do
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            PassSeconds = TimeOnePass();
            quiet = JitInfo.GetCompiledMethodCount() == compiled ? quiet : Stopwatch.StartNew();
        }
        while (quiet.Elapsed.TotalSeconds < quietSeconds && total.Elapsed.TotalSeconds < 5 * quietSeconds);
    }

    /// <summary>Every thread makes the same whole number of passes, so all engines solve the same mix of designs.</summary>
    public void Sample(int threads, double seconds)
    {
        int passesEach = (int)Math.Max(1, Math.Round(Math.Min(seconds, SliceSeconds) / PassSeconds));
        int count = (int)Math.Max(1, Math.Round(seconds / (passesEach * PassSeconds)));
        Slice[][] timed = [.. Enumerable.Range(0, threads).Select(_ => new Slice[count])];
        double elapsed = Time(timed, passesEach);
        samples.TryAdd(threads, []);
        samples[threads].Add((double)threads * count * passesEach * oracle.Count / elapsed);
        slices.TryAdd(threads, []);
        slices[threads].AddRange(timed.SelectMany(own => own));
        repeatable &= violations.Take(threads).All(checkedViolations.SequenceEqual);
    }

    public void Dispose() => Array.ForEach([.. engines.OfType<IDisposable>()], engine => engine.Dispose());

    private void Use(EpanetStart start) => Array.ForEach([.. engines.Cast<EpanetEngine>().SelectMany(engine => engine.Solvers)], solver => solver.Session.Start = start);

    private double PassSecondsOfEpanet(EpanetStart start)
    {
        Use(start);
        double first = TimeOnePass();
        return Enumerable.Range(0, first < 0.2 ? 3 : 0).Select(_ => TimeOnePass()).Append(first).Min();
    }

    private double TimeOnePass() => Time([new Slice[1]], 1);

    /// <summary>Each thread fills its own slices. Returns the seconds from the first start to the last end, less the gauge's.</summary>
    private double Time(Slice[][] timed, int passesEach)
    {
        int threads = timed.Length;
        long[] starts = new long[threads], ends = new long[threads];
        int ready = 0;
        Workers.Run(threads, thread =>
        {
            // Spinning keeps the cores awake, so that all threads start within microseconds.
            Interlocked.Increment(ref ready);
            for (SpinWait wait = default; Volatile.Read(ref ready) < threads;)
            {
                wait.SpinOnce(sleep1Threshold: -1);
            }

            starts[thread] = Stopwatch.GetTimestamp();
            ends[thread] = starts[thread] + Work(thread, timed[thread], passesEach);
        });
        return (double)(ends.Max() - starts.Min()) / Stopwatch.Frequency;
    }

    /// <summary>Returns the ticks that the engine took.</summary>
    private long Work(int thread, Slice[] timed, int passesEach)
    {
        long total = 0;
        long before = gauges[thread].Read();
        for (int slice = 0; slice < timed.Length; slice++)
        {
            long start = Stopwatch.GetTimestamp();
            for (int pass = 0; pass < passesEach; pass++)
            {
                engines[thread].Evaluate(oracle.Designs, violations[thread], []);
            }

            long ticks = Math.Max(1, Stopwatch.GetTimestamp() - start);
            long after = gauges[thread].Read();
            timed[slice] = new((double)passesEach * oracle.Count * Stopwatch.Frequency / ticks, before, after);
            total += ticks;
            before = after;
        }

        return total;
    }
}
