namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class BatchEvaluatorTests
{
    [Theory]
    [InlineData(Precision.Search, false)]
    [InlineData(Precision.Full, false)]
    [InlineData(Precision.Search, true)]
    public void Evaluating_allocates_nothing(Precision precision, bool devices) => RandomNetwork.Check(25, network =>
    {
        foreach (SimdTarget target in SimdTargets.Supported)
        {
            var evaluator = new BatchEvaluator(network.Problem, precision, target);
            byte[] designs = [.. network.Designs(37).SelectMany(design => design)];
            double[] costs = new double[37], violations = new double[37], heads = new double[37 * network.Problem.Network.Nodes.Count];
            void Work()
            {
                evaluator.WarmStartFrom(designs.AsSpan(0, network.Problem.SizedPipes.Count));
                evaluator.Evaluate(designs, costs, violations, heads);
            }

            Work();
            Assert.Equal(0, Allocations.Of(Work));
        }
    }, devices);

    [Theory]
    [InlineData(0, 0.0001, 300), InlineData(0.001, 0.1, 300), InlineData(0.05, 1, 5000), InlineData(0, 100, 300)]
    public void Absent_and_absurd_pipes_give_no_nan_and_no_false_verdict(double small, double middle, double large)
    {
        Problem problem = Models.Sized(Models.Clean, 20, small, middle, large);
        byte[][] designs = [.. Enumerable.Range(0, 6561).Select(number => Enumerable.Range(0, 8).Select(pipe => (byte)(number / (int)Math.Pow(3, pipe) % 3)).ToArray())];
        var evaluator = new BatchEvaluator(problem);
        Batch batch = Batch.Of(evaluator, problem, designs);
        Assert.DoesNotContain(batch.Violations.Concat(batch.Heads.SelectMany(heads => heads)), double.IsNaN);
        Assert.Equal(evaluator.Unconverged, batch.Violations.Count(double.IsInfinity));
        foreach ((int index, byte[] design) in designs.Index())
        {
            bool connected = !problem.Network.Supplied([.. design.Select(size => problem.Sizes[size].Diameter < 0.01)]).Contains(false);
            Assert.True(connected || batch.Violations[index] > 100, $"design {index} is cut off, but misses by {batch.Violations[index]}");
            Assert.True(!connected || double.IsFinite(batch.Violations[index]), $"design {index} did not converge");
        }
    }

    [Fact]
    public void A_node_that_no_pipe_cuts_off_has_no_head_and_fails_only_with_a_demand()
    {
        byte[] withoutPipesToF = [1, 1, 1, 1, 1, 1, 0, 0];
        Solution thirsty = Models.Sized(Models.Clean, 20, 0, 300).Evaluate(withoutPipesToF);
        Assert.Null(thirsty.Head("F"));
        Assert.Equal((false, LimitKind.Supply, "F"), (thirsty.Feasible, thirsty.Checks[0].Kind, thirsty.Checks[0].Id));

        Solution idle = Models.Sized(Models.Clean.Replace("F 11 5", "F 11 0"), 20, 0, 300).Evaluate(withoutPipesToF);
        Assert.Null(idle.Head("F"));
        Assert.True(idle.Feasible);
        Models.AssertMatchesReference(idle);
    }

    [Fact]
    public void A_design_that_does_not_converge_is_counted_and_infeasible()
    {
        // Each control undoes the other, so there is no solution.
        Problem problem = Models.Sized(Models.CleanWith("[CONTROLS]\nLINK P3 CLOSED IF NODE C ABOVE 55\nLINK P3 OPEN IF NODE C BELOW 54"), 0, 150, 300);
        byte[] design = [1, 0, 1, 1, 0, 1, 0, 0];
        var evaluator = new BatchEvaluator(problem);
        Assert.Equal(double.PositiveInfinity, Batch.Of(evaluator, problem, [design]).Violations[0]);
        Assert.Equal(1, evaluator.Unconverged);
        Assert.False(problem.Evaluate(design).Feasible);
    }

    [Fact]
    public void Wrong_lengths_and_sizes_are_refused()
    {
        var evaluator = new BatchEvaluator(Problem.Load("hanoi"));
        Assert.Throws<ArgumentOutOfRangeException>(() => evaluator.Evaluate(new byte[33], new double[1], new double[1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => evaluator.Evaluate(new byte[34], new double[1], new double[2]));
        Assert.Throws<ArgumentOutOfRangeException>(() => evaluator.Evaluate(new byte[34], new double[1], new double[1], new double[31]));
        foreach (int position in Enumerable.Range(0, 34 * 35))
        {
            byte[] designs = new byte[34 * 35];
            designs[position] = 6;
            Assert.Throws<ArgumentOutOfRangeException>(() => evaluator.Evaluate(designs, new double[35], new double[35]));
        }
    }

    [Theory]
    [InlineData("two-loop", 2), InlineData("hanoi", 3), InlineData("new-york", 2), InlineData("triple-hanoi", 9)]
    public void Newton_works_on_the_loops_alone(string name, int loops) => Assert.Equal(loops, Problem.Load(name).Compiled.Plan.Factor.Size);
}
