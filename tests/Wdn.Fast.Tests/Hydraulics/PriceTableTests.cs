namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class PriceTableTests
{
    [Theory]
    [InlineData(1, 1), InlineData(16, 1), InlineData(17, 1), InlineData(255, 1), InlineData(6, 1e12)]
    public void A_batch_costs_what_its_designs_do_with_any_number_of_options(int options, double dearestFactor)
    {
        var random = new Random(options);
        PipeOption Option(int index) => new(PipeAction.Lay, 0.1 + 0.002 * index, 300 * random.NextDouble() * (index == options - 1 ? dearestFactor : 1));
        Problem grid = Problem.Load("grid-300");
        Problem problem = grid.With(grid.SizedPipes, [.. Enumerable.Range(0, options).Select(Option)], []);
        byte[][] designs = [.. Enumerable.Range(0, 45).Select(design => problem.Decisions.Select(_ => (byte)random.Next(options - design % 2)).ToArray())];
        double[] costs = Batch.Of(new BatchEvaluator(problem), problem, designs).Costs;

        double Exact(byte[] design) => design.Select((option, decision) => problem.Decisions[decision].Price(option)).Sum();
        Assert.All(designs.Zip(costs), each => Assert.Equal(Exact(each.First), each.Second, 1e-6 + 1e-14 * each.Second));
    }
}
