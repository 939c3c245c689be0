namespace Wdn.Fast.Problems;

/// <summary>Finds the load cases that are likely to be milder than their author thinks.</summary>
internal static class LoadDoubts
{
    /// <summary>Less than this part of the peak's demand is rounding.</summary>
    private const double LeastShortfall = 1e-3;

    public static IEnumerable<string> Of(SizingProblem problem, int index)
    {
        LoadCase load = problem.Loads[index].Case;
        Network model = problem.Network;
        bool scalesTimeZero = load.Multiplier > 1 && load.Time == TimeSpan.Zero;
        if (index == 0 || load.Period is not null || !(scalesTimeZero || load.Name.Contains(Fires.Peak, StringComparison.OrdinalIgnoreCase)))
        {
            yield break;
        }

        if (scalesTimeZero && problem.PeriodOf(0) is { } period)
        {
            yield return $"load '{load.Name}' is solved at time zero only, and not through the period; "
                + $"give it \"period\": {(double)period.Seconds / Operation.Hour:0.####}, or scale everything with --growth";
        }

        static double Drawn(Network network) => network.Nodes.Sum(node => Math.Max(0, node.Demand));
        var peak = TimeSpan.FromSeconds(model.Schedule.Peak());
        double own = Drawn(problem.Loads[index].Network), most = Drawn(model.At(peak.TotalSeconds));
        if (model.Schedule.Varies && own < (1 - LeastShortfall) * most)
        {
            Unit flow = model.Units.Flow;
            string time = $"{(int)peak.TotalHours}:{peak:mm}";
            yield return $"load '{load.Name}' draws {flow.FromSi(own):0.#} {flow.Name}, which is below the patterns' peak of {flow.FromSi(most):0.#} at {time}; "
                + $"a multiplier scales the demands of the load's own time, so give it \"time\": \"{time}\" to start from the peak";
        }
    }
}
