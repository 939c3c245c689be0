using System.Text.Json.Nodes;

namespace Wdn.Fast.Tests;

public class ShardTests
{
    [Theory]
    [InlineData("solve hanoi --runs 7 --max-evaluations 900", 3)]
    [InlineData("solve hanoi --runs 2 --algorithm sta --iterations 40", 3)]
    [InlineData("bench search two-loop hanoi --runs 7 --algorithm auto,sta --max-evaluations 3000", 4)]
    public void Merged_shards_are_the_result_of_one_machine(string line, int shards)
    {
        using var scratch = new Scratch();
        string[] command = [.. line.Split(' '), "--json"];
        string[] files = [.. Enumerable.Range(1, shards).Reverse().Select(shard => scratch.Write($"{shard}.json", Tool.Run([.. command, "--threads", "1", "--shard", $"{shard}/{shards}"]).Output))];
        Assert.Equal(Timeless(Tool.Run([.. command, "--threads", "2"]).Output), Timeless(Tool.Run(["merge", .. files, "--json"]).Output));
    }

    [Fact]
    public void Missing_repeated_and_foreign_shards_are_named()
    {
        using var scratch = new Scratch();
        string Shard(string name, int index, int seed) =>
            scratch.Write(name, Tool.Run("solve", "two-loop", "--runs", "8", "--max-evaluations", "100", "--threads", "1", "--seed", $"{seed}", "--shard", $"{index}/4", "--json").Output);

        Tool call = Tool.Run("merge", Shard("odd.json", 2, 9), Shard("a.json", 1, 1), Shard("b.json", 1, 1));
        Assert.Equal(2, call.Status);
        Assert.Matches(@"odd\.json: from other settings than .*: seed is 9, not 1", call.Error);
        Assert.Matches(@"shard 1/4 is repeated: .*a\.json, .*b\.json", call.Error);
        Assert.Contains("missing shards: 3/4, 4/4", call.Error);
        Assert.Contains("K from 1 to N", Tool.Run("solve", "hanoi", "--shard", "0/2").Error);
    }

    private static string Timeless(string json)
    {
        static void Strip(JsonNode? node)
        {
            if (node is JsonObject members)
            {
                Array.ForEach([.. members.Select(member => member.Key).Where(key => key is "command" or "costAfter" || key.Contains("seconds", StringComparison.OrdinalIgnoreCase))], key => members.Remove(key));
            }

            Array.ForEach([.. (node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? []], Strip);
        }

        JsonNode root = JsonNode.Parse(json)!;
        Strip(root);
        return root.ToJsonString();
    }
}
