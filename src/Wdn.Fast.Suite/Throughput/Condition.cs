using System.Diagnostics;

namespace Wdn.Fast.Suite.Throughput;

/// <summary>A short stretch of one thread's work, between two readings of the <see cref="Gauge"/>.</summary>
internal readonly record struct Slice(double Rate, long TicksBefore, long TicksAfter);

/// <summary>How an engine did while the core was in one state.</summary>
/// <param name="Level">The gauge's time, in steps of 5% above a nanosecond.</param>
/// <param name="Slices">How many slices were timed at that level.</param>
/// <param name="Rate">The upper quartile of their rates, as a multiple of the row's. What the gauge misses can only slow them.</param>
internal sealed record Condition(int Level, int Slices, double Rate)
{
    private const double Step = 1.05;

    /// <summary>Leaves out the slices during which the core changed its state.</summary>
    public static Condition[] Of(IEnumerable<Slice> slices, double rowRate) =>
    [
        .. from slice in slices
        let before = LevelOf(slice.TicksBefore)
        let after = LevelOf(slice.TicksAfter)
        where Math.Abs(before - after) <= 1
        group slice.Rate by (int)Math.Round((before + after) / 2) into alike
        orderby alike.Key
        select new Condition(alike.Key, alike.Count(), Math.Round(Statistics.Quantile(alike, 0.75) / rowRate, 3)),
    ];

    /// <summary>The gauge's mean time, in nanoseconds.</summary>
    public static double MeanTime(IReadOnlyList<Condition> conditions) =>
        Math.Pow(Step, conditions.Sum(condition => (double)condition.Level * condition.Slices) / conditions.Sum(condition => (double)condition.Slices));

    private static double LevelOf(long ticks) => Math.Log(1e9 * ticks / Stopwatch.Frequency, Step);
}
