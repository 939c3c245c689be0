using System.Text.Json;

namespace Wdn.Fast.Tests;

public class ExistingNetworkTests
{
    private const string Reinforce = """
        "minPressure": 25, "existing": true, "roughness": 150, "clean": { "cost": 10, "roughness": 145 },
        "loads": [{ "name": "fire <1>", "extraDemands": { "Harbour": 25 }, "minPressure": 14 }]
        """;

    private static string[] Solve(string problem, params string[] more) => ["solve", problem, "--max-evaluations", "20000", "--threads", "1", .. more];

    [Fact]
    public void A_model_that_copes_costs_nothing_and_is_left_as_it_is()
    {
        using var town = new Town();
        JsonElement result = Tool.Succeed("solve", town.Files["town.inp"], "--sizes", town.Files["prices.csv"], "--min-pressure", "25", "--existing", "--out", town.Files["out"]);
        Assert.Equal((0, 1), (result.Number("cost"), result.Number("evaluations")));
        Assert.Empty(result.Items("work"));
        Assert.Equal(File.ReadAllBytes(town.Files["town.inp"]), File.ReadAllBytes(town.Files["out/design.inp"]));
        Assert.Contains("as rough as the old one; give theirs with --roughness", Assert.Single(result.Items("warnings")).GetString());
    }

    [JudgeFact]
    public void Epanet_confirms_the_written_models_of_every_load()
    {
        using var town = new Town(diameter: 150);
        JsonElement result = Tool.Succeed(Solve(town.File(Reinforce), "--out", town.Files["out"]));
        Assert.Contains(result.Items("work"), pipe => pipe.Text("action") == "parallel");
        Assert.Equal(9, result.GetProperty("diameters").EnumerateObject().Count());
        Assert.Equal(2 * result.Number("evaluations"), result.Number("solves"));
        foreach ((JsonElement load, string file) in result.Items("loads").Zip(["design.inp", "design.1-fire-1.inp"]))
        {
            JsonElement tightest = load.GetProperty("tightest");
            JsonElement pressures = Repo.Judge("heads", town.Files[$"out/{file}"]).GetProperty("pressures");
            Assert.Equal(tightest.Number("value"), pressures.Number(tightest.Text("id")!), 1e-3);
            Assert.True(tightest.Number("margin") >= 0);
        }

        Assert.Contains("fire &lt;1&gt;", File.ReadAllText(town.Files["out/report.html"]));
    }

    [Theory]
    [InlineData("result.json"), InlineData("pipes.csv"), InlineData("design.inp")]
    public void Each_output_reads_back_as_the_same_design(string file)
    {
        using var town = new Town(diameter: 150);
        string problem = town.File(Reinforce);
        JsonElement solved = Tool.Succeed(Solve(problem, "--out", town.Files["out"]));
        JsonElement read = Tool.Succeed("evaluate", problem, "--design", town.Files[$"out/{file}"], "--out", town.Files["again"]);
        Assert.Equal((solved.Number("cost"), solved.GetProperty("work").GetRawText()), (read.Number("cost"), read.GetProperty("work").GetRawText()));
        Assert.All((string[])["design.inp", "pipes.csv", "nodes.csv"], name => Assert.Equal(File.ReadAllText(town.Files[$"out/{name}"]), File.ReadAllText(town.Files[$"again/{name}"])));

        // Without a price list, the same work is checked against the same limit.
        JsonElement bare = Tool.Succeed("evaluate", town.Files["town.inp"], "--min-pressure", "25", "--design", town.Files[$"out/{file}"]);
        Assert.False(bare.TryGetProperty("cost", out _));
        Assert.All(read.GetProperty("heads").EnumerateObject(), head => Assert.Equal(head.Value.GetDouble(), bare.GetProperty("heads").Number(head.Name), 1e-6));
    }

    [Theory]
    [InlineData(4, "220.4", "replace", "PE100 250"), InlineData(11, "PE100 200", "replace", "PE100 200")]
    [InlineData(10, "clean", "clean", "")]
    public void One_edited_cell_of_pipes_csv_is_enough_whatever_its_cost_says(int column, string value, string action, string size)
    {
        using var town = new Town();
        string[] problem = [town.File(Reinforce), "--sizes", Repo.Input("prices/german.csv")];
        Tool.Succeed(["evaluate", .. problem, "--out", town.Files["out"]]);
        string[][] rows = [.. File.ReadLines(town.Files["out/pipes.csv"]).Select(line => line.Split(','))];
        rows[5][column] = value;
        Tool Evaluate() => Tool.Run(["evaluate", .. problem, "--design", town.Files.Write("edited.csv", string.Join('\n', rows.Select(row => string.Join(',', row)))), "--json"]);
        JsonElement work = Assert.Single(Evaluate().Json.Items("work"));
        Assert.Equal(("P5", action, size), (work.Text("pipe"), work.Text("action"), work.Text("size")));

        rows[5][6] = $"{work.Number("cost")}";
        Assert.Equal(work.GetRawText(), Assert.Single(Evaluate().Json.Items("work")).GetRawText());

        (rows[5][4], rows[5][11]) = ("220.4", "PE100 200");
        Assert.Contains("edited.csv:6: pipe 'P5': no option has all of", Evaluate().Error);
    }

    /// <summary>In this file of an earlier release, a size was changed to PE100 90, and its cost to match.</summary>
    [Fact]
    public void The_flow_and_the_velocity_of_an_old_row_tell_which_cell_was_edited()
    {
        Tool call = Tool.Run("evaluate", Repo.Example("growth.json"), "--design", Repo.Input("design/size-and-cost.csv"), "--json");
        Assert.Equal((1, "PE100 90 PN10"), (call.Status, Assert.Single(call.Json.Items("work")).Text("size")));

        using var scratch = new Scratch();
        string bare = scratch.Write("d.csv", "pipe,beside,diameter,size,cost\nP1_new,P1,220.4,PE100 90 PN10,33600");
        Assert.Contains("make those cells agree", Tool.Run("evaluate", Repo.Example("growth.json"), "--design", bare).Error);
    }

    [Theory]
    [InlineData("d.csv", "pipe,diameter\nP1,123", "d.csv:2: pipe 'P1': diameter '123' is not in the catalogue; the nearest is 100")]
    [InlineData("d.csv", "pipe,action\nP1,mend", "d.csv:2: unknown action 'mend'")]
    [InlineData("d.csv", "pipe,action\nP1,replace", "'P1' could be 'replace 80', 'replace 100'")]
    [InlineData("d.csv", "pipe,diameter,roughness\nP1,100,77", "no option has all of diameter 100, roughness 77")]
    [InlineData("d.csv", "pipe,diameter\nP2,100\nP3,150", "d.csv:3: pipe 'P3': it must have the same size as the other pipes of 'pair'")]
    [InlineData("d.json", "{\"diameters\": {\"P9\": 100}}", "pipe 'P9' is not one that this problem sizes")]
    [InlineData("d.json", "{\"diameters\": {}, \"parallel\": {\"P9\": 100}}", "this problem lays no pipe beside 'P9'")]
    public void A_design_that_does_not_fit_is_refused(string name, string text, string error)
    {
        using var town = new Town();
        string problem = town.File("""
            "minPressure": 25, "existing": true, "pipes": "P1", "groups": [{ "name": "pair", "pipes": "P2,P3", "together": true }]
            """);
        Tool call = Tool.Run("evaluate", problem, "--design", town.Files.Write(name, text));
        Assert.Equal(2, call.Status);
        Assert.Contains(error, call.Error);
    }

    [Fact]
    public void An_edited_model_says_what_was_not_read_from_it()
    {
        using var town = new Town();
        string edited = town.Files.Write("edited.inp", File.ReadAllText(town.Files["town.inp"]).Replace("Hill     41      6", "Hill 41 60").Replace("[OPTIONS]", "Mine Park Harbour 940 100 130\n[OPTIONS]"));
        Tool call = Tool.Run("evaluate", town.File("\"minPressure\": 25, \"existing\": true"), "--design", edited, "--json");
        Assert.Equal(("P9", 940 * 28), (Assert.Single(call.Json.Items("work")).Text("beside"), call.Json.Number("cost")));
        Assert.Contains("also differs from the model at 'Hill'", call.Error);
    }

    [Fact]
    public void Limits_are_checked_without_a_price_list()
    {
        Tool call = Tool.Run("evaluate", Repo.Example("town.inp"), "--min-pressure", "35", "--json");
        Assert.Equal((1, false, "Hill"), (call.Status, call.Json.Flag("feasible"), call.Json.Items("limits")[0].Text("id")));
    }

    [Fact]
    public void Under_a_taper_no_pipe_is_wider_than_what_feeds_it()
    {
        // The wide size is only cheap for the short pipe, which comes second.
        const string Model = "[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 50\n[JUNCTIONS]\nA 0 0\nB 0 30\n[PIPES]\nP R A 1000 100 130\nQ B A 300 100 130";
        using var scratch = new Scratch();
        string[] solve = Solve(scratch.Write("m.inp", Model), "--sizes", scratch.Write("s.csv", "diameter,cost\n150,1\n200,2"), "--min-pressure", "28");
        double[] Diameters(params string[] more) => [.. Tool.Succeed([.. solve, .. more]).GetProperty("diameters").EnumerateObject().Select(pipe => pipe.Value.GetDouble())];
        Assert.Equal([150, 200], Diameters());
        Assert.Equal([200, 150], Diameters("--taper"));
    }

    [Theory]
    [InlineData("fail", 1), InlineData("no-worse", 0), InlineData("ignore", 0)]
    public void A_new_street_need_not_mend_what_is_short_today(string rule, int status)
    {
        using var town = new Town("[JUNCTIONS]\nClose 15 0.5\n[PIPES]\nNew Harbour Close 200 0.0001 140");
        Tool call = Tool.Run(Solve(town.File("\"minPressure\": 35"), "--pipes", "New", "--already-short", rule, "--json"));
        Assert.Equal(status, call.Status);
        Assert.Equal(status == 0, call.Error.Contains("today, without the new pipes") && call.Error.Contains("'Hill'"));
        Assert.True(status == 1 || call.Json.Number("cost") == 200 * 22);
    }

    [Fact]
    public void No_worse_than_today_is_a_limit_all_the_same()
    {
        using var town = new Town("[JUNCTIONS]\nClose 15 10\n[PIPES]\nNew Harbour Close 200 100 140");
        string problem = town.File("\"minPressure\": 35, \"pipes\": \"New\", \"alreadyShort\": \"no-worse\"");
        Tool strict = Tool.Run(Solve(problem, "--json"));
        Assert.Equal((1, "Hill"), (strict.Status, strict.Json.Items("limits")[0].Text("id")));
        Assert.Equal(0, Tool.Run(Solve(problem, "--allowed-drop", "2")).Status);
    }

    [JudgeFact]
    public void New_pipes_on_ky4_are_sized_without_regard_to_its_short_nodes()
    {
        using var scratch = new Scratch();
        const string Street = "[JUNCTIONS]\nN1 640 15\nN2 650 15\nN3 645 20\n[PIPES]\nS1 J-500 N1 900 6 140\nS2 N1 N2 700 6 140\nS3 N2 N3 800 6 140\n";
        string model = scratch.Write("ky4.inp", File.ReadAllText(Path.Combine(Repo.Shared, "models", "ky4.inp")).Replace("[PUMPS]", Street + "[PUMPS]"));
        string[] solve = Solve(model, "--sizes", Path.Combine(Repo.Root, "bench", "prices", "us.csv"), "--min-pressure", "45", "--pipes", "S1,S2,S3");
        Assert.Equal(1, Tool.Run(solve).Status);
        Assert.Equal(3, Tool.Succeed([.. solve, "--already-short", "no-worse", "--out", scratch["out"]]).GetProperty("diameters").EnumerateObject().Count());
        JsonElement pressures = Repo.Judge("heads", scratch["out/design.inp"]).GetProperty("pressures");
        Assert.All((string[])["N1", "N2", "N3"], node => Assert.True(pressures.Number(node) >= 45));
    }
}
