using Wdn.Fast.Problems;
using Wdn.Fast.Search.Sta;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Benchmarks;

/// <summary>The STA on Hanoi, per candidate.</summary>
public class StaLoop
{
    private const int Enforcement = 32;
    private const int Candidates = StaOperators.Count * Enforcement;

    private readonly Problem problem = Problem.Load("hanoi");
    private readonly double[] costs = new double[Enforcement], violations = new double[Enforcement];
    private readonly SeededRandom random = new(1);
    private byte[] parent = [], candidates = [];
    private StaOperators operators = null!;
    private BatchEvaluator evaluator = null!;
    private StaWalk walk = null!;

    [GlobalSetup]
    public void Setup()
    {
        StaSettings settings = StaSearch.Settle(new() { SearchEnforcement = Enforcement }, problem, hasBudget: true);
        (parent, candidates) = (Workload.For("hanoi", problem).GoodDesign, new byte[Enforcement * problem.SizedPipes.Count]);
        (operators, evaluator) = (new(settings, problem.Sizing.HighestOptions), new(problem, Precision.Search, InstructionSet.Target));
        walk = new(new(new(), seed: 1, threads: 1, new(problem.Compiled, InstructionSet.Target), CancellationToken.None), settings);
    }

    [Benchmark(OperationsPerInvoke = Candidates)]
    public void Operators()
    {
        for (int kind = 0; kind < StaOperators.Count; kind++)
        {
            operators.Apply((StaOperator)kind, parent, candidates, random);
        }
    }

    /// <summary>Operators, hydraulics and selection.</summary>
    [Benchmark(OperationsPerInvoke = Candidates)]
    public void Iteration()
    {
        for (int kind = 0; kind < StaOperators.Count; kind++)
        {
            walk.Propose(operators, candidates);
            evaluator.Evaluate(candidates, costs, violations);
            walk.Select(candidates, costs, violations);
        }
    }
}
