using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Networks;
using Wdn.Fast.Reference;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class AgreementTests
{
    [Theory]
    [InlineData(Precision.Search, 2e-3, false)]
    [InlineData(Precision.Search, 2e-3, true)]
    [InlineData(Precision.Full, 1e-6, false)]
    [InlineData(Precision.Full, 1e-6, true)]
    public void Every_target_agrees_with_the_reference(Precision precision, double tolerance, bool devices)
    {
        int compared = 0;
        RandomNetwork.Check(150, network =>
        {
            (Problem problem, byte[][] designs) = (network.Problem, network.Designs(12));
            var reference = new ReferenceSolver(problem.Sizing);
            Batch[] batches = [.. SimdTargets.Supported.Select(target => Batch.Of(new(problem, precision, target), problem, designs))];
            foreach ((int index, byte[] design) in designs.Index())
            {
                double violation = reference.Violation(design);
                bool sound = violation < HeldFlow.MaxHead && problem.Network.Nodes.Index().All(node => reference.Head(node.Index) is var head && (head >= node.Item.Elevation - tolerance || double.IsInfinity(head)));
                foreach (Batch batch in batches)
                {
                    Assert.Equal(problem.Cost(design), batch.Costs[index], 1e-4);
                    Assert.Equal(violation > 1, batch.Violations[index] > 1);
                    if (sound)
                    {
                        compared++;
                        Assert.All(batch.Heads[index].Index(), head => Assert.Equal(reference.Head(head.Index), head.Item, tolerance));
                        Assert.Equal(violation, batch.Violations[index], 50 * tolerance);
                    }
                }
            }
        }, devices);
        Assert.True(compared > 1000, $"only {compared} designs were compared");
    }

    [Fact]
    public void Mass_and_energy_balance() => RandomNetwork.Check(150, network =>
    {
        Problem problem = network.Problem;
        Solution solution = problem.Evaluate(network.Designs(1)[0]);
        Assert.True(solution.Converged);
        if (solution.Missed.Any(check => check.Kind == LimitKind.Supply))
        {
            return;
        }

        double[] surplus = [.. problem.Network.Nodes.Select(node => -node.Demand)];
        foreach ((int index, Link pipe) in problem.Network.Links.Index())
        {
            double flow = solution.Flows[index];
            Bore bore = solution.Work[index].Bore;
            surplus[pipe.From] -= flow;
            surplus[pipe.To] += flow;
            if (bore.IsAbsent || pipe.Command.IsClosed)
            {
                Assert.Equal(0, flow);
            }
            else if (solution.Heads[pipe.From] - solution.Heads[pipe.To] is double drop)
            {
                var physics = new Physics(problem.Network, problem.Law);
                Assert.Equal(HeadLoss.Pipe(physics, pipe, bore, HeadLoss.Resistance(physics, pipe, bore), flow).Loss, drop, 1e-6);
            }
        }

        Assert.All(surplus.Where((_, node) => !problem.Network.Nodes[node].IsSource), left => Assert.Equal(0, left, 1e-11));
    });

    [Theory]
    [InlineData(Precision.Search, false, false)]
    [InlineData(Precision.Search, false, true)]
    [InlineData(Precision.Search, true, false)]
    [InlineData(Precision.Search, true, true)]
    [InlineData(Precision.Full, true, false)]
    [InlineData(Precision.Full, true, true)]
    public void A_design_gets_the_same_bits_on_every_target_in_any_lane_and_company(Precision precision, bool warm, bool devices) => RandomNetwork.Check(60, network =>
    {
        (Problem problem, byte[][] designs) = (network.Problem, network.Designs(53));
        var random = new Random(network.Seed);
        Batch? first = null;
        foreach (SimdTarget target in SimdTargets.Supported)
        {
            var evaluator = new BatchEvaluator(problem, precision, target);
            if (warm)
            {
                evaluator.WarmStartFrom(designs[0]);
            }

            first ??= Batch.Of(evaluator, problem, designs);
            int[] order = random.GetItems([.. Enumerable.Range(0, designs.Length)], random.Next(1, 80));
            Batch shuffled = Batch.Of(evaluator, problem, [.. order.Select(index => designs[index])]);
            Assert.All(order.Index(), lane => Assert.Equal(first.All(lane.Item), shuffled.All(lane.Index)));
        }
    }, devices);

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_warm_start_changes_heads_only_within_the_tolerance(bool devices) => RandomNetwork.Check(80, network =>
    {
        (Problem problem, byte[][] designs) = (network.Problem, network.Designs(16));
        var evaluator = new BatchEvaluator(problem, Precision.Full);
        Batch cold = Batch.Of(evaluator, problem, designs);
        evaluator.WarmStartFrom(designs[^1]);
        Batch warm = Batch.Of(evaluator, problem, designs);
        foreach (int design in Enumerable.Range(0, designs.Length).Where(design => cold.Violations[design] < HeldFlow.MaxHead))
        {
            Assert.All(cold.Heads[design].Zip(warm.Heads[design]), heads => Assert.Equal(heads.First, heads.Second, 1e-6));
        }
    }, devices);

    [Theory]
    [InlineData(Precision.Search), InlineData(Precision.Full)]
    public void Generated_code_gives_the_bits_of_the_index_lists(Precision precision)
    {
        void Compare(Problem problem, byte[][] designs)
        {
            Batch generated = Batch.Of(new(problem, precision), problem, designs), listed = Batch.Of(new(problem, new SolverChoice(SimdTarget.Auto, precision)), problem, designs);
            Assert.All(Enumerable.Range(0, designs.Length), design => Assert.Equal(listed.All(design), generated.All(design)));
        }

        RandomNetwork.Check(40, network => Compare(network.Problem, network.Designs(20)), devices: true);
        var town = new RandomNetwork(1, "", Problem.Load("grid-3000"));
        Assert.Contains(town.Problem.Compiled.Kernel.Lists.Panels, panel => panel.Width > 1);
        Assert.True(town.Problem.Compiled.Plan.Factor.IsSmall);
        Compare(town.Problem, town.Designs(5));
    }

    [Theory]
    [InlineData(17), InlineData(1100)]
    public void Sorting_a_batch_saves_passes_and_changes_no_bit(int count)
    {
        Problem town = Problem.Load("grid-300");
        var workload = Workload.For("grid-300", town);
        byte[][] designs = [.. workload.Stream(DesignStream.Neighbours, count, seed: 1).Chunk(workload.GoodDesign.Length)];
        BatchEvaluator sorting = new(town), plain = new(town, new SolverChoice(SimdTarget.Auto, Precision.Search));
        sorting.WarmStartFrom(workload.GoodDesign);
        plain.WarmStartFrom(workload.GoodDesign);
        Batch sorted = Batch.Of(sorting, town, designs), asGiven = Batch.Of(plain, town, designs);
        Assert.All(Enumerable.Range(0, count), design => Assert.Equal(asGiven.All(design), sorted.All(design)));
        Assert.True(count < 100 || sorting.Engine.Solvers.Passes < 0.95 * plain.Engine.Solvers.Passes);
    }

    [Fact]
    public void A_factor_too_large_for_generated_code_agrees_too()
    {
        Problem town = Problem.Load("grid-8000");
        Assert.False(town.Compiled.Plan.Factor.IsSmall);
        Models.AssertMatchesReference(town.Evaluate(DesignReader.Own(town.Sizing)));
    }

    [JudgeTheory]
    [InlineData("two-loop"), InlineData("hanoi"), InlineData("new-york"), InlineData("fossolo")]
    [InlineData("pescara"), InlineData("modena"), InlineData("balerma"), InlineData("kang-lansey")]
    public void Published_designs_are_within_a_millimetre_of_epanet(string name)
    {
        Problem problem = Problem.Load(Repo.SharedProblem(name));
        Solution solution = problem.Evaluate(problem.ReadDesign(Repo.SharedProblem(name, "design.json")));
        System.Text.Json.JsonElement verdict = Repo.Judge("design", Repo.SharedProblem(name), Repo.SharedProblem(name, "design.json"), "--heads");
        Models.AssertHeads(solution, verdict.GetProperty("heads"), 1e-3 / problem.Network.Units.Length.Size);
        Assert.Equal(verdict.Number("cost"), solution.Cost, 0.006);
        Assert.Equal(verdict.Flag("feasible"), solution.Feasible);
    }
}
