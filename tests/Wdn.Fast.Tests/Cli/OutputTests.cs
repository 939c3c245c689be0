using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Tests;

public class OutputTests
{
    private const string Prices = "diameter,cost\n0,0\n100,1\n200,3\n300,6";

    private static string[] Solve(Scratch scratch, string model) =>
        ["solve", model, "--sizes", scratch.Write("prices.csv", Prices), "--min-pressure", "20", "--max-evaluations", "3000", "--out", scratch["out"]];

    [Theory]
    [InlineData(65001), InlineData(1252)]
    public void The_written_model_differs_only_in_the_sized_pipes(int codePage)
    {
        using var scratch = new Scratch();
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] Saved(string pipes, string status) =>
        [
            .. encoding.Preamble,
            .. encoding.GetBytes($"[TITLE]\r\nCafé\r\n[JUNCTIONS]\r\nA 0 1 ;né\r\n[RESERVOIRS]\r\nR 50\r\n[PIPES]\r\n{pipes}\r\n[STATUS]\r\nQ {status}\r\n[TAGS]\r\nLINK P old\r\n[OPTIONS]\r\nUnits LPS\r\n[END]\r\n\0\0"),
        ];

        string model = scratch.Write("m.inp", Saved("P\tR  A 100\t250.0  120 ;main\r\nQ R A 900 250 120\r\nS R A 800 250 120 CV ;spare", "Open"));
        Tool.Succeed(Solve(scratch, model));
        Assert.Equal(Saved("P\tR  A 100\t100  120 ;main\r\nQ R A 900 250 120 0 Closed\r\nS R A 800 250 120 Closed ;spare", "Closed"), File.ReadAllBytes(scratch["out/design.inp"]));
        Assert.Equal(["design.inp", "nodes.csv", "pipes.csv", "report.html", "result.json"], Directory.GetFiles(scratch["out"]).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("GPM", "D-W", 0.5), InlineData("GPM", "H-W", 120), InlineData("CFS", "C-M", 0.011), InlineData("LPS", "D-W", 0.5), InlineData("CMH", "C-M", 0.011)]
    public void A_table_of_pipes_reads_back_in_any_units(string units, string formula, double roughness)
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", $"[JUNCTIONS]\nA 0 9\n[RESERVOIRS]\nR 200\n[PIPES]\nP R A 900 90 {roughness}\n[OPTIONS]\nUnits {units}\nHeadloss {formula}");
        double head = Tool.Succeed("evaluate", model, "--out", scratch["out"]).GetProperty("heads").Number("A");
        Assert.Equal(head, Tool.Succeed("evaluate", model, "--design", scratch["out/pipes.csv"]).GetProperty("heads").Number("A"), 1e-9);
    }

    [Fact]
    public void A_written_model_reads_back_at_the_same_cost_and_its_folder_is_not_spoilt()
    {
        using var scratch = new Scratch();
        string[] solve = Solve(scratch, Repo.Input("clean.inp"));
        JsonElement result = Tool.Succeed(solve);
        Assert.Contains(result.Items("sizes"), size => size.Number("diameter") == 0);
        Assert.Equal(result.Number("cost"), Tool.Succeed("evaluate", scratch["out/design.inp"], "--sizes", scratch["prices.csv"], "--min-pressure", "20").Number("cost"));

        string report = File.ReadAllText(scratch["out/report.html"]);
        Assert.Equal(130, Tool.Run(solve, new CancellationToken(canceled: true)).Status);
        Assert.EndsWith("benchmarks.html", Tool.Succeed("report", scratch["out/result.json"], "--out", scratch["out"]).Text("report"));
        Assert.Equal(report, File.ReadAllText(scratch["out/report.html"]));
    }

    [JudgeTheory]
    [InlineData("hanoi"), InlineData("new-york"), InlineData("grid-200")]
    [InlineData("Net3.inp", "us.csv", "30"), InlineData("CTown.inp", "metric.csv", "15"), InlineData("LTown.inp", "metric.csv", "15")]
    public void Epanet_opens_the_written_model_and_agrees(string name, string? prices = null, string? minimum = null)
    {
        using var scratch = new Scratch();
        string[] problem = prices is null ? [name]
            : [Path.Combine(Repo.Shared, "models", name), "--sizes", Path.Combine(Repo.Root, "bench", "prices", prices), "--min-pressure", minimum!, "--min-pressure-at", "demand"];
        Tool.Succeed(["solve", .. problem, "--max-evaluations", "40000", "--threads", "2", "--out", scratch.Folder]);
        JsonElement pressures = Repo.Judge("heads", scratch["design.inp"]).GetProperty("pressures");
        string[][] nodes = [.. File.ReadLines(scratch["nodes.csv"]).Skip(1).Select(line => line.Split(',')).Where(row => row[1] == "junction")];
        Assert.All(nodes, row => Assert.Equal(double.Parse(row[5]), pressures.Number(row[0]), 1e-3));
        Assert.All(nodes.Where(row => row[6] != ""), row => Assert.True(pressures.Number(row[0]) > double.Parse(row[6]) - 1e-4, row[0]));
    }

    [Fact]
    public void Ids_and_titles_stay_text()
    {
        using var scratch = new Scratch();
        string model = Models.Clean.Replace("Small case", "<script>x</script>").Replace("SRC", "<b>").Replace("P1 ", "=1+1 ").Replace("P2 ", "@a,b ").Replace("P3 ", "x[red] ");
        Tool call = Tool.Run(Solve(scratch, scratch.Write("m.inp", model)));
        (string html, string csv) = (File.ReadAllText(scratch["out/report.html"]), File.ReadAllText(scratch["out/pipes.csv"]));
        Assert.Contains("[red]", call.Output);
        Assert.Contains("&lt;script&gt;x", html);
        Assert.Contains("Reservoir &lt;b&gt;", html);
        Assert.DoesNotMatch("<script>x|Reservoir <b>|(src|href)=|NaN", html);
        Assert.Contains("\n'=1+1,<b>,A,", csv);
        Assert.Contains("\n\"'@a,b\",A,B,", csv);
    }

    [Fact]
    public void No_input_is_overwritten_even_through_a_link_and_a_bad_folder_is_found_first()
    {
        using var scratch = new Scratch();
        Directory.CreateSymbolicLink(scratch["out"], scratch.Folder);
        Tool call = Tool.Run(Solve(scratch, scratch.Write("design.inp", Models.Clean)));
        Assert.Equal((2, Models.Clean), (call.Status, File.ReadAllText(scratch["design.inp"])));
        Assert.Contains("would be overwritten", call.Error);
        Assert.Contains("cannot write", Tool.Run("solve", "hanoi", "--time-limit", "1000", "--out", scratch["design.inp/below"]).Error);
    }

    [Fact]
    public void After_a_kill_the_saved_best_can_be_carried_on_from()
    {
        using var scratch = new Scratch();
        using Process process = Process.Start(new ProcessStartInfo("dotnet", [typeof(Cli.Program).Assembly.Location, "solve", "grid-300", "--time-limit", "120", "--threads", "1", "--out", scratch.Folder]) { RedirectStandardOutput = true })!;
        bool Saved() => File.Exists(scratch["result.json"]) && ((SolveRecord)ResultFile.Read(scratch["result.json"])).Feasible;
        while (!Saved() && !process.WaitForExit(50))
        {
        }

        process.Kill();
        process.WaitForExit();
        var saved = (SolveRecord)ResultFile.Read(scratch["result.json"]);
        Assert.True(saved.Interrupted);
        Assert.Equal(saved.Cost, Tool.Succeed("solve", "grid-300", "--design", scratch["result.json"], "--max-evaluations", "1", "--out", scratch.Folder).Number("cost"));
        Assert.Equal(saved.ToJson(), File.ReadAllText(scratch["result.previous.json"]));
    }

    [Fact]
    public void Saved_benchmarks_become_one_page_of_charts()
    {
        using var scratch = new Scratch();
        Tool.Succeed("bench", "throughput", "two-loop", "hanoi", "--rounds", "1", "--sample-seconds", "0.0001", "--stream", "neighbours", "--out", scratch.Folder);
        Tool.Succeed("bench", "search", "two-loop", "--runs", "5", "--algorithm", "auto,sta", "--out", scratch.Folder);
        Tool.Succeed("report", scratch["throughput.json"], scratch["search.json"], "--out", scratch.Folder);
        string html = File.ReadAllText(scratch["report.html"]);
        Assert.All((string[])["hanoi, neighbours", "With the size of the network", "two-loop, to 419,000"], title => Assert.Matches($"<h3>{title}</h3>(<div.*?</div>)?<svg", html));
        string[] ids = [.. System.Text.RegularExpressions.Regex.Matches(html, " id=\"(.*?)\"").Select(match => match.Groups[1].Value)];
        Assert.Equal(ids.Distinct(), ids);
    }
}
