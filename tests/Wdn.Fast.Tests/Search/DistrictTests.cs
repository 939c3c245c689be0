using Wdn.Fast.Reference;
using Wdn.Fast.Search;
using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Auto.Districts;

namespace Wdn.Fast.Tests;

/// <summary>The search of very large networks, district by district.</summary>
public class DistrictTests
{
    private static readonly Problem Grid = Problem.Load("grid-3200");

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void A_district_has_the_whole_networks_heads_for_the_design_that_it_was_cut_from(int seed)
    {
        (SizingTables tables, Prober prober, Survey survey) = Surveyors();
        byte[] design = [.. Optimizer.Solve(Grid, new() { Seed = seed, Threads = 1, MaxEvaluations = 60 }).Best.Design];
        Assert.True(prober.Anchor(design)!.IsFeasible);
        survey.Read(prober);
        survey.FindRoom();

        var picker = new DistrictPicker(tables, new((ulong)seed));
        picker.Start(design);
        District[] districts = [picker.Next(design, survey), picker.Next(design, survey)];
        Assert.Empty(districts[0].Decisions.Intersect(districts[1].Decisions));
        foreach (District district in districts)
        {
            var reference = new ReferenceSolver(new DistrictProblem(tables, district, design, [survey]).Problem);
            Assert.Equal(0, reference.Violation([.. district.Decisions.Select(decision => design[decision])]), 1e-6);
            Assert.All(district.Nodes.Index(), node => Assert.Equal(survey.Heads[node.Item], reference.Head(node.Index), 1e-4));
            Assert.InRange(district.Nodes.Length, 100, Grid.Network.Nodes.Count / 2);
        }
    }

    [Fact]
    public void Scattered_lacks_of_pressure_are_mended_for_about_what_caused_them()
    {
        (SizingTables tables, Prober prober, Survey survey) = Surveyors();
        Solution good = Optimizer.Solve(Grid, new() { Threads = 1, MaxEvaluations = 60 }).Best;
        byte[] design = [.. good.Design];
        foreach (int main in tables.Mains(design).Where((_, index) => index % 12 == 0))
        {
            design[main]--;
        }

        Assert.False(Grid.Evaluate(design).Feasible);
        Scored mended = new Mender(tables, prober, [survey]).Mend(design, double.PositiveInfinity)!;
        Assert.Equal(0, new ReferenceSolver(Grid.Sizing).Violation(mended.Design), 1e-6);
        Assert.InRange(mended.Cost, Grid.Cost(design), 1.01 * good.Cost);
    }

    [Fact]
    public void Partners_keep_to_the_budget_and_make_the_same_run_on_every_target()
    {
        Assert.True(Partnership.Suits(new(Grid.Compiled)));
        SolveResult[] results = [.. SimdTargets.Supported.TakeLast(2).Select(target => Optimizer.Solve(Grid, new() { Threads = 2, MaxEvaluations = 30_011, Target = target }))];
        RunResult run = results[0].Runs[0];
        Assert.All(results, result => Assert.Equal(results[0].Best.Design, result.Best.Design));
        Assert.Equal(30_011, run.Evaluations);
        Assert.Equal(0, new ReferenceSolver(Grid.Sizing).Violation(run.Design.Span), 1e-6);

        double drafted = run.History.Last(step => step.Evaluations < 100).Cost;
        Assert.InRange(run.Cost, 0, 0.995 * drafted);
    }

    private static (SizingTables, Prober, Survey) Surveyors()
    {
        var run = new RunState(new(), 1, 1, new(Grid.Compiled, SimdTargets.Supported[^1]), CancellationToken.None);
        var tables = new SizingTables(Grid.Compiled);
        var prober = new Prober(run, run.Workspace, confirmsLate: true);
        prober.Restart(1000);
        return (tables, prober, new(tables, 0));
    }
}
