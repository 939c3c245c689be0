using System.Diagnostics;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Suite.Throughput;

/// <summary>Races the engines on the same designs, in turns, so that a drift in the machine's speed falls on all alike.</summary>
internal sealed record ThroughputBench
{
    private const double SlowPassSeconds = 0.5;
    private const int SlowRounds = 3;

    public IReadOnlyList<SimdTarget> Targets { get; init; } = SimdTargets.Supported;

    public IReadOnlyList<Precision> Precisions { get; init; } = Enum.GetValues<Precision>();

    public IReadOnlyList<DesignStream> Streams { get; init; } = [DesignStream.Neighbours, DesignStream.Random];

    public IReadOnlyList<int> Threads { get; init; } = [1];

    public Calls Calls { get; init; }

    public EpanetLibrary? Epanet { get; init; }

    public bool TimesReference { get; init; } = true;

    public int Rounds { get; init; } = 7;

    public double SampleSeconds { get; init; } = 0.015;

    public long Seed { get; init; } = 1;

    /// <summary>Loads the problem afresh, to time its set-up and weigh it.</summary>
    public ProblemShape Shape(Func<Problem> load)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var clock = Stopwatch.StartNew();
        Problem problem = load();
        var evaluator = new BatchEvaluator(problem, Precision.Search, Targets[^1]);
        double seconds = clock.Elapsed.TotalSeconds;
        long bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(evaluator);
        FactorPlan factor = problem.Compiled.Plan.Factor;
        return new(problem.Name, problem.Network.Links.Count, factor.Size, (int)factor.Rows.Length, factor.Updates, seconds, Math.Max(0, bytes));
    }

    public List<ThroughputRow> Measure(Workload workload, DesignStream stream, CancellationToken cancellation)
    {
        byte[] designs = workload.Stream(stream, Workload.DesignCount(workload.Problem), Seed);
        var oracle = new Oracle(workload.Problem, designs, designs.Length / workload.GoodDesign.Length);
        List<Contender> contenders = [];
        try
        {
            foreach ((Func<Engine> make, bool warm) in Engines(workload, stream))
            {
                cancellation.ThrowIfCancellationRequested();
                contenders.Add(new(make, Threads.Max(), oracle, warm));
                contenders[^1].WarmUp(contenders[^1].Engine is SerialEngine ? 10 * SampleSeconds : SampleSeconds);
            }

            for (int round = 0; round < Rounds; round++)
            {
                foreach ((int threads, Contender contender) in Threads.SelectMany(_ => contenders, (threads, contender) => (threads, contender)))
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (round < SlowRounds || contender.PassSeconds < SlowPassSeconds)
                    {
                        contender.Sample(threads, SampleSeconds);
                    }
                }
            }

            Contender? peer = contenders.Find(contender => contender.Engine is EpanetEngine);
            return [.. Threads.SelectMany(_ => contenders, (threads, contender) => Row(workload.Problem, stream, threads, contender, peer) with { Designs = oracle.Count })];
        }
        finally
        {
            contenders.ForEach(contender => contender.Dispose());
        }
    }

    private static string KindOf(Scenario scenario) => scenario is IncidentFamily family ? $"{family.Kind}s".ToLowerInvariant() : Period.Name;

    private ThroughputRow Row(Problem problem, DesignStream stream, int threads, Contender contender, Contender? peer)
    {
        IReadOnlyList<double> samples = contender.Samples(threads);
        double median = Statistics.Median(samples);
        return new()
        {
            Problem = problem.Name,
            Engine = contender.Engine.Name,
            Precision = contender.Engine.Precision,
            Stream = Workload.Name(stream),
            Calls = $"{Calls}".ToLowerInvariant(),
            Each = problem.Sizing.IsSteady ? null : string.Join(" and ", problem.Sizing.Scenarios.Skip(problem.Loads.Count).Select(KindOf).Distinct()),
            SolvesEach = problem.Sizing.IsSteady ? null : (contender.Engine as LaneEngine)?.SolvesEach,
            Parted = contender.Accuracy.Parted,
            PartedError = contender.Accuracy.PartedError / problem.Network.Units.Length.Size,
            Threads = threads,
            EvaluationsPerSecond = median,
            Spread = (Statistics.Quantile(samples, 0.75) - Statistics.Quantile(samples, 0.25)) / median,
            RatioToEpanet = peer is null ? null : median / Statistics.Median(peer.Samples(threads)),
            MaxHeadError = SavedResult.Finite(contender.Accuracy.HeadError / problem.Network.Units.Length.Size) ?? double.MaxValue,
            MaxRelativeError = SavedResult.Finite(contender.Accuracy.RelativeError) ?? double.MaxValue,
            DesignsWithoutNegativePressure = contender.Accuracy.Sound,
            Unconverged = contender.Accuracy.Unconverged,
            Correct = contender.IsCorrect,
            Passes = (contender.Engine as LaneEngine)?.MeanPasses,
            Start = contender.Start,
            Conditions = Condition.Of(contender.Slices(threads), median / threads),
            Samples = [.. samples.Select(sample => Show.Significant(sample, 5))],
        };
    }

    private IEnumerable<(Func<Engine> Make, bool Warm)> Engines(Workload workload, DesignStream stream)
    {
        Problem problem = workload.Problem;
        byte[]? start = stream == DesignStream.Random ? null : workload.GoodDesign;
        if (TimesReference && problem.Sizing.IsSteady)
        {
            yield return (() => new ReferenceEngine(problem), false);
        }

        if (Epanet is not null)
        {
            yield return (() => new EpanetEngine(Epanet, problem, null, EpanetEngine.AtDefaultAccuracy), false);
        }

        foreach (Precision precision in Precisions)
        {
            foreach (SimdTarget target in Targets)
            {
                yield return (() => new LaneEngine(problem, target, precision, start) { Calls = Calls }, start is not null);
            }
        }
    }
}
