using Wdn.Fast.Suite;

namespace Wdn.Fast.Benchmarks;

/// <summary>One evaluation of the neighbours stream: price, solve and check.</summary>
public class BatchSolve
{
    private const int Designs = 256;

    private readonly double[] costs = new double[Designs], violations = new double[Designs];
    private BatchEvaluator evaluator = null!;
    private byte[] designs = [];

    [Params("hanoi", "grid-300")]
    public string Network { get; set; } = "";

    [Params(Precision.Search, Precision.Full)]
    public Precision Precision { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var workload = Workload.For(Network, Problem.Load(Network));
        designs = workload.Stream(DesignStream.Neighbours, Designs, seed: 1);
        evaluator = new(workload.Problem, Precision, InstructionSet.Target);
        evaluator.WarmStartFrom(workload.GoodDesign);
    }

    [Benchmark(OperationsPerInvoke = Designs)]
    public void Evaluate() => evaluator.Evaluate(designs, costs, violations);
}
