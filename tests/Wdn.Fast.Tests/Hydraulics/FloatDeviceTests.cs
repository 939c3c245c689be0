using System.Collections.Concurrent;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Tests;

/// <summary>Hostile models in float lanes, from cold and from another design, against the same in double.</summary>
public class FloatDeviceTests
{
    [Fact]
    public void Float_agrees_with_double_or_hands_the_design_over()
    {
        int cases = int.Parse(Environment.GetEnvironmentVariable("WDN_CASES") ?? "1500");
        ConcurrentBag<(double Error, string Case)> errors = [];
        long rescued = 0, solved = 0;
        Parallel.For(0, cases, seed =>
        {
            Problem problem = new WildModel(seed).Problem;
            byte[][] designs = new RandomNetwork(seed, "", problem).Designs(4);
            BatchEvaluator Evaluator(Precision precision) => new(problem, new SolverChoice(SimdTarget.Auto, precision));
            BatchEvaluator search = Evaluator(Precision.Search), full = Evaluator(Precision.Full);
            foreach (bool isWarm in (bool[])[false, true])
            {
                if (isWarm)
                {
                    search.WarmStartFrom(designs[0]);
                    full.WarmStartFrom(designs[0]);
                }

                Batch rough = Batch.Of(search, problem, designs), exact = Batch.Of(full, problem, designs);
                foreach (int design in Enumerable.Range(0, designs.Length).Where(design => IsSound(problem, exact, design) || IsSound(problem, rough, design)))
                {
                    double error = problem.Network.Nodes.Index().Where(node => node.Item.Demand != 0)
                        .Select(node => Math.Abs(rough.Heads[design][node.Index] - exact.Heads[design][node.Index])).DefaultIfEmpty().Max();
                    errors.Add((error, $"seed {seed} design {design} warm {isWarm}"));
                }
            }

            Interlocked.Add(ref rescued, search.Engine.Solvers.Rescued);
            Interlocked.Add(ref solved, 2 * designs.Length);
        });

        Assert.DoesNotContain(errors, each => !(each.Error <= 2e-3));
        Assert.InRange(errors.Count, 4 * cases, int.MaxValue);
        Assert.InRange(rescued, 1, solved / 10);
    }

    private static bool IsSound(Problem problem, Batch batch, int design) => batch.Violations[design] < HeldFlow.MaxHead
        && problem.Network.Nodes.Index().All(node => node.Item.Demand == 0 || batch.Heads[design][node.Index] - node.Item.Elevation is >= 0 and < 500);
}
