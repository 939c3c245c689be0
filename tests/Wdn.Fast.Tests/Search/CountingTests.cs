using System.Collections.Concurrent;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search;
using Wdn.Fast.Search.Islands;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Tests;

/// <summary>Counts at the solver's door, where a search's own books play no part.</summary>
public class CountingTests
{
    [Theory]
    [InlineData("hanoi", "auto", 1), InlineData("new-york", "auto", 2), InlineData("grid-600", "auto", 2), InlineData("growth.json", "auto", 1)]
    [InlineData("hanoi", "sta", 2), InlineData("growth.json", "sta", 1)]
    public void A_run_reports_every_design_that_it_had_solved(string name, string algorithm, int threads)
    {
        Problem problem = Problem.Load(name.EndsWith(".json", StringComparison.Ordinal) ? Repo.Example(name) : name);
        var watched = new Watched(problem);
        ISearcher search = algorithm == "sta" ? new StaSearch().For(problem) : new SerialSearcher(run => new IslandModel(run).Search());
        var options = new SolveOptions { Runs = algorithm == "sta" ? 3 : 1, Threads = threads, MaxEvaluations = 7777 };
        SolveResult result = new Campaign(watched, search, options, CancellationToken.None).Run();

        Assert.Equal(watched.Searched.Count, result.Runs.Sum(run => run.Evaluations));
        Assert.Equal(watched.Searched.Count * problem.Loads.Count, result.Runs.Sum(run => run.Solves));

        // Confirming in double is free only because it never shows the search a new design.
        Assert.Subset(watched.Searched.ToHashSet(), watched.Confirmed.ToHashSet());
        Assert.Contains(Convert.ToHexString([.. result.Best.Design]), watched.Searched);
    }

    private sealed class Watched(Problem problem) : CompiledProblem(problem.Sizing)
    {
        public ConcurrentQueue<string> Searched { get; } = [];

        public ConcurrentQueue<string> Confirmed { get; } = [];

        public override IEvaluator CreateEvaluator(SolverChoice choice) =>
            new Door(base.CreateEvaluator(choice), choice.Confirms ? Confirmed : Searched);
    }

    private sealed class Door(IEvaluator inner, ConcurrentQueue<string> solved) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads, FloatRows excesses, Span<double> resiliences)
        {
            for (int design = 0; design < costs.Length; design++)
            {
                int length = designs.Length / costs.Length;
                solved.Enqueue(Convert.ToHexString(designs.Slice(design * length, length)));
            }

            inner.Evaluate(designs, costs, violations, heads, excesses, resiliences);
        }

        public long TakeFurtherSolves() => inner.TakeFurtherSolves();

        public void Watch(ReadOnlySpan<int> incidents) => inner.Watch(incidents);

        public (double Cost, double Violation) WarmStartAt(ReadOnlySpan<byte> design, Span<double> heads = default, IScenarioObserver? observer = null)
        {
            solved.Enqueue(Convert.ToHexString(design));
            return inner.WarmStartAt(design, heads, observer);
        }

        public void MoveWarmStart(ReadOnlySpan<byte> design)
        {
            solved.Enqueue(Convert.ToHexString(design));
            inner.MoveWarmStart(design);
        }

        public double[] WarmStartFlows(int load) => inner.WarmStartFlows(load);
    }
}
