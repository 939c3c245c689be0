using System.Text.Json;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Tests;

/// <summary>Small models that each stand for a kind of fault. The heads are EPANET 2.3.5's, in m, unless a test says otherwise.</summary>
public class FaultTests
{
    private static string NoPipeList => Repo.Input("prices/with-no-pipe.csv");

    private static string PathOf(string model) => Repo.Input($"faults/{model}.inp");

    private static Problem Open(string model) => Problem.Open(PathOf(model), new() { AllowBareModel = true });

    [Theory]
    [InlineData("control-before-check-valve", "B", 48.317, null)]
    [InlineData("control-starts-standby-pump", "B", 24.316, null)]
    [InlineData("control-at-prv-setting", "C", 7.900, null)]
    [InlineData("tank-of-zero-diameter", "A", 17.542, null)]
    [InlineData("fcv-between-huge-pipes", "A", 80.000, null)]
    [InlineData("fcv-between-huge-pipes", "B", 5.000, null)]
    [InlineData("closed-gpv-with-one-point", "C", 53.612, null)]
    [InlineData("no-break-space-in-ids", "Node\u00A0-\u00A0(2)", 58.575, null)]
    [InlineData("parallel-prvs-one-closed", "A", 59.350, null)]
    [InlineData("parallel-prvs-one-closed", "B", 30.000, null)]
    [InlineData("clock-time-in-another-language", "A", 44.117, ":8: '12:00 πμ' is not a time")]
    [InlineData("gpv-falling-curve", "B", 28.502, ":9: the curve of GPV 'V' falls")]
    [InlineData("disabled-pressure-control", "A", 37.900, ":9: as in EPANET, a control on a junction's pressure acts although")]
    [InlineData("pattern-of-48-on-a-line", "A", 13.172, ":8: pattern 'D' has 48 factors on one line")]
    public void Both_solvers_give_epanets_head_and_say_where_it_departs_from_its_manual(string model, string node, double head, string? warning)
    {
        Problem problem = Open(model);
        Solution solution = problem.Evaluate([]);
        Assert.Equal(head, solution.Head(node)!.Value, 1e-3);
        Models.AssertMatchesReference(solution);
        Assert.Equal(warning is null ? 0 : 1, problem.Warnings.Count);
        Assert.All(problem.Warnings, said => Assert.Contains(warning!, said));
    }

    [Fact]
    public void A_control_gives_the_same_heads_from_any_warm_start_on_every_target()
    {
        Problem problem = Problem.FromModel(PathOf("control-starts-standby-pump"), NoPipeList, "22");
        var random = new Random(1);
        byte[][] designs = [.. Enumerable.Range(0, 64).Select(_ => problem.Decisions.Select(_ => (byte)random.Next(2, 7)).ToArray())];
        var reference = new ReferenceSolver(problem.Sizing);
        foreach ((SimdTarget target, byte[] start) in SimdTargets.Supported.SelectMany(_ => designs.Take(8), (target, start) => (target, start)))
        {
            var evaluator = new BatchEvaluator(problem, Precision.Search, target);
            evaluator.WarmStartFrom(start);
            Batch batch = Batch.Of(evaluator, problem, designs);
            Assert.All(designs.Index(), design => Assert.Equal(reference.Violation(design.Item), batch.Violations[design.Index], 5e-3));
        }
    }

    [Fact]
    public void No_water_passes_a_valve_that_is_shut()
    {
        Tool call = Tool.Run("evaluate", PathOf("prv-drawn-backwards"), "--json");
        Assert.Equal(1, call.Status);
        Assert.Equal(0, call.Json.GetProperty("flows").Number("V"));
        Assert.Equal(0, call.Json.GetProperty("flows").Number("P2"));
        Assert.Contains("no supply", call.Error);
    }

    /// <summary>The heads are worked out by hand, since EPANET 2.3.5 fails here.</summary>
    [Fact]
    public void A_psv_that_cannot_hold_opens_with_a_warning_and_no_design_passes_that_way()
    {
        Tool call = Tool.Run("evaluate", PathOf("psv-cannot-hold"), "--json");
        Assert.Equal(0, call.Status);
        Assert.Equal(247.869, call.Json.GetProperty("heads").Number("C"), 1e-3);
        Assert.Equal(246.685, call.Json.GetProperty("heads").Number("D"), 1e-3);
        Assert.Matches(@"psv-cannot-hold.inp:\d+: PSV 'V' cannot hold its pressure.*EPANET", call.Error);
        Models.AssertMatchesReference(Open("psv-cannot-hold").Evaluate([]));

        Problem sized = Models.Sized(File.ReadAllText(PathOf("psv-cannot-hold")).Replace("PSV 70", "PSV 69", StringComparison.Ordinal), 20, 200, 250, 300);
        Assert.Equal("B", Assert.Single(sized.Evaluate([1, 1, 1]).Missed).Id);
        Assert.Equal(new ReferenceSolver(sized.Sizing).Violation([1, 1, 1]), sized.Evaluate([1, 1, 1]).Violation, 1e-6);
        Assert.InRange(Optimizer.Solve(sized, new() { MaxEvaluations = 500, Threads = 1 }).Best.Head("B")!.Value, 249, 250);
    }

    [Fact]
    public void An_error_names_the_devices_that_kept_switching()
    {
        Tool pump = Tool.Run("evaluate", PathOf("pump-curve-starts-above-demand"));
        Assert.Equal(1, pump.Status);
        Assert.Contains("did not converge, because these kept switching: 'U'", pump.Error);
        Assert.Contains("pump-curve-starts-above-demand.inp:9: pump 'U' shuts off above", pump.Error);

        using var scratch = new Scratch();
        string hunting = File.ReadAllText(PathOf("disabled-pressure-control")).Replace("30 DISABLED", "50\nLINK P2 OPEN IF NODE A BELOW 45", StringComparison.Ordinal);
        Assert.Contains("pipe 'P2' kept switching; its controls may undo each other", Tool.Run("evaluate", scratch.Write("m.inp", hunting)).Error);
    }

    [Theory]
    [InlineData("all"), InlineData("demand")]
    public void An_emitter_is_a_demand(string nodes)
    {
        JsonElement result = Tool.Succeed("solve", PathOf("emitter-cut-off"), "--sizes", NoPipeList, "--min-pressure", "30", "--min-pressure-at", nodes, "--max-evaluations", "500");
        Assert.True(result.GetProperty("diameters").Number("P2") > 0);
        Assert.Contains(result.Items("limits"), limit => limit.Text("id") == "Sprinkler" && limit.Number("margin") >= 0);
    }

    [Fact]
    public void A_customer_whose_pattern_is_at_zero_still_needs_a_pipe()
    {
        const string Text = "[JUNCTIONS]\nA 0 5\nB 0 5 Night\n[RESERVOIRS]\nR 60\n[PIPES]\n1 R A 100 150 120\n2 A B 100 150 120\n[PATTERNS]\nNight 0 1\n[OPTIONS]\nUnits LPS";
        Problem problem = Models.Sized(Text, 20, 0, 100);
        Assert.Equal(LimitKind.Supply, Assert.Single(problem.Evaluate([1, 0]).Missed).Kind);
        Assert.Equal(1e4, new ReferenceSolver(problem.Sizing).Violation([1, 0]));
    }

    [Theory]
    [InlineData("PRV 30", "PRV 25", "B", 30), InlineData("PRV 25", "PRV 30", "B", 30), InlineData("PRV 30", "PRV 30", "B", 30)]
    public void Of_parallel_prvs_the_higher_holds_with_a_warning(string first, string second, string node, double head)
    {
        Problem problem = Models.Bare($"[JUNCTIONS]\nA 0 0\nB 0 15\n[RESERVOIRS]\nR 60\n[PIPES]\nP R A 100 150 120\n[VALVES]\nV1 A B 150 {first}\nV2 A B 100 {second}\n[OPTIONS]\nUnits LPS");
        Solution solution = problem.Evaluate([]);
        Assert.Equal(head, solution.Head(node)!.Value, 1e-6);
        Models.AssertMatchesReference(solution);
        Assert.Contains(":10: valves 'V1' and 'V2' set the same pressure", Assert.Single(problem.Warnings));
    }

    [JudgeTheory]
    [InlineData("status-range-reopens-no-pipe"), InlineData("control-reopens-no-pipe"), InlineData("emitter-cut-off"), InlineData("control-starts-standby-pump")]
    [InlineData("decimal-commas"), InlineData("sections-out-of-order"), InlineData("pattern-of-48-on-a-line"), InlineData("disabled-pressure-control")]
    public void The_design_that_is_written_holds_its_limit_in_epanet(string model)
    {
        using var scratch = new Scratch();
        Tool.Succeed("solve", PathOf(model), "--sizes", NoPipeList, "--min-pressure", "30", "--min-pressure-at", "demand", "--max-evaluations", "3000", "--out", scratch.Folder);
        JsonElement pressures = Repo.Judge("heads", scratch["design.inp"]).GetProperty("pressures");
        Assert.All(Open(model).Network.Nodes.Where(node => node.Demand > 0 || node.Emitter > 0), node => Assert.InRange(pressures.Number(node.Id), 29.999, 100));
    }

    [EpanetFact]
    public void Validate_passes_where_pipes_may_be_absent()
    {
        using var scratch = new Scratch();
        string loop = scratch.Write("loop.inp", File.ReadAllText(PathOf("control-reopens-no-pipe")).Replace("Closed\n[CONTROLS]\nLINK 3 OPEN AT TIME 0", "Open", StringComparison.Ordinal));
        foreach (string model in (string[])[PathOf("control-reopens-no-pipe"), loop, PathOf("status-range-reopens-no-pipe"), Repo.Example("town.inp")])
        {
            Tool call = Tool.Run("validate", model, "--sizes", NoPipeList, "--min-pressure", "30", "--epanet", Repo.Epanet!);
            Assert.True(call.Status == 0, call.Output);
        }
    }

    [Theory]
    [InlineData(2000, false), InlineData(5000, false), InlineData(5000, true), InlineData(60, false), InlineData(120, true)]
    public void Heads_stay_within_two_millimetres_along_any_run_of_pipes(int pipes, bool isRing)
    {
        ProblemBuilder builder = new ProblemBuilder("run").AddReservoir("0", 300);
        for (int pipe = 1; pipe <= pipes; pipe++)
        {
            builder.AddJunction($"{pipe}", 0, pipe == pipes / (isRing ? 2 : 1) ? 0.05 : 0).AddPipe($"P{pipe}", $"{pipe - 1}", $"{pipe}", 17_000.0 / pipes, 0.2, 130);
        }

        if (isRing)
        {
            builder.AddPipe("Back", $"{pipes}", "0", 10, 0.2, 130);
        }

        Problem problem = builder.Decide(["P1"], Models.Catalogue(200, 250)).Build();
        double[] heads = Batch.Of(new(problem), problem, [[0]]).Heads[0];
        Assert.All(problem.Evaluate([0]).Heads.Zip(heads), pair => Assert.Equal(pair.First!.Value, pair.Second, 2e-3));
    }
}
