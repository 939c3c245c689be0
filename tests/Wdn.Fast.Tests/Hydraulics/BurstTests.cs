using System.Text.Json;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

/// <summary>Each of some links is shut in turn.</summary>
[Trait("Category", "Unsafe")]
public class BurstTests
{
    /// <summary>Two mains feed A, from which a branch runs on to B.</summary>
    private const string Mains = """
        [RESERVOIRS]
        R 50
        [JUNCTIONS]
        A 0 10
        B 5 4
        [PIPES]
        Wide R A 1000 200 100
        Thin R A 1000 100 100
        Branch A B 500 100 100
        [OPTIONS]
        Units LPS

        """;

    public static TheoryData<Precision> Precisions => [Precision.Search, Precision.Full];

    private static Tool Burst(string model, params string[] options)
    {
        using var scratch = new Scratch();
        return Tool.Run(["evaluate", scratch.Write("m.inp", model), "--burst-pressure", "14", .. options.Contains("--bursts") ? options : ["--bursts", "all", .. options], "--json"]);
    }

    private static JsonElement Links(Tool call) => call.Json.GetProperty("bursts").GetProperty("links");

    private static string[] CutOff(JsonElement burst) => [.. burst.Items("cutOff").Select(id => id.GetString()!)];

    [Fact]
    public void Bursts_are_ranked_by_harm_and_those_who_are_cut_off_are_excused()
    {
        Tool call = Burst(Mains);
        JsonElement links = Links(call), wide = links.GetProperty("Wide"), branch = links.GetProperty("Branch");
        Assert.Equal(1, call.Status);
        Assert.Equal(["Wide", "Branch", "Thin"], links.EnumerateObject().Select(link => link.Name));
        Assert.Equal(45 - ViolationTests.Loss(14, 1000, 100) - ViolationTests.Loss(4, 500, 100), wide.Number("lowest"), 2e-3);
        Assert.Equal(("B", 2, false), (wide.Text("lowestAt"), wide.Number("customersShort"), wide.Flag("passes")));
        Assert.Equal(14, wide.Number("demandAffected"), 1e-9);

        // B draws nothing while it is cut off, so the mains share only A's 10 L/s.
        double share = 1 / (1 + Math.Pow(0.5, 4.871 / 1.852));
        Assert.Equal(["B"], CutOff(branch));
        Assert.Equal(50 - ViolationTests.Loss(10 * share, 1000, 200), branch.Number("lowest"), 1e-3);
        Assert.Equal((4, true), (Math.Round(branch.Number("demandAffected"), 9), branch.Flag("passes")));
        Assert.Contains("no design can reach 1 customer in a burst of 'Branch', so they are excused in those bursts: 'B'", call.Error);
        Assert.Equal(0, Burst(Mains, "--bursts", "not:Wide").Status);
    }

    [Theory]
    [MemberData(nameof(Precisions))]
    public void A_batch_adds_the_deficit_of_every_burst(Precision precision)
    {
        using var scratch = new Scratch();
        Problem problem = ProblemBuilder.FromModel(scratch.Write("m.inp", Mains)).Decide(["Wide", "Thin"], Models.Catalogue(100, 200)).SetBursts(new(14)).Build();
        double deficit = 14 - (45 - ViolationTests.Loss(14, 1000, 100) - ViolationTests.Loss(4, 500, 100));
        double[] violations = Batch.Of(new(problem, precision), problem, [[0, 0], [1, 0], [1, 1]]).Violations;
        Assert.Equal(2 * deficit, violations[0], 0.005);
        Assert.Equal(deficit, violations[1], 0.005);
        Assert.Equal(0, violations[2]);
    }

    [Fact]
    public void A_burst_that_cuts_everyone_off_passes_with_no_pressure_to_give()
    {
        JsonElement main = Links(Burst(Mains.Replace("Thin R A", ";"))).GetProperty("Wide");
        Assert.Equal(["A", "B"], CutOff(main));
        Assert.Equal((JsonValueKind.Null, true), (main.GetProperty("lowest").ValueKind, main.Flag("passes")));
    }

    [Theory]
    [InlineData("[PIPES]\nOther B A 500 100 100 0 CV", true), InlineData("[PIPES]\nOther A B 500 100 100 0 CV", false)]
    [InlineData("[PIPES]\nOther A B 500 100 100 0 Closed", true), InlineData("[PIPES]\nOther A B 500 0.001 100", true)]
    [InlineData("[VALVES]\nOther B A 100 PRV 60", true), InlineData("[VALVES]\nOther B A 100 TCV 1", false)]
    [InlineData("[VALVES]\nOther B A 100 PRV 60\n[STATUS]\nOther Open", false)]
    [InlineData("[PUMPS]\nOther B A HEAD C\n[CURVES]\nC 1 1", true)]
    [InlineData("[TANKS]\nT 40 1 1 5 10\n[PIPES]\nOther T B 500 100 100", true), InlineData("[TANKS]\nT 40 2 1 5 10\n[PIPES]\nOther T B 500 100 100", false)]
    [InlineData("[PIPES]\nOther A B 500 100 100 0 Closed\n[CONTROLS]\nLINK Other OPEN IF NODE B BELOW 10", false)]
    public void A_customer_is_excused_only_if_no_water_can_come_by_the_other_way(string other, bool isExcused)
    {
        JsonElement branch = Links(Burst(Mains + other, "--bursts", "Branch")).GetProperty("Branch");
        Assert.Equal(isExcused ? ["B"] : [], CutOff(branch));
        Assert.Equal((isExcused ? "A" : "B", true), (branch.Text("lowestAt"), branch.Flag("passes")));
    }

    [Theory]
    [InlineData(4), InlineData(0)]
    public void A_customer_that_some_design_could_reach_is_not_excused(double factor)
    {
        // With a factor of zero, B draws nothing just now, and only the tracing of the supply shows that it is cut off.
        using var scratch = new Scratch();
        string model = Mains.Replace("B 5 4", "B 5 1 Use") + $"[PATTERNS]\nUse {factor} 1\n";
        Problem problem = ProblemBuilder.FromModel(scratch.Write("m.inp", model))
            .Decide(["Branch"], [PipeOption.Keep, new(PipeAction.Parallel, 0.1, 30)])
            .SetBursts(new(14) { Links = ["Branch"] })
            .Build();
        BurstSolution alone = Assert.Single(problem.Evaluate([0]).Bursts);
        Assert.Equal((false, null, "B", 1), (alone.Passes, alone.Lowest, alone.LowestAt, alone.CustomersShort));
        Assert.Empty(alone.CutOff);
        Assert.InRange(Batch.Of(new(problem), problem, [[0]]).Violations[0], 1e4, 3e4);

        Solution doubled = Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 20 }).Best;
        Assert.Equal((true, 500 * 30), (doubled.Feasible, doubled.Cost));
        Assert.Equal(["Branch", "Branch_new"], doubled.Bursts.Select(burst => burst.Link).Order());
    }

    [Theory]
    [InlineData("LINK Wide OPEN IF NODE B BELOW 30"), InlineData("LINK Wide OPEN AT TIME 0")]
    public void No_control_opens_a_link_that_has_burst(string control)
    {
        string[] epanet = Repo.Epanet is null ? [] : ["--epanet", Repo.Epanet];
        string model = Mains.Replace("R 50", "R 80");
        Tool call = Burst(model + $"[CONTROLS]\n{control}", epanet);
        Assert.Equal(0, call.Status);
        Assert.Equal(Links(Burst(model)).GetProperty("Wide").Number("lowest"), Links(call).GetProperty("Wide").Number("lowest"), 1e-6);
    }

    [Fact]
    public void A_burst_at_a_time_meets_the_demands_and_the_tank_of_that_time()
    {
        // The tank gives 10 L/s in the first hour, which lowers it by 0.36 m.
        const string Model = "[JUNCTIONS]\nJ 0 10 Use\n[TANKS]\nT 50 5 1 6 11.2837\n[PIPES]\nP T J 100 300 100\nQ T J 1000 150 100\n[PATTERNS]\nUse 1 2\n[OPTIONS]\nUnits LPS";
        JsonElement burst = Links(Burst(Model, "--burst-at", "0,1")).GetProperty("P");
        Assert.Equal(55 - 0.36 - ViolationTests.Loss(20, 1000, 150), burst.Number("lowest"), 2e-3);
        Assert.Equal(3600, burst.Number("seconds"));
    }

    [Fact]
    public void A_burst_is_the_load_case_that_closes_its_link() => RandomNetwork.Check(
        60,
        network =>
        {
            Problem problem = WithBursts(network, out ProblemBuilder builder);
            byte[] design = network.Designs(1)[0];
            BurstSolution[] bursts = [.. problem.Evaluate(design).Bursts.Where(burst => burst.Lowest > -100 && burst.CutOff.Count == 0).Take(6)];
            Array.ForEach(bursts, burst => builder.AddLoad(new(burst.Link) { ClosedLinks = [burst.Link] }));
            Problem cases = builder.Build();
            bool[] isCustomer = problem.Sizing.Families.Single().Customers;
            foreach ((BurstSolution burst, LoadSolution closed) in bursts.Zip(cases.Evaluate(design).Loads.Skip(1)))
            {
                Assert.Equal(isCustomer.Index().Where(node => node.Item).Min(node => closed.Pressure(node.Index))!.Value, burst.Lowest!.Value, 1e-5);
            }
        },
        devices: true);

    [Fact]
    public void Every_target_has_the_same_bits_and_bursts_as_the_reference_does() => RandomNetwork.Check(
        25,
        network =>
        {
            Problem problem = WithBursts(network, out _);
            ValidationCheck[] Checks(Problem of) => [.. Validation.Check(new(of, of.Sizing.LargestDesign()), SimdTargets.Supported, null, 1)];

            // Some of these networks have more than one steady state even without a burst. Only their bits must agree.
            bool isTame = Checks(network.Problem).All(check => check.Passed);
            Assert.All(Checks(problem).Where(check => isTame || check.Against != "reference"), check => Assert.True(check.Passed, $"{check}"));
        },
        devices: true);

    [Fact]
    public void Many_bursts_have_the_same_bits_in_any_company_and_allocate_nothing()
    {
        Problem grid = Problem.Load("grid-100");
        IncidentFamily bursts = Bursts.Of(new(14), grid.Sizing.Loads[0], new(grid.Network));
        var problem = new Problem(Bursts.WithCutOff(grid.Sizing with { Scenarios = [.. grid.Sizing.Scenarios, bursts] }), grid.Origin);
        Workload workload = Workload.For("", grid) with { Problem = problem };
        Assert.All(Validation.Check(workload, SimdTargets.Supported, null, 1), check => Assert.True(check.Passed, $"{check}"));

        var evaluator = new BatchEvaluator(problem);
        byte[] stream = workload.Stream(DesignStream.Random, 5, 1);
        byte[][] designs = [.. stream.Chunk(workload.GoodDesign.Length)];
        double[] costs = new double[5], violations = new double[5];
        Assert.Equal(0, Allocations.Of(() => evaluator.Evaluate(stream, costs, violations)));
        Assert.Equal(violations, designs.Select(design => Batch.Of(evaluator, problem, [design]).Violations[0]));
    }

    [JudgeFact]
    public void A_design_holds_in_epanet_with_each_link_closed()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed(
            "solve", Repo.Example("town.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--bursts", "all", "--burst-pressure", "14",
            "--max-evaluations", "5000", "--threads", "1", "--out", scratch.Folder);
        Node[] customers = [.. ProblemBuilder.FromModel(Repo.Example("town.inp")).Network.Nodes.Where(node => node.Demand > 0)];
        JsonProperty[] looped = [.. result.GetProperty("bursts").GetProperty("links").EnumerateObject().Where(burst => CutOff(burst.Value).Length == 0)];
        Assert.InRange(looped.Length, 5, 20);
        foreach (JsonProperty burst in looped)
        {
            JsonElement heads = JudgedDay.HeadsAt(File.ReadAllText(scratch["design.inp"]), 0, $"[STATUS]\n{burst.Name} Closed");
            Assert.Equal(customers.Min(node => heads.Number(node.Id) - node.Elevation), burst.Value.Number("lowest"), 0.01);
            Assert.True(burst.Value.Number("lowest") >= 14);
        }
    }

    [EpanetFact]
    public void Epanet_confirms_the_bursts_of_every_kind_of_link_from_its_own_day()
    {
        JsonElement[] verdicts = [.. Enumerable.Range(1, 40).Select(seed =>
            Burst(new RunningModel(seed).Text, "--burst-at", seed % 2 == 0 ? "0" : "2:20,5", "--epanet", Repo.Epanet!).Json.GetProperty("epanet"))];
        Assert.InRange(verdicts.Count(verdict => verdict.Flag("agrees") && verdict.Number("maxHeadDifference") < 0.05), 36, 40);
    }

    [Fact]
    public void Bursts_that_the_largest_pipes_cannot_carry_are_named_and_may_be_left_out()
    {
        using var scratch = new Scratch();
        string[] solve =
        [
            "solve", scratch.Write("m.inp", Mains), "--sizes", scratch.Write("s.csv", "diameter,cost\n100,10\n200,30"), "--pipes", "Wide", "--min-pressure", "10",
            "--bursts", "all", "--burst-pressure", "14", "--max-evaluations", "50",
        ];
        Tool failed = Tool.Run(solve);
        Assert.Equal(1, failed.Status);
        Assert.Contains("cost 30,000 meets every limit except in 1 burst", failed.Output.ReplaceLineEndings(" "));
        Assert.Contains("--unserved-bursts ignore", failed.Output.ReplaceLineEndings(" "));

        JsonElement ignored = Tool.Succeed([.. solve, "--unserved-bursts", "ignore"]);
        Assert.Equal(30_000, ignored.Number("cost"));
        Assert.Contains(ignored.Items("warnings"), warning => warning.GetString()!.Contains("bursts that fail even with every pipe at its largest are left out, 1 in all: 'Wide'"));
    }

    [Fact]
    public void The_report_ranks_the_bursts_on_a_map_and_keeps_their_ids_as_text()
    {
        using var scratch = new Scratch();
        Tool.Run("evaluate", scratch.Write("m.inp", Mains.Replace("Wide", "=<b>")), "--bursts", "all", "--burst-pressure", "14", "--out", scratch["out"]);
        string report = File.ReadAllText(scratch["out/report.html"]);
        Assert.Matches("stroke=\"#d7191c\"[^>]*><title>Pipe =&lt;b&gt;: number 1 by harm; 2 customers short", report);
        Assert.Contains("Pipe Branch: number 2 by harm; 1 customer cut off, 4.0 L/s affected", report);
        Assert.DoesNotContain("=<b>", report);
        Assert.Equal(["link", "'=<b>", "Branch", "Thin"], File.ReadLines(scratch["out/bursts.csv"]).Select(line => line.Split(',')[0]));
    }

    [Theory]
    [InlineData("--bursts", "Nowhere", "'Nowhere' is not a link"), InlineData("--bursts", "not:all", "no link is left to burst")]
    [InlineData("--burst-at", "noon", "'noon' is not a time"), InlineData("--bursts", "Wide,Wide", "listed twice")]
    public void A_faulty_option_is_refused(string option, string value, string cause)
    {
        Tool call = Burst(Mains, option, value);
        Assert.Equal(2, call.Status);
        Assert.Contains(option, call.Error);
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void Bursts_need_their_pressure_and_have_a_limit_of_size()
    {
        using var town = new Town();
        Assert.Contains("p.json:2: bursts need both", town.Refusal("""  "minPressure": 25, "bursts": "all"  """));
        Problem grid = Problem.Load("grid-20000");
        Assert.Contains("list fewer", Assert.ThrowsAny<ArgumentException>(() => Bursts.Of(new(14), grid.Sizing.Loads[0], new(grid.Network))).Message);
    }

    private static Problem WithBursts(RandomNetwork network, out ProblemBuilder builder)
    {
        using var scratch = new Scratch();
        builder = ProblemBuilder.FromModel(scratch.Write("m.inp", network.Text))
            .Decide(network.Problem.Decisions.Select(decision => decision.Name), network.Problem.Decisions[0].Options)
            .SetBursts(new(14));
        return builder.Build();
    }
}
