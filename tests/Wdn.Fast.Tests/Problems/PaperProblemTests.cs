using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Tests;

public class PaperProblemTests
{
    [Fact]
    public void The_papers_designs_give_its_heads_and_costs_on_every_target() => Assert.All(PaperTables.Designs, printed => Assert.All(SimdTargets.Supported, target =>
    {
        Solution solution = printed.Solve(target);
        Assert.InRange(printed.LargestError(solution), 0, printed.Tolerance);
        Assert.Equal(1, solution.Cost / printed.Cost, 1e-4);
        Assert.True(solution.Feasible);
    }));

    [Fact]
    public void The_composed_triple_hanoi_design_is_feasible_at_the_papers_cost()
    {
        Problem problem = Problem.Load("triple-hanoi", HazenWilliamsLaw.Omega105088);
        Solution solution = problem.Evaluate(PaperTables.Design(problem, PaperTables.Tripled(PaperTables.Designs[2].Inches)));
        Assert.Equal((92, 100, true), (problem.Network.Nodes.Count, problem.SizedPipes.Count, solution.Feasible));
        Assert.Equal(18_369_692.85, solution.Cost, 0.01);
    }

    [Theory]
    [InlineData("two-loop", 419_000), InlineData("hanoi", 6_081_118.92), InlineData("new-york", 38_637_600), InlineData("triple-hanoi", 18_443_963.25)]
    public void The_best_known_designs_are_feasible_under_epanets_law(string name, double cost)
    {
        Problem problem = Problem.Load(name);
        Solution solution = problem.Evaluate(PaperTables.Design(problem, PaperTables.BestKnown(name)!));
        Assert.True(solution.Feasible);
        Assert.Equal(cost, solution.Cost, 0.005);
        Assert.Equal(cost, problem.BestKnownCost);
    }

    [SharedTheory]
    [InlineData("two-loop"), InlineData("hanoi"), InlineData("new-york")]
    public void The_built_in_networks_equal_the_public_files(string name)
    {
        (Problem builtIn, Problem file) = (Problem.Load(name), Problem.Load(Repo.SharedProblem(name)));
        string design = Repo.SharedProblem(name, "design.json");
        (Solution ours, Solution theirs) = (builtIn.Evaluate(builtIn.ReadDesign(design)), file.Evaluate(file.ReadDesign(design)));
        Assert.Equal(theirs.Cost, ours.Cost, 0.005);
        Assert.All(builtIn.Network.Nodes, node => Assert.Equal(theirs.Head(node.Id)!.Value, ours.Head(node.Id)!.Value, 1e-6));
    }

    [Theory]
    [InlineData(4), InlineData(50), InlineData(1000), InlineData(5000)]
    public void A_grid_town_is_seeded_looped_and_can_be_supplied(int pipes)
    {
        Problem town = Problem.Load($"grid-{pipes}");
        Assert.InRange(town.SizedPipes.Count, 0.9 * pipes, 1.1 * pipes + 1);
        Assert.True(town.Compiled.Plan.Factor.Size > 0);
        Assert.True(town.Evaluate(town.Sizing.LargestDesign()).Feasible);
        Assert.Equal(Fingerprint.Of(town), Fingerprint.Of(Problem.Load($"grid-{pipes}")));
    }
}
