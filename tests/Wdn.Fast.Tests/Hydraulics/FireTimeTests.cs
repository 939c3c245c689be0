using System.Text.Json;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

/// <summary>Fires that start at a time of the design's own day.</summary>
[Trait("Category", "Unsafe")]
public class FireTimeTests
{
    private static readonly string Village = Repo.Input("fire/pump-off-at-the-peak.inp"), School = Repo.Input("fire/customer-idle-at-time-zero.inp");

    private static Tool Burn(string model, params string[] options) => Tool.Run(["fire", model, "--fire-flow", "32", "--fire-pressure", "14", .. options, "--json"]);

    [Theory]
    [InlineData("--fire-load", "peak"), InlineData("--fire-at", "peak"), InlineData("--fire-at", "2, 7:00")]
    public void A_fire_at_the_peak_meets_the_pump_as_the_day_has_left_it(string option, string value)
    {
        Tool call = Burn(Village, option, value);
        JsonElement hydrants = call.Json.GetProperty("hydrants");

        Assert.Equal(1, call.Status);
        Assert.Equal(4.51, hydrants.GetProperty("B").Number("lowest"), 0.005);
        Assert.Equal(2.00, hydrants.GetProperty("D").Number("lowest"), 0.005);
        Assert.Equal(7 * 3600, hydrants.GetProperty("D").Number("seconds"));
    }

    [Fact]
    public void The_available_flow_is_the_least_over_the_times()
    {
        double Available(string times) => Burn(Village, "--fire-at", times).Json.GetProperty("hydrants").GetProperty("B").Number("available");

        Assert.True(Available("2") > Available("7") + 5);
        Assert.Equal(Available("7"), Available("2,7"), 1e-3);
    }

    [Fact]
    public void A_fire_between_two_steps_meets_the_tank_at_its_level_then()
    {
        // The tank falls by 0.36 m an hour.
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nJ 0 10\n[TANKS]\nT 50 5 1 6 11.2837\n[PIPES]\nP T J 100 300 100\n[OPTIONS]\nUnits LPS");
        double residual = Burn(model, "--fire-at", "2:30").Json.GetProperty("hydrants").GetProperty("J").Number("residual");

        Assert.Equal(55 - 0.9 - ViolationTests.Loss(42, 100, 300), residual, 1e-3);
    }

    [Fact]
    public void A_fire_fails_if_the_supply_has_failed_before_it()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nJ 0 10\n[TANKS]\nT 50 5 1 6 11.2837\n[PIPES]\nP T J 100 300 100\n[OPTIONS]\nUnits LPS");
        Tool late = Burn(model, "--fire-at", "13");

        Assert.Equal((0, 1), (Burn(model, "--fire-at", "10").Status, late.Status));
        Assert.Contains("the supply fails before a fire at 'J' at hour 13:00", late.Error);
    }

    [Fact]
    public void A_customer_who_draws_nothing_at_time_zero_is_a_hydrant() =>
        Assert.Equal(["Town", "School"], Burn(School).Json.GetProperty("hydrants").EnumerateObject().Select(hydrant => hydrant.Name));

    [Fact]
    public void A_search_refuses_a_fire_that_passes_on_a_knife_edge()
    {
        // The relief opens ten seconds before the fire. With a thousandth less demand, it opens after it.
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", """
            [JUNCTIONS]
            J 0 10
            [TANKS]
            T 50 5 1 6 11.2837
            [RESERVOIRS]
            R 55
            [PIPES]
            P T J 1000 150 100
            Relief R J 100 300 100 0 Closed
            [CONTROLS]
            LINK Relief OPEN IF NODE T BELOW 1.401
            [OPTIONS]
            Units LPS
            """);
        Problem problem = ProblemBuilder.FromModel(model)
            .Decide(["P"], Models.Catalogue(150, 300))
            .SetFires(new(0.032, 14) { Times = [TimeSpan.FromHours(10)] })
            .Build();

        Assert.True(problem.Evaluate([0]).Feasible);
        Assert.Equal([1], Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 50 }).Best.Design);
        Assert.Contains("passes on a knife edge", Burn(model, "--fire-at", "10").Error);
    }

    [JudgeTheory]
    [InlineData("fire/pump-off-at-the-peak.inp", "peak", "A B C D", new[] { 7 })]
    [InlineData("fire/pump-off-at-the-peak.inp", "all", "B D", new[] { 0, 9, 19 })]
    [InlineData("fire/customer-idle-at-time-zero.inp", "all", "School", new[] { 0, 8 })]
    public void A_design_holds_in_epanets_own_day(string name, string times, string hydrants, int[] hours)
    {
        using var scratch = new Scratch();
        string model = Repo.Input(name);
        Tool.Succeed(
            "solve", model, "--sizes", Repo.Input("sizes.csv"), "--min-pressure", "15", "--min-pressure-at", "demand",
            "--fire-flow", "32", "--fire-pressure", "14", "--fire-at", times, "--max-evaluations", "3000", "--threads", "1", "--out", scratch.Folder);
        Network network = ProblemBuilder.FromModel(model).Network;
        Node[] customers = [.. network.Nodes.Where((_, node) => IncidentFamily.CustomersOf(network, network)[node])];

        foreach ((string hydrant, int hour) in hydrants.Split(' ').SelectMany(_ => hours, (hydrant, hour) => (hydrant, hour)))
        {
            JsonElement heads = JudgedDay.HeadsAt(File.ReadAllText(scratch["design.inp"]), hour, JudgedDay.Fire(hydrant, 32, hour));
            Assert.All(customers, node => Assert.True(heads.Number(node.Id) - node.Elevation > 13.99, $"{node.Id}, with a fire at {hydrant} at hour {hour}"));
        }
    }

    [Fact]
    public void Every_target_has_the_same_bits_and_burns_as_the_reference_does()
    {
        ValidationCheck[] checks = [.. Enumerable.Range(1, 5).SelectMany(seed => Validation.Check(Workload.For("", Town(seed)), SimdTargets.Supported, null, seed))];

        Assert.All(checks.Where(check => !check.Engine.Contains("float") || check.Against != "reference"), check => Assert.True(check.Passed, $"{check}"));
        Assert.InRange(checks.Count(check => check is { Engine: "scalar float", Passed: true }), 4, 5);
    }

    [EpanetFact]
    public void Epanet_confirms_fires_from_its_own_day()
    {
        using var scratch = new Scratch();
        string[] options = ["--fire-flow", "8", "--fire-pressure", "5", "--fire-at", "0,2:20,5", "--epanet", Repo.Epanet!, "--json"];
        JsonElement[] verdicts =
            [.. Enumerable.Range(1, 60).Select(seed => Tool.Run(["fire", scratch.Write("m.inp", new RunningModel(seed).Text), .. options]).Json.GetProperty("epanet"))];

        Assert.InRange(verdicts.Count(verdict => verdict.Flag("agrees") && verdict.Number("maxHeadDifference") < 0.05), 52, 60);
    }

    [Fact]
    public void Fires_with_times_allocate_nothing()
    {
        Problem problem = Town(2);
        var evaluator = new BatchEvaluator(problem);
        byte[] designs = Workload.For("", problem).Stream(DesignStream.Random, 20, 1);
        double[] costs = new double[20], violations = new double[20];

        Assert.Equal(0, Allocations.Of(() => evaluator.Evaluate(designs, costs, violations)));
    }

    [Theory]
    [InlineData("soon", "'soon' is not a time"), InlineData("7,", "'' is not a time"), InlineData("-1", "'-1' is not a time")]
    [InlineData("1800", "was \"18:00\" meant?"), InlineData("9000", "can be run for 8760 h")]
    public void A_faulty_time_is_refused(string times, string cause)
    {
        Tool call = Burn(Village, "--fire-at", times);

        Assert.Equal(2, call.Status);
        Assert.Contains("--fire-at", call.Error);
        Assert.Contains(cause, call.Error);
    }

    private static Problem Town(int seed)
    {
        using var scratch = new Scratch();
        return ProblemBuilder.FromModel(scratch.Write("m.inp", new RunningModel(seed).Text))
            .Decide(["P0", "P1", "P2", "P3", "Branch"], Models.Catalogue(100, 150, 250))
            .SetFires(new(0.015, 14) { Times = [TimeSpan.Zero, TimeSpan.FromMinutes(200), TimeSpan.FromHours(6)], MaxVelocity = 2 })
            .Build();
    }
}
