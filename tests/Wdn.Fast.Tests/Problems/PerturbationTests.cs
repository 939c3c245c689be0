using System.Text.Json;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Tests;

public class PerturbationTests
{
    [Theory]
    [InlineData("hanoi"), InlineData("new-york"), InlineData("grid-60")]
    public void A_seed_gives_one_relative_with_the_same_layout_and_other_numbers(string name)
    {
        Problem original = Problem.Load(name);
        Problem relative = Problem.Load($"{name}~7");
        string Digest(int seed) => Fingerprint.Of(Problem.Load($"{name}~{seed}"));
        Assert.Equal(Digest(7), Fingerprint.Of(relative));
        Assert.NotEqual(Digest(7), Digest(8));
        Assert.Null(relative.BestKnownCost);
        Assert.Equal(original.Limits, relative.Limits);
        Assert.Equal(original.Network.Links.Select(link => (link.From, link.To)), relative.Network.Links.Select(link => (link.From, link.To)));

        double[] stretches = [.. relative.Network.Links.Zip(original.Network.Links, (changed, link) => changed.Length / link.Length)];
        Assert.All(stretches, stretch => Assert.InRange(stretch, 0.749, 1.251));
        Assert.True(stretches.Max() - stretches.Min() > 0.3);

        byte[] largest = relative.Sizing.LargestDesign();
        Assert.Equal(relative.SizedPipes.Sum(pipe => relative.Network.Links[pipe].Length) * relative.Sizes[^1].CostPerMetre, relative.Cost(largest), 0.01);
    }

    [JudgeFact]
    public void Epanet_finds_our_heads_in_the_model_that_is_written_for_a_relative()
    {
        using var scratch = new Scratch();
        Tool.Succeed("solve", "hanoi~3", "--max-evaluations", "5000", "--out", scratch.Folder);
        JsonElement ours = Tool.Succeed("evaluate", "hanoi~3", "--design", scratch["result.json"]).GetProperty("heads");
        JsonElement theirs = Repo.Judge("heads", scratch["design.inp"]).GetProperty("heads");
        Assert.All(ours.EnumerateObject(), head => Assert.Equal(theirs.Number(head.Name), head.Value.GetDouble(), 0.01));
    }

    [Fact]
    public void A_range_is_scored_apart_against_the_cheapest_cost_of_any_algorithm()
    {
        JsonElement result = Tool.Succeed("bench", "search", "two-loop", "hanoi~1..3", "--algorithm", "auto,sta", "--runs", "2", "--max-evaluations", "4000");
        JsonElement[] families = result.Items("families");
        Assert.Equal([("hanoi", "auto", 3, 6), ("hanoi", "sta", 3, 6)], families.Select(row => (row.Text("family"), row.Text("algorithm"), (int)row.Number("problems"), (int)row.Number("runs"))));
        Assert.Equal([3, 0], families.Select(row => row.Number("solved")));
        Assert.True(families[1].Number("medianGap") > 0.01);
    }

    [Theory]
    [InlineData("hanoi~1~2", "once"), InlineData("town.json~1", "only a built-in or public"), InlineData("hanoi~5..2", "rising seeds"), InlineData("hanoy~1", "did you mean 'hanoi'")]
    public void A_faulty_name_is_refused(string name, string cause)
    {
        Tool call = Tool.Run("bench", "search", name);
        Assert.Equal(2, call.Status);
        Assert.Contains(cause, call.Error);
    }
}
