using System.Text.Json;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class ResilienceTests
{
    private static double[] InLanes(BatchEvaluator evaluator, byte[][] designs)
    {
        double[] resiliences = new double[designs.Length];
        evaluator.EvaluateWithResilience([.. designs.SelectMany(design => design)], new double[designs.Length], new double[designs.Length], resiliences);
        return resiliences;
    }

    [Theory]
    [InlineData(Precision.Search, 2e-4, false), InlineData(Precision.Search, 2e-4, true)]
    [InlineData(Precision.Full, 1e-7, false), InlineData(Precision.Full, 1e-7, true)]
    public void The_lanes_sum_what_the_formula_gives_with_the_same_bits_on_every_target(Precision precision, double tolerance, bool devices)
    {
        int compared = 0;
        RandomNetwork.Check(150, network =>
        {
            byte[][] designs = network.Designs(8);
            double[][] found = [.. SimdTargets.Supported.Select(target => InLanes(new(network.Problem, precision, target), designs))];
            Assert.All(found, values => Assert.Equal(found[0], values));
            foreach ((byte[] design, double value) in designs.Zip(found[0]))
            {
                if (network.Problem.Evaluate(design).Resilience is > 0 and < 1 and double expected)
                {
                    Interlocked.Increment(ref compared);
                    Assert.Equal(expected, value, tolerance);
                }
            }
        }, devices);
        Assert.True(compared > 200, $"only {compared} designs were compared");
    }

    [Fact]
    public void Without_losses_in_valves_a_uniform_network_keeps_all_that_its_pipes_do_not_lose()
    {
        // A pump lifts from a well into a tank that fills, with an inflow and a demand on the way.
        Solution solution = Models.Bare("""
            [JUNCTIONS]
            A 100 0
            B 100 20
            C 100 -5
            [RESERVOIRS]
            Well 95
            [TANKS]
            T 130 2 0 5 10
            [PIPES]
            P1 A B 500 200 120
            P2 B C 500 200 120
            P3 C T 500 200 120
            [PUMPS]
            Pump Well A HEAD K
            [CURVES]
            K 40 45
            [OPTIONS]
            Units LPS
            """).Evaluate([]);
        double Loss(string pipe, string from, string to) => solution.Flow(pipe) * (solution.Head(from) - solution.Head(to))!.Value;
        double kept = 20 * (solution.Head("B")!.Value - 100);
        Assert.True(solution.Flow("P3") > 0);
        Assert.Equal(kept / (kept + Loss("P1", "A", "B") + Loss("P2", "B", "C") + Loss("P3", "C", "T")), solution.Resilience!.Value, 1e-8);
    }

    [Fact]
    public void It_is_the_least_over_the_loads_that_have_a_demand_and_allocates_nothing()
    {
        using var town = new Town();
        Problem problem = town.Load("""  "minPressure": 25, "loads": [{ "name": "peak", "multiplier": 2 }, { "name": "still", "multiplier": 0 }]  """);
        byte[] design = problem.Sizing.LargestDesign();
        Solution solution = problem.Evaluate(design);
        Assert.Null(solution.Loads[2].Resilience);
        Assert.True(solution.Loads[1].Resilience < solution.Loads[0].Resilience);
        Assert.Equal(solution.Loads[1].Resilience, solution.Resilience);

        var evaluator = new BatchEvaluator(problem);
        double[] cost = [0], violation = [0], resilience = [0];
        Assert.Equal(0, Allocations.Of(() => evaluator.EvaluateWithResilience(design, cost, violation, resilience)));
        Assert.Equal(solution.Resilience!.Value, resilience[0], 1e-5);
    }

    [Theory]
    [InlineData(""), InlineData(""", "period": 3, "fireFlow": 10, "firePressure": 14""")]
    public void As_a_limit_it_binds_and_validates(string more)
    {
        using var town = new Town();
        string file = town.File($"\"minPressure\": 25{more}");
        JsonElement free = Tool.Succeed("solve", file, "--max-evaluations", "3000");
        JsonElement held = Tool.Succeed("solve", file, "--max-evaluations", "3000", "--min-resilience", "0.8", "--out", town.Files["out"]);
        Assert.InRange(held.Number("resilience"), 0.8, 0.82);
        Assert.True(free.Number("resilience") < 0.8 && free.Number("cost") < held.Number("cost"));
        Assert.Contains("Minimum resilience", File.ReadAllText(town.Files["out/report.html"]));

        Tool missed = Tool.Run("evaluate", file, "--design", town.Files["out/result.json"], "--min-resilience", "0.9", "--json");
        Assert.Equal((1, "minResilience"), (missed.Status, missed.Json.Items("limits")[0].Text("kind")));
        Assert.True(Tool.Succeed("validate", file, "--min-resilience", "0.8").Flag("passed"));
    }

    [Fact]
    public void A_built_in_problem_takes_the_limit_and_loses_its_best_known_cost()
    {
        JsonElement result = Tool.Succeed("solve", "hanoi", "--min-resilience", "0.3", "--max-evaluations", "20000");
        Assert.InRange(result.Number("resilience"), 0.3, 0.305);
        Assert.Equal(JsonValueKind.Null, result.GetProperty("bestKnown").ValueKind);
    }

    [Theory]
    [InlineData("\"minResilience\": 80", "p.json:2: minResilience '80' must be from 0 to 1")]
    [InlineData("\"pumpEfficiency\": 75", "p.json:2: pumpEfficiency '75' must be from 0.01 to 1")]
    public void A_value_in_percent_is_refused(string key, string cause)
    {
        using var town = new Town();
        Assert.Contains(cause, town.Refusal($"\"minPressure\": 25, {key}"));
    }
}
