using System.Text.Json;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Tests;

public class FrontCommandTests
{
    private static readonly string[] Brief = ["--max-evaluations", "20000", "--threads", "2"];

    private static readonly string[] OldTown = [Repo.Example("town.inp"), "--sizes", Repo.Example("supplier.csv"), "--min-pressure", "34", "--existing"];

    [Fact]
    public void Any_point_becomes_a_design_folder_and_a_saved_front_carries_on()
    {
        using var scratch = new Scratch();
        JsonElement front = Tool.Succeed(["front", .. OldTown, .. Brief, "--max-points", "6", "--out", scratch.Folder]);
        JsonElement[] points = front.Items("points");
        Assert.Equal((6, 7), (points.Length, File.ReadLines(scratch["front.csv"]).Count()));
        Assert.Equal(front.GetRawText(), ResultFile.Read(scratch["front.json"]).ToJson().TrimEnd());
        foreach (int number in (int[])[1, 4, 6])
        {
            JsonElement design = Tool.Succeed(["evaluate", .. OldTown, "--design", scratch["front.json"], "--point", $"{number}", "--out", scratch["point"]]);
            Assert.Equal((true, points[number - 1].Number("cost")), (design.Flag("feasible"), design.Number("cost")));
            Assert.Equal(points[number - 1].Number("resilience"), design.Number("resilience"), 1e-8);
        }

        File.Copy(scratch["front.csv"], scratch["first.csv"]);
        JsonElement again = Tool.Succeed(["front", .. OldTown, "--design", scratch["front.json"], "--max-evaluations", "1", "--against", scratch["first.csv"], "--out", scratch.Folder]);
        Assert.Equal(1, again.GetProperty("against").Number("covers"));
        Assert.Equal(front.GetRawText(), File.ReadAllText(scratch["front.previous.json"]).TrimEnd());
        Assert.Contains("no point 999; they are numbered from 1 to", Tool.Run(["evaluate", .. OldTown, "--design", scratch["front.json"], "--point", "999"]).Error);
    }

    [Fact]
    public void Shards_merge_into_the_front_of_one_machine()
    {
        using var scratch = new Scratch();
        string[] command = ["front", "hanoi", "--runs", "3", "--max-evaluations", "5000", "--threads", "1", "--against", scratch.Write("a.csv", "cost,resilience\n7e6,0.3\n9e6,0.34")];
        Tool.Succeed([.. command, "--shard", "1/2", "--out", scratch["s"]]);
        Assert.Contains("missing shard: 2/2", Tool.Run("merge", scratch["s/front-1-of-2.json"]).Error);
        Tool.Succeed([.. command, "--shard", "2/2", "--out", scratch["s"]]);
        JsonElement merged = Tool.Succeed("merge", scratch["s/front-1-of-2.json"], scratch["s/front-2-of-2.json"], "--out", scratch["m"]);
        JsonElement whole = Tool.Succeed(command);
        Assert.All((string[])["points", "against", "evaluations"], key => Assert.Equal(whole.GetProperty(key).GetRawText(), merged.GetProperty(key).GetRawText()));
        Assert.True(File.Exists(scratch["m/front.csv"]));
    }

    [Fact]
    public async Task It_saves_as_it_goes_and_an_interruption_keeps_the_front()
    {
        using var scratch = new Scratch();
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        Task<Tool> call = Task.Run(() => Tool.Run(["front", "hanoi", "--time-limit", "600", "--threads", "1", "--out", scratch.Folder, "--json"], cancellation.Token));
        while (!File.Exists(scratch["front.html"]) && !call.IsCompleted)
        {
            await Task.Delay(50);
        }

        Assert.False(cancellation.IsCancellationRequested);
        await cancellation.CancelAsync();
        Tool ended = await call;
        Assert.Equal((130, true), (ended.Status, ended.Json.Flag("interrupted")));
        Assert.NotEmpty(ended.Json.Items("points"));
    }

    [Fact]
    public void Names_stay_text_on_the_page_and_in_the_table()
    {
        using var town = new Town();
        town.Files.Write("town.inp", File.ReadAllText(town.Files["town.inp"]).Replace("P3 ", "=</script> "));
        town.Files.Write("prices.csv", "diameter,cost,material\n150,40,</script>\n300,90,</script>");
        Tool.Succeed(["front", town.File("\"minPressure\": 25, \"name\": \"</script>\""), .. Brief, "--out", town.Files["out"]]);
        string page = File.ReadAllText(town.Files["out/front.html"]);
        Assert.Equal((3, 3), (page.Split("<script").Length - 1, page.Split("</script>").Length - 1));
        Assert.Contains(",diameter of =</script> (mm),", File.ReadAllText(town.Files["out/front.csv"]));
    }

    [Fact]
    public void Where_nothing_is_feasible_it_says_why_and_where_a_day_fails_it_says_so()
    {
        using var town = new Town();
        Tool none = Tool.Run(["front", town.File("\"minPressure\": 500"), "--out", town.Files["out"]]);
        Assert.Equal(1, none.Status);
        Assert.Contains("No feasible design exists", none.Output);
        Assert.Contains("fails at hour", Tool.Run(["front", Repo.Example("valley.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--min-pressure-at", "demand", .. Brief]).Output);
    }

    [Theory]
    [InlineData("--max-points 1", "", "from 2 to 100000")]
    [InlineData("--against", "cost,resilience\n5,-0.3", "a.csv:2: resilience '-0.3' is not from 0 to 1")]
    [InlineData("--against", "cost,resilience\n5,0.3\n6", "a.csv:3: a point needs a cost and a resilience")]
    [InlineData("--against", "cost,resilience\n", "from 1 to 100000 points")]
    [InlineData("--against", "5,0.3\n6,0.4", "no header row names the columns (cost, resilience)")]
    public void What_has_no_front_is_refused_before_the_search(string options, string table, string cause)
    {
        using var town = new Town();
        Tool call = Tool.Run(["front", town.File("\"minPressure\": 25"), .. options.Split(' '), .. table == "" ? [] : (string[])[town.Files.Write("a.csv", table)]]);
        Assert.Equal(2, call.Status);
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void A_large_problem_may_have_fewer_points() => Assert.Contains("may have from 2 to 1000 points", Tool.Run("front", "grid-1000", "--max-points", "1001").Error);

    [Fact]
    public void The_benchmark_scores_both_searches_along_the_way_and_is_drawn()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed(["bench", "front", "hanoi", "--runs", "2", .. Brief, "--out", scratch.Folder]);
        JsonElement[] rows = result.Items("rows");
        Assert.Equal(["auto", "sta"], rows.Select(row => row.Text("algorithm")));
        Assert.All(rows, row => Assert.Equal([1000, 3000, 10_000], row.Items("byEvaluations").Select(step => step.Number("after"))));
        Assert.True(rows[0].Items("runs")[0].GetProperty("score").Number("hypervolumeRatio") > rows[1].Items("runs")[0].GetProperty("score").Number("hypervolumeRatio"));
        Assert.Equal(result.GetRawText(), ResultFile.Read(scratch["fronts.json"]).ToJson().TrimEnd());
        Tool.Succeed("report", scratch["fronts.json"], "--out", scratch.Folder);
        Assert.Contains("hanoi, against all runs", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void The_benchmark_records_the_threads_that_each_search_used()
    {
        string[] command = ["bench", "front", "two-loop", "--runs", "1", "--max-evaluations", "2000", "--threads", "2"];
        Assert.Equal([2, 1], Tool.Succeed(command).Items("rows").Select(row => row.Number("threadsPerRun")));
        Assert.Equal(1, Tool.Succeed([.. command, "--algorithm", "sta"]).GetProperty("settings").Number("threadsPerRun"));
    }

    [SharedTheory]
    [InlineData("TLN", "two-loop", 1), InlineData("NYT", "new-york-wang", 0.99), InlineData("HAN", "hanoi-wang", 0.95)]
    public void It_covers_a_published_front(string name, string problem, double share)
    {
        string published = Path.Combine(Repo.Shared, "wang", "fronts", $"{name}.csv");
        JsonElement score = Tool.Succeed("front", problem, "--max-evaluations", "3e6", "--threads", "2", "--against", published).GetProperty("against");
        Assert.InRange(score.Number("covers"), share, 1);
        Assert.InRange(score.Number("hypervolumeRatio"), 0.99999, 1.01);
    }

    [EpanetFact]
    public void Epanet_confirms_a_sample()
    {
        JsonElement verdict = Tool.Succeed(["front", "hanoi", .. Brief, "--epanet", Repo.Epanet!]).GetProperty("epanet");
        Assert.Equal((true, 25), (verdict.Flag("agrees"), verdict.Items("points").Length));
    }
}
