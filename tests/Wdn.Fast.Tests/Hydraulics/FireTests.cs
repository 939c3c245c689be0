using System.Text.Json;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class FireTests
{
    /// <summary>The multiplier and the pattern make the demand 6 L/s.</summary>
    private const string Street = """
        [JUNCTIONS]
        J 10 1 Day
        [RESERVOIRS]
        R 60
        [PIPES]
        P R J 1000 150 100
        [PATTERNS]
        Day 3 5
        [OPTIONS]
        Units LPS
        Demand Multiplier 2
        """;

    private static double PressureAt(double litres) => 50 - 10.66683 * 1000 * Math.Pow(litres / 1000 / 100, 1.852) / Math.Pow(0.15, 4.871);

    private static JsonElement Burn(params string[] options)
    {
        using var scratch = new Scratch();
        return Tool.Run(["fire", scratch.Write("m.inp", Street), "--fire-flow", "10", "--fire-pressure", "14", .. options, "--json"]).Json.GetProperty("hydrants").GetProperty("J");
    }

    [Theory]
    [InlineData("base", 6), InlineData("peak", 10)]
    public void A_fire_is_added_unscaled_to_its_load(string load, double demand)
    {
        JsonElement hydrant = Burn("--fire-load", load);
        Assert.Equal(PressureAt(demand + 10), hydrant.Number("residual"), 2e-3);
        Assert.Equal(14, PressureAt(demand + hydrant.Number("available")), 2e-3);
        Assert.True(hydrant.Flag("passes"));
    }

    [Fact]
    public void A_cap_on_velocity_fails_a_fire_and_lowers_what_is_available()
    {
        JsonElement hydrant = Burn("--fire-max-velocity", "0.8");
        Assert.Equal((false, "P"), (hydrant.Flag("passes"), hydrant.Text("fastestPipe")));
        Assert.Equal(0.8 * Math.PI / 4 * 0.15 * 0.15 * 1000 - 6, hydrant.Number("available"), 1e-2);
    }

    [JudgeTheory]
    [InlineData("Net3", "1500"), InlineData("CTown", "10"), InlineData("ky4", "500"), InlineData("Anytown", "1000")]
    public void A_public_model_has_epanets_fire_pressures(string name, string flow)
    {
        string model = Path.Combine(Repo.Shared, "models", $"{name}.inp");
        JsonElement ours = Tool.Run("fire", model, "--fire-flow", flow, "--fire-pressure", "14", "--json").Json.GetProperty("hydrants");
        JsonProperty[] sound = [.. Repo.Judge("fire", model, flow).GetProperty("hydrants").EnumerateObject().Where(fire => fire.Value.Number("lowest") > 0)];
        Assert.NotEmpty(sound);
        foreach (JsonProperty fire in sound)
        {
            JsonElement own = ours.GetProperty(fire.Name);
            Assert.Equal(fire.Value.Number("residual"), own.Number("residual"), 0.02);
            Assert.Equal(fire.Value.Number("lowest"), own.Number("lowest"), 0.02);
            Assert.Equal(own.Number("lowest") >= 14, own.Flag("passes"));
        }
    }

    [Fact]
    public void Every_target_has_the_same_bits_and_burns_as_the_reference_does()
    {
        using var scratch = new Scratch();
        for (int seed = 1; seed <= 20; seed++)
        {
            ProblemBuilder builder = ProblemBuilder.FromModel(scratch.Write("m.inp", new RunningModel(seed).Text));
            Problem problem = builder
                .Decide(["P0", "P1", "P2", "P3", "Branch"], Models.Catalogue(100, 150, 250))
                .AddLoad(new("busy") { Time = builder.Peak })
                .SetFires(new(0.015, 14) { Load = seed % 2 == 0 ? "busy" : "base", MaxVelocity = 2 })
                .Build();
            Assert.All(Validation.Check(Workload.For("", problem), SimdTargets.Supported, null, seed), check => Assert.True(check.Passed, $"seed {seed}: {check}"));
        }
    }

    [Fact]
    public void Many_fires_start_from_their_design_with_the_same_bits_in_any_company()
    {
        Problem grid = Problem.Load("grid-100");
        IncidentFamily fires = Fires.Of(new(0.01, 14), grid.Sizing.Loads, new(grid.Network));
        var problem = new Problem(grid.Sizing with { Scenarios = [.. grid.Sizing.Scenarios, fires] }, grid.Origin);
        Workload workload = Workload.For("", grid) with { Problem = problem };
        Assert.True(fires.Incidents.Length > ConstraintTable.MostWatched);
        Assert.All(Validation.Check(workload, SimdTargets.Supported, null, 1), check => Assert.True(check.Passed, $"{check}"));

        var evaluator = new BatchEvaluator(problem);
        evaluator.WarmStartFrom(workload.GoodDesign);
        byte[][] designs = [.. workload.Stream(DesignStream.Random, 5, 1).Chunk(workload.GoodDesign.Length)];
        Assert.Equal(Batch.Of(evaluator, problem, designs).Violations, designs.Select(design => Batch.Of(evaluator, problem, [design]).Violations[0]));
    }

    [Fact]
    public void Fires_allocate_nothing()
    {
        using var town = new Town();
        Problem problem = town.Load("""  "minPressure": 25, "fireFlow": 20, "firePressure": 14  """);
        var evaluator = new BatchEvaluator(problem);
        byte[] designs = Workload.For("", problem).Stream(DesignStream.Random, 40, 1);
        double[] costs = new double[40], violations = new double[40];
        Assert.Equal(0, Allocations.Of(() => evaluator.Evaluate(designs, costs, violations)));
    }

    [Theory]
    [InlineData("node,flow\nMill,20\nNowhere,5", "h.csv:3", "'Nowhere'")]
    [InlineData("node,flow\nMill,20\nMill,5", "h.csv:3", "listed twice")]
    [InlineData("node,flow\nMill,-2", "h.csv:2", "above zero")]
    [InlineData("node,flow\nMill,1e9", "h.csv:2", "at most 20000")]
    [InlineData("node,flow\nMill,20\nPark,", "h.csv:3", "needs a node, and a flow")]
    [InlineData("node,flow\nTower,20", "h.csv:2", "'Tower'")]
    public void A_faulty_list_of_hydrants_is_refused_at_its_line(string list, string place, string cause)
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run("fire", Repo.Example("valley.inp"), "--fire-pressure", "14", "--hydrant-flows", scratch.Write("h.csv", list));
        Assert.Equal(2, call.Status);
        Assert.Contains(place, call.Error);
        Assert.Contains(cause, call.Error);
    }
}
