using System.Text.Json;
using Wdn.Fast.Suite.Headline;
using Wdn.Fast.Suite.Recording;
using Wdn.Fast.Suite.Saved;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Tests;

public class RecordTests
{
    private static readonly string[] Quick = ["--rounds", "1", "--runs", "2", "--time-limit", "0.2"];

    private static string[] Cpus => Directory.GetDirectories(Path.Combine(Repo.Root, "results"));

    [Fact]
    public void The_table_has_a_checked_line_for_each_network_and_opens_again()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed(["bench", "table", "two-loop", .. Quick, "--out", scratch.Folder]);
        JsonElement row = Assert.Single(result.Items("rows"));
        Assert.Equal((8, true), ((int)row.Number("pipes"), row.Flag("correct")));
        Assert.True(row.Number("evaluationsPerSecond") > 0 && row.Number("autoEvaluationsPerSecond") > 0 && row.Number("cost") >= 419_000);
        Assert.Equal(result.GetRawText(), ResultFile.Read(scratch["table.json"]).ToJson().TrimEnd());
    }

    [EpanetFact]
    public void With_epanet_the_table_has_all_four_ratios()
    {
        JsonElement row = Tool.Succeed(["bench", "table", "two-loop", .. Quick, "--epanet", Repo.Epanet!]).Items("rows")[0];
        Assert.All((string[])["neighbours", "steps", "heads", "single"], ratio => Assert.True(row.Number(ratio) > 0));
    }

    [Theory]
    [InlineData("bench table", "'wdn get pescara modena balerma kang-lansey'")]
    [InlineData("bench record --only perturbed-large", "'wdn get pescara modena balerma'")]
    [InlineData("bench record --only scale", "--epanet LIBRARY")]
    [InlineData("bench record --only serches", "did you mean 'searches'")]
    [InlineData("bench restarts grid-20", "no best known cost")]
    public void What_is_missing_is_named_before_anything_is_measured(string command, string hint)
    {
        using var scratch = new Scratch();
        Tool call = Tool.RunWith("WDN_DATA", scratch.Folder, [.. command.Split(' '), "--out", scratch["out"]]);
        Assert.Equal((2, false), (call.Status, Path.Exists(scratch["out"])));
        Assert.Contains(hint, call.Error);
    }

    [Fact]
    public void Parts_are_recorded_by_processes_of_their_own_and_join_one_page()
    {
        using var scratch = new Scratch();
        Tool.Succeed("bench", "record", "--only", "search", "--out", scratch.Folder);
        string page = Tool.Succeed("bench", "record", "--only", "search-triple", "--out", scratch.Folder).Text("page")!;
        string folder = Path.GetDirectoryName(page)!;
        Assert.Equal(["README.md", "search-triple.json", "search.json"], Directory.GetFiles(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Matches(@"(?s)\| hanoi \| auto \| 6,081,119 \| 100/100 \|.*\| triple-hanoi \| auto \|", File.ReadAllText(page));

        // Thinning the runs must not change their scores.
        JsonElement whole = Tool.Succeed("bench", "search", "hanoi", "--algorithm", "auto", "--runs", "100").Items("rows")[0];
        SearchRow kept = ((SearchRecord)ResultFile.Read(Path.Combine(folder, "search.json"))).Rows[1];
        Assert.Equal(whole.Items("scores").Select(score => score.Number("ert")), kept.Scores.Select(score => score.Ert!.Value));
    }

    [Fact]
    public void Restarts_give_each_run_length_the_same_evaluations()
    {
        JsonElement[] rows = Tool.Succeed("bench", "restarts", "two-loop", "--total", "900000").Items("rows");
        Assert.All(rows, row => Assert.Equal(900_000, row.Number("runs") * row.Number("maxEvaluations")));
        JsonElement same = Tool.Succeed("bench", "search", "two-loop", "--algorithm", "sta", "--runs", "90", "--max-evaluations", "10000").Items("rows")[0];
        Assert.Equal(same.Items("scores")[0].Number("ert"), rows[1].Number("ert"));
    }

    [Fact]
    public void Every_step_is_a_command_of_this_release() =>
        Assert.All(RecordPlan.Steps([]), step => Assert.Equal("", Tool.Run([.. step.Arguments, "--help"]).Error));

    [Fact]
    public void Each_recorded_folder_is_small_and_its_page_is_that_of_its_files() => Assert.All(Cpus, cpu =>
    {
        Assert.InRange(Directory.GetFiles(cpu).Sum(file => new FileInfo(file).Length), 1, 1_000_000);
        RecordStep[] steps = [.. RecordPlan.Steps([]).Where(step => File.Exists(Path.Combine(cpu, RecordFiles.NameOf(step))))];
        string page = RecordFiles.PageOf([.. steps.Select(step => (step, ResultFile.Read(Path.Combine(cpu, RecordFiles.NameOf(step)))))]);
        Assert.Equal(page, File.ReadAllText(Path.Combine(cpu, RecordFiles.Page)));
    });

    [Fact]
    public void The_readme_shows_a_recorded_table()
    {
        string readme = File.ReadAllText(Path.Combine(Repo.Root, "README.md"));
        IEnumerable<HeadlineRecord> tables = Cpus.Select(cpu => (HeadlineRecord)ResultFile.Read(Path.Combine(cpu, "table.json")));
        Assert.Contains(tables, table => table.Tables().Single().Rows.All(row => readme.Contains(string.Join(" | ", row[1..]), StringComparison.Ordinal)));
    }
}
