using System.Text.Json;
using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Tests;

/// <summary>A pipe and its twin are one edge, even where their shares of the flow depend on the flow.</summary>
[Trait("Category", "Unsafe")]
public class PairTests
{
    private const string Sizes = "Bore (mm),Cost,Roughness\n60,10,0.01\n150,30,0.01\n300,70,0.01\n";

    [Theory]
    [InlineData(0), InlineData(0.01), InlineData(0.3), InlineData(40)]
    public void Two_pipes_share_a_flow_as_they_do_when_a_node_keeps_them_apart(double litresPerSecond)
    {
        // The flows run from still through laminar and transitional to turbulent.
        string Model(string pipes) => $"[JUNCTIONS]\nA 0 {litresPerSecond}\nHalf 0 0\n[RESERVOIRS]\nR 90\n[PIPES]\nOld R A 800 150 3 4\n{pipes}\n[OPTIONS]\nUnits LPS\nHeadloss D-W";
        Problem paired = Models.Bare(Model("New A R 800 80 0.01\nStub A Half 1 80 0.01")), apart = Models.Bare(Model("New Half R 400 80 0.01\nRest A Half 400 80 0.01"));
        Solution one = paired.Evaluate([]), other = apart.Evaluate([]);

        Assert.Equal((1, 0), (paired.Compiled.Plan.Loops.Pairs.Length, paired.Compiled.Plan.Factor.Size));
        Assert.Equal(other.Head("A")!.Value, one.Head("A")!.Value, 1e-7);
        Assert.Equal(other.Flow("Old"), one.Flow("Old"), 1e-6);
        Assert.Equal(other.Flow("New"), one.Flow("New"), 1e-6);
    }

    [Fact]
    public void No_pressure_that_a_pair_gives_is_called_out_of_reach()
    {
        for (int litres = 1; litres < 60; litres += 7)
        {
            Problem bare = Models.Bare($"[JUNCTIONS]\nA 0 {litres}\n[RESERVOIRS]\nR 90\n[PIPES]\nOld R A 800 150 3 40\nNew R A 800 80 0.01\n[OPTIONS]\nUnits LPS\nHeadloss D-W");
            double reached = bare.Evaluate([]).Head("A")!.Value;

            Assert.Empty(Unattainable.Limits(bare.With([], [], [new(LimitKind.MinPressure, reached)]).Compiled.Plan));
            Assert.NotEmpty(Unattainable.Limits(bare.With([], [], [new(LimitKind.MinPressure, 90)]).Compiled.Plan));
        }
    }

    [Fact]
    public void A_day_with_fires_agrees_with_the_reference_and_with_the_written_design()
    {
        using var scratch = new Scratch();
        string valley = File.ReadAllText(Repo.Example("valley.inp")).Replace("H-W", "D-W", StringComparison.Ordinal);
        string model = scratch.Write("m.inp", valley.Replace("300       130", "150 0.5", StringComparison.Ordinal));
        string[] limits = ["--min-pressure", "25", "--min-pressure-at", "demand", "--period", "24", "--tank-end", "any", "--fire-flow", "30", "--fire-pressure", "14", "--fire-max-velocity", "2.5"];
        string[] problem = [model, "--sizes", scratch.Write("l.csv", Sizes), "--existing", .. limits];
        JsonElement sized = Tool.Succeed(["solve", .. problem, "--max-evaluations", "2000", "--threads", "1", "--out", scratch["out"]]);

        Assert.Contains(sized.Items("work"), work => work.Text("action") == "parallel");
        Tool.Succeed(["validate", .. problem]);
        Tool.Succeed(["evaluate", scratch["out/design.inp"], .. limits]);
    }
}
