using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Tests;

public class FrontTests
{
    private static readonly SolveOptions Brief = new() { MaxEvaluations = 20_000, Threads = 2 };

    private static FrontPoint[] Undominated(FrontPoint[] all) =>
    [
        .. all.Where(point => !all.Any(other => other.Cost <= point.Cost && other.Resilience >= point.Resilience && (other.Cost < point.Cost || other.Resilience > point.Resilience)))
            .Distinct().OrderBy(point => point.Cost),
    ];

    private static void AssertSound(Problem problem, IReadOnlyList<FrontPoint> front)
    {
        Assert.All(front.Zip(front.Skip(1)), pair => Assert.True(pair.First.Cost < pair.Second.Cost && pair.First.Resilience < pair.Second.Resilience));
        foreach (FrontPoint point in front)
        {
            Solution solution = problem.Evaluate(point.Design.Span);
            Assert.Equal((true, point.Cost), (solution.Feasible, solution.Cost));
            Assert.Equal(solution.Resilience!.Value, point.Resilience, 1e-6);
        }
    }

    [Fact]
    public void The_archive_keeps_just_what_nothing_dominates_and_thinning_keeps_its_ends()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            FrontPoint[] all = [.. Enumerable.Range(0, random.Next(1, 80)).Select(_ => random.Next(40)).Select(cost => new FrontPoint(cost, (cost + random.Next(10)) / 64.0))];
            var archive = new ParetoArchive(all);
            FrontPoint[] expected = Undominated(all);
            Assert.Equal(expected, archive.Points);
            archive.Thin(4);
            Assert.Equal((Math.Min(4, expected.Length), expected[0], expected[^1]), (archive.Count, archive[0], archive[archive.Count - 1]));
        }
    }

    [Fact]
    public void Thinning_drops_the_point_that_adds_least() =>
        Assert.Equal([100, 200, 400], FrontTally.Join([new(100, 0.1), new(200, 0.5), new(210, 0.51), new(400, 0.6)], 3).Select(point => point.Cost));

    [Fact]
    public void A_score_has_the_stated_scaling_and_tolerances()
    {
        var reference = new ReferenceFront([new(2000, 0.6), new(1000, 0.4), new(3000, 0.5)]);
        Assert.Equal(new(1, 1, 1), reference.Score(reference.Points));

        // Scaled, the reference has 1.1 × 0.1 + 0.1 × 1, and a point at (0.5, 1) has 0.6 × 1.1.
        FrontScore score = reference.Score([new(1500, 0.6)]);
        Assert.Equal((0.66 / 0.21, 0.5, 0), (score.HypervolumeRatio, score.Covers, score.CoveredBy), (first, second) => Math.Abs(first.Item1 - second.Item1) < 1e-9 && first.Item2 == second.Item2 && first.Item3 == second.Item3);
        Assert.Equal(0.5, reference.Score([new(1000.9, 0.399991), new(2000, 0.59998)]).Covers);
    }

    [Theory]
    [InlineData("auto"), InlineData("sta")]
    public void A_small_front_is_that_of_all_designs(string algorithm)
    {
        using var town = new Town();
        Problem problem = town.Load("""  "minPressure": 25, "pipes": "P1,P2,P3,P4", "loads": [{ "name": "peak", "multiplier": 1.3 }]  """);
        int sizes = problem.Sizes.Count;
        IEnumerable<byte[]> designs = Enumerable.Range(0, (int)Math.Pow(sizes, 4)).Select(code => Enumerable.Range(0, 4).Select(place => (byte)(code / (int)Math.Pow(sizes, place) % sizes)).ToArray());
        FrontPoint[] truth = Undominated([.. designs.Select(design => problem.Evaluate(design)).Where(each => each.Feasible).Select(each => new FrontPoint(each.Cost, each.Resilience!.Value))]);
        FrontResult found = Optimizer.FindFront(problem, Brief with { MaxEvaluations = 100_000 }, Results.Jobs.Algorithms.Create(algorithm, new()));
        Assert.True(truth.Length > 10);
        Assert.Equal(truth.Select(point => point.Cost), found.Points.Select(point => point.Cost));
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void Every_point_of_any_network_is_feasible_in_double_within_the_budget(bool devices)
    {
        int points = 0;
        RandomNetwork.Check(40, network =>
        {
            if (network.Problem.Sizing.HasResilience && network.Problem.Decisions.Count > 0)
            {
                FrontResult found = Optimizer.FindFront(network.Problem, Brief with { MaxEvaluations = 3000, MaxPoints = 15 });
                Assert.InRange(found.Runs[0].Evaluations, 1, 3000);
                Assert.InRange(found.Points.Count, found.Runs[0].Feasible ? 1 : 0, 15);
                AssertSound(network.Problem, found.Points);
                Interlocked.Add(ref points, found.Points.Count);
            }
        }, devices);
        Assert.True(points > 50, $"only {points} points were checked");
    }

    [Theory]
    [InlineData("hanoi"), InlineData("grid-150")]
    public void A_seed_gives_the_same_front_on_every_target(string name)
    {
        Problem problem = Problem.Load(name);
        FrontResult[] results = [.. SimdTargets.Supported.Select(target => Optimizer.FindFront(problem, Brief with { Target = target }))];
        Assert.Single(results.Select(result => string.Join(' ', result.Points.Select(point => (point.Cost, point.Resilience)))).Distinct());
        Assert.Equal(20_000, results[0].Runs[0].Evaluations);
        AssertSound(problem, results[0].Points);
    }

    [Fact]
    public void Without_a_budget_it_stops_by_itself_and_starts_at_the_least_cost()
    {
        FrontResult found = Optimizer.FindFront(Problem.Load("two-loop"), new() { Threads = 2 });
        Assert.Equal((419_000, 4_400_000), (found.Points[0].Cost, found.Points[^1].Cost));
    }

    [Fact]
    public void A_limit_on_resilience_is_met_as_cheaply_as_the_front_has_it()
    {
        ProblemBuilder builder = ProblemBuilder.FromModel(Repo.Example("town.inp")).AddLimit(new(LimitKind.MinPressure, 25));
        builder.Decide(builder.Network.Links.Select(link => link.Id), Models.Catalogue(80, 100, 150, 200, 250, 300));
        SolveOptions options = Brief with { MaxEvaluations = 200_000 };
        FrontPoint point = Optimizer.FindFront(builder.Build(), options).Points.First(each => each.Resilience >= 0.7);
        Assert.Equal(point.Cost, Optimizer.Solve(builder.AddLimit(new(LimitKind.MinResilience, 0.7)).Build(), options).Best.Cost);
    }

    [Fact]
    public void A_search_of_ones_own_gets_a_front_and_is_scored_along_the_way()
    {
        Problem problem = Problem.Load("two-loop");
        var reference = new ReferenceFront(Optimizer.FindFront(problem, Brief with { MaxEvaluations = 200_000 }).Points);
        AssertSound(problem, Optimizer.FindFront(problem, Brief, new Guessing()).Points);
        IReadOnlyList<FrontProgress> course = Assert.Single(reference.Benchmark(problem, new Guessing(), Brief));
        Assert.Equal(20_000, course[^1].Evaluations);
        Assert.Equal(course.Select(moment => moment.Score.HypervolumeRatio).Order(), course.Select(moment => moment.Score.HypervolumeRatio));
        Assert.InRange(course[^1].Score.HypervolumeRatio, 1.01 * course[0].Score.HypervolumeRatio, 0.99);
    }

    private sealed class Guessing : ISearch
    {
        public string Name => "guessing";

        public void Run(SearchRun run)
        {
            var random = new Random((int)run.Seed);
            while (!run.ShouldStop)
            {
                run.Evaluate([.. Enumerable.Range(0, 8 * 33).Select(_ => (byte)random.Next(14))], new double[33], new double[33]);
            }
        }
    }
}
