namespace Wdn.Fast.Suite.Throughput;

/// <summary>Two processes' rates for one row, with the factors that make a 95% interval of their ratio.</summary>
internal readonly record struct RateRatio(double A, double B, double LowFactor, double HighFactor)
{
    /// <summary>Under like conditions, two processes of one build still differ by up to this factor.</summary>
    public const double ProcessNoise = 1.08;

    /// <summary>Fewer slices in common than this are too few to go by.</summary>
    private const int LeastSlices = 3;

    /// <summary>An engine loses up to twice as much to a busy neighbour as the gauge does.</summary>
    private const double MostSensitivity = 2;

    public static RateRatio Of(ThroughputRow a, ThroughputRow b, bool isSameCpu)
    {
        // One entry for each slice that has a like one in the other process.
        (Condition A, Condition B)[] pairs =
        [
            .. from first in a.Conditions
            join second in b.Conditions on first.Level equals second.Level
            from slice in Enumerable.Range(0, Math.Clamp(Math.Min(first.Slices, second.Slices), 0, 1000))
            select (first, second),
        ];
        return isSameCpu && pairs.Length >= LeastSlices ? Matched(a, b, pairs) : Unmatched(a, b, isSameCpu);
    }

    private static RateRatio Matched(ThroughputRow a, ThroughputRow b, (Condition A, Condition B)[] pairs)
    {
        double[] ratios = [.. pairs.Select(pair => pair.B.Rate / pair.A.Rate)];
        double ratio = Statistics.Median(ratios);
        double level = Statistics.Median(pairs.Select(pair => pair.A.Rate));
        return new(
            a.EvaluationsPerSecond * level,
            b.EvaluationsPerSecond * level * ratio,
            Statistics.Quantile(ratios, 0.25) / ratio / ProcessNoise,
            Statistics.Quantile(ratios, 0.75) / ratio * ProcessNoise);
    }

    /// <summary>The medians as they are. Whatever the gauge says of the machine widens the interval on its side.</summary>
    private static RateRatio Unmatched(ThroughputRow a, ThroughputRow b, bool isSameCpu)
    {
        (double low, double high) = Statistics.RatioInterval(a.Samples, b.Samples, Statistics.Median);
        if (isSameCpu && a.Conditions.Count > 0 && b.Conditions.Count > 0)
        {
            double slowdown = Math.Pow(Condition.MeanTime(b.Conditions) / Condition.MeanTime(a.Conditions), MostSensitivity);
            low *= Math.Min(1, slowdown);
            high *= Math.Max(1, slowdown);
        }

        return new(a.EvaluationsPerSecond, b.EvaluationsPerSecond, low / ProcessNoise, high * ProcessNoise);
    }
}
