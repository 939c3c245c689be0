using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>Growth of all demands, load cases with periods of their own, and the warnings about load cases that are milder than they look.</summary>
public class GrowthTests
{
    /// <summary>At 10 L/s the tank falls by 0.36 m an hour.</summary>
    private const string Street = "[JUNCTIONS]\nJ 0 5 Use\n[TANKS]\nT 50 5 1 6 11.2837\n[PIPES]\nP T J 1000 150 100\n[PATTERNS]\nUse 1 2\n[OPTIONS]\nUnits LPS\nDemand Multiplier 2\n";

    private static readonly string[] Brief = ["--max-evaluations", "3000", "--threads", "1"];

    private static double Loss(double litres) => ViolationTests.Loss(litres, 1000, 150);

    private static ProblemBuilder Builder()
    {
        using var scratch = new Scratch();
        return ProblemBuilder.FromModel(scratch.Write("m.inp", Street));
    }

    [Fact]
    public void Growth_scales_the_models_demands_in_every_scenario_and_no_flow_that_is_given()
    {
        Solution solution = Builder().SetGrowth(1.3)
            .SetPeriod(TimeSpan.FromHours(1), TankEnd.Any)
            .AddLoad(new("more") { Multiplier = 1.5, ExtraDemands = new Dictionary<string, double> { ["J"] = 0.002 } })
            .SetFires(new(0.004, 14) { Times = [TimeSpan.FromHours(1)] })
            .Build()
            .Evaluate([]);
        double later = 55 - 1.3 * 0.36;
        Assert.Equal(55 - Loss(13), solution.Heads[0]!.Value, 2e-3);
        Assert.Equal(55 - Loss(13 * 1.5 + 2), solution.Loads[1].Heads[0]!.Value, 2e-3);
        Assert.Equal(later - Loss(26), solution.Period!.HourlyHeads[1][0]!.Value, 2e-3);
        Assert.Equal(later - Loss(30), solution.Fires[0].Lowest!.Value, 2e-3);
    }

    [Fact]
    public void The_written_model_carries_the_growth_in_its_one_multiplier()
    {
        using var scratch = new Scratch();
        JsonElement grown = Tool.Succeed("evaluate", scratch.Write("m.inp", Street), "--growth", "1.3", "--out", scratch["out"]);
        Assert.Equal(["Demand Multiplier 2.6"], File.ReadLines(scratch["out/design.inp"]).Where(line => line.StartsWith("Demand Mult", StringComparison.Ordinal)));
        Assert.Equal(grown.GetProperty("heads").Number("J"), Tool.Succeed("evaluate", scratch["out/design.inp"]).GetProperty("heads").Number("J"), 1e-9);
        Assert.Contains("on top of its own demand multiplier of 2", grown.Items("notes")[0].GetString());
    }

    [Fact]
    public void What_is_short_today_is_judged_without_the_growth()
    {
        // Today the junction has 50.7 m, and with the growth 48.0.
        Problem Eased(double minimum) => Builder().SetGrowth(1.3).AddLimit(new(LimitKind.MinPressure, minimum)).ExcuseShortNodes(0.1).Build();
        Assert.Equal(50, Eased(50).Limits[0].Minimum);
        Assert.Equal(55 - Loss(10) - 0.1, Eased(52).Limits[0].Minimum, 2e-3);
    }

    [Theory]
    [InlineData("30", 2, "for 30% more, write 1.3"), InlineData("0", 2, "above zero"), InlineData("30%", 2, "'30%'"), InlineData("0.3", 0, "lowers the demands")]
    public void A_doubtful_growth_is_refused_or_warned_of(string growth, int status, string text)
    {
        Tool call = Tool.Run("evaluate", Repo.Example("town.inp"), "--growth", growth);
        Assert.Equal(status, call.Status);
        Assert.Contains(text, call.Error);
    }

    [Theory]
    [InlineData(Precision.Search), InlineData(Precision.Full)]
    public void A_load_case_holds_through_a_period_of_its_own(Precision precision)
    {
        Problem problem = Builder().Decide(["P"], Models.Catalogue(150))
            .AddLimit(new(LimitKind.MinPressure, 40))
            .AddLoad(new("2050") { Multiplier = 1.3, Period = TimeSpan.FromHours(1) })
            .Build();
        Solution solution = problem.Evaluate([0]);
        double fall = 1.3 * 0.36, lowest = 55 - fall - Loss(26);
        Assert.Null(solution.Period);
        Assert.Equal((false, "period of 2050"), (solution.Feasible, solution.Checks[0].Load));
        Assert.Equal(lowest, solution.Loads[1].Period!.HourlyHeads[1][0]!.Value, 2e-3);
        Assert.Equal(40 - lowest + (fall - 0.001), Batch.Of(new(problem, precision), problem, [[0]]).Violations[0], 0.005);
    }

    [Fact]
    public void A_load_cases_row_fails_if_its_period_does()
    {
        using var scratch = new Scratch();
        scratch.Write("m.inp", Street);
        Tool Run(string load) => Tool.Run("evaluate", scratch.Write("p.json", $$"""{ "network": "m.inp", "minPressure": 30, "loads": [{ "name": "2050", {{load}} }] }"""), "--json");
        JsonElement row = Run(""" "period": 2 """).Json.Items("loads")[1];
        Assert.Equal((false, "tankEnd", 2), (row.Flag("feasible"), row.GetProperty("tightest").Text("kind"), row.GetProperty("period").Number("hours")));
        Assert.Equal(3, Run(""" "period": 2, "tankEnd": "any" """).Json.GetProperty("loadStates").GetProperty("2050").Items("times").Length);
        Assert.Equal(0, Run(""" "period": 2, "tankEnd": "any" """).Status);
        Assert.Contains("p.json:1: a load's period starts at time zero", Run(""" "period": 2, "time": 1 """).Error);
        Assert.Contains("p.json:1: tankEnd goes with", Run(""" "tankEnd": "any" """).Error);
    }

    [JudgeTheory]
    [InlineData("\"growth\": 1.3, \"period\": 24", "design.inp"), InlineData("\"loads\": [{ \"name\": \"x\", \"multiplier\": 1.3, \"period\": 24 }]", "design.1-x.inp")]
    public void A_design_for_a_grown_day_holds_in_epanet(string keys, string written)
    {
        using var scratch = new Scratch();
        File.Copy(Repo.Input("design/valley.inp"), scratch["m.inp"]);
        File.Copy(Repo.Input("sizes.csv"), scratch["s.csv"]);
        string file = scratch.Write("p.json", $$"""{ "network": "m.inp", "sizes": "s.csv", "minPressure": 25, "minPressureAt": "demand", {{keys}} }""");
        JsonElement result = Tool.Succeed(["solve", file, .. Brief, "--out", scratch["out"]]);

        // The design goes into the user's own model, with EPANET's own multiplier, so that the writer has no part in the truth.
        Node[] customers = [.. ProblemBuilder.FromModel(scratch["m.inp"]).Network.Nodes.Where(node => node.Demand > 0)];
        Tool.Run("evaluate", scratch["m.inp"], "--design", scratch["out/result.json"], "--out", scratch["plain"]);
        JsonElement truth = JudgedDay.HeadsAt(File.ReadAllText(scratch["plain/design.inp"]), 7, "[OPTIONS]\nDemand Multiplier 1.3");
        JsonElement ours = JudgedDay.HeadsAt(File.ReadAllText(scratch[$"out/{written}"]), 7, "");
        Assert.True(result.Flag("feasible"));
        Assert.All(customers, node => Assert.Equal(truth.Number(node.Id), ours.Number(node.Id), 0.01));
        Assert.All(customers, node => Assert.True(truth.Number(node.Id) - node.Elevation > 24.99, node.Id));
    }

    [Theory]
    [InlineData("growth-day.json", "growth-day.json:2: load '2050' is solved at time zero only, and not through the period")]
    [InlineData("own-peak.json", "own-peak.json:2: load 'peak' draws 28.1 L/s, which is below the patterns' peak of 78.6 at 7:00")]
    [InlineData("time-1800.json", "was \"18:00\" meant?")]
    public void A_load_that_is_milder_than_it_looks_is_warned_of(string file, string warning) =>
        Assert.Contains(Problem.Load(Repo.Input($"design/{file}")).Warnings, text => text.Contains(warning, StringComparison.Ordinal));

    [Fact]
    public void A_load_with_a_time_is_warned_of_where_the_day_differs()
    {
        using var scratch = new Scratch();
        File.Copy(Repo.Input("fire/pump-off-at-the-peak.inp"), scratch["m.inp"]);
        string Warnings(string time) => Tool.Run("evaluate", scratch.Write("p.json", $$"""{ "network": "m.inp", "loads": [{ "name": "x", "time": "{{time}}" }] }""")).Error;
        Assert.Matches("at 7:00 of this design's own day pump '[^']+' is closed", Warnings("7:00"));
        Assert.DoesNotContain("own day", Warnings("0:01"));
    }
}
