using System.Text.Json;

namespace Wdn.Fast.Tests;

public class OwnSizesTests
{
    [Theory]
    [InlineData("auto"), InlineData("sta")]
    public void A_search_that_is_cut_short_answers_no_dearer_than_the_model(string algorithm)
    {
        using Town town = WithRoomToSpare();
        string problem = town.File("\"minPressure\": 25");
        JsonElement own = Tool.Succeed("evaluate", problem);
        JsonElement answer = Tool.Succeed("solve", problem, "--algorithm", algorithm, "--max-evaluations", "1", "--seed", "2");
        Assert.True(own.Flag("feasible") && answer.Flag("feasible"));
        Assert.Equal(own.Number("cost"), answer.Number("cost"));
        Assert.Contains(answer.Items("notes"), note => note.GetString()!.Contains("the model's own sizes"));
    }

    [Fact]
    public void Own_sizes_that_miss_a_limit_are_not_the_answer()
    {
        using var town = new Town(diameter: 100);
        string problem = town.File("\"minPressure\": 25");
        Assert.False(Tool.Run("evaluate", problem, "--json").Json.Flag("feasible"));
        Assert.True(Tool.Succeed("solve", problem, "--max-evaluations", "1").Flag("feasible"));
    }

    [Fact]
    public void The_library_and_so_a_benchmark_starts_from_nothing()
    {
        using Town town = WithRoomToSpare();
        Problem problem = town.Load("\"minPressure\": 25");
        Assert.Equal(problem.Cost(problem.Sizing.LargestDesign()), Optimizer.Solve(problem, new() { MaxEvaluations = 1 }).Best.Cost);
    }

    /// <summary>The model's pipes are one size below the largest.</summary>
    private static Town WithRoomToSpare()
    {
        var town = new Town();
        File.AppendAllText(town.Files["prices.csv"], "400,140\n");
        return town;
    }
}
