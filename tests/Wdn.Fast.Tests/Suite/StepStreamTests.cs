using System.Text.Json;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Tests;

public class StepStreamTests
{
    [Theory]
    [InlineData("hanoi", 1024), InlineData("two-loop", 1024), InlineData("grid-300", 200)]
    public void Steps_are_distinct_and_change_two_pipes_only_when_single_ones_run_out(string name, int count)
    {
        var workload = Workload.For(name, Problem.Load(name));
        byte[] good = workload.GoodDesign;
        byte[][] designs = [.. workload.Stream(DesignStream.Steps, count, seed: 1).Chunk(good.Length)];
        int[][] changes = [.. designs.Select(design => design.Zip(good, (option, before) => option - before).Where(change => change != 0).ToArray())];
        int singles = good.Sum(option => (option > 0 ? 1 : 0) + (option < workload.Problem.Sizes.Count - 1 ? 1 : 0));

        Assert.Distinct(designs.Select(Convert.ToHexString));
        Assert.All(changes.SelectMany(change => change), change => Assert.Equal(1, Math.Abs(change)));
        Assert.All(changes.Index(), change => Assert.Equal(change.Index < singles ? 1 : 2, change.Item.Length));
        Assert.True(name == "two-loop" ? designs.Length > singles : designs.Length == count);
        Assert.NotEqual(designs[0], workload.Stream(DesignStream.Steps, 1, seed: 2));
    }

    [Theory]
    [InlineData("batch"), InlineData("heads"), InlineData("single")]
    public void Every_way_of_calling_is_checked_and_named(string calls)
    {
        JsonElement[] rows = Tool.Succeed(
            "bench", "throughput", "two-loop", "--stream", "steps", "--calls", calls, "--threads", "1", "--rounds", "1", "--sample-seconds", "0.0001").Items("rows");
        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal((true, calls, "steps"), (row.Flag("correct"), row.Text("calls"), row.Text("stream"))));
    }

    [Fact]
    public void Compare_matches_a_problem_in_any_letter_case()
    {
        using var scratch = new Scratch();
        string saved = Tool.Run("bench", "throughput", "two-loop", "--stream", "steps", "--threads", "1", "--rounds", "1", "--sample-seconds", "0.0001", "--json").Output;
        string other = scratch.Write("b.json", saved.Replace("two-loop", "Two-Loop", StringComparison.Ordinal));
        Assert.NotEmpty(Tool.Succeed("compare", scratch.Write("a.json", saved), other).Items("rows"));
    }
}
