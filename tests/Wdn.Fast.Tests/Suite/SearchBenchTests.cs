using System.Text.Json;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Search;
using Wdn.Fast.Suite.Saved;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Tests;

public class SearchBenchTests
{
    [Fact]
    public void Ert_counts_each_run_up_to_its_success_or_its_end()
    {
        RunTrace[] runs =
        [
            new(1, 900, 900, 9, [new(10, 0.1, 104), new(100, 1, 100)]),
            new(2, 1000, 1000, 10, [new(50, 0.5, 100.9)]),
            new(3, 300, 300, 3, [new(300, 3, 99)]),
            new(4, 1000, 1000, 10, []),
        ];
        TargetScore[] scores = SearchBenchmark.Score(runs, 100);
        Assert.Equal([(2, 1200), (2, 1200), (3, 1450.0 / 3), (3, 1360.0 / 3)], scores.Select(score => (score.Successes, score.Ert!.Value)));
        Assert.Equal(12, scores[0].ExpectedSeconds);
        Assert.Equal([100, 300], scores[0].RunLengths);

        // Wilson's interval for 2 of 4.
        Assert.Equal(0.150, scores[0].SuccessRateLow, 1e-3);
        Assert.Equal(0.850, scores[0].SuccessRateHigh, 1e-3);
        Assert.Null(SearchBenchmark.Score(runs, 50)[0].Ert);

        var record = new SearchRecord([new("p", "", 8, "a", 100, runs, null)], CampaignSettings.Of(HazenWilliamsLaw.Epanet, new(), null), true, "scalar", null, false);
        Assert.Contains("\n1000,1000000000000000.0,p,a,8,4", System.Text.Encoding.UTF8.GetString(record.ToCsv()));
    }

    [Fact]
    public void The_command_saves_rows_that_open_again_and_a_csv_of_every_run()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed("bench", "search", "two-loop", "--runs", "6", "--out", scratch.Folder);
        Assert.Equal(["auto", "sta", "reference-sta"], result.Items("rows").Select(row => row.Text("algorithm")));
        Assert.Equal(result.GetRawText(), ResultFile.Read(scratch["search.json"]).ToJson().TrimEnd());
        Assert.Contains("| two-loop | sta |", File.ReadAllText(scratch["search.md"]));

        string[][] csv = [.. File.ReadLines(scratch["search.csv"]).Select(line => line.Split(','))];
        Assert.Equal(["evaluations", "raw_y", "function_id", "algorithm_id", "dimension", "run_id"], csv[0]);
        Assert.Equal(18, csv.Skip(1).DistinctBy(row => (row[3], row[5])).Count());
        Assert.All(csv.Skip(1).GroupBy(row => (row[3], row[5]), row => long.Parse(row[0])), counts => Assert.Equal(counts.Order().Distinct(), counts));
        Assert.All(Tool.Succeed("compare", scratch["search.json"], scratch["search.json"], "--max-regression", "1").Items("rows"), row => Assert.False(row.Flag("regressed")));
    }
}
