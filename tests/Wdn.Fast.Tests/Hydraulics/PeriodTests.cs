using System.Text.Json;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class PeriodTests
{
    /// <summary>A tank of 100 m² with 4 m to give, and 10 L/s drawn from it: it falls 0.36 m an hour.</summary>
    private const string Draining = """
        [JUNCTIONS]
        J 0 10
        [TANKS]
        T 50 5 1 6 11.2837
        [PIPES]
        P T J 100 300 130
        [OPTIONS]
        Units LPS

        """;

    private static JsonElement Run(string model, params string[] options)
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run(["evaluate", scratch.Write("m.inp", model), .. options, "--json"]);
        Assert.True(call.Status < 2, call.Error);
        return call.Json;
    }

    private static double[] Hourly(JsonElement result, string node) => [.. result.Items("times").Select(time => time.GetProperty("heads").Number(node))];

    private static Problem Running(int seed)
    {
        using var scratch = new Scratch();
        return ProblemBuilder.FromModel(scratch.Write("m.inp", new RunningModel(seed).Text))
            .Decide(["P0", "P1", "P2", "P3", "P4", "Branch"], Models.Catalogue(150, 200, 250))
            .AddLimit(new(LimitKind.MinPressure, 20) { AtDemandsOnly = true })
            .SetPeriod(TimeSpan.FromHours(24))
            .Build();
    }

    [JudgeTheory]
    [InlineData("Net1"), InlineData("Net2"), InlineData("Net3"), InlineData("Anytown"), InlineData("van_zyl")]
    [InlineData("CTown"), InlineData("LTown"), InlineData("epanetjs_uk"), InlineData("Net6")]
    public void A_public_model_has_epanets_hourly_heads(string name)
    {
        string model = Path.Combine(Repo.Shared, "models", $"{name}.inp");
        Dictionary<double, JsonElement> ours = Tool.Run("evaluate", model, "--period", "24", "--json").Json.Items("times")
            .ToDictionary(time => time.Number("seconds"), time => time.GetProperty("heads"));
        JsonElement[] theirs = Repo.Judge("day", model, "24").Items("times");
        Assert.Equal(25, ours.Count);
        Assert.True(theirs.Length > 8);
        foreach (JsonElement time in theirs)
        {
            Dictionary<string, JsonElement> heads = ours[time.Number("seconds")].EnumerateObject().ToDictionary(head => head.Name, head => head.Value);
            IEnumerable<JsonProperty> supplied = time.GetProperty("heads").EnumerateObject().Where(head => heads[head.Name].ValueKind != JsonValueKind.Null);
            Assert.All(supplied, head => Assert.Equal(head.Value.GetDouble(), heads[head.Name].GetDouble(), 0.05));
        }
    }

    [Fact]
    public void Every_target_has_the_same_bits_and_runs_as_the_reference_does()
    {
        ValidationCheck[] checks = [.. Enumerable.Range(1, 8).SelectMany(seed => Validation.Check(Workload.For("", Running(seed)), SimdTargets.Supported, null, seed))];
        Assert.Equal(16, checks.Count(check => check.Against == "scalar's bits" && check.Passed));
        Assert.All(checks.Where(check => check.Engine.Contains("double")), check => Assert.True(check.Passed, $"{check}"));

        // Where rules fight each other or two tanks swing, float's rounding grows until the runs part, and that is never excused in silence.
        ValidationCheck[] inFloat = [.. checks.Where(check => check.Engine == "scalar float")];
        Assert.InRange(inFloat.Count(check => check.Passed), 4, 8);
        Assert.All(inFloat.Where(check => check.Parted > 0), check => Assert.True(check.PartedError > 0.05, $"{check}"));
    }

    [EpanetFact]
    public void Seeded_towns_run_as_in_epanet_or_a_warning_says_why_not()
    {
        int agreed = 0;
        for (int seed = 1; seed <= 150; seed++)
        {
            JsonElement result = Run(new RunningModel(seed).Text, "--period", "24", "--epanet", Repo.Epanet!);
            bool agrees = result.GetProperty("epanet").Flag("agrees");
            agreed += agrees ? 1 : 0;
            Assert.True(agrees || result.Items("warnings").Length > 0, $"seed {seed}");
        }

        Assert.InRange(agreed, 120, 150);
    }

    [Theory]
    [InlineData(Precision.Search), InlineData(Precision.Full)]
    public void A_period_allocates_nothing(Precision precision)
    {
        Problem problem = Running(Enumerable.Range(1, 50).First(seed => new RunningModel(seed).Text.Contains("[RULES]")));
        var evaluator = new BatchEvaluator(problem, precision);
        byte[] designs = Workload.For("", problem).Stream(DesignStream.Random, 40, 1);
        double[] costs = new double[40], violations = new double[40];
        Assert.Equal(0, Allocations.Of(() => evaluator.Evaluate(designs, costs, violations)));
    }

    [Fact]
    public void A_tank_falls_by_what_is_drawn_and_the_supply_fails_when_it_is_empty()
    {
        JsonElement result = Run(Draining, "--period", "12", "--min-pressure", "10", "--tank-end", "any");
        Assert.All(Hourly(result, "T").Take(12).Index(), hour => Assert.Equal(55 - 0.36 * hour.Index, hour.Item, 1e-4));
        JsonElement miss = result.GetProperty("period").GetProperty("firstMiss");
        Assert.Equal((false, "supply", "J", 40_000), (result.Flag("feasible"), miss.Text("kind"), miss.Text("id"), miss.Number("seconds")));
    }

    [Theory]
    [InlineData("start", false), InlineData("model", true), InlineData("any", true)]
    public void A_tank_ends_as_it_is_told(string end, bool isFeasible) =>
        Assert.Equal(isFeasible, Run(Draining, "--period", "5", "--min-pressure", "10", "--tank-end", end).Flag("feasible"));

    [Fact]
    public void A_volume_curve_gives_the_level()
    {
        // Above 4 m it has half the area.
        string model = Draining.Replace("11.2837", "10 0 V") + "[CURVES]\nV 0 0\nV 4 400\nV 6 500";
        Assert.Equal([55, 54.28, 53.78, 53.42], Hourly(Run(model, "--period", "3"), "T").Select(head => Math.Round(head, 3)));
    }

    [Fact]
    public void A_limit_holds_between_the_hours_too()
    {
        string model = Draining.Replace("J 0 10", "J 0 10 Spike") + "[PATTERNS]\nSpike 1 40 1 1\n[TIMES]\nPattern Timestep 0:05\nHydraulic Timestep 0:05";
        JsonElement result = Run(model, "--period", "0:15", "--min-pressure", "50", "--tank-end", "any");
        Assert.Equal((false, 300), (result.Flag("feasible"), result.GetProperty("period").GetProperty("firstMiss").Number("seconds")));
    }

    [Theory]
    [InlineData("[CONTROLS]\nLINK Feed OPEN AT TIME 2", 2)]
    [InlineData("[CONTROLS]\nLINK Feed OPEN AT CLOCKTIME 9 AM\n[TIMES]\nStart Clocktime 6 AM", 3)]
    [InlineData("[CONTROLS]\nLINK Feed OPEN IF NODE T BELOW 3.56", 4)]
    [InlineData("[RULES]\nRULE 1\nIF SYSTEM TIME >= 2\nAND TANK T LEVEL < 3.93\nTHEN PIPE Feed STATUS IS OPEN", 3)]
    public void A_control_or_a_rule_acts_at_its_hour(string sections, int hour)
    {
        double[] heads = Hourly(Run($"{Draining}[RESERVOIRS]\nR 70\n[PIPES]\nFeed R J 2000 150 130 0 Closed\n{sections}", "--period", "5"), "T");
        Assert.Equal(hour, Array.IndexOf(heads, heads.Min()));
    }

    [Theory]
    [InlineData("--period soon", "", "'soon' is not a number of hours")]
    [InlineData("--period 0", "", "above zero")]
    [InlineData("--period 1e9", "", "can be run for 8760 h")]
    [InlineData("--tank-end any", "", "goes with --period")]
    [InlineData("--period 24", "[RULES]\nRULE 1\nIF TANK T LEVEL > high\nTHEN PIPE P STATUS IS OPEN", "m.inp:11")]
    [InlineData("--period 24", "[RULES]\nRULE 1\nIF TANK X LEVEL > 3\nTHEN PIPE P STATUS IS OPEN", "m.inp:11")]
    [InlineData("--period 24", "[VALVES]\nG J K 100 GPV C 0\n[JUNCTIONS]\nK 0 0\n[STATUS]\nG Closed\n[CURVES]\nC 10 5\n[CONTROLS]\nLINK G OPEN AT TIME 1", "m.inp:10: GPV")]
    public void What_a_period_cannot_run_is_refused(string options, string sections, string cause)
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", Draining + sections);
        Tool call = Tool.Run(["evaluate", model, .. options.Split(' ')]);
        Assert.Equal((2, 0), (call.Status, Tool.Run("evaluate", model).Status));
        Assert.Contains(cause, call.Error);
    }
}
