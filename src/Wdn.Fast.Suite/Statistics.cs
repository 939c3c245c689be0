namespace Wdn.Fast.Suite;

internal static class Statistics
{
    private const int Resamples = 2000;

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    public static double Quantile(IEnumerable<double> values, double fraction)
    {
        double[] sorted = [.. values.Order()];
        double position = fraction * (sorted.Length - 1);
        return sorted.Length == 0 ? double.NaN : position % 1 == 0 ? sorted[(int)position] : (1 - position % 1) * sorted[(int)position] + position % 1 * sorted[(int)position + 1];
    }

    /// <summary>A 95% bootstrap interval for statistic(second) / statistic(first), as factors on the ratio that was observed.</summary>
    public static (double Low, double High) RatioInterval<T>(IReadOnlyList<T> first, IReadOnlyList<T> second, Func<IReadOnlyList<T>, double> statistic)
    {
        var random = new SeededRandom(1);
        double Resampled(IReadOnlyList<T> sample) => statistic([.. sample.Select(_ => sample[random.Next(sample.Count)])]) / statistic(sample);
        double[] factors = [.. Enumerable.Range(0, Resamples).Select(_ => Resampled(second) / Resampled(first)).Where(factor => !double.IsNaN(factor))];
        return (Quantile(factors, 0.025), Quantile(factors, 0.975));
    }
}
