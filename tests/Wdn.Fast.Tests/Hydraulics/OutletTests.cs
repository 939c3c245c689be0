using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>Pressure-driven demand and leakage.</summary>
[Trait("Category", "Unsafe")]
public class OutletTests
{
    private const string Driven = "[OPTIONS]\nDemand Model PDA\nMinimum Pressure 5\nRequired Pressure 45\n";

    /// <summary>The pipe is so wide that the junction has the reservoir's 15 m.</summary>
    private const string Tap = "[JUNCTIONS]\nJ 0 10\n[RESERVOIRS]\nR 15\n[PIPES]\nP R J 200 3000 130\n[OPTIONS]\nUnits LPS\n";

    private static string Town(string sections) => File.ReadAllText(Repo.Example("town.inp")).Replace("[END]", "") + "\n" + sections;

    private static string Leaks(string model) =>
        "[LEAKAGE]\n" + string.Concat(Models.Bare(model).Network.Links.Where(link => link.Kind == LinkKind.Pipe).Select(pipe => $"{pipe.Id} 3 0.05\n"));

    private static Tool Run(string command, string model, params string[] options)
    {
        using var scratch = new Scratch();
        return Tool.Run([command, scratch.Write("m.inp", model), .. options, "--json"]);
    }

    [Fact]
    public void A_customer_gets_the_root_of_its_share_of_the_pressure_range()
    {
        Tool call = Run("evaluate", Tap + Driven);
        Assert.Equal(5, call.Json.GetProperty("flows").Number("P"), 1e-5);
        Assert.Equal(0.5, call.Json.GetProperty("delivery").GetProperty("shares").Number("J"), 1e-6);
        Assert.Matches("too little pressure for the full demand at 1 customer, down to (49.9|50.0)% of it: 'J'", call.Error);
    }

    /// <summary>A leak is an orifice with a coefficient of 0.6. This one has 2 × (4 + 0.2 × 15) mm².</summary>
    [Fact]
    public void A_leak_is_an_orifice_that_grows_with_the_pressure()
    {
        JsonElement result = Run("evaluate", Tap + "[LEAKAGE]\nP 4 0.2\n").Json;
        double expected = 1000 * 0.6 * 14e-6 * Math.Sqrt(2 * 9.81456 * 15);
        Assert.Equal(expected, result.GetProperty("delivery").Number("leakage"), 1e-6);
        Assert.Equal(10 + expected, result.GetProperty("flows").Number("P"), 1e-6);
    }

    [Fact]
    public void The_pressure_driven_day_has_epanets_head()
    {
        JsonElement result = Tool.Run("evaluate", Repo.Input("period/pressure-driven.inp"), "--period", "24", "--json").Json;
        Assert.Equal(53.461, result.Items("times")[21].GetProperty("heads").Number("Out"), 0.001);
    }

    [Fact]
    public void A_periods_share_is_that_of_the_volume()
    {
        // For one hour the junction asks for 10 L/s and gets half, and for the next it asks for 30 and gets all.
        string model = Tap.Replace("J 0 10", "J 0 10 use").Replace("R 15", "R 15 level") + Driven + "[PATTERNS]\nuse 1 3\nlevel 1 4\n";
        JsonElement delivery = Run("evaluate", model, "--period", "2").Json.GetProperty("period").GetProperty("delivery");
        Assert.Equal(35.0 / 40, delivery.GetProperty("shares").Number("J"), 1e-6);
        Assert.Equal(17.5, delivery.Number("supplied"), 1e-5);
    }

    [JudgeTheory]
    [InlineData("Net1", true), InlineData("Net3", true), InlineData("Net3", false), InlineData("CTown", false), InlineData("van_zyl", true)]
    public void A_public_model_has_epanets_hourly_heads(string name, bool isDriven)
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Path.Combine(Repo.Shared, "models", $"{name}.inp")).Split("[END]")[0];
        string model = scratch.Write("m.inp", text + (isDriven ? Driven.Replace("45", "70") : Leaks(text).Replace(" 3 0.05", " 0.3 0.005")) + "[OPTIONS]\nAccuracy 0.00001\n");
        JsonElement[] ours = Tool.Run("evaluate", model, "--period", "24", "--json").Json.Items("times");
        Network network = Models.Bare(text).Network;
        foreach (JsonElement theirs in Repo.Judge("day", model, "24").Items("times").Where(time => time.Number("seconds") % 3600 == 0))
        {
            JsonElement heads = ours[(int)theirs.Number("seconds") / 3600].GetProperty("heads");
            Assert.All(network.Nodes.Where(node => node.Demand > 0 || node.IsSource), node => Assert.Equal(theirs.GetProperty("heads").Number(node.Id), heads.Number(node.Id), 0.05));
        }
    }

    [JudgeFact]
    public void A_design_for_a_leaking_town_holds_through_epanets_day()
    {
        using var scratch = new Scratch();
        Tool.Succeed(
            "solve", Repo.Input("period/leakage.inp"), "--sizes", Repo.Input("period/sizes.csv"), "--min-pressure", "32", "--min-pressure-at", "demand",
            "--period", "24", "--max-evaluations", "1000", "--out", scratch.Folder);
        Assert.InRange(JudgedDay.LowestPressure(scratch["design.inp"]), 31.95, 40);
    }

    [Theory, InlineData(true, false), InlineData(false, true), InlineData(true, true)]
    public void Every_target_agrees_with_the_reference_in_every_kind_of_scenario(bool isDriven, bool leaks)
    {
        string[] epanet = Repo.Epanet is null ? [] : ["--epanet", Repo.Epanet];
        Tool call = Run("validate", Town((isDriven ? Driven : "") + (leaks ? Leaks(Town("")) : "")), [
            "--sizes", Repo.Input("period/sizes.csv"), "--min-pressure", "20", "--period", "6", "--fire-flow", "16", "--fire-pressure", "10", "--fire-at", "2:00",
            "--bursts", "all", "--burst-pressure", "10", .. epanet]);
        Assert.True(call.Status == 0, call.Output + call.Error);
    }

    [Fact]
    public void Float_settles_wild_networks_to_the_same_heads_on_every_target()
    {
        int compared = 0;
        foreach (WildModel model in Enumerable.Range(0, 300).Select(seed => new WildModel(seed, hasOutlets: true)))
        {
            Solution exact = model.Problem.Evaluate(model.Design);
            byte[][] designs = [model.Design, model.Problem.Sizing.LargestDesign()];
            double[][] heads = [.. new[] { SimdTarget.Scalar, SimdTarget.Auto }.Select(target => Batch.Of(new(model.Problem, Precision.Search, target), model.Problem, designs).Heads[0])];
            Assert.Equal(heads[0], heads[1]);
            foreach ((int index, Node _) in model.Problem.Network.Nodes.Index().Where(node => exact.Feasible && node.Item.Demand > 0))
            {
                Assert.True(Math.Abs(exact.Heads[index]!.Value - heads[0][index]) < 5e-3, model.Text);
                compared++;
            }
        }

        Assert.InRange(compared, 600, int.MaxValue);
    }

    [Theory]
    [InlineData("0.49", 0), InlineData("51%", 1)]
    public void A_minimum_share_is_a_limit(string share, int status) => Assert.Equal(status, Run("evaluate", Tap + Driven, "--min-share", share).Status);

    [Fact]
    public void A_search_keeps_the_share_in_every_burst_and_pays_for_a_larger_one()
    {
        JsonElement Solve(string share) => Run(
            "solve", Town(Driven.Replace("45", "25")), "--sizes", Repo.Input("period/sizes.csv"), "--min-share", "0.5", "--bursts", "all", "--burst-share", share,
            "--unserved-bursts", "ignore", "--growth", "1.5", "--max-evaluations", "2000").Json;
        JsonElement result = Solve("0.9");
        double[] shares = [.. result.GetProperty("bursts").GetProperty("links").EnumerateObject()
            .Where(burst => burst.Value.Flag("passes") && burst.Value.TryGetProperty("leastShare", out _)).Select(burst => burst.Value.Number("leastShare"))];
        Assert.InRange(shares.Min(), 0.9, 0.999);
        Assert.True(Solve("0.3").Number("cost") < result.Number("cost"));
    }

    [Fact]
    public void A_hydrant_that_passes_with_less_than_its_flow_is_warned_of()
    {
        Tool call = Run("fire", Tap + Driven, "--fire-flow", "16", "--fire-pressure", "10");
        Assert.Equal(0.5, call.Json.GetProperty("hydrants").GetProperty("J").Number("share"), 1e-5);
        Assert.Contains("--fire-pressure 45", call.Error);
    }

    [Theory]
    [InlineData("", "--min-share", "a minimum share needs pressure-driven demand")]
    [InlineData(Driven + "Minimum Pressure 50\n", null, "m.inp:13: ")]
    [InlineData(Driven + "Pressure Exponent 0\n", null, "the pressure exponent must be from")]
    [InlineData("[OPTIONS]\nDemand Model PDD\n", null, "expected DDA or PDA")]
    [InlineData("[LEAKAGE]\nQ 1 0\n", null, "m.inp:10: ")]
    [InlineData("[LEAKAGE]\nP 1 -1\n", null, "leak expansion")]
    public void Faulty_input_is_refused(string sections, string? option, string message)
    {
        Tool call = Run("evaluate", Tap + sections, option is null ? [] : [option, "0.5"]);
        Assert.Equal(2, call.Status);
        Assert.Contains(message, call.Error);
    }

    /// <summary>A pipe without loss delivers all the power that it takes in, whatever share of the demand that is.</summary>
    [Fact]
    public void Resilience_counts_what_the_customers_get()
    {
        Assert.Equal(1, Run("evaluate", Tap + Driven, "--min-pressure", "10").Json.Number("resilience"), 1e-5);

        Problem problem = Models.Sized(Town(Driven + Leaks(Town(""))), 10, 100, 200);
        byte[] design = problem.Sizing.LargestDesign();
        double index = problem.Evaluate(design).Resilience!.Value;
        Problem limited = problem.With(problem.Sizing.DecidedLinks, problem.Decisions[0].Options, [new(LimitKind.MinPressure, 10), new(LimitKind.MinResilience, 1)]);
        Assert.Equal(100 * (1 - index), Batch.Of(new(limited, Precision.Full), limited, [design]).Violations[0], 1e-5);
    }
}
