using System.Text;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Tests;

public class AnalyzerCsvTests
{
    [Theory]
    [InlineData(AnalyzerCsv.MostRows, 0), InlineData(4000, 0.1)]
    public void Every_run_has_every_evaluation_number_and_keeps_its_costs(int mostRows, double delay)
    {
        SolveResult result = Optimizer.Solve(Problem.Load("two-loop"), new() { Runs = 20 }, new StaSearch());
        RunTrace[] runs = [.. result.Runs.Select(RunTrace.Of), new(99, 50, 50, 1, [])];
        string csv = Encoding.UTF8.GetString(AnalyzerCsv.Write([new("p", "", 8, "a", null, runs, null)], mostRows));
        string[][] cells = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Select(line => line.Split(','))];
        ILookup<int, (long Number, double Cost)> columns = cells.ToLookup(row => int.Parse(row[5]) - 1, row => (long.Parse(row[0]), double.Parse(row[1])));
        Assert.InRange(cells.Length, runs.Length, mostRows);
        foreach ((int index, RunTrace run) in runs.Index())
        {
            Assert.Equal(columns[0].Select(point => point.Number).Distinct().Order(), columns[index].Select(point => point.Number));
            Assert.Equal(run.History.Count > 0 ? run.History[^1].Cost : AnalyzerCsv.NoCost, columns[index].Last().Cost);
            foreach (Improvement step in run.History)
            {
                Assert.InRange(columns[index].First(point => point.Cost <= step.Cost).Number, step.Evaluations, step.Evaluations * (1 + delay));
            }
        }
    }
}
