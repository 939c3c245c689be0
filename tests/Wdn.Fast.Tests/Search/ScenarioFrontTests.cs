using System.Text.Json;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

/// <summary>Fronts for problems with periods, fires and bursts, and the check of a design's later hours.</summary>
public class ScenarioFrontTests
{
    private static readonly string[] Valley = [Repo.Example("valley.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--min-pressure-at", "demand"];
    private static readonly string[] Brief = ["--max-evaluations", "4000", "--threads", "1"];

    [Theory]
    [InlineData("auto"), InlineData("sta")]
    public void Every_point_holds_in_every_scenario(string algorithm)
    {
        using var scratch = new Scratch();
        string[] problem = [.. Valley, "--period", "24", "--fire-flow", "16", "--fire-pressure", "14", "--fire-at", "peak", "--bursts", "all", "--burst-pressure", "10"];
        JsonElement[] points = Tool.Succeed(["front", .. problem, .. Brief, "--algorithm", algorithm, "--out", scratch.Folder]).Items("points");
        Assert.True(points.Length >= 3);
        foreach (int point in (int[])[1, points.Length / 2 + 1, points.Length])
        {
            JsonElement solved = Tool.Succeed(["evaluate", .. problem, "--design", scratch["front.json"], "--point", $"{point}"]);
            Assert.All((string[])["period", "fires", "bursts"], scenario => Assert.True(solved.GetProperty(scenario).Flag("feasible")));
        }
    }

    [Fact]
    public void Every_point_holds_where_the_search_watches_only_some_incidents()
    {
        Problem grid = Problem.Load("grid-100");
        IncidentFamily bursts = Bursts.Of(new(14), grid.Sizing.Loads[0], new(grid.Network));
        var problem = new Problem(Bursts.WithCutOff(grid.Sizing with { Scenarios = [.. grid.Sizing.Scenarios, bursts] }), grid.Origin);
        IReadOnlyList<FrontPoint> points = Optimizer.FindFront(problem, new() { Threads = 1, MaxEvaluations = 6000 }).Points;
        Assert.True(points.Count >= 20);
        Assert.All(points, point => Assert.True(problem.Evaluate(point.Design.Span).Feasible));
    }

    [Fact]
    public void A_front_has_no_point_while_a_hydrant_cannot_be_served()
    {
        string[] front = ["front", .. Valley, "--hydrant-flows", Repo.Example("hydrants.csv"), "--fire-pressure", "45", .. Brief];
        Tool call = Tool.Run([.. front, "--json"]);
        Assert.Equal((1, 0), (call.Status, call.Json.Items("points").Length));
        Assert.Contains("--unserved-hydrants ignore", Tool.Run(front).Output.ReplaceLineEndings(" "));
        Assert.NotEmpty(Tool.Succeed([.. front, "--unserved-hydrants", "ignore"]).Items("points"));
    }

    [Fact]
    public void No_report_is_green_for_a_point_that_collapses_later_in_the_day()
    {
        using var scratch = new Scratch();
        Tool.Succeed(["front", .. Valley, .. Brief, "--out", scratch.Folder]);
        JsonElement Later(string folder, params string[] design) => Tool.Succeed(["evaluate", .. Valley, .. design, "--out", scratch[folder]]).GetProperty("later");

        Assert.False(Later("1", "--design", scratch["front.json"], "--point", "1").Flag("holds"));
        Assert.Contains("class=\"bad\">The design is feasible, but only for the times that were checked: it fails at hour", File.ReadAllText(scratch["1/report.html"]));
        Assert.Contains("holds through the model's own 24 h, if the tanks' end levels are ignored", Later("own").Text("text"));
        Assert.Contains("class=\"good\"", File.ReadAllText(scratch["own/report.html"]));
    }
}
