using System.Text.Json;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

public class JobsAndRunsTests
{
    /// <summary>The end has 17.1 m. Work on both short pipes would cure that, and so would work on the long one alone.</summary>
    private const string ThreeInARow = """
        [JUNCTIONS]
        A 0 0
        B 0 0
        End 0 10
        [RESERVOIRS]
        R 25
        [PIPES]
        First R A 90 100 130
        Second A B 90 100 130
        Long B End 240 100 130
        [OPTIONS]
        Units LPS
        """;

    [Theory]
    [InlineData(0, 2, 180 * 41), InlineData(3000, 1, 240 * 41 + 3000)]
    public void A_job_cost_favours_one_job_over_two(int jobCost, int jobs, double cost)
    {
        using var scratch = new Scratch();
        string[] problem =
        [
            scratch.Write("m.inp", ThreeInARow), "--sizes", scratch.Write("p.csv", "diameter,cost\n150,41"), "--roughness", "130",
            "--min-pressure", "20", "--existing", "--job-cost", $"{jobCost}",
        ];
        JsonElement result = Tool.Succeed(["solve", .. problem, "--max-evaluations", "500", "--out", scratch["out"]]);
        Assert.Equal((jobs, cost), (result.Items("work").Length, result.Number("cost")));
        Assert.Equal(cost, result.Items("work").Sum(work => work.Number("cost")));
        Assert.Equal(cost, Tool.Succeed(["evaluate", .. problem, "--design", scratch["out/pipes.csv"]]).Number("cost"));
    }

    [Fact]
    public void The_lanes_charge_a_job_for_each_pipe_of_a_group_and_none_for_no_pipe()
    {
        using var scratch = new Scratch();
        PipeOption[] options = [new(PipeAction.Lay, 0, 0), new(PipeAction.Lay, 0.1, 2) { JobCost = 1000 }];
        Problem problem = ProblemBuilder.FromModel(scratch.Write("m.inp", ThreeInARow)).DecideTogether("short", ["First", "Second"], options).Decide(["Long"], options).Build();
        double[] costs = Batch.Of(new(problem), problem, [[0, 0], [1, 0], [0, 1]]).Costs;
        Assert.Equal([0, 2360, 1480], costs.Select(cost => Math.Round(cost, 6)));
    }

    [Fact]
    public void A_run_ends_at_a_branch_a_tank_a_pump_and_a_pipe_that_is_not_sized()
    {
        Network valley = Models.Bare(File.ReadAllText(Repo.Example("valley.inp"))).Network;
        string Runs(params int[] pipes) => string.Join(' ', PipeRuns.Of(valley, pipes).Select(run => string.Join('+', run.Select(pipe => valley.Links[pipe].Id))));
        Assert.Equal("P1 P2 P3 P4+P8+P9 P5 P6 P7+P10", Runs([.. Enumerable.Range(0, 10)]));
        Assert.Equal("P4 P9", Runs(3, 8));

        Problem rising = ProblemBuilder.FromModel(Repo.Input("period/rising-main.inp")).DecideByRuns(["Lower", "Upper", "Riser", "Main"], Models.Catalogue(200)).Build();
        Assert.Equal(["Lower+Upper+Riser", "Main"], rising.Decisions.Select(decision => decision.Name));
    }

    /// <summary>Without the option, the cheapest rising main is 150, 200 and 150 mm.</summary>
    [Fact]
    public void Uniform_runs_give_a_rising_main_one_size()
    {
        JsonElement diameters = Tool.Succeed(
            "solve", Repo.Input("period/rising-main.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "20", "--min-pressure-at", "demand",
            "--period", "24", "--uniform-runs", "--max-evaluations", "500").GetProperty("diameters");
        Assert.Equal([200, 200, 200], ((string[])["Lower", "Upper", "Riser"]).Select(pipe => diameters.Number(pipe)));
    }
}
