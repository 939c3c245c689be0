using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Tests;

public class StaSearchTests
{
    /// <summary>
    /// Each range is three standard errors either side of our rate. An independent prototype had 9% of 1,000 runs,
    /// 16% of 300 and 5% of 200 under 10.6744.
    /// </summary>
    [Theory]
    [InlineData("two-loop", "10.6744", 419_000, 0.074, 0.132)]
    [InlineData("hanoi", "10.6744", 6_097_367.12, 0.087, 0.149)]
    [InlineData("hanoi", "10.5088", 6_056_362.12, 0.013, 0.045)]
    [InlineData("new-york", "10.6744", 38_637_600, 0.034, 0.078)]
    [InlineData("new-york", "10.5088", 37_130_400, 0.061, 0.115)]
    public void The_best_known_costs_are_reached_at_the_rates_of_a_faithful_run(string name, string omega, double cost, double lowest, double highest)
    {
        const int Runs = 1000;
        SolveResult result = Optimizer.Solve(Problem.Load(name, HazenWilliamsLaw.All.Single(law => law.Name == omega)), new() { Runs = Runs }, new StaSearch());

        // Hanoi under 10.6744 has a design 4,648 below the paper's, so "reached" means at or below.
        Assert.True(result.Best.Cost < cost + 0.005);
        Assert.Equal(0, new ReferenceSolver(result.Best.Problem).Violation([.. result.Best.Design]));
        Assert.InRange(result.Runs.Count(run => run.Feasible && run.Cost < cost + 0.005) / (double)Runs, lowest, highest);
    }

    [Fact]
    public void The_fast_loop_and_the_plain_one_behave_alike()
    {
        (double Mean, double Feasible) Outcome(ISearch search)
        {
            IReadOnlyList<RunResult> runs = Optimizer.Solve(Problem.Load("two-loop", HazenWilliamsLaw.Omega106744), new() { Runs = 120 }, search).Runs;
            Assert.All(runs, run => Assert.Equal(8 + 200 * 4 * 8, run.Evaluations));
            return (runs.Average(run => run.PenalisedBest!.Value.Cost), runs.Average(run => run.PenalisedBest!.Value.Feasible ? 1 : 0));
        }

        // Table 4 has 431,810 and 85% from 20 runs.
        foreach ((double mean, double feasible) in new[] { Outcome(new StaSearch()), Outcome(new ReferenceSta()) })
        {
            Assert.Equal(432_000, mean, 5_000.0);
            Assert.Equal(0.88, feasible, 0.1);
        }
    }

    [Fact]
    public void A_seed_gives_the_same_run_on_every_target_and_thread_count_and_in_any_company()
    {
        Problem problem = Problem.Load("hanoi");
        var search = new StaSearch(new() { Iterations = 60, PenaltyEnd = 1e6 });
        string Trace(RunResult run) => $"{Convert.ToHexString(run.Design.Span)} {run.Evaluations} {run.PenalisedBest} {string.Join(' ', run.History.Select(step => (step.Evaluations, step.Cost)))}";
        string[] alone = [.. Enumerable.Range(5, 11).Select(seed => Trace(Optimizer.Solve(problem, new() { Seed = seed }, search).Runs[0]))];
        foreach ((int index, SimdTarget target) in SimdTargets.Supported.Index())
        {
            Assert.Equal(alone, Optimizer.Solve(problem, new() { Seed = 5, Runs = 11, Target = target, Threads = index + 1 }, search).Runs.Select(Trace));
        }
    }

    [Theory]
    [InlineData(1), InlineData(777), InlineData(100_001)]
    public void The_budget_is_spent_exactly(long budget) =>
        Assert.All(Optimizer.Solve(Problem.Load("hanoi"), new() { MaxEvaluations = budget, Runs = 3 }, new StaSearch()).Runs, run => Assert.Equal(budget, run.Evaluations));

    [Theory]
    [InlineData(1), InlineData(1.5), InlineData(2)]
    public void The_penalty_exponent_weighs_each_miss_as_in_the_reference(double exponent)
    {
        Problem problem = Problem.Load("hanoi");
        byte[] design = [.. Enumerable.Repeat((byte)4, 34)];
        double violation = Batch.Of(new(problem, new SolverChoice(SimdTarget.Auto, Precision.Full, Exponent: exponent)), problem, [design]).Violations[0];
        Assert.Equal(1, violation / new ReferenceSolver(problem.Sizing).Violation(design, exponent), 1e-8);
    }

    [Fact]
    public void A_higher_or_rising_penalty_leaves_more_runs_feasible()
    {
        int Feasible(StaSettings settings) =>
            Optimizer.Solve(Problem.Load("hanoi"), new() { Runs = 24 }, new StaSearch(settings with { Iterations = 300 })).Runs.Count(run => run.PenalisedBest!.Value.Feasible);
        Assert.True(Feasible(new()) < 8);
        Assert.True(Feasible(new() { PenaltyEnd = 1e7 }) > 20);
    }

    [Fact]
    public void A_time_limit_that_is_not_reached_changes_nothing()
    {
        RunResult Run(TimeSpan? limit) => Optimizer.Solve(Problem.Load("hanoi"), new() { TimeLimit = limit }, new StaSearch(new() { Iterations = 50, Penalty = 0, PenaltyEnd = 1e9 })).Runs[0];
        Assert.Equal(Run(null).Design.ToArray(), Run(TimeSpan.FromMinutes(10)).Design.ToArray());
    }

    [Fact]
    public void The_derived_penalty_ends_feasible() => Assert.All(
        Optimizer.Solve(Problem.Load("grid-60"), new() { Runs = 4 }, new StaSearch()).Runs,
        run => Assert.True(run.Feasible && run.PenalisedBest!.Value.Feasible));
}
