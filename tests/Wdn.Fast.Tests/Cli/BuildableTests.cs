using System.Text.Json;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Tests;

/// <summary>Sizing for a period and for fires, from the command line.</summary>
public class BuildableTests
{
    private static readonly string[] Valley =
        [Repo.Example("valley.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--min-pressure-at", "demand"];

    private static readonly string[] Brief = ["--max-evaluations", "3000", "--threads", "2"];

    [Fact]
    public void A_design_for_time_zero_that_fails_later_says_when_where_and_what_to_do()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed(["solve", .. Valley, "--out", scratch.Folder]);
        JsonElement later = result.GetProperty("later");
        Assert.Equal((true, false), (result.Flag("feasible"), later.Flag("holds")));
        Assert.Matches(@"fails at hour \d+:\d\d .* node \w+ .* --period 24$", later.Text("text"));
        Assert.Contains(later.Text("text")!, Tool.Run(["solve", .. Valley]).Output);
        Assert.Matches("class=\"bad\">[^<]*--period 24", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void Without_a_duration_the_peak_is_checked()
    {
        using var town = new Town("[PATTERNS]\n1 0.5 1 2 1");
        JsonElement later = Tool.Succeed("solve", town.File("\"minPressure\": 25")).GetProperty("later");
        Assert.Equal(("peak", 2, false), (later.Text("under"), later.Number("hours"), later.Flag("holds")));
    }

    [JudgeTheory]
    [InlineData(1), InlineData(0.999), InlineData(1.001)]
    public void A_design_for_the_day_holds_in_epanets_day(double demand)
    {
        using var scratch = new Scratch();
        Tool.Succeed(["solve", .. Valley, .. Brief, "--period", "24", "--out", scratch.Folder]);
        string moved = File.ReadAllText(scratch["design.inp"]).Replace("[OPTIONS]", $"[OPTIONS]\nDemand Multiplier {demand}");
        JsonElement day = Repo.Judge("day", scratch.Write("moved.inp", moved), "24");
        double slack = demand == 1 ? 0.05 : 0.15;
        Assert.All((string[])["Market", "School", "Mill", "Park", "Hill", "Harbour"], node => Assert.InRange(day.GetProperty("lowest").Number(node), 25 - slack, 100));
        Assert.InRange(day.GetProperty("tanks").GetProperty("Tower").Number("end"), 3 - slack, 6);
    }

    [JudgeFact]
    public void Every_fire_holds_in_epanet_although_the_search_watched_only_some()
    {
        using var scratch = new Scratch();
        Tool.Succeed(["solve", Repo.SharedProblem("modena"), "--fire-flow", "16", "--fire-pressure", "14", .. Brief, "--out", scratch.Folder]);
        JsonProperty[] fires = [.. Repo.Judge("fire", scratch["design.inp"], "16").GetProperty("hydrants").EnumerateObject()];
        Assert.Equal(245, fires.Length);
        Assert.InRange(fires.Min(fire => fire.Value.Number("lowest")), 13.98, 14.5);
    }

    [Fact]
    public void A_day_fires_load_cases_and_existing_pipes_combine_and_the_result_opens_again()
    {
        using var scratch = new Scratch();
        File.Copy(Repo.Example("prices.csv"), scratch["prices.csv"]);
        scratch.Write("m.inp", File.ReadAllText(Repo.Example("valley.inp")).Replace("300       130", "150       90"));
        string problem = scratch.Write("p.json", """
            { "network": "m.inp", "sizes": "prices.csv", "existing": true, "roughness": 130, "minPressure": 25, "minPressureAt": "demand",
              "period": 24, "fireFlow": 25, "firePressure": 14, "fireLoad": "growth", "loads": [{ "name": "growth", "time": 7, "multiplier": 1.2 }] }
            """);
        JsonElement result = Tool.Succeed(["solve", problem, .. Brief, "--out", scratch["out"]]);
        Assert.NotEmpty(result.Items("work"));
        Assert.Equal((true, "growth"), (result.GetProperty("period").Flag("robust"), result.GetProperty("fires").Text("load")));
        Assert.InRange(result.Number("solves") / result.Number("evaluations"), 2 + 6, 200);
        Assert.Equal(result.GetRawText(), ResultFile.Read(scratch["out/result.json"]).ToJson().TrimEnd());

        // The written model needs nothing else.
        Tool.Succeed("evaluate", scratch["out/design.inp"], "--period", "24", "--min-pressure", "25", "--min-pressure-at", "demand");
        Tool.Succeed("fire", problem, "--design", scratch["out/pipes.csv"]);
        Assert.Equal(7, File.ReadLines(scratch["out/hydrants.csv"]).Count());
        Assert.Equal(1 + result.GetProperty("period").Number("steps"), File.ReadLines(scratch["out/period.csv"]).Count());
        Assert.Matches("(?s)Design criteria.*The verdict for each load.*Map.*Through the period.*The hydrants that bind.*The search", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void The_same_seed_sizes_a_day_and_fires_alike_on_every_target()
    {
        string[] command = ["solve", .. Valley, "--period", "24", "--fire-flow", "20", "--fire-pressure", "14", "--max-evaluations", "500", "--threads", "2"];
        Assert.Single(SimdTargets.Supported.Select(target => Tool.Succeed([.. command, "--target", target.Name()]).GetProperty("diameters").GetRawText()).Distinct());
    }

    [Fact]
    public void A_hydrant_that_no_design_serves_is_named_and_the_others_are_sized_for()
    {
        using var scratch = new Scratch();
        string[] command = ["solve", .. Valley, .. Brief, "--fire-pressure", "14", "--hydrant-flows", scratch.Write("h.csv", "node,flow\nMill,30\nHill,9000")];
        Tool failing = Tool.Run([.. command, "--json"]);
        JsonElement fires = failing.Json.GetProperty("fires");
        Assert.Equal((1, "Hill"), (failing.Status, Assert.Single(fires.Items("unserved")).GetString()));
        Assert.True(fires.GetProperty("hydrants").GetProperty("Mill").Flag("passes"));

        JsonElement accepted = Tool.Succeed([.. command, "--unserved-hydrants", "ignore"]);
        Assert.Equal(failing.Json.Number("cost"), accepted.Number("cost"));
        Assert.Contains(accepted.Items("warnings"), warning => warning.GetString()!.Contains("Hill"));
    }

    [Fact]
    public void A_hydrants_name_stays_text()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", File.ReadAllText(Repo.Example("valley.inp")).Replace("Harbour", "=<b>x"));
        JsonElement result = Tool.Succeed("fire", model, "--fire-flow", "20", "--fire-pressure", "14", "--out", scratch["out"]);
        Assert.Contains("\n'=<b>x,", File.ReadAllText(scratch["out/hydrants.csv"]));
        Assert.DoesNotContain("<b>x", File.ReadAllText(scratch["out/fire.html"]));
        Assert.Equal(result.GetRawText(), ResultFile.Read(scratch["out/fire.json"]).ToJson().TrimEnd());
    }

    [EpanetFact]
    public void Days_and_fires_are_timed_and_validated_against_epanet()
    {
        string[] problem = [.. Valley, "--period", "24", "--fire-flow", "20", "--fire-pressure", "14", "--epanet", Repo.Epanet!];
        JsonElement[] rows = Tool.Succeed(["bench", "throughput", .. problem, "--stream", "steps", "--rounds", "1", "--threads", "1", "--target", "auto"]).Items("rows");
        Assert.Contains(rows, row => row.Text("engine") == "epanet");
        Assert.All(rows, row => Assert.True(row.Flag("correct")));
        Assert.True(Tool.Succeed(["validate", .. problem]).Flag("passed"));
    }
}
