using Wdn.Fast.Reference;
using Wdn.Fast.Search;
using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Islands;
using Wdn.Fast.Search.Subnetworks;

namespace Wdn.Fast.Tests;

/// <summary>The search of very large networks, subnetwork by subnetwork.</summary>
public class SubnetworkTests
{
    private static readonly Problem Grid = Problem.Load("grid-3200");

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void A_subnetwork_has_the_whole_networks_heads_for_the_design_that_it_was_cut_from(int seed)
    {
        (SizingTables tables, NeighbourEvaluator evaluator, Survey survey) = Surveyors();
        byte[] design = [.. Optimizer.Solve(Grid, new() { Seed = seed, Threads = 1, MaxEvaluations = 60 }).Best.Design];
        Assert.True(evaluator.WarmStartAt(design)!.IsFeasible);
        survey.Read(evaluator);
        survey.FindRoom();

        var picker = new SubnetworkPicker(tables, new((ulong)seed));
        picker.Start(design);
        Subnetwork[] subnetworks = [picker.Next(design, survey), picker.Next(design, survey)];
        Assert.Empty(subnetworks[0].Decisions.Intersect(subnetworks[1].Decisions));
        foreach (Subnetwork subnetwork in subnetworks)
        {
            var reference = new ReferenceSolver(new SubnetworkProblem(tables, subnetwork, design, [survey]).Problem);
            Assert.Equal(0, reference.Violation([.. subnetwork.Decisions.Select(decision => design[decision])]), 1e-6);
            Assert.All(subnetwork.Nodes.Index(), node => Assert.Equal(survey.Heads[node.Item], reference.Head(node.Index), 1e-4));
            Assert.InRange(subnetwork.Nodes.Length, 100, Grid.Network.Nodes.Count / 2);
        }
    }

    [Fact]
    public void Scattered_lacks_of_pressure_are_mended_for_about_what_caused_them()
    {
        (SizingTables tables, NeighbourEvaluator evaluator, Survey survey) = Surveyors();
        Solution good = Optimizer.Solve(Grid, new() { Threads = 1, MaxEvaluations = 60 }).Best;
        byte[] design = [.. good.Design];
        foreach (int main in tables.Mains(design).Where((_, index) => index % 12 == 0))
        {
            design[main]--;
        }

        Assert.False(Grid.Evaluate(design).Feasible);
        Scored mended = new Mender(tables, evaluator, [survey]).Mend(design, double.PositiveInfinity)!;
        Assert.Equal(0, new ReferenceSolver(Grid.Sizing).Violation(mended.Design), 1e-6);
        Assert.InRange(mended.Cost, Grid.Cost(design), 1.01 * good.Cost);
    }

    [Fact]
    public void A_decomposition_keeps_to_the_budget_and_makes_the_same_run_on_every_target()
    {
        Assert.True(Decomposition.Suits(new(Grid.Compiled)));
        SolveResult[] results = [.. SimdTargets.Supported.TakeLast(2).Select(target => Optimizer.Solve(Grid, new() { Threads = 2, MaxEvaluations = 30_011, Target = target }))];
        RunResult run = results[0].Runs[0];
        Assert.All(results, result => Assert.Equal(results[0].Best.Design, result.Best.Design));
        Assert.Equal(30_011, run.Evaluations);
        Assert.Equal(0, new ReferenceSolver(Grid.Sizing).Violation(run.Design.Span), 1e-6);

        double drafted = run.History.Last(step => step.Evaluations < 100).Cost;
        Assert.InRange(run.Cost, 0, 0.995 * drafted);
    }

    private static (SizingTables, NeighbourEvaluator, Survey) Surveyors()
    {
        var run = new RunState(new(), 1, 1, new(Grid.Compiled, SimdTargets.Supported[^1]), CancellationToken.None);
        var tables = new SizingTables(Grid.Compiled);
        var evaluator = new NeighbourEvaluator(run, tables, run.Workspace, confirmsLate: true);
        evaluator.Restart(1000);
        return (tables, evaluator, new(tables, 0));
    }
}
