using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>What is said of a design beyond its limits: EPANET's verdict, and plain words on what no limit covers.</summary>
public class ConfirmationTests
{
    private const string Pumped = "[JUNCTIONS]\nInlet 14 0\nA 0 0\nB 0 40\n[RESERVOIRS]\nR 10\n[PIPES]\n1 R Inlet 10 200 120\n2 A B 100 100 120\n"
        + "[PUMPS]\nU Inlet A HEAD K\n[CURVES]\nK 40 70\n[OPTIONS]\nUnits LPS\n";

    [EpanetFact]
    public void Epanet_confirms_a_design_under_every_load()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed("solve", Repo.Example("growth.json"), "--max-evaluations", "2000", "--epanet", Repo.Epanet!, "--out", scratch.Folder);
        Assert.True(result.GetProperty("epanet").Flag("agrees"));
        Assert.InRange(result.GetProperty("epanet").Number("maxHeadDifference"), 0, 0.01);
        Assert.Contains("agrees: its heads are within", File.ReadAllText(scratch["report.html"]));
        Assert.Equal(0, Tool.Run("evaluate", Repo.Example("growth.json"), "--design", scratch["result.json"], "--epanet", Repo.Epanet!).Status);
    }

    [EpanetFact]
    public void A_model_that_epanet_cannot_open_fails_with_epanets_own_words()
    {
        Tool call = Tool.Run("solve", Repo.Input("faults/prv-at-reservoir.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "20", "--epanet", Repo.Epanet!);
        Assert.Equal(1, call.Status);
        Assert.Contains("Error 219", call.Error);
        Assert.Contains("EPANET does not confirm it", call.Output);
        Assert.DoesNotContain("Feasible design", call.Output);
    }

    [EpanetFact]
    public void Heads_that_differ_fail_and_are_named()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", Models.CleanWith("[LEAKAGE]\nP5 900 0"));
        Tool call = Tool.Run("evaluate", model, "--epanet", Repo.Epanet!, "--json");
        Assert.Equal(1, call.Status);
        Assert.False(call.Json.GetProperty("epanet").Flag("agrees"));
        Assert.Matches("the head at node '.*' is .* m in EPANET and .* m here", call.Error);
    }

    [Fact]
    public void A_library_that_is_missing_is_refused_before_the_search()
    {
        Tool call = Tool.Run("solve", "hanoi", "--epanet", "missing.so");
        Assert.Equal((2, ""), (call.Status, call.Output));
        Assert.Contains("missing.so: no such file", call.Error);
    }

    [Fact]
    public void Negative_pressure_and_great_speed_are_named_where_no_limit_applies()
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run("evaluate", scratch.Write("m.inp", Pumped), "--min-pressure", "20", "--min-pressure-at", "demand", "--out", scratch["out"]);
        Assert.Equal(0, call.Status);
        string report = File.ReadAllText(scratch["out/report.html"]);
        foreach (string text in (string[])[call.Error, report])
        {
            Assert.Contains("negative pressure at 1 junction, down to -4.10 m", text);
            Assert.Contains("very high velocity in 1 pipe, up to 5.09 m/s", text);
        }

        Assert.Contains("Lowest pressure, node Inlet", report);
        Assert.Contains("Lowest where a limit applies, node B", report);
    }

    [Fact]
    public void A_failure_at_a_pumps_inlet_alone_hints_at_the_option_that_leaves_it_out()
    {
        using var scratch = new Scratch();
        string[] args = ["solve", scratch.Write("m.inp", Pumped), "--sizes", Repo.Example("prices.csv"), "--max-evaluations", "300", "--min-pressure"];
        Assert.Contains("--min-pressure-at demand", Tool.Run([.. args, "20"]).Error);
        Assert.DoesNotContain("--min-pressure-at demand", Tool.Run([.. args, "90"]).Error);
    }

    [Fact]
    public void Margins_are_ranked_only_within_their_unit()
    {
        using var scratch = new Scratch();
        JsonElement[] limits = Tool.Succeed("evaluate", scratch.Write("m.inp", Models.Clean), "--min-pressure", "25", "--max-velocity", "4").Items("limits");
        Assert.Equal(["minPressure", "maxVelocity"], limits.Take(2).Select(limit => limit.Text("kind")));
        Assert.True(limits[0].Number("margin") > limits[1].Number("margin"));
        Assert.All(limits.GroupBy(limit => limit.Text("unit"), limit => limit.Number("margin")), margins => Assert.Equal(margins.Order(), margins));
    }
}
