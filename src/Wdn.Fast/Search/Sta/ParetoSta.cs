using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search.Sta;

/// <summary>
/// The state transition algorithm with a Pareto archive in place of Best*. A candidate is better than the state if it is
/// new on the front, or while the state is infeasible, if it misses the limits by less.
/// </summary>
internal sealed class ParetoSta(RunState run, StaSettings settings)
{
    private readonly SeededRandom random = new((ulong)run.Seed);
    private readonly StaOperators operators = new(settings, run.Problem.HighestOptions);
    private readonly byte[] state = new byte[run.Problem.Decisions.Count];
    private readonly byte[] candidates = new byte[settings.SearchEnforcement!.Value * run.Problem.Decisions.Count];
    private readonly double[] costs = new double[settings.SearchEnforcement.Value], violations = new double[settings.SearchEnforcement.Value];
    private double violation = double.PositiveInfinity;

    public void Search()
    {
        operators.Draw(candidates, random);
        run.StartDesign.Span.CopyTo(candidates);
        candidates.AsSpan(0, state.Length).CopyTo(state);
        Select();
        for (int iteration = 0; iteration < settings.Iterations && !run.ShouldStop; iteration++)
        {
            for (var kind = StaOperator.Swap; kind <= StaOperator.Substitute && !run.ShouldStop; kind++)
            {
                operators.Apply(kind, state, candidates, random);
                Select();
            }

            ParetoArchive archive = run.Collector.Archive;
            if (random.NextDouble() < settings.RestorationProbability && archive.Count > 0)
            {
                archive[random.Next(archive.Count)].Design.Span.CopyTo(state);
                violation = 0;
            }

            run.ReportProgress((iteration + 1.0) / settings.Iterations.Value);
        }
    }

    private void Select()
    {
        int admitted = run.Evaluate(candidates, costs, violations, default, default);
        int fittest = admitted >= 0 ? admitted : Array.IndexOf(violations, violations.Min());
        if (admitted >= 0 || violations[fittest] < violation || random.NextDouble() < settings.RiskProbability)
        {
            candidates.AsSpan(fittest * state.Length, state.Length).CopyTo(state);
            violation = violations[fittest];
        }
    }
}
