namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class DeviceTests
{
    private const string SecondSource = "[RESERVOIRS]\nLOW 40\n";

    /// <summary>Each adds to the small looped network. Node X hangs on A by a short wide pipe, so a link from X to F closes a loop.</summary>
    private static readonly Dictionary<string, string> Cases = new()
    {
        ["one-point pump"] = SecondSource + "[PUMPS]\nD LOW E HEAD K\n[CURVES]\nK 20 35",
        ["three-point pump"] = SecondSource + "[PUMPS]\nD LOW E HEAD K\n[CURVES]\nK 0 50\nK 20 38\nK 35 10",
        ["multi-point pump at a speed"] = SecondSource + "[PUMPS]\nD LOW E HEAD K SPEED 1.2\n[CURVES]\nK 0 40\nK 10 38\nK 20 30\nK 40 5",
        ["pump with a speed pattern"] = SecondSource + "[PUMPS]\nD LOW E HEAD K PATTERN S\n[CURVES]\nK 20 35\n[PATTERNS]\nS 0 0.9\n[TIMES]\nPattern Start 1:00\n[STATUS]\nD Closed",
        ["pump that cannot lift"] = SecondSource + "[PUMPS]\nD LOW E HEAD K\n[CURVES]\nK 20 10",
        ["constant power"] = SecondSource + "[PUMPS]\nD LOW E POWER 4 SPEED 0.9",
        ["open check valve"] = "[PIPES]\nD X F 100 150 120 0 CV",
        ["shut check valve"] = "[PIPES]\nD F X 100 150 120 0 CV",
        ["active PRV"] = "[VALVES]\nD X F 150 PRV 56",
        ["open PRV"] = "[VALVES]\nD X F 150 PRV 80 40",
        ["shut PRV"] = "[VALVES]\nD X F 150 PRV 30",
        ["PRVs in series"] = "[JUNCTIONS]\nY 0 1\nZ 0 1\nW 0 2\n[PIPES]\nQ Y Z 100 100 120\n[VALVES]\nD F Y 100 PRV 40\nD2 Z W 100 PRV 25",
        ["PRV in kPa"] = "[VALVES]\nD X F 150 PRV 550\n[OPTIONS]\nPressure KPA\nSpecific Gravity 1.01",
        ["active PSV"] = SecondSource + "[JUNCTIONS]\nY 0 0\n[PIPES]\nQ Y LOW 100 150 120\n[VALVES]\nD F Y 150 PSV 50",
        ["shut PSV"] = SecondSource + "[JUNCTIONS]\nY 0 0\n[PIPES]\nQ Y LOW 100 150 120\n[VALVES]\nD F Y 150 PSV 58",
        ["active FCV"] = "[VALVES]\nD X F 150 FCV 3",
        ["open FCV"] = "[VALVES]\nD X F 150 FCV 300 5",
        ["TCV"] = "[VALVES]\nD X F 150 TCV 90",
        ["PBV"] = "[VALVES]\nD X F 150 PBV 1.5",
        ["GPV"] = "[VALVES]\nD F X 150 GPV K\n[CURVES]\nK 0 0\nK 10 1\nK 30 8",
        ["PCV with a curve"] = "[VALVES]\nD X F 150 PCV 40 5 K\n[CURVES]\nK 0 0\nK 50 25\nK 100 100",
        ["valve held open"] = "[VALVES]\nD X F 150 PRV 30 4\n[STATUS]\nD Open",
        ["valve reset by status"] = "[VALVES]\nD X F 150 PRV 30\n[STATUS]\nD 56.5",
        ["range of statuses"] = "[PIPES]\n11 X F 100 150 120\n12 X E 100 150 120\n13 X D 100 150 120\n[STATUS]\n11 12 Closed",
        ["emitters"] = "[EMITTERS]\nF 0.8\nB 0.3\n[OPTIONS]\nEmitter Exponent 0.7",
        ["emitter with backflow"] = "[JUNCTIONS]\nY 80 0\n[PIPES]\nQ F Y 10 100 120\n[EMITTERS]\nY 1",
        ["emitter without backflow"] = "[JUNCTIONS]\nY 80 0\n[PIPES]\nQ F Y 10 100 120\n[EMITTERS]\nY 1\n[OPTIONS]\nBackflow Allowed No",
        ["full tank"] = "[TANKS]\nT 50 5 0 5 10\n[PIPES]\nD F T 100 150 120",
        ["overflowing tank"] = "[TANKS]\nT 50 5 0 5 10 0 * YES\n[PIPES]\nD F T 100 150 120",
        ["full tank that drains"] = "[TANKS]\nT 64 5 0 5 10\n[PIPES]\nD F T 100 150 120",
        ["empty tank"] = "[TANKS]\nT 75 1 1 5 10\n[PIPES]\nD T F 100 150 120",
        ["timer controls"] = "[CONTROLS]\nLINK P5 CLOSED AT TIME 0\nLINK P7 CLOSED AT TIME 1",
        ["clock control"] = "[TIMES]\nStart ClockTime 2 PM\n[CONTROLS]\nLINK P5 CLOSED AT CLOCKTIME 14:00\nLINK P7 CLOSED AT CLOCKTIME 2 AM",
        ["level controls"] = "[TANKS]\nT 60 3 0 5 10\n[PIPES]\nD F T 100 150 120\n[CONTROLS]\nLINK P5 CLOSED IF NODE T ABOVE 2\nLINK P7 CLOSED IF NODE T BELOW 2",
        ["pressure control on a pump"] = SecondSource + "[PUMPS]\nD LOW E HEAD K\n[CURVES]\nK 20 35\n[STATUS]\nD Closed\n[CONTROLS]\nLINK D OPEN IF NODE E BELOW 41",
        ["pressure control on a pipe"] = "[CONTROLS]\nLINK P3 CLOSED IF NODE A ABOVE 30\nLINK P7 CLOSED IF NODE A BELOW 30",
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    public static TheoryData<string> PublicModels => Repo.NoShared is null ? [.. Directory.GetFiles(Path.Combine(Repo.Shared, "models"), "*.inp").Select(path => Path.GetFileName(path))] : [""];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_device_agrees_with_the_reference(string name) => Models.AssertMatchesReference(Models.Bare(Model(name)).Evaluate([]));

    [JudgeTheory]
    [MemberData(nameof(Names))]
    public void Each_device_agrees_with_epanet(string name)
    {
        using var scratch = new Scratch();
        System.Text.Json.JsonElement epanet = Repo.Judge("heads", scratch.Write("model.inp", Model(name)));
        Solution solution = Models.Bare(Model(name)).Evaluate([]);
        Models.AssertHeads(solution, epanet.GetProperty("heads"), 1e-3);
        Assert.All(epanet.GetProperty("flows").EnumerateObject(), flow => Assert.Equal(flow.Value.GetDouble(), solution.Flow(flow.Name), 1e-2));
    }

    [SharedTheory]
    [MemberData(nameof(PublicModels))]
    public void Public_models_give_epanets_heads(string file)
    {
        string path = Path.Combine(Repo.Shared, "models", file);
        Solution solution = Problem.Open(path, new() { AllowBareModel = true }).Evaluate([]);
        Dictionary<string, double> expected = File.ReadLines(Path.ChangeExtension(path, ".heads.csv")).Skip(1).Select(line => line.Split(',')).ToDictionary(row => row[0], row => double.Parse(row[1]));
        Network network = solution.Problem.Network;
        Assert.All(network.Nodes.Index(), node => Assert.Equal(expected[node.Item.Id], solution.Heads[node.Index]!.Value / network.Units.Length.Size, 1e-3));
        Models.AssertMatchesReference(solution);
    }

    [Fact]
    public void A_valve_has_its_own_mode_in_each_lane()
    {
        Problem problem = Models.Sized("[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 80\nS 30\n[JUNCTIONS]\nU 0 0\nD 0 10\n[PIPES]\nP R U 1000 99 120\nQ S D 1000 99 120\n[VALVES]\nV U D 100 PRV 40", 0, 60, 300);
        Batch batch = Batch.Of(new(problem, Precision.Full), problem, [[1, 0], [0, 1]]);
        Assert.Equal(40, batch.Heads[0][1], 1e-6);
        Assert.True(batch.Heads[1][1] < 31);
        Assert.Equal(batch.Heads[1][0], batch.Heads[1][1], 1e-6);
    }

    [Fact]
    public void A_prv_that_is_fed_only_from_behind_settles_under_darcy_weisbach() =>
        Models.AssertMatchesReference(Models.Bare(
            "[OPTIONS]\nUnits LPS\nHeadloss D-W\n[RESERVOIRS]\nR 90\n[JUNCTIONS]\nD 0 5\nU 0 3\n[PIPES]\nP R D 500 200 0.1\nQ D U 500 150 0.1\n[VALVES]\nV U D 200 PRV 70 0.4").Evaluate([]));

    [Fact]
    public void Nodes_behind_closed_links_have_no_head_and_are_no_error()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", Models.CleanWith("[JUNCTIONS]\nY 0 0\nZ 0 0\n[PIPES]\nQ F Y 10 100 120 0 Closed\nQ2 Y Z 10 100 120"));
        System.Text.Json.JsonElement result = Tool.Succeed("evaluate", model, "--sizes", scratch.Write("s.csv", "diameter,cost\n100,1\n150,2\n200,3\n300,4"), "--min-pressure", "20");
        Assert.All((string[])["heads", "pressures"], key => Assert.Equal(System.Text.Json.JsonValueKind.Null, result.GetProperty(key).GetProperty("Z").ValueKind));
        Assert.Equal((true, 0), (result.Flag("feasible"), result.GetProperty("flows").Number("Q2")));
    }

    [Fact]
    public void The_minimum_can_be_kept_off_a_pump_inlet()
    {
        using var scratch = new Scratch();
        string[] command =
        [
            "solve", scratch.Write("m.inp", "[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 2\n[JUNCTIONS]\nI 0 0\nO 0 0\nT 10 9\n[PIPES]\nP R I 9 99 120\nQ O T 900 99 120\n[PUMPS]\nU I O HEAD K\n[CURVES]\nK 9 40"),
            "--sizes", scratch.Write("s.csv", "diameter,cost\n80,1\n150,2"), "--min-pressure", "25", "--max-evaluations", "500",
        ];
        Assert.Equal(1, Tool.Run(command).Status);
        Assert.Equal(1809, Tool.Succeed([.. command, "--min-pressure-at", "demand"]).Number("cost"));
    }

    [Theory]
    [InlineData("[TIMES]\nDuration 24:00", "only time zero")]
    [InlineData("[RULES]\nRULE 1", "rule-based controls")]
    [InlineData("[RESERVOIRS]\nLOW 1\n[PUMPS]\nU LOW A POWER 5", "34% more")]
    [InlineData("[SPRINKLERS]\nA 1", "is skipped")]
    public void What_is_not_modelled_is_named(string sections, string warning) =>
        Assert.Matches($@"model\.inp:\d+: .*{warning}", Assert.Single(Models.Bare(Models.CleanWith(sections)).Warnings));

    // EPANET needs its nodes before the links that name them, and its valves and pumps before their statuses.
    private static string Model(string name)
    {
        string[] sections = ("[JUNCTIONS]\nX 9 0\n[PIPES]\nPX A X 5 300 120\n" + Cases[name] + "\n" + Models.Clean.Replace("[END]", "")).Split('[', StringSplitOptions.RemoveEmptyEntries);
        string[] order = ["JUNC", "RESE", "TANK", "PIPE", "PUMP", "VALV"];
        return string.Concat(sections.OrderBy(section => (uint)Array.IndexOf(order, section[..4])).Select(section => "[" + section));
    }
}
