using System.Text.Json;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class AutoSearchTests
{
    private static string Trace(RunResult run) =>
        $"{Convert.ToHexString(run.Design.Span)} {run.Evaluations} {run.Candidates} {string.Join(' ', run.History.Select(step => (step.Evaluations, step.Cost)))}";

    [Theory]
    [InlineData("two-loop"), InlineData("hanoi"), InlineData("new-york"), InlineData("triple-hanoi")]
    public void With_no_settings_it_stops_by_itself_at_the_best_known_cost(string name)
    {
        Problem problem = Problem.Load(name);
        Solution best = Optimizer.Solve(problem, new() { Threads = 2 }).Best;
        Assert.True(best.Feasible && best.Cost < problem.BestKnownCost + 0.005, $"{best.Cost}");
    }

    [Theory]
    [InlineData("grid-200", 1), InlineData("grid-200", 3), InlineData("new-york", 2)]
    public void A_seed_a_budget_and_a_thread_count_give_the_same_run_on_every_target(string name, int threads)
    {
        Problem problem = Problem.Load(name);
        RunResult[] runs = [.. SimdTargets.Supported.Select(target => Optimizer.Solve(problem, new() { Seed = 4, Threads = threads, MaxEvaluations = 20_011, Target = target }).Runs[0])];
        Assert.Single(runs.Select(Trace).Distinct());
        Assert.Equal(20_011, runs[0].Evaluations);
    }

    [Fact]
    public void It_reads_neither_the_name_nor_the_best_known_cost_nor_the_models_diameters()
    {
        Problem known = Problem.Load("hanoi");
        Network other = known.Network with { Title = "x", Links = [.. known.Network.Links.Select(link => link with { Diameter = 0.123 })] };
        var options = new SolveOptions { Threads = 1, MaxEvaluations = 5000 };
        var nameless = new Problem(SizingProblem.Plain(other, known.SizedPipes, known.Decisions[0].Options, [new(LimitKind.MinPressure, 30)], known.Law), new(""));
        Assert.Equal(Trace(Optimizer.Solve(known, options).Runs[0]), Trace(Optimizer.Solve(nameless, options).Runs[0]));
    }

    [Fact]
    public void A_given_design_is_the_first_answer()
    {
        Problem problem = Problem.Load("hanoi");
        SolveResult result = Optimizer.Solve(problem, new() { StartDesign = Workload.For("hanoi", problem).GoodDesign, MaxEvaluations = 1 });
        Assert.Equal(problem.BestKnownCost!.Value, result.Best.Cost, 0.005);
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void On_small_networks_it_finds_what_trying_every_design_finds(bool devices)
    {
        int compared = 0;
        RandomNetwork.Check(60, network =>
        {
            Problem all = network.Problem;
            PipeOption[] sizes = [.. all.Decisions[0].Options.Where((_, index) => index % (1 + all.Sizes.Count / 5) == 0)];
            Problem problem = all.With(all.SizedPipes.Take(5), sizes, [.. network.Limits, new(LimitKind.MaxVelocity, 3 * all.MaxVelocity)]);
            int pipes = problem.SizedPipes.Count;
            byte[][] designs = [.. Enumerable.Range(0, (int)Math.Pow(sizes.Length, pipes)).Select(number => Enumerable.Range(0, pipes).Select(pipe => (byte)(number / (int)Math.Pow(sizes.Length, pipe) % sizes.Length)).ToArray())];
            Batch batch = Batch.Of(new(problem, Precision.Full), problem, designs);
            double cheapest = batch.Costs.Where((_, design) => batch.Violations[design] <= Solution.Tolerance).Append(double.PositiveInfinity).Min();
            Solution found = Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 4000 }).Best;
            Assert.Equal(cheapest, found.Feasible ? found.Cost : double.PositiveInfinity, 0.01);
            Assert.True(double.IsInfinity(cheapest) || !Unattainable.Limits(problem.Compiled.Plan).Any(), "a feasible problem was called impossible");
            compared += found.Feasible ? 1 : 0;
        }, devices);
        Assert.True(compared > 15, $"only {compared} networks had a feasible design");
    }

    [Theory]
    [InlineData("50", true), InlineData("43.55", false)]
    public void Without_a_feasible_design_it_claims_only_what_was_shown(string minimum, bool proven)
    {
        using var scratch = new Scratch();
        string[] command = ["solve", Repo.Input("clean.inp"), "--sizes", scratch.Write("sizes.csv", "diameter,cost\n100,1\n300,2"), "--min-pressure", minimum];
        Tool call = Tool.Run([.. command, "--json", .. proven ? ["--time-limit", "1000"] : Array.Empty<string>()]);
        JsonElement shortfall = call.Json.GetProperty("shortfall");
        Assert.Equal((1, "E"), (call.Status, shortfall.Items("atLargestSizes")[0].Text("id")));
        Assert.Equal(proven, shortfall.Items("unattainable").Length > 0);
        Assert.InRange(call.Json.Number("evaluations"), 1, 1_000_000);
        Assert.Contains(proven ? "No feasible design exists" : "does not prove", Tool.Run(command).Output);
    }
}
