using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite.Engines;
using Wdn.Fast.Suite.Searches;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Suite.Headline;

/// <summary>Measures the README's table: four races against EPANET on one core, and the default search on two.</summary>
internal sealed record HeadlineBench(EpanetLibrary? Epanet, SimdTarget Target, int Rounds, int Runs, double Seconds)
{
    public static string[] Networks => ["hanoi", "pescara", "modena", "balerma", "kang-lansey"];

    private static int Threads => Math.Min(2, Environment.ProcessorCount);

    public HeadlineRow Measure(Workload workload, CancellationToken cancellation)
    {
        bool isCorrect = true;
        ThroughputRow Race(DesignStream stream, Calls calls)
        {
            var bench = new ThroughputBench { Targets = [Target], Precisions = [Precision.Search], Calls = calls, Epanet = Epanet, TimesReference = false, Rounds = Rounds };
            List<ThroughputRow> rows = bench.Measure(workload, stream, cancellation);
            isCorrect &= rows.TrueForAll(row => row.Correct);
            return rows.Single(row => row.Engine == Target.Name());
        }

        ThroughputRow neighbours = Race(DesignStream.Neighbours, Calls.Batch);
        ThroughputRow steps = Race(DesignStream.Steps, Calls.Batch);
        ThroughputRow heads = Race(DesignStream.Neighbours, Calls.Heads);
        ThroughputRow single = Race(DesignStream.Neighbours, Calls.Single);

        Problem problem = workload.Problem;
        var options = new SolveOptions { Target = Target, Runs = Runs, Threads = Threads, ThreadsPerRun = Threads, TimeLimit = TimeSpan.FromSeconds(Seconds) };
        ScoreRow search = SearchBench.Score(problem, new AutoSearch(), options, stopAtTarget: false, cancellation);
        return new(
            problem.Name, problem.Network.Links.Count, neighbours.EvaluationsPerSecond, neighbours.RatioToEpanet, steps.RatioToEpanet, heads.RatioToEpanet,
            single.RatioToEpanet, search.EvaluationsPerSecond / Threads, search.MedianCost, isCorrect);
    }

    public HeadlineRecord Record(IReadOnlyList<HeadlineRow> rows) => new(rows, Epanet?.Version, Target.Name(), Runs, Seconds, Threads);
}
