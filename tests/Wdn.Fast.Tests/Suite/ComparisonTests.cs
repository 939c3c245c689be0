using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Saved;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Tests;

/// <summary>Simulated processes, with the noise that a shared core shows: busy spells, and an offset for each process.</summary>
public class ComparisonTests
{
    private const int Pairs = 400;

    [Theory]
    [InlineData(1, 0, 0.05), InlineData(0.85, 0.9, 1), InlineData(1.15, 0.85, 1)]
    public void Like_builds_are_seldom_flagged_and_a_change_of_15_percent_is_caught(double speed, double least, double most)
    {
        var random = new SeededRandom(1);
        ComparisonRow[] rows = [.. Enumerable.Range(0, Pairs).Select(_ => Compare(Process(1, random), Process(speed, random)))];
        int flagged = rows.Count(row => (speed >= 1 && row.Low > 1) || (speed <= 1 && row.High < 1));
        Assert.InRange((double)flagged / Pairs, least, most);
    }

    [Fact]
    public void A_process_that_only_met_a_busy_core_is_no_regression()
    {
        var random = new SeededRandom(2);
        ComparisonRow row = Compare(Process(1, random, busyShare: 0), Process(1, random, busyShare: 1));
        Assert.True(row.SpeedUp < 0.8 && row.High > 1 && !row.Regressed);
    }

    [Fact]
    public void Results_without_readings_of_the_gauge_still_allow_for_the_noise_between_processes()
    {
        ThroughputRow Old(double rate) => Row([rate, rate, rate]) with { Problem = rate > 100 ? "Pescara" : "pescara" };
        Assert.True(Compare(Old(100), Old(105)).Low < 1);
        Assert.True(Compare(Old(100), Old(115)).Low > 1);
    }

    private static ComparisonRow Compare(ThroughputRow a, ThroughputRow b)
    {
        ThroughputRecord Record(ThroughputRow row) => new([row], [], null, 1, "epanet");
        return new Comparison(maxRegression: 10).Of(Record(a), Record(b), null).Rows.Single();
    }

    private static ThroughputRow Row(double[] samples) => new()
    {
        Problem = "p",
        Engine = "v512",
        Precision = "float",
        Stream = "neighbours",
        Threads = 1,
        Correct = true,
        EvaluationsPerSecond = Statistics.Median(samples),
        Samples = samples,
    };

    private static ThroughputRow Process(double speed, SeededRandom random, double? busyShare = null)
    {
        double Near(double spread) => 1 + spread * (random.NextDouble() + random.NextDouble() - 1);
        double busy = busyShare ?? random.NextDouble();
        double offset = Near(0.05);
        Slice Timed(bool isBusy)
        {
            long ticks = (long)(100_000 * (isBusy ? 1.3 : 1) * Near(0.02));
            return new(1e6 * speed * offset * Near(0.03) / (isBusy ? 1.45 : 1), ticks, ticks);
        }

        Slice[] slices = [.. Enumerable.Range(0, 210).Select(_ => Timed(random.NextDouble() < busy))];
        ThroughputRow row = Row([.. slices.Chunk(30).Select(sample => sample.Average(slice => slice.Rate))]);
        return row with { Conditions = Condition.Of(slices, row.EvaluationsPerSecond) };
    }
}
