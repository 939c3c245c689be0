using System.Diagnostics;
using System.Text.Json;

namespace Wdn.Fast.Tests;

public class CommandTests
{
    [Fact]
    public void A_result_has_the_promised_fields_and_is_a_design_file()
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed("solve", "new-york", "--algorithm", "sta", "--runs", "3", "--seed", "7", "--target", "scalar", "--iterations", "100");
        Assert.Equal((1, true, "scalar"), (result.Number("format"), result.Flag("feasible"), result.Text("target")));
        Assert.Equal(Enumerable.Range(101, 21).Select(id => $"{id}"), result.GetProperty("diameters").EnumerateObject().Select(pipe => pipe.Name));
        Assert.Equal([7, 8, 9], result.Items("runs").Select(run => run.Number("seed")));
        Assert.Equal(3 * 8020, result.Number("evaluations"));
        Assert.All(result.Items("runs").Where(run => run.Flag("feasible")), run =>
        {
            Assert.True(run.Number("cost") >= result.Number("cost") && run.Number("candidates") == 8020);
            Assert.InRange(run.Number("evaluationsToBest"), 1, run.Number("evaluations"));
            Assert.InRange(run.Number("secondsToBest"), 0, result.Number("seconds"));
        });

        JsonElement check = Tool.Succeed("evaluate", "new-york", "--design", scratch.Write("result.json", result.GetRawText()));
        Assert.Equal((result.Number("cost"), true, 300), (check.Number("cost"), check.Flag("feasible"), check.GetProperty("heads").Number("1")));
        Assert.Equal((check.GetProperty("heads").Number("2")) * 0.4333, check.GetProperty("pressures").Number("2"), 1e-9);
        Assert.Equal(2017.5, ((string[])["1", "15", "101", "115"]).Sum(pipe => check.GetProperty("flows").Number(pipe)), 1e-6);
    }

    [JudgeTheory]
    [InlineData("modena", "sta"), InlineData("modena", "auto"), InlineData("fossolo", "auto"), InlineData("pescara", "auto")]
    [InlineData("balerma", "auto"), InlineData("kang-lansey", "auto"), InlineData("new-york", "auto")]
    public void Epanet_accepts_the_design_at_the_same_price(string name, string algorithm)
    {
        using var scratch = new Scratch();
        JsonElement result = Tool.Succeed("solve", Repo.SharedProblem(name), "--algorithm", algorithm, "--max-evaluations", "300000");
        JsonElement verdict = Repo.Judge("design", Repo.SharedProblem(name), scratch.Write("result.json", result.GetRawText()));
        Assert.True(verdict.Flag("feasible"));
        Assert.Equal(verdict.Number("cost"), result.Number("cost"), 0.006);
    }

    [Fact]
    public void Without_a_feasible_design_the_missed_limits_are_named()
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run("solve", Repo.Input("clean.inp"), "--sizes", scratch.Write("sizes.csv", "diameter,cost\n100,1\n300,2"), "--min-pressure", "50", "--algorithm", "sta");
        Assert.Equal(1, call.Status);
        Assert.Contains("No feasible design", call.Output);
        Assert.Matches(@"minimum pressure\W+node E\W+50\.000\W+4\d\.\d+\W+-\d", call.Output);
    }

    [Fact]
    public void An_interrupted_search_gives_its_best_so_far()
    {
        using var cancellation = new CancellationTokenSource();
        var search = new StaSearch(new() { Iterations = int.MaxValue })
        {
            Observer = _ => total =>
            {
                if (total < 6.3e6)
                {
                    cancellation.Cancel();
                }
            },
        };
        SolveResult result = Optimizer.Solve(Problem.Load("hanoi"), null, search, cancellation.Token);
        Assert.True(result.Interrupted && result.Best.Feasible);
        Assert.Equal(130, Tool.Run(["solve", "hanoi", "--json"], cancellation.Token).Status);
    }

    [Theory]
    [InlineData("solve hanio", "did you mean 'hanoi'")]
    [InlineData("solve hanoi --runs 0", "--runs takes a whole number from 1")]
    [InlineData("solve hanoi --p1 1.5", "--p1 takes a number from 0 to 1")]
    [InlineData("solve hanoi --time-limit NaN", "--time-limit takes")]
    [InlineData("solve hanoi --target avx", "one of auto, scalar, v128, v256, v512")]
    [InlineData("solve hanoi --sizes x.csv", "has its own sizes")]
    [InlineData("solve grid-x", "grid-N takes")]
    [InlineData("solve missing.json", "missing.json: no such file")]
    [InlineData("solve hanoi --sead 2", "--sead")]
    [InlineData("solve", "wdn solve --help")]
    [InlineData("frobnicate", "frobnicate")]
    public void Bad_usage_is_status_2_with_the_cause(string line, string cause)
    {
        Tool call = Tool.Run(line.Split(' '));
        Assert.Equal((2, ""), (call.Status, call.Output));
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void A_target_that_the_cpu_lacks_is_a_clear_error_and_plain_instructions_give_the_same_run()
    {
        (int Status, string Text) WithoutVectors(params string[] args)
        {
            var start = new ProcessStartInfo("dotnet", [typeof(Cli.Program).Assembly.Location, .. args]) { RedirectStandardOutput = true, RedirectStandardError = true };
            start.Environment["DOTNET_EnableHWIntrinsic"] = "0";
            using Process process = Process.Start(start)!;
            string text = process.StandardOutput.ReadToEnd() + process.StandardError.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, text);
        }

        (int status, string message) = WithoutVectors("solve", "hanoi", "--target", "v256");
        Assert.Equal((2, "error: target v256 needs AVX2, which this CPU or runtime lacks; it has scalar"), (status, message.Trim()));
        string[] solve = ["solve", "hanoi", "--max-evaluations", "5000"];
        Assert.Equal(Tool.Succeed(solve).GetProperty("diameters").GetRawText(), JsonElement.Parse(WithoutVectors([.. solve, "--json"]).Text).GetProperty("diameters").GetRawText());
    }

    [Fact]
    public void Info_lists_targets_and_problems()
    {
        JsonElement info = Tool.Succeed("info");
        Assert.Equal(SimdTargets.Supported.Count, info.Items("targets").Length);
        Assert.Contains(info.Items("problems"), problem => problem.Text("name") == "hanoi" && problem.Number("loops") == 3);
    }
}
