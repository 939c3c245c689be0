using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>Small models whose days once parted from EPANET's. The right values are those of native EPANET 2.3.5.</summary>
public class OperationFaultTests
{
    private static string Model(string name) => Repo.Input($"period/{name}.inp");

    private static Tool Solve(string name, string folder, string options = "", string sizes = "sizes.csv", double pressure = 20) => Tool.Run(
    [
        "solve", Model(name), "--sizes", Repo.Input($"period/{sizes}"), "--min-pressure", $"{pressure}", "--min-pressure-at", "demand", "--period", "24",
        "--max-evaluations", "1500", "--out", folder, "--json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
    ]);

    [JudgeTheory]
    [InlineData("timer-closes-inlet-of-full-tank", "--tank-end model", "sizes.csv", 20)]
    [InlineData("rule-reads-status-of-unbuilt-pipe", "", "sizes-with-no-pipe.csv", 20)]
    [InlineData("full-tank-spills-in-fused-build", "", "sizes.csv", 29)]
    public void The_design_holds_through_epanets_day(string name, string options, string sizes, double pressure)
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Solve(name, scratch.Folder, options, sizes, pressure).Status);
        Assert.InRange(JudgedDay.LowestPressure(scratch["design.inp"]), pressure - 0.05, double.MaxValue);
    }

    [Theory]
    [InlineData("pump-from-empty-tank", "--tank-end any", "LINK PU CLOSED IF NODE T BELOW 0.2")]
    [InlineData("pump-into-full-tank", "", "CLOSED IF NODE T ABOVE")]
    [InlineData("rule-reads-pressure-of-isolated-junction", "", "have it read a junction that always has water")]
    public void A_day_that_cannot_be_predicted_is_not_feasible_and_its_cure_is_named(string name, string options, string cure)
    {
        using var scratch = new Scratch();
        Tool call = Solve(name, scratch.Folder, options);
        Assert.Equal(1, call.Status);
        JsonElement[] limits = [.. call.Json.Items("limits"), .. call.Json.GetProperty("shortfall").Items("atLargestSizes")];
        Assert.Contains(cure, limits.First(limit => limit.Text("kind") == "operation").Text("cause"));
    }

    [Fact]
    public void The_control_that_is_advised_cures_the_doubt()
    {
        using var scratch = new Scratch();
        string[] limits = ["--period", "24", "--tank-end", "any", "--min-pressure", "-1000", "--json"];
        string cause = Tool.Run(["evaluate", Model("pump-from-empty-tank"), .. limits]).Json.Items("limits")[0].Text("cause")!;
        string control = cause[cause.IndexOf("LINK", StringComparison.Ordinal)..cause.LastIndexOf(',')];
        string cured = scratch.Write("m.inp", $"{File.ReadAllText(Model("pump-from-empty-tank"))}\n[CONTROLS]\n{control}\n");
        Assert.Equal(0, Tool.Run(["evaluate", cured, .. limits]).Status);
    }

    [Theory]
    [InlineData("rule-opens-pump-of-speed-zero"), InlineData("rule-reads-status-of-throttle-valve")]
    public void A_rule_that_epanet_never_follows_leaves_the_tank_to_empty(string name)
    {
        Tool call = Tool.Run("evaluate", Model(name), "--period", "24", "--min-pressure", "20", "--min-pressure-at", "demand");
        Assert.Equal(1, call.Status);
        Assert.Contains("tanks run empty", call.Error);
    }

    /// <summary>The tank starts empty, and so shuts the idle pump that would drain it. The rule can then open that.</summary>
    [JudgeFact]
    public void A_rule_starts_a_pump_of_speed_zero_that_an_empty_tank_has_shut()
    {
        using var scratch = new Scratch();
        string model = File.ReadAllText(Model("rule-opens-pump-of-speed-zero"))
            .Replace("T 50 3 0", "T 50 0 0").Replace("PU R A", "PU R T").Replace("P2 B T", "P2 B High").Replace("R 10", "R 10\nHigh 60");
        string path = scratch.Write("m.inp", model);
        double theirs = Repo.Judge("day", path, "1").Items("times")[^1].GetProperty("heads").Number("T");
        JsonElement tank = Tool.Succeed("evaluate", path, "--period", "1").GetProperty("period").GetProperty("tanks").GetProperty("T");
        Assert.InRange(theirs, 50.1, 56);
        Assert.Equal(theirs - 50, tank.Number("end"), 0.001);
    }

    [Fact]
    public void A_volume_curve_may_start_flat()
    {
        JsonElement tank = Tool.Succeed("evaluate", Model("volume-curve-with-flat-start"), "--period", "24").GetProperty("period").GetProperty("tanks").GetProperty("T");
        Assert.Equal(1.416, tank.Number("end"), 0.001);
    }

    /// <summary>With P1 at 200 mm, plain arithmetic leaves 29.93 m, and a build with fused multiply-adds 27.90 m.</summary>
    [Fact]
    public void A_design_must_hold_however_a_full_tank_is_rounded()
    {
        using var scratch = new Scratch();
        string model = File.ReadAllText(Model("full-tank-spills-in-fused-build")).Replace("1500 300", "1500 200").Replace("00 300", "00 80");
        Tool call = Tool.Run("evaluate", scratch.Write("m.inp", model), "--period", "24", "--min-pressure", "29", "--min-pressure-at", "demand", "--json");
        Assert.Equal(1, call.Status);
        Assert.Equal(27.90, call.Json.Items("limits")[0].Number("value"), 0.01);
        Assert.Contains("a control that closes 'In' just short of that limit", call.Error);
        Assert.Equal(127_900, Solve("full-tank-spills-in-fused-build", scratch["out"], pressure: 29).Json.Number("cost"));
    }

    [Theory]
    [InlineData("[TANKS]\nT 60 1 1 5 10\n[VALVES]\nV T J 100 PBV 2 0", "valve 'V' is not closed while tank 'T' is full or empty")]
    [InlineData("[JUNCTIONS]\nK 0 1\n[VALVES]\nV K J 100 FCV 4 0\n[OPTIONS]\nDemand Model PDA", "junction 'K' gets water backwards through FCV 'V'")]
    [InlineData("[JUNCTIONS]\nK 0 1\n[PIPES]\nQ J K 100 100 120 0 Closed\n[CONTROLS]\nLINK Q OPEN IF NODE J ABOVE 10\n[LEAKAGE]\nQ 1 0", "junction 'K' is cut off until a control")]
    [InlineData(
        "[JUNCTIONS]\nK 0 1\n[TANKS]\nT 20 0 0 9 30\n[PIPES]\nQ J K 100 100 120 0 Closed\nU K T 100 50 120\n[CONTROLS]\nLINK Q OPEN IF NODE J ABOVE 10\n[LEAKAGE]\nQ 1 0",
        "junction 'K' is cut off until a control")]
    public void Other_states_that_epanet_does_not_settle_fail_a_day(string sections, string cause)
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nJ 0 5\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 900 150 120\n[OPTIONS]\nUnits LPS\n" + sections);
        Tool call = Tool.Run("evaluate", model, "--period", "2", "--min-pressure", "10", "--tank-end", "any");
        Assert.Equal(1, call.Status);
        Assert.Contains(cause, call.Error);
    }
}
