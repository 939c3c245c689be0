using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>What is said of a design beyond its limits: EPANET's verdict, and plain words on what no limit covers.</summary>
public class ConfirmationTests
{
    private const string Pumped = "[JUNCTIONS]\nInlet 14 0\nA 0 0\nB 0 40\n[RESERVOIRS]\nR 10\n[PIPES]\n1 R Inlet 10 200 120\n2 A B 100 100 120\n"
        + "[PUMPS]\nU Inlet A HEAD K\n[CURVES]\nK 40 70\n[OPTIONS]\nUnits LPS\n";

    private const string Uneven = "[JUNCTIONS]\nA 0 100\n[RESERVOIRS]\nR 50\n[PIPES]\nThin R A 1000 50 120\nWide R A 100 300 120\n[OPTIONS]\nUnits LPS\n";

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
        string model = scratch.Write("m.inp", Models.CleanWith("[OPTIONS]\nTrials 1"));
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

    [EpanetFact]
    public void The_library_that_the_environment_names_confirms_every_verdict_unless_told_not_to()
    {
        string problem = Repo.Example("growth.json");
        string[][] commands = [["solve", problem, "--max-evaluations", "500"], ["front", "two-loop", "--max-evaluations", "500"], ["evaluate", Repo.Input("clean.inp")]];
        foreach (string[] command in commands)
        {
            Tool confirmed = Tool.RunWith("WDN_EPANET", Repo.Epanet!, [.. command, "--json"]);
            Assert.Equal((0, true), (confirmed.Status, confirmed.Json.Flag("confirmedByEpanet")));
            Assert.False(Tool.RunWith("WDN_EPANET", Repo.Epanet!, [.. command, "--json", "--no-epanet"]).Json.Flag("confirmedByEpanet"));
        }
    }

    [EpanetFact]
    public void The_environments_library_fails_a_design_only_where_epanet_halts_or_misses_a_limit()
    {
        using var scratch = new Scratch();
        int Status(string model, params string[] options) => Tool.RunWith("WDN_EPANET", Repo.Epanet!, ["evaluate", model, .. options]).Status;

        // One trial leaves EPANET short of the answer.
        string halts = scratch.Write("halts.inp", Models.CleanWith("[OPTIONS]\nTrials 1\nUnbalanced Stop"));
        string goesOn = scratch.Write("goes-on.inp", Models.CleanWith("[OPTIONS]\nTrials 1\nUnbalanced Continue"));
        Assert.Equal(1, Status(halts, "--min-pressure", "5"));
        Assert.Equal(0, Status(halts, "--min-pressure", "5", "--no-epanet"));
        Assert.Equal(0, Status(goesOn, "--min-pressure", "5"));
        Assert.Equal(1, Status(goesOn, "--min-pressure", "5", "--epanet", Repo.Epanet!));
        Assert.Equal(0, Status(Repo.Input("faults/prv-at-reservoir.inp")));

        // The first trial takes the pipes to lose far less than they do.
        string uneven = scratch.Write("uneven.inp", Uneven + "Trials 1\nUnbalanced Continue\n");
        Assert.Equal(0, Status(uneven, "--max-pressure", "49.5", "--no-epanet"));
        Assert.Equal(1, Status(uneven, "--max-pressure", "49.5"));
        Assert.Equal(1, Status(Repo.Input("period/pump-from-empty-tank.inp"), "--period", "24", "--tank-end", "any"));
    }

    [Fact]
    public void A_verdict_says_that_epanet_has_not_confirmed_it_and_a_faulty_variable_is_only_warned_of()
    {
        Tool call = Tool.RunWith("WDN_EPANET", "missing.so", "evaluate", Repo.Input("clean.inp"), "--min-pressure", "5");
        Assert.Equal(0, call.Status);
        Assert.Contains("EPANET has not confirmed this", call.Output);
        Assert.Contains("WDN_EPANET: missing.so: no such file, so EPANET does not confirm the result", call.Error);
    }
}
