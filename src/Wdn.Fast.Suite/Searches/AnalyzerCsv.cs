using Wdn.Fast.Search;

namespace Wdn.Fast.Suite.Searches;

/// <summary>
/// Runs as IOHanalyzer's custom CSV. It pivots the runs of a problem and an algorithm by evaluation number, and freezes
/// a run at its first gap. So every run has a row at every number of its group.
/// </summary>
internal static class AnalyzerCsv
{
    /// <summary>Stands for a run that has no feasible design yet. It must count too, so it is above any cost.</summary>
    public const double NoCost = 1e15;

    /// <summary>Rows grow with the square of the runs. Past this many in a group, evaluation numbers are rounded up.</summary>
    public const int MostRows = 500_000;

    private const int AllDigits = 18;

    private static readonly string[] Headers = ["evaluations", "raw_y", "function_id", "algorithm_id", "dimension", "run_id"];

    public static byte[] Write(IEnumerable<SearchRow> rows, int mostRows = MostRows) => CsvText.Write(
        Headers,
        rows.GroupBy(row => (row.Problem, row.Algorithm, row.Pipes)).SelectMany(group => Cells(group.First(), [.. group.SelectMany(row => row.Runs)], mostRows)),
        forSpreadsheets: false);

    private static IEnumerable<object?[]> Cells(SearchRow group, RunTrace[] runs, int mostRows)
    {
        long[] numbers = EvaluationNumbers(runs, mostRows);
        foreach ((int index, RunTrace run) in runs.Index())
        {
            int next = 0;
            double cost = NoCost;
            foreach (long number in numbers)
            {
                for (; next < run.History.Count && run.History[next].Evaluations <= number; next++)
                {
                    cost = Math.Min(cost, run.History[next].Cost);
                }

                yield return [Cell(number), Cell(cost), group.Problem, group.Algorithm, group.Pipes, index + 1];
            }
        }
    }

    /// <summary>R would read a whole number past 32 bits into a type that the analyser takes for nonsense.</summary>
    private static string Cell(double number) => number > int.MaxValue && double.IsInteger(number) ? $"{number:0.0}" : $"{number}";

    /// <summary>Every improvement's, and the end of the longest run, with as many significant digits as fit.</summary>
    private static long[] EvaluationNumbers(RunTrace[] runs, int mostRows)
    {
        long end = runs.Max(run => (long?)run.Evaluations) ?? 0;
        long[] exact = [.. runs.SelectMany(run => run.History, (_, step) => step.Evaluations).Append(end).Distinct().Order()];
        long[] numbers = exact;
        for (int digits = AllDigits; digits > 0 && numbers.LongLength * runs.Length > mostRows; digits--)
        {
            numbers = [.. exact.Select(number => Math.Min(end, RoundUp(number, digits))).Distinct()];
        }

        return numbers;
    }

    /// <summary>Up, so that no run looks quicker than it was.</summary>
    private static long RoundUp(long number, int digits)
    {
        long unit = (long)Math.Pow(10, Math.Max(0, $"{number}".Length - digits));
        return (number + unit - 1) / unit * unit;
    }
}
