using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search;

/// <summary>The evaluators of one thread, which its runs use in turn.</summary>
internal sealed class Workspace(CompiledProblem compiled, SimdTarget target)
{
    private readonly Dictionary<Type, object> kept = [];

    /// <summary>Whether it will solve too few designs to repay generating code.</summary>
    public bool IsBrief { get; init; }

    public CompiledProblem Compiled => compiled;

    public SizingProblem Problem => compiled.Problem;

    public byte[] LargestDesign => field ??= Problem.LargestDesign();

    /// <summary>An evaluator that every design starts cold in.</summary>
    public IEvaluator Search => field ??= CreateEvaluator();

    /// <summary>Made on first use, so that its tables count against the run's time.</summary>
    private IEvaluator Exact => field ??= compiled.CreateEvaluator(compiled.Confirming(target, isBusy: true) with { Searches = true });

    /// <summary>In the lanes, and from cold, which gives the bits of a single solve.</summary>
    private IEvaluator ExactInLanes => field ??= compiled.CreateEvaluator(SolverChoice.Confirming(target, isBusy: true) with { Searches = true });

    /// <summary>What a search keeps here from one run to the next. Setting it up can take as long as a short run.</summary>
    public T Keep<T>(Func<T> make)
        where T : class => (T)(kept[typeof(T)] = kept.GetValueOrDefault(typeof(T)) ?? make());

    /// <summary>An evaluator at search precision, for a caller that warm-starts it or raises the misses to a power.</summary>
    public IEvaluator CreateEvaluator(double exponent = 1) =>
        compiled.CreateEvaluator(new(target, Precision.Search, IsBusy: !IsBrief, exponent) { IsStrict = true, FlipsRounding = true, Searches = true });

    /// <summary>Those of some designs that are feasible in double, with their figures.</summary>
    public FrontPoint[] ConfirmAll(IReadOnlyList<ReadOnlyMemory<byte>> designs)
    {
        int length = Problem.Decisions.Count;
        byte[] batch = new byte[designs.Count * length];
        for (int index = 0; index < designs.Count; index++)
        {
            designs[index].CopyTo(batch.AsMemory(index * length));
        }

        double[] costs = new double[designs.Count], violations = new double[designs.Count], resiliences = new double[designs.Count];
        ExactInLanes.Evaluate(batch, costs, violations, resiliences: resiliences);
        IEnumerable<int> feasible = Enumerable.Range(0, designs.Count).Where(index => violations[index] <= Solution.Tolerance);
        return [.. feasible.Select(index => new FrontPoint(costs[index], resiliences[index]) { Design = designs[index] })];
    }

    /// <summary>A design's cost, and whether it is feasible in double.</summary>
    public (double Cost, bool IsFeasible) Confirm(ReadOnlySpan<byte> design)
    {
        double cost = 0, violation = 0;
        Exact.Evaluate(design, new(ref cost), new(ref violation));
        return (cost, violation <= Solution.Tolerance);
    }
}
