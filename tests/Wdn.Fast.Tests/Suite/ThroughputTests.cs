using System.Text.Json;
using System.Text.Json.Nodes;
using Wdn.Fast.Simd;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Tests;

public class ThroughputTests
{
    private static readonly string[] Quick = ["--rounds", "3", "--sample-seconds", "0.0005"];

    /// <summary>A problem whose float kernel has a polynomial that is off by 0.03%.</summary>
    internal static Workload WithWrongKernel()
    {
        Problem problem = Problem.Load("hanoi");
        problem.Compiled.Kernel.Tables<float>().LawConstants.Span[PowerTable.Terms] += 3e-4f;
        return Workload.For("hanoi", problem);
    }

    [Fact]
    public void Every_engine_has_a_checked_row_for_each_stream_and_thread_count()
    {
        Tool call = Tool.Run(["bench", "throughput", "two-loop", "--json", .. Quick]);
        JsonElement[] rows = call.Json.Items("rows");
        Assert.Equal(0, call.Status);
        Assert.Equal((1 + 2 * SimdTargets.Supported.Count) * 2 * Math.Min(2, Environment.ProcessorCount), rows.Length);
        Assert.Equal(["reference", .. SimdTargets.Supported.Select(SimdTargets.Name)], rows.Select(row => row.Text("engine")).Distinct());
        Assert.All(rows, row => Assert.True(row.Number("evaluationsPerSecond") > 0 && row.Number("maxHeadError") <= (row.Text("precision") == "float" ? 2e-3 : 1e-6)));
        Assert.Contains("--epanet LIBRARY", call.Error);
    }

    [Fact]
    public void A_wrong_kernel_fails_its_rows_and_no_others()
    {
        List<ThroughputRow> rows = new ThroughputBench { Rounds = 1, SampleSeconds = 1e-4 }.Measure(WithWrongKernel(), DesignStream.Neighbours, CancellationToken.None);
        Assert.All(rows, row => Assert.Equal(row.Precision != "float", row.Correct));
    }

    [Fact]
    public void The_neighbours_stream_applies_the_four_operators_in_turn()
    {
        var workload = Workload.For("hanoi", Problem.Load("hanoi"));
        byte[][] designs = [.. workload.Stream(DesignStream.Neighbours, 400, seed: 3).Chunk(34)];
        int Changed(byte[] design) => design.Zip(workload.GoodDesign).Count(sizes => sizes.First != sizes.Second);
        Assert.All(designs.Where((_, index) => index % 4 == 0), design => Assert.True(Changed(design) is 0 or 2));
        Assert.All(designs.Where((_, index) => index % 4 == 3), design => Assert.Equal(1, Changed(design)));
        Assert.All(designs.Where((_, index) => index % 4 < 3), design => Assert.Equal(workload.GoodDesign.Order(), design.Order()));
    }

    [Fact]
    public void Compare_fails_only_past_the_given_regression()
    {
        using var scratch = new Scratch();
        JsonNode saved = JsonNode.Parse(Tool.Succeed(["bench", "throughput", "two-loop", "--target", "scalar", "--threads", "1", .. Quick]).GetRawText())!;
        string At(double speed)
        {
            foreach (JsonNode? row in saved["rows"]!.AsArray())
            {
                (row!["evaluationsPerSecond"], row["samples"]) = (1000 * speed, new JsonArray(990 * speed, 1000 * speed, 1010 * speed));
            }

            return scratch.Write($"{speed}.json", saved.ToJsonString());
        }

        Tool slower = Tool.Run("compare", At(1), At(0.8), "--max-regression", "10", "--json");
        Assert.Equal(1, slower.Status);
        Assert.All(slower.Json.Items("rows"), row => Assert.True(Math.Abs(row.Number("speedUp") - 0.8) < 1e-12 && row.Number("low") is > 0.7 and < 0.8 && row.Number("high") is > 0.8 and < 0.9));
        Assert.Equal(0, Tool.Run("compare", At(1), At(0.8), "--max-regression", "25").Status);
        Assert.Equal(0, Tool.Run("compare", At(0.8), At(1), "--max-regression", "0").Status);
        Assert.Contains("not a saved result", Tool.Run("compare", At(1), scratch.Write("other.json", "{}")).Error);
    }

    [Fact]
    public void A_file_that_is_no_epanet_library_is_refused()
    {
        Tool call = Tool.Run("bench", "throughput", "--epanet", Repo.Input("clean.inp"));
        Assert.Equal(2, call.Status);
        Assert.Contains("clean.inp: not a native library", call.Error);
    }

    [EpanetFact]
    public void Native_epanet_agrees_and_is_the_peer_of_every_row()
    {
        Assert.Contains(Tool.Succeed("validate", "--epanet", Repo.Epanet!).Items("checks"), check => check.Text("against") == "epanet");
        Assert.All(Tool.Succeed(["bench", "throughput", "new-york", "--epanet", Repo.Epanet!, .. Quick]).Items("rows"), row => Assert.True(row.Number("ratioToEpanet") > 0));
    }
}
