using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

public class ProblemFileTests
{
    private const string Tags = "[TAGS]\nLINK P2 old\nLINK P4 Old\nLINK P9 new\nNODE Hill high";
    private const string Minimum = "\"minPressure\": 25";

    private static string[] Names(Problem problem) => [.. problem.Decisions.Select(decision => decision.Name)];

    private static int Node(Problem problem, string id) => new IdIndex(problem.Network).Junctions[id];

    [Theory]
    [InlineData("[\"P3\", \"P1\"]", "P3 P1")]
    [InlineData("\"P3, tag:old\"", "P3 P2 P4")]
    [InlineData("[\"not:tag:old\", \"not:P1\"]", "P3 P5 P6 P7 P8 P9")]
    [InlineData("[\"P?\", \"not:list.txt\"]", "P1 P2 P3 P4 P8 P9")]
    [InlineData("\"table.csv\"", "P8 P2")]
    public void Pipes_are_chosen_by_id_tag_pattern_file_or_exclusion(string pipes, string expected)
    {
        using var town = new Town(Tags);
        town.Files.Write("list.txt", "P5\nP6\n\nP7\n");
        town.Files.Write("table.csv", "Street;Pipe ID\nQuay, east;P8\nHigh St;P2");
        Assert.Equal(expected.Split(' '), Names(town.Load($"{Minimum}, \"pipes\": {pipes}")));
    }

    [Fact]
    public void Groups_have_their_own_lists_ranges_and_work_and_may_share_a_choice()
    {
        using var town = new Town(Tags);
        Problem problem = town.Load(Minimum + """
            , "existing": true, "roughness": 140, "groups": [
              { "name": "ring", "pipes": "tag:old", "together": true, "work": ["keep", "clean"], "clean": [{ "cost": 9, "roughness": 120, "label": "lining" }] },
              { "pipes": "tag:new", "existing": false, "optional": true, "sizes": [{ "diameter": 90, "cost": 3 }] },
              { "pipes": "P1", "minDiameter": 250 } ]
            """);
        Assert.Equal(["ring", "P9", "P1", "P3", "P5", "P6", "P7", "P8"], Names(problem));
        Assert.Equal([PipeOption.Keep, new(PipeAction.Clean, 0, 9) { Roughness = 120, Label = "lining" }], problem.Decisions[0].Options);
        Assert.Equal([new(PipeAction.Lay, 0, 0), new(PipeAction.Lay, 0.09, 3) { Roughness = 140 }], problem.Decisions[1].Options);
        Assert.Equal([5, 13], problem.Decisions.Skip(2).Take(2).Select(decision => decision.Options.Count));
        Assert.Equal((520 + 700) * 9 + 940 * 3, problem.Cost([1, 1, 0, 0, 0, 0, 0, 0]));
        Assert.Throws<InvalidOperationException>(() => problem.Sizes);
    }

    [Fact]
    public void A_load_changes_time_demands_links_and_limits_in_that_order()
    {
        using var town = new Town("[PATTERNS]\n1 1 2 0\n[TIMES]\nPattern Timestep 2:00\n[CONTROLS]\nLINK P6 OPEN IF NODE Park BELOW 999");
        town.Files.Write("fire.csv", "Node,Flow (m3/h)\nHill,36");
        Problem problem = town.Load(Minimum + """
            , "nodes": [{ "node": "School", "minPressure": 32 }], "maxVelocity": 2, "loads": [
              { "name": "peak", "time": "2:30", "multiplier": 1.5, "demands": { "Mill": 1 }, "extraDemands": "fire.csv", "closed": "P6" },
              { "name": "night", "time": 4, "minPressure": 10, "limitNodes": "Hill", "maxVelocity": "none" } ]
            """);
        Assert.Equal(["base", "peak", "night"], problem.Loads);
        double Demand(int load, string id) => problem.Network.Units.Flow.FromSi(problem.Sizing.Loads[load].Network.Nodes[Node(problem, id)].Demand);
        double Least(int load, string id) => problem.Sizing.Loads[load].Pressures[Node(problem, id)].Minimum;
        Assert.Equal([14, 42, 1, 28, 0], [Demand(0, "Market"), Demand(1, "Market"), Demand(1, "Mill"), Math.Round(Demand(1, "Hill"), 3), Demand(2, "Hill")]);
        Assert.Equal([32, 32, double.NegativeInfinity, 10], [Least(0, "School"), Least(1, "School"), Least(2, "School"), Least(2, "Hill")]);

        Solution solution = problem.Evaluate(problem.Sizing.LargestDesign());
        Assert.Equal([true, false], solution.Loads.Take(2).Select(load => load.Flows[5] != 0));
        Assert.Equal([true, true, false], solution.Loads.Select(load => load.Checks.Any(check => check.Kind == LimitKind.MaxVelocity)));
        Assert.Equal("peak", solution.Checks[0].Load);
    }

    [Fact]
    public void Limits_hold_only_where_they_are_set()
    {
        using var town = new Town(Tags);
        Problem problem = town.Load(Minimum + """
            , "limitNodes": "tag:high", "maxHeadLoss": "0.5 %", "limitPipes": "tag:old", "pipeLimits": [{ "pipe": "P1", "maxVelocity": "3 ft/s" }]
            """);
        Assert.Equal(
            [(LimitKind.MinPressure, "Hill", 25), (LimitKind.MaxVelocity, "P1", 0.9144), (LimitKind.MaxHeadLoss, "P2", 5), (LimitKind.MaxHeadLoss, "P4", 5)],
            problem.Evaluate(problem.Sizing.LargestDesign()).Checks.Select(check => (check.Kind, check.Id, Math.Round(check.Limit, 9))).Order());
    }

    [Theory]
    [InlineData("\"pipes\": \"tag:older\"", "p.json:2: no pipe has the tag 'older'; the tags are 'old', 'Old', 'new'")]
    [InlineData("\"pipes\": \"Q*\"", "p.json:2: no pipe matches 'Q*'")]
    [InlineData("\"pipes\": \"not:*\"", "p.json:2: no pipe is left to size")]
    [InlineData("\"groups\": [{\"pipes\": \"P1\"},\n{\"pipes\": \"P1\"}]", "p.json:3: pipe 'P1' is chosen twice")]
    [InlineData("\"groups\": [{\"pipes\": \"P1\", \"togther\": true}]", "did you mean 'together'?")]
    [InlineData("\"groups\": [{\"pipes\": \"P1\", \"existing\": true, \"beside\": {\"P1\": \"P2\"}}]", "'P2' does not have the ends and the length of 'P1'")]
    [InlineData("\"work\": [\"keep\", \"mend\"]", "p.json:2: work is 'keep' or 'clean' or 'replace' or 'parallel', not 'mend'")]
    [InlineData("\"work\": \"clean\"", "to clean, give 'clean'")]
    [InlineData("\"clean\": {\"cost\": 5}", "needs a 'cost' for each unit of length, and the 'roughness'")]
    [InlineData("\"minDiameter\": 400", "lies in this range")]
    [InlineData("\"allowedDrop\": 1", "allowedDrop goes with --already-short no-worse")]
    [InlineData("\"loads\": [{\"multiplier\": 2}]", "p.json:2: a load needs a name")]
    [InlineData("\"loads\": [{\"name\": \"Base\"}]", "there is a load called 'Base' already")]
    [InlineData("\"loads\": [{\"name\": \"a\", \"multiplier\": -1}]", "the multiplier cannot be negative")]
    [InlineData("\"loads\": [{\"name\": \"a\", \"time\": \"noon\"}]", "time 'noon' is not a time")]
    [InlineData("\"loads\": [{\"name\": \"a\", \"demands\": {\"Lake\": 1}}]", "'Lake' is not a junction")]
    [InlineData("\"loads\": [{\"name\": \"a\", \"limitNodes\": \"Hill\"}]", "limitNodes says where minPressure and maxPressure hold")]
    [InlineData("\"loads\": [\n{\"name\": \"a\", \"closed\": \"P7\"}]", "p.json:3: under load 'a', no open link reaches the demand at 'Hill'")]
    [InlineData("\"loads\": [\n{\"name\": \"a\", \"maxPressure\": 20}]", "p.json:3: '20' puts the minimum pressure above the maximum")]
    public void A_faulty_key_is_refused_with_its_line_and_cause(string keys, string error)
    {
        using var town = new Town(Tags);
        Assert.Contains(error, town.Refusal($"{Minimum}, {keys}"));
    }

    [Fact]
    public void Too_many_loads_are_refused()
    {
        using var town = new Town();
        string loads = string.Join(',', Enumerable.Range(0, ProblemDraft.MaxLoads).Select(load => $"{{\"name\": \"{load}\"}}"));
        Assert.Contains("more than the limit of 200 loads", town.Refusal($"{Minimum}, \"loads\": [{loads}]"));
    }

    [Fact]
    public void A_street_that_is_drawn_closed_is_opened_only_on_request()
    {
        using var town = new Town("[STATUS]\nP7 Closed");
        Assert.Contains("junction 'Hill' has a demand, but no open link", town.Refusal(Minimum));
        Tool.Succeed("solve", town.File(Minimum), "--open", "--max-evaluations", "2000", "--out", town.Files["out"]);
        Assert.True(Tool.Succeed("evaluate", town.Files["out/design.inp"], "--min-pressure", "25").Flag("feasible"));
    }

    [Theory]
    [InlineData("4.52", "POWER 3.370564"), InlineData("30 50", "HEAD K"), InlineData("40 30 50 10 90", "HEAD L")]
    public void A_pump_in_the_form_of_epanet_1_is_read_and_written_in_todays(string old, string today)
    {
        string Model(string pump) => Models.CleanWith($"[PUMPS]\nU SRC B {pump}\n[CURVES]\nK 50 30\nL 0 40\nL 50 30\nL 90 10");
        Problem problem = Models.Bare(Model(old));
        string written = InpWriter.Write(problem.Sizing, problem.Origin.Model, problem.Sizing.Work([])).Text;
        Assert.Contains("form of EPANET 1", Assert.Single(problem.Warnings));
        Assert.Matches(@"U SRC B (POWER|HEAD) ", written);
        double head = problem.Evaluate([]).Head("B")!.Value;
        Assert.All((string[])[Model(today), written], model => Assert.Equal(head, Models.Bare(model).Evaluate([]).Head("B")!.Value, 1e-8));
    }

    [Fact]
    public void A_best_known_cost_is_dropped_when_an_option_changes_the_problem()
    {
        using var town = new Town();
        string[] command = ["solve", town.File("\"minPressure\": 25, \"bestKnown\": 313580"), "--max-evaluations", "100"];
        Assert.Contains("best known: 313,580", Tool.Run(command).Output);
        Assert.DoesNotContain("best known", Tool.Run([.. command, "--job-cost", "500"]).Output);
    }
}
