namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// One thing that rules read, such as a tank's level or a valve's setting. A premise can change only when the reading passes
/// its threshold, so the gauge keeps the thresholds in order, and names the few rules that must be tested again.
/// </summary>
internal sealed class RuleGauge
{
    /// <summary>In rising order, each with its rule.</summary>
    private readonly double[] thresholds;
    private readonly int[] rules;

    /// <summary>How far from its threshold a premise can change. It is twice the tolerance, which leaves room for rounding.</summary>
    private readonly double reach;

    /// <param name="premises">All that read one thing, each with the index of its rule.</param>
    public RuleGauge(IEnumerable<(Premise Premise, int Rule)> premises)
    {
        (Premise Premise, int Rule)[] rising = [.. premises.OrderBy(each => each.Premise.Value)];
        Reading = rising[0].Premise.Reading;
        Index = rising[0].Premise.Index;
        thresholds = [.. rising.Select(each => each.Premise.Value)];
        rules = [.. rising.Select(each => each.Rule)];
        reach = 2 * rising.Max(each => each.Premise.Tolerance);
    }

    public Reading Reading { get; }

    public int Index { get; }

    /// <summary>For a time, the first second since the last test. For all else, the same as <see cref="Value"/>.</summary>
    public double From { get; private set; } = double.NaN;

    /// <summary>NaN where there is no such value.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>Takes a new reading, and returns the rules whose premises on it may have changed.</summary>
    [MethodImpl(HotPass)]
    public ReadOnlySpan<int> MoveTo(double from, double value)
    {
        // A junction that is cut off has an infinite head, and what its rules then leave in doubt depends on the links too.
        if (from.Equals(From) && value.Equals(Value) && !double.IsInfinity(value))
        {
            return [];
        }

        // A stretch of time that passes midnight is no interval, and nor is a missing value.
        bool isInterval = From <= Value && from <= value && double.IsFinite(Value + value);
        double lowest = Math.Min(From, from) - reach, highest = Math.Max(Value, value) + reach;
        From = from;
        Value = value;
        if (!isInterval)
        {
            return rules;
        }

        int first = FirstFrom(lowest), end = first;
        while (end < thresholds.Length && thresholds[end] <= highest)
        {
            end++;
        }

        return rules.AsSpan(first..end);
    }

    [MethodImpl(Inline)]
    private int FirstFrom(double lowest)
    {
        int first = 0;
        for (int end = thresholds.Length; first < end;)
        {
            int middle = (first + end) / 2;
            (first, end) = thresholds[middle] < lowest ? (middle + 1, end) : (first, middle);
        }

        return first;
    }
}
