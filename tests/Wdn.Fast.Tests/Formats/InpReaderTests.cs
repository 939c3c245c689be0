using System.Text.Json;

namespace Wdn.Fast.Tests;

public class InpReaderTests
{
    private static readonly JsonElement Expected = JsonElement.Parse(File.ReadAllText(Repo.Input("expected.json")));

    public static TheoryData<string> Inputs => [.. Expected.EnumerateObject().Select(input => input.Name)];

    [Theory]
    [MemberData(nameof(Inputs))]
    public void Troublesome_files_give_epanets_heads_or_a_clear_refusal(string name)
    {
        Tool call = Tool.Run("evaluate", Repo.Input($"{name}.inp"), "--json");
        if (Expected.GetProperty(name).TryGetProperty("heads", out JsonElement heads))
        {
            Assert.Equal(0, call.Status);
            Assert.All(heads.EnumerateObject(), head => Assert.Equal(head.Value.GetDouble(), call.Json.GetProperty("heads").Number(head.Name), 1e-4));
            return;
        }

        Assert.Equal(2, call.Status);
        Assert.All([.. Expected.GetProperty(name).Items("refusalMentions").Select(word => word.GetString()!), $"{name}.inp:"], word => Assert.Contains(word, call.Error));
    }

    [Theory]
    [InlineData("LPM", 1699 / 28.317), InlineData("MLD", 2.4466 / 28.317), InlineData("CMH", 101.94 / 28.317), InlineData("CMD", 2446.6 / 28.317), InlineData("CMS", 0.001)]
    [InlineData("CFS", 1 / 448.831), InlineData("MGD", 0.64632 / 448.831), InlineData("IMGD", 0.5382 / 448.831), InlineData("AFD", 1.9837 / 448.831)]
    public void Every_flow_unit_gives_the_same_heads_for_the_same_flows(string unit, double factor)
    {
        string known = new Units(unit).IsMetric ? "clean" : "no-units-means-gpm";
        string text = File.ReadAllText(Repo.Input($"{known}.inp")).Replace("[END]", $"[OPTIONS]\nUnits {unit}\nDemand Multiplier {factor}");
        Models.AssertHeads(Models.Bare(text).Evaluate([]), Expected.GetProperty(known).GetProperty("heads"), 1e-4);
    }
}
