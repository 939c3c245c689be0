using System.Diagnostics;
using System.Runtime;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Suite.Throughput;

/// <summary>One kind of engine in a throughput race: an instance for each thread, and its samples.</summary>
internal sealed class Contender : IDisposable
{
    private readonly Engine[] engines;
    private readonly Oracle oracle;
    private readonly double[][] violations;
    private readonly double[] checkedViolations;
    private readonly Dictionary<int, List<double>> samples = [];
    private bool repeatable = true;

    public Contender(Func<Engine> make, int threads, Oracle oracle, bool warm)
    {
        engines = [.. Enumerable.Range(0, threads).Select(_ => make())];
        this.oracle = oracle;
        Start = warm ? "warm" : "cold";
        violations = [.. engines.Select(_ => new double[oracle.Count])];
        if (Engine is EpanetEngine peer)
        {
            EpanetStart fastest = peer.Solvers[0].ValidStarts.MinBy(PassSecondsOfEpanet);
            Use(fastest);
            Start = $"{fastest}".ToLowerInvariant();
        }

        Answers answers = oracle.Ask(Engine);
        Accuracy = oracle.Judge(Engine, answers);
        checkedViolations = answers.Violations;
    }

    public Engine Engine => engines[0];

    public string Start { get; }

    public Accuracy Accuracy { get; }

    /// <summary>The timed passes leave out the heads, so they must also give the violations of the pass that was judged.</summary>
    public bool IsCorrect => Accuracy.Correct && (repeatable || Engine is EpanetEngine);

    public double PassSeconds { get; private set; }

    public IReadOnlyList<double> Samples(int threads) => samples[threads];

    /// <summary>Runs until the runtime has compiled nothing new for the given time, and times a pass over the designs.</summary>
    public void WarmUp(double quietSeconds)
    {
        Stopwatch quiet = Stopwatch.StartNew();
        Stopwatch total = Stopwatch.StartNew();
        do
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            PassSeconds = Time(1, 1);
            quiet = JitInfo.GetCompiledMethodCount() == compiled ? quiet : Stopwatch.StartNew();
        }
        while (quiet.Elapsed.TotalSeconds < quietSeconds && total.Elapsed.TotalSeconds < 5 * quietSeconds);
    }

    /// <summary>Every thread makes the same whole number of passes, so all engines solve the same mix of designs.</summary>
    public void Sample(int threads, double seconds)
    {
        int passes = (int)Math.Max(1, Math.Round(seconds / PassSeconds));
        samples.TryAdd(threads, []);
        samples[threads].Add((double)threads * passes * oracle.Count / Time(threads, passes));
        repeatable &= violations.Take(threads).All(checkedViolations.SequenceEqual);
    }

    public void Dispose() => Array.ForEach([.. engines.OfType<IDisposable>()], engine => engine.Dispose());

    private void Use(EpanetStart start) => Array.ForEach([.. engines.Cast<EpanetEngine>().SelectMany(engine => engine.Solvers)], solver => solver.Start = start);

    private double PassSecondsOfEpanet(EpanetStart start)
    {
        Use(start);
        double first = Time(1, 1);
        return Enumerable.Range(0, first < 0.2 ? 3 : 0).Select(_ => Time(1, 1)).Append(first).Min();
    }

    private double Time(int threads, int passes)
    {
        long[] starts = new long[threads], ends = new long[threads];
        int ready = 0;
        Crew.Run(threads, thread =>
        {
            // Spinning keeps the cores awake, so that all threads start within microseconds.
            Interlocked.Increment(ref ready);
            for (SpinWait wait = default; Volatile.Read(ref ready) < threads;)
            {
                wait.SpinOnce(sleep1Threshold: -1);
            }

            starts[thread] = Stopwatch.GetTimestamp();
            for (int pass = 0; pass < passes; pass++)
            {
                engines[thread].Evaluate(oracle.Designs, violations[thread], []);
            }

            ends[thread] = Stopwatch.GetTimestamp();
        });
        return (double)(ends.Max() - starts.Min()) / Stopwatch.Frequency;
    }
}
