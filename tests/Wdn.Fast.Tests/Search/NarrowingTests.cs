using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>No search replaces a pipe by a narrower one, unless that is allowed.</summary>
public class NarrowingTests
{
    private static readonly string Choked = Repo.Input("design/choked-main.json");
    private static readonly string[] Brief = ["--max-evaluations", "6000", "--threads", "1"];

    /// <summary>Every pipe of the model has 300 mm.</summary>
    private static bool Narrows(JsonElement design) => design.GetProperty("diameters").EnumerateObject().Any(pipe => pipe.Value.GetDouble() < 299);

    [Theory]
    [InlineData("auto"), InlineData("sta"), InlineData("reference-sta")]
    public void A_search_does_not_choke_a_main_for_the_sake_of_resilience(string algorithm)
    {
        string[] solve = ["solve", Choked, "--min-resilience", "0.7", "--algorithm", algorithm, .. Brief];
        Assert.False(Narrows(Tool.Run([.. solve, "--json"]).Json));
        Assert.True(Narrows(Tool.Succeed([.. solve, "--allow-narrower"])));
    }

    [Theory]
    [InlineData("auto"), InlineData("sta")]
    public void No_point_of_a_front_narrows_a_pipe(string algorithm)
    {
        JsonElement[] points = Tool.Succeed(["front", Choked, "--algorithm", algorithm, .. Brief]).Items("points");
        Assert.True(points.Length > 3);
        Assert.DoesNotContain(points, Narrows);
    }

    [Fact]
    public void A_saved_design_keeps_its_meaning_but_a_search_does_not_keep_it()
    {
        using var scratch = new Scratch();
        JsonElement choked = Tool.Succeed(["solve", Choked, "--min-resilience", "0.7", "--allow-narrower", .. Brief, "--out", scratch.Folder]);
        JsonElement checkedAgain = Tool.Succeed("evaluate", Choked, "--min-resilience", "0.7", "--design", scratch["result.json"]);
        Assert.Equal((true, choked.Number("cost")), (checkedAgain.Flag("feasible"), checkedAgain.Number("cost")));
        Assert.Equal(Tool.Run("evaluate", Choked, "--list-options", "--allow-narrower").Output, Tool.Run("evaluate", Choked, "--list-options").Output);

        Tool resumed = Tool.Run("solve", Choked, "--min-resilience", "0.7", "--design", scratch["result.json"], "--max-evaluations", "1", "--json");
        Assert.False(Narrows(resumed.Json));
        Assert.Contains("--allow-narrower", resumed.Error);
    }

    [Fact]
    public void A_design_that_only_narrowing_makes_feasible_is_not_the_answer()
    {
        ProblemBuilder builder = Street([PipeOption.Keep, new(PipeAction.Replace, 0.1, 10)]).AddLimit(new(LimitKind.MaxPressure, 40));
        double[] violations = new double[1];
        var search = new OwnSearch(run => run.Evaluate([1], new double[1], violations));
        Solution best = Optimizer.Solve(builder.Build(), new() { Threads = 1 }, search).Best;
        Assert.Equal((false, (byte)0, 1.0), (best.Feasible, best.Design[0], violations[0]));
        Assert.True(builder.Build().Evaluate([1]).Feasible);
        Assert.True(Optimizer.Solve(builder.AllowNarrower().Build(), new() { Threads = 1 }, search).Best.Feasible);
    }

    [Fact]
    public void Where_every_option_is_narrower_the_widest_is_taken_with_a_warning()
    {
        Problem problem = Street([new(PipeAction.Replace, 0.15, 10), new(PipeAction.Replace, 0.18, 20)]).AddLimit(new(LimitKind.MinPressure, 10)).Build();
        Assert.Equal([1], Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 20 }).Best.Design);
        Assert.Contains("every option for 'P' is a narrower pipe", Assert.Single(problem.Warnings));
    }

    private static ProblemBuilder Street(PipeOption[] options) =>
        new ProblemBuilder("street").AddReservoir("R", 50).AddJunction("J", 0, 0.01).AddPipe("P", "R", "J", 1000, 0.2, 100).Decide(["P"], options);
}
