namespace Wdn.Fast.Suite.Reproduction;

/// <summary>Best*'s penalised cost after each iteration, for the run that ended best and as the median of the runs.</summary>
internal sealed record ConvergenceCurve(string Name, IReadOnlyList<int> Iterations, IReadOnlyList<double> Best, IReadOnlyList<double> Median);

internal sealed record ReproductionRecord(IReadOnlyList<TextTable> Experiments, IReadOnlyList<ConvergenceCurve> Curves) : SavedResult
{
    protected override string KindName => "reproduce";

    /// <summary>Its tables are too many.</summary>
    public override IEnumerable<TextTable> Brief() => [];

    public override IEnumerable<TextTable> Tables()
    {
        double[] parts = [0.01, 0.05, 0.1, 0.25, 0.5, 1];
        string[] Row(ConvergenceCurve curve, string which, IReadOnlyList<double> values) =>
            [curve.Name, which, .. parts.Select(part => Show.Whole(values.ElementAtOrDefault(curve.Iterations.Count(iteration => iteration <= part * curve.Iterations[^1]) - 1)))];

        return Experiments.Append(new(
            "Figures 6, 8 and 10: Best* with its penalty, by the part of the iterations done",
            ["<Experiment", "<Run", .. parts.Select(Show.Percent)],
            [.. Curves.SelectMany(curve => (string[][])[Row(curve, "best", curve.Best), Row(curve, "median", curve.Median)])],
            "The paper plots its best run and prints no numbers for it; its final costs are in Tables 5, 9 and 13. The JSON has the whole curves, and 'wdn report' draws them."));
    }
}
