using Wdn.Fast.Cli.Output;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;
using Wdn.Fast.Reference;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Jobs;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

/// <summary>Random problems with old pipes, groups, load cases and every kind of limit.</summary>
[Trait("Category", "Unsafe")]
public class WorkAndLoadTests
{
    private static void Check(int cases, bool devices, Action<Problem, byte[][]> property) => RandomNetwork.Check(cases, plain =>
    {
        RandomNetwork network = RandomWork.Add(plain);
        property(network.Problem, network.Designs(20));
    }, devices);

    [Theory]
    [InlineData(false), InlineData(true)]
    public void Every_target_agrees_with_the_reference_under_every_load(bool devices)
    {
        int compared = 0;
        Check(120, devices, (problem, designs) =>
        {
            var oracle = new Oracle(problem, [.. designs.SelectMany(design => design)], designs.Length);
            var full = new LaneEngine(problem, SimdTarget.Scalar, Precision.Full, null);
            Answers exact = oracle.Ask(full);
            Accuracy accuracy = oracle.Judge(full, exact);
            Assert.True(accuracy.HeadError < 1e-6, $"{accuracy}");
            Assert.All(SimdTargets.Supported, target => Assert.True(oracle.Ask(new LaneEngine(problem, target, Precision.Full, null)).HasSameBits(exact)));

            var quick = new LaneEngine(problem, SimdTarget.Auto, Precision.Search, designs[0]);
            Assert.InRange(oracle.Judge(quick, oracle.Ask(quick)).HeadError, 0, 2e-3);

            var reference = new ReferenceSolver(problem.Sizing);
            foreach ((byte[] design, double violation) in designs.Zip(exact.Violations).Where(pair => pair.Second < 1000))
            {
                Assert.Equal(reference.Violation(design), violation, 1e-3);
                compared++;
            }
        });
        Assert.True(compared > 1000, $"only {compared} designs were compared");
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void The_listed_checks_add_up_to_the_violation_and_the_work_to_the_cost(bool devices) => Check(100, devices, (problem, designs) =>
    {
        Batch batch = Batch.Of(new(problem, Precision.Full), problem, designs);
        foreach (int index in Enumerable.Range(0, 4).Where(index => batch.Violations[index] < 1000))
        {
            Solution solution = problem.Evaluate(designs[index]);
            double missed = -solution.Missed.Sum(check => check.Margin * (check.Kind == LimitKind.Taper ? Taper.Weight : 1));
            Assert.Equal(batch.Violations[index], missed, 1e-3);
            Assert.Equal(batch.Costs[index], solution.Work.Sum(work => work.Cost), 1e-4);
            Assert.Equal(solution.Feasible, solution.Loads.All(load => load.Feasible));
        }
    });

    [Fact]
    public void Evaluating_allocates_nothing() => Check(25, devices: true, (problem, designs) =>
    {
        var evaluator = new BatchEvaluator(problem);
        byte[] batch = [.. designs.SelectMany(design => design)];
        double[] costs = new double[designs.Length], violations = new double[designs.Length];
        double[] heads = new double[designs.Length * problem.Loads.Count * problem.Network.Nodes.Count];
        Assert.Equal(0, Allocations.Of(() =>
        {
            evaluator.WarmStartFrom(designs[0]);
            evaluator.Evaluate(batch, costs, violations, heads);
        }));
    });

    [Fact]
    public void An_option_that_a_decision_lacks_is_refused_in_any_lane() => Check(20, devices: false, (problem, designs) =>
    {
        var evaluator = new BatchEvaluator(problem);
        int decision = Enumerable.Range(0, problem.Decisions.Count).MinBy(index => problem.Decisions[index].Options.Count);
        Batch before = Batch.Of(evaluator, problem, designs);
        foreach (int lane in (int[])[0, 15, 16, 19])
        {
            byte[][] faulty = [.. designs.Select(design => design.ToArray())];
            faulty[lane][decision] = (byte)problem.Decisions[decision].Options.Count;
            Assert.Throws<ArgumentOutOfRangeException>(() => Batch.Of(evaluator, problem, faulty));
        }

        Assert.Equal(before.Violations, Batch.Of(evaluator, problem, designs).Violations);
    });

    [Fact]
    public void A_written_design_is_the_same_network_under_every_load_and_reads_back() => Check(80, devices: true, (problem, designs) =>
    {
        using var scratch = new Scratch();
        Solution solution = problem.Evaluate(designs[0]);
        TextFile model = InpWriter.Write(problem.Sizing, problem.Origin.Model, solution.Work);
        foreach (LoadSolution load in solution.Loads.Where(load => load.Violation < 1000))
        {
            Solution written = Models.Bare(InpLoadWriter.Write(model, load.Load).Text).Evaluate([]);
            foreach (int node in Enumerable.Range(0, load.Heads.Count).Where(node => load.Load.Network.Nodes[node].Demand > 0))
            {
                Assert.Equal(load.Heads[node]!.Value, written.Heads[node]!.Value, 1e-5);
            }
        }

        Assert.Equal(designs[0], problem.ReadDesign(scratch.Write("pipes.csv", DesignTables.Pipes(solution, isPriced: true).ToCsv())));
        Assert.Equal(designs[0], problem.ReadDesign(scratch.Write("result.json", EvaluationRecord.Of(problem, solution, SimdTarget.Scalar, isPriced: true).ToJson())));
        if (!problem.Network.Links.Any(link => link.Command.IsClosed))
        {
            Solution read = problem.Evaluate(problem.ReadDesign(scratch.Write("design.inp", model.ToBytes())));
            Assert.Equal(solution.Work.Select(work => work.Bore.Diameter), read.Work.Select(work => work.Bore.Diameter));
            Assert.Equal(solution.Heads, read.Heads);
        }
    });

    [Theory]
    [InlineData("auto", 6000), InlineData("sta", 20_000), InlineData("reference-sta", 1500)]
    public void Each_search_finds_what_trying_every_design_finds(string algorithm, int budget)
    {
        int compared = 0;
        Check(50, devices: false, (all, _) =>
        {
            ProblemDraft draft = ProblemDraft.WithLoadsOf(all.Sizing);
            foreach (Decision decision in all.Decisions.Take(algorithm == "auto" ? 4 : 2))
            {
                draft.AddDecision(decision.Name, decision.Pipes, decision.Options);
            }

            var problem = new Problem(draft.Build(all.Law), all.Origin);
            byte[][] designs = problem.Decisions.Aggregate<Decision, byte[][]>([[]], (starts, decision) =>
                [.. starts.SelectMany(_ => Enumerable.Range(0, decision.Options.Count), (start, option) => (byte[])[.. start, (byte)option])]);
            Batch batch = Batch.Of(new(problem, Precision.Full), problem, designs);
            bool MayBeFound(int design) => batch.Violations[design] <= Solution.Tolerance && Narrowing.CountIn(problem.Sizing, designs[design]) == 0;
            double cheapest = batch.Costs.Where((_, design) => MayBeFound(design)).Append(double.PositiveInfinity).Min();
            SolveResult found = Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = budget }, Algorithms.Create(algorithm, new()));
            Assert.Equal(cheapest, found.Best.Feasible ? found.Best.Cost : double.PositiveInfinity, 0.01);
            Assert.Equal(found.Runs[0].Evaluations * problem.Loads.Count, found.Runs[0].Solves);
            Assert.True(double.IsInfinity(cheapest) || !Unattainable.Limits(problem.Compiled.Plan).Any(), "a feasible problem was called impossible");
            compared += found.Best.Feasible ? 1 : 0;
        });
        Assert.True(compared > 15, $"only {compared} networks had a feasible design");
    }

    [EpanetFact]
    public void Epanet_agrees_on_every_design_and_load() => Check(60, devices: false, (problem, _) =>
    {
        var workload = new Workload(problem, problem.Sizing.LargestDesign());
        using var peer = new EpanetEngine(new(Repo.Epanet!), problem, EpanetVerdict.TightAccuracy, new(1e-3, 1e-3));
        var oracle = new Oracle(problem, workload.Stream(DesignStream.Random, 10, 1), 10);
        Assert.InRange(oracle.Judge(peer, oracle.Ask(peer)).HeadError, 0, 3e-3);
    });
}
