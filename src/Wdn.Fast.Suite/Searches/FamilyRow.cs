namespace Wdn.Fast.Suite.Searches;

/// <summary>One algorithm on the perturbed relatives of one problem. Each one's target is the cheapest cost that any run found on it.</summary>
/// <param name="Family">The problem that was perturbed.</param>
/// <param name="Algorithm">The search.</param>
/// <param name="Problems">How many relatives had a feasible design.</param>
/// <param name="Solved">On how many of them some run reached the target.</param>
/// <param name="Runs">On all of them together.</param>
/// <param name="Successes">The runs that reached their target.</param>
/// <param name="MeanErt">The geometric mean over the solved ones.</param>
/// <param name="WorstErt">The highest over the solved ones.</param>
/// <param name="MedianGap">How far the median run ended above its target, as a part of it.</param>
/// <param name="WorstGap">The same for the worst run; null if it found nothing feasible.</param>
internal sealed record FamilyRow(
    string Family, string Algorithm, int Problems, int Solved, int Runs, int Successes, double? MeanErt, double? WorstErt, double? MedianGap, double? WorstGap)
{
    public static FamilyRow[] Of(IReadOnlyList<SearchRow> rows) =>
    [
        .. from row in rows
        let family = Perturbation.Split(row.Problem)?.Family
        let target = rows.Where(other => other.Fingerprint == row.Fingerprint).Min(other => other.Best?.Cost)
        where family is not null && target is not null
        group (row, target.Value) by (family, row.Algorithm) into relatives
        select Score(relatives.Key.family, relatives.Key.Algorithm, [.. relatives]),
    ];

    public static IEnumerable<TextTable> Tables(IReadOnlyList<FamilyRow> rows) => rows.Count == 0 ? [] :
    [
        new(
            "Perturbed problems",
            ["<Family", "<Algorithm", "Problems solved", "Successes", "Mean ERT", "Worst ERT", "Median gap", "Worst gap"],
            [.. rows.Select(row => row.Cells())],
            "The target of each is the cheapest cost that any run found on it, which is not proven least. ERTs are over the solved ones; the mean is geometric."),
    ];

    private static FamilyRow Score(string family, string algorithm, (SearchRow Row, double Target)[] relatives)
    {
        TargetScore[] scores = [.. relatives.Select(each => SearchBenchmark.Score(each.Row.Runs, 0, each.Target))];
        double[] erts = [.. scores.Select(score => score.Ert).OfType<double>()];
        double[] gaps = [.. relatives.SelectMany(each => each.Row.FinalCosts(), (each, cost) => cost == each.Target ? 0 : cost / each.Target - 1)];
        return new(
            family, algorithm, relatives.Length, erts.Length, gaps.Length, scores.Sum(score => score.Successes),
            erts.Length > 0 ? Statistics.GeometricMean(erts) : null, erts.Length > 0 ? erts.Max() : null,
            SavedResult.Finite(Statistics.Median(gaps)), SavedResult.Finite(Statistics.Quantile(gaps, 1)));
    }

    private static string Gap(double? gap) => gap is double part ? $"{100 * part:0.00}%" : "infeasible";

    private string[] Cells() =>
        [Family, Algorithm, $"{Solved}/{Problems}", $"{Successes}/{Runs}", Show.Whole(MeanErt), Show.Whole(WorstErt), Gap(MedianGap), Gap(WorstGap)];
}
