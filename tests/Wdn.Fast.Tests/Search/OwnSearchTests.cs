using Wdn.Fast.Suite;

namespace Wdn.Fast.Tests;

public class OwnSearchTests
{
    [Fact]
    public void A_users_search_is_counted_budgeted_and_scored()
    {
        Problem problem = Problem.Load("two-loop");
        var search = new Replay([problem.Sizing.LargestDesign(), new byte[8], Workload.For("two-loop", problem).GoodDesign]);
        TargetScore score = SearchBenchmark.Run(problem, search, new() { Runs = 3 })[0];
        Assert.Equal((3, 3), (score.Successes, score.Ert));

        RunResult cut = Optimizer.Solve(problem, new() { MaxEvaluations = 2 }, search).Runs[0];
        Assert.Equal((2, 7, 4_400_000), (cut.Evaluations, cut.Candidates, cut.Cost));
    }

    private sealed class Replay(byte[][] designs) : ISearch
    {
        public string Name => "replay";

        public void Run(SearchRun run)
        {
            run.CountCandidates(5);
            run.Evaluate([.. designs.SelectMany(design => design)], new double[designs.Length], new double[designs.Length]);
        }
    }
}
