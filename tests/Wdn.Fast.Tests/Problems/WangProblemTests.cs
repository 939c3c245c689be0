using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>The twelve problems of Wang, Guidolin, Savic and Kapelan (2015), against designs that EPANET has judged.</summary>
public class WangProblemTests
{
    private static readonly Dictionary<string, string> Posed = new()
    {
        ["TRN"] = "two-reservoir",
        ["BAK"] = "bakryan",
        ["BLA"] = "blacksburg",
        ["GOY"] = "goyang",
        ["EXN"] = "exeter",
    };

    private static string Wang(params string[] path) => Path.Combine([Repo.Shared, "wang", .. path]);

    private static string[] Arguments(string name) => [Posed[name], "--network", Wang("networks", $"{name}.inp")];

    [SharedTheory]
    [InlineData("TRN"), InlineData("BAK"), InlineData("BLA"), InlineData("GOY"), InlineData("EXN")]
    [InlineData("TLN", "two-loop"), InlineData("NYT", "new-york-wang"), InlineData("HAN", "hanoi-wang"), InlineData("FOS", "fossolo")]
    [InlineData("PES", "pescara"), InlineData("MOD", "modena"), InlineData("BIN", "balerma")]
    public void Every_checked_design_has_its_cost_verdict_and_resilience(string name, string? shared = null)
    {
        using var scratch = new Scratch();
        string[] problem = shared is null ? Arguments(name) : name is "HAN" or "NYT" ? [shared] : [Repo.SharedProblem(shared)];
        JsonElement[] checks = [.. JsonElement.Parse(File.ReadAllText(Wang("checks", $"{name}.json"))).EnumerateArray()];
        Assert.NotEmpty(checks);
        foreach (JsonElement check in checks)
        {
            Tool call = Tool.Run(["evaluate", .. problem, "--design", scratch.Write("design.json", check.GetRawText()), "--json"]);
            Assert.True(call.Status < 2, call.Error);
            Assert.Equal(check.Number("cost"), call.Json.Number("cost"), 0.006);
            Assert.Equal(check.Flag("feasible"), call.Json.Flag("feasible"));
            Assert.Equal(check.Number("resilience"), call.Json.Number("resilience"), name == "EXN" ? 1e-4 : 1e-5);
        }
    }

    [JudgeTheory]
    [InlineData("TRN", 1_750_103.24), InlineData("BAK", 903_620), InlineData("BLA", 118_252.53), InlineData("GOY", 177_009.56)]
    [InlineData("EXN", 30_000_000)]
    public void The_search_reaches_a_cost_and_epanet_confirms_the_model(string name, double cost)
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed(["solve", .. Arguments(name), "--stop-at", $"{cost}", "--threads", "2", "--max-evaluations", "200000", "--out", scratch.Folder]);
        Assert.InRange(result.Number("cost"), 0, cost + 0.005);
        JsonElement pressures = Repo.Judge("heads", scratch["design.inp"]).GetProperty("pressures");
        string[][] limited = [.. File.ReadLines(scratch["nodes.csv"]).Skip(1).Select(line => line.Split(',')).Where(row => row[6] != "")];
        Assert.All(limited, row => Assert.Equal(double.Parse(row[5]), pressures.Number(row[0]), 2e-3));
    }
}
