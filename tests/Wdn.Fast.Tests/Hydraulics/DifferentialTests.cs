using System.Collections.Concurrent;
using System.Text.Json;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Reference;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;
using Xunit.Abstractions;

namespace Wdn.Fast.Tests;

/// <summary>Seeded wild models, each with a random design, through design.inp into EPANET.</summary>
public class DifferentialTests(ITestOutputHelper output)
{
    /// <summary>WDN_CASES sets the number of cases, for a long run.</summary>
    [EpanetFact]
    public void Every_difference_from_native_epanet_has_a_known_cause()
    {
        int cases = int.Parse(Environment.GetEnvironmentVariable("WDN_CASES") ?? "1500");
        var library = new EpanetLibrary(Repo.Epanet!);
        ConcurrentBag<(string Cause, bool IsFeasible, bool Fails)> outcomes = [];
        ConcurrentBag<string> unexplained = [];
        Parallel.For(0, cases, seed =>
        {
            var model = new WildModel(seed, hasOutlets: seed % 4 == 3);
            var difference = new Difference(library, model.Problem, model.Design);
            outcomes.Add((difference.Cause, difference.IsFeasible, difference.FailsOnlyInEpanet));
            if (difference.Cause == Difference.Unexplained)
            {
                unexplained.Add($"seed {seed}\n{difference}");
            }
        });

        output.WriteLine("cases, feasible here, and failing only in EPANET:");
        foreach (var cause in outcomes.GroupBy(outcome => outcome.Cause).OrderByDescending(cause => cause.Count()))
        {
            output.WriteLine($"{cause.Count(),7} {cause.Count(each => each.IsFeasible),7} {cause.Count(each => each.Fails),7}  {cause.Key}");
        }

        Assert.True(unexplained.IsEmpty, string.Join("\n\n", unexplained.OrderBy(text => text.Length).Take(12)));
        Assert.InRange(outcomes.Count(outcome => outcome is { Cause: Difference.None, IsFeasible: true }), cases * 0.7, cases);
    }

    /// <summary>This EPANET takes a process for each model, so it gets few: feasible ones with devices, of which nothing was said.</summary>
    [JudgeFact]
    public void Epanet_in_webassembly_confirms_the_designs_that_are_called_feasible()
    {
        using var scratch = new Scratch();
        var quiet =
            from seed in Enumerable.Range(0, 1000)
            let model = new WildModel(seed)
            let solution = model.Problem.Evaluate(model.Design)
            where solution.Feasible && solution.Base.Devices.Count > 2 && solution.Base.Flows.Count(flow => flow == 0) < 3
            where model.Problem.Warnings.Count + model.Problem.Origin.Notes.Count + Caveats.Of(solution, model.Problem.Origin).Length == 0
            select (model.Problem, solution);
        (Problem Problem, Solution Solution)[] cases = [.. quiet.Take(12)];
        Assert.Equal(12, cases.Length);
        foreach ((Problem problem, Solution solution) in cases)
        {
            string path = scratch.Write("design.inp", InpWriter.Write(problem.Sizing, problem.Origin.Model, solution.Work).ToBytes());
            JsonElement heads = Repo.Judge("heads", path).GetProperty("heads");
            Assert.All(problem.Network.Nodes.Where(node => node.Demand != 0), node => Assert.Equal(heads.Number(node.Id), solution.Head(node.Id)!.Value, 0.01));
        }
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_lanes_and_the_reference_agree_on_every_feasible_design(bool hasOutlets)
    {
        int compared = 0;

        // Whether a pump of constant power stalls depends on the way to the solution, and outlets give the two solvers different ways.
        bool IsComparable(WildModel model) => !hasOutlets || !model.Text.Contains("POWER", StringComparison.Ordinal);
        foreach (WildModel model in Enumerable.Range(0, 1500).Select(seed => new WildModel(seed, hasOutlets)).Where(IsComparable))
        {
            Solution solution = model.Problem.Evaluate(model.Design);
            var reference = new ReferenceSolver(solution.Problem);
            double violation = reference.Violation(model.Design);
            Assert.True(solution.Feasible == violation < 1e-6, model.Text);
            foreach ((int index, Node _) in model.Problem.Network.Nodes.Index().Where(node => solution.Feasible && node.Item.Demand != 0))
            {
                Assert.True(Math.Abs(reference.Head(index) - solution.Heads[index]!.Value) < 1e-4, model.Text);
                compared++;
            }
        }

        Assert.InRange(compared, 3000, int.MaxValue);
    }
}
