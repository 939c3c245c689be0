namespace Wdn.Fast.Search;

/// <summary>A run as the benchmark scores it.</summary>
internal sealed record RunTrace(long Seed, long Evaluations, long Candidates, double Seconds, IReadOnlyList<Improvement> History)
{
    public static RunTrace Of(RunResult run) => new(run.Seed, run.Evaluations, run.Candidates, run.Seconds, run.History);

    public Improvement? FirstAt(double cost) => History.Cast<Improvement?>().FirstOrDefault(step => step!.Value.Cost <= cost + SizingProblem.CostSlack);
}
