using System.Text.Json.Nodes;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite.Saved;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Tests;

/// <summary>The files in Saved/ were written by released versions and must never be regenerated.</summary>
public class SavedFileTests
{
    private static readonly string Saved = Path.Combine(Repo.Root, "tests", "Wdn.Fast.Tests", "Saved");

    public static TheoryData<string> Results =>
    [
        .. Directory.GetDirectories(Saved)
            .Concat(Directory.GetDirectories(Path.Combine(Repo.Root, "results")))
            .SelectMany(folder => Directory.GetFiles(folder, "*.json"))
            .Select(path => Path.GetRelativePath(Repo.Root, path)),
    ];

    public static TheoryData<string> Networks => ["fossolo", "pescara", "modena", "balerma", "kang-lansey"];

    [Theory]
    [MemberData(nameof(Results))]
    public void Saved_results_open_whole(string file)
    {
        string path = Path.Combine(Repo.Root, file);
        AssertHolds(JsonNode.Parse(File.ReadAllText(path)), JsonNode.Parse(ResultFile.Read(path).ToJson()), file);
    }

    [Theory]
    [InlineData("solve.json"), InlineData("town/pipes.csv"), InlineData("town/design.inp")]
    public void A_saved_output_is_still_a_design_of_its_problem_file(string file)
    {
        string result = Path.Combine(Saved, "format-1", "solve.json");
        Problem problem = Problem.Load(Path.Combine(Saved, "format-1", "town", "problem.json"));
        Solution solution = problem.Evaluate(problem.ReadDesign(Path.Combine(Saved, "format-1", file)));
        Assert.Equal((true, ((SolveRecord)ResultFile.Read(result)).Cost), (solution.Feasible, solution.Cost));
    }

    [Theory]
    [InlineData("valley", "solve.json", "solve.json"), InlineData("valley", "solve.json", "evaluate.json")]
    [InlineData("growth", "solve-existing.json", "solve-existing.json")]
    [InlineData("growth", "solve-existing.json", "growth/pipes.csv"), InlineData("growth", "solve-existing.json", "growth/design.inp")]
    public void A_file_of_the_second_release_keeps_its_design_and_its_fingerprint(string name, string result, string design)
    {
        string folder = Path.Combine(Saved, "format-1-e0eeb49");
        var saved = (SolveRecord)ResultFile.Read(Path.Combine(folder, result));
        Problem problem = Problem.Load(Path.Combine(folder, name, "problem.json"));
        Solution solution = problem.Evaluate(problem.ReadDesign(Path.Combine(folder, design)));

        Assert.Equal((true, saved.Cost), (solution.Feasible, solution.Cost));

        // That release left much of a period out of the fingerprint, so only a steady problem's can stay.
        Assert.Equal(problem.Sizing.IsSteady, saved.Fingerprint == Fingerprint.Of(problem));
    }

    [Fact]
    public void A_saved_problem_file_keeps_its_fingerprint_and_its_shards_still_merge()
    {
        string folder = Path.Combine(Saved, "format-1");
        string[] shards = Directory.GetFiles(folder, "shard-*.json");
        System.Text.Json.JsonElement merged = Tool.Succeed(["merge", .. shards]);
        Problem problem = Problem.Load(Path.Combine(folder, "town", "problem.json"));
        Assert.Equal(2, merged.Items("runs").Length);
        Assert.Equal(merged.Text("fingerprint"), Fingerprint.Of(problem));
    }

    [JudgeTheory]
    [MemberData(nameof(Networks))]
    public void Epanet_accepts_the_recorded_best_designs(string network) =>
        Assert.All(Directory.GetDirectories(Path.Combine(Repo.Root, "results")).Select(cpu => Path.Combine(cpu, $"{network}.design.json")), design =>
        {
            System.Text.Json.JsonElement verdict = Repo.Judge("design", Repo.SharedProblem(network), design);
            Assert.True(verdict.Flag("feasible"));
            Assert.Equal(((DesignRecord)ResultFile.Read(design)).Cost, verdict.Number("cost"), 0.006);
        });

    /// <summary>Fields may be added, but none lost or changed.</summary>
    private static void AssertHolds(JsonNode? saved, JsonNode? read, string where)
    {
        if (saved is JsonObject members)
        {
            Assert.All(members, member => AssertHolds(member.Value, read![member.Key], $"{where}.{member.Key}"));
        }
        else if (saved is JsonArray items)
        {
            Assert.Equal(items.Count, read!.AsArray().Count);
            Assert.All(items.Zip(read.AsArray()), pair => AssertHolds(pair.First, pair.Second, where));
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(saved, read), $"{where}: {saved} became {read}");
        }
    }
}
