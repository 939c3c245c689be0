using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wdn.Fast.Tests;

/// <summary>What <c>solve</c> gives when nothing is feasible.</summary>
public class UnmetLimitTests
{
    private static readonly string[] Brief = ["--max-evaluations", "20000", "--threads", "1"];

    public static TheoryData<string, string, string> Cases => new()
    {
        // The first is out of reach by proof, and the others only as far as the search can tell.
        { "town.inp --min-pressure 25 --pipes not:P1 --max-velocity 0.9", "maxVelocity P1", "--limit-pipes not:P1" },
        { "town.inp --min-pressure 25 --pipes not:P2,not:P3 --max-head-loss 0.2 --limit-pipes P2", "maxHeadLoss P2", "" },
        { "town.inp --min-pressure 15 --pipes not:P1 --max-pressure 30 --limit-nodes Gate", "maxPressure Gate", "" },
        { "town.inp --min-pressure 25 --min-resilience 0.999", "minResilience ", "" },
        { "valley.inp --min-pressure 20 --min-pressure-at demand --period 24 --growth 1.4", "tankEnd Tower", "" },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_design_meets_every_other_limit_and_the_remedy_works(string problem, string unmet, string lifted)
    {
        string[] command = ["solve", Repo.Example(problem.Split(' ')[0]), "--sizes", Repo.Example("prices.csv"), .. Brief];
        string[] options = problem.Split(' ')[1..];
        Tool call = Tool.Run([.. command, .. options, "--json"]);
        JsonElement shortfall = call.Json.GetProperty("shortfall");
        IEnumerable<string> missed = call.Json.Items("limits").Where(limit => limit.Number("margin") < 0).Select(limit => $"{limit.Text("kind")} {limit.Text("id")}");

        Assert.Equal((1, false, true), (call.Status, call.Json.Flag("feasible"), shortfall.Flag("sizedForTheRest")));
        Assert.Equal([unmet], missed);
        Assert.InRange(call.Json.Number("evaluations"), 1, 20_000);
        if (lifted.Length > 0)
        {
            Assert.Equal(Tool.Succeed([.. command, .. options, .. lifted.Split(' ')]).Number("cost"), call.Json.Number("cost"));
        }

        Match remedy = Regex.Match(Assert.Single(shortfall.Items("remedies")).GetString()!, @"give (--\S+) (\d+(\.\d+)?)");
        IEnumerable<string> others = options.Chunk(2).Where(option => option[0] != remedy.Groups[1].Value).SelectMany(option => option);
        Tool.Succeed([.. command, .. others, remedy.Groups[1].Value, remedy.Groups[2].Value]);
    }

    [Theory]
    [InlineData("town.inp|--min-pressure|4.5 bar", "give --min-pressure \"3.12 bar\"", "--already-short")]
    [InlineData("town.inp|--min-pressure|45|--existing", "--already-short no-worse", "ask for")]
    [InlineData("town.inp|--min-pressure|25|--pipes|not:P1|--growth|3", "supply more head", "--already-short")]
    [InlineData("town.inp|--min-pressure|25|--pipes|P9|--growth|9", "supply more head", "--limit-nodes")]
    public void Only_remedies_that_can_help_are_offered(string problem, string offered, string withheld)
    {
        string[] options = problem.Split('|');
        string output = Tool.Run(["solve", Repo.Example(options[0]), "--sizes", Repo.Example("prices.csv"), .. Brief, .. options[1..]]).Output;

        Assert.Contains(offered, output);
        Assert.DoesNotContain(withheld, output);
    }

    [Fact]
    public void A_limit_that_a_node_has_of_its_own_is_not_lifted_by_an_option()
    {
        using var scratch = new Scratch();
        var problem = new { format = 1, network = Repo.Example("town.inp"), sizes = Repo.Example("prices.csv"), minPressure = 25, nodes = new[] { new { node = "School", minPressure = 50 } } };
        string output = Tool.Run(["solve", scratch.Write("p.json", JsonSerializer.Serialize(problem)), .. Brief]).Output;

        Assert.Matches(@"To lift the minimum pressure, ask for \d+\.\d+ m at 'School', or supply more head", output);
    }

    [Fact]
    public void The_output_and_the_report_lead_with_what_could_not_be_met()
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run(
            ["solve", Repo.Example("town.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--pipes", "not:P1", "--max-velocity", "0.9", "--out", scratch.Folder]);

        Assert.StartsWith("Limits that could not be met", call.Output.TrimStart());
        Assert.Contains("pipe P1 has 0.99 m/s against a maximum velocity of 0.90. The design shown meets every other limit", call.Output);
        Assert.Matches("(?s)class=\"bad\">No feasible design.*add not:P1 to --limit-pipes.*Limits that could not be met.*Design criteria", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public void A_limit_that_was_missed_only_to_come_nearer_to_another_is_met()
    {
        // A narrow second pipe runs too fast, but slows the first, which cannot be changed, by more.
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nA 0 0\n[RESERVOIRS]\nR 100\nS 50\n[PIPES]\nP R A 100 50 130\nQ A S 3000 100 130\n[OPTIONS]\nUnits LPS");
        string list = scratch.Write("l.csv", "Bore (mm),Cost\n80,10\n150,20\n");
        JsonElement result = Tool.Run(["solve", model, "--sizes", list, "--pipes", "Q", "--min-pressure", "20", "--max-velocity", "0.8", .. Brief, "--json"]).Json;

        Assert.Equal(["P"], result.Items("limits").Where(limit => limit.Number("margin") < 0).Select(limit => limit.Text("id")));
    }

    [Fact]
    public void A_design_that_only_came_nearest_is_not_offered_as_work_to_be_done()
    {
        Tool call = Tool.Run(
            "solve", Repo.Example("town.inp"), "--sizes", Repo.Example("supplier.csv"), "--existing", "--min-pressure", "45", "--algorithm", "sta", "--max-evaluations", "500");

        Assert.Contains("was not sized for its cost", call.Output);
        Assert.DoesNotContain("Work to be done", call.Output);
    }

    [Fact]
    public void A_pressure_that_no_class_bears_is_named_and_the_rest_are_sized()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nA 60 1\nB 0 1\n[RESERVOIRS]\nR 100\n[PIPES]\nP R A 100 100 130\nQ A B 100 100 130\n[OPTIONS]\nUnits LPS");
        string list = scratch.Write("l.csv", "Bore (mm),Class,Cost\n100,PN4,10\n99,PN6,20\n200,PN6,50\n");
        JsonElement result = Tool.Run(["solve", model, "--sizes", list, "--min-pressure", "20", .. Brief, "--json"]).Json;

        Assert.Equal(1000 + 2000, result.Number("cost"));
        Assert.StartsWith("No class that may be used bears 99.9 m", Assert.Single(result.GetProperty("shortfall").Items("remedies")).GetString());
    }
}
