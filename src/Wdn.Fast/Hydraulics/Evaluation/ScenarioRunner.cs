using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Solves the designs of a batch in one scenario, and adds to the batch's sums.</summary>
internal interface IScenarioRun
{
    void AddTo(DesignBatch batch);
}

/// <summary>
/// Takes a batch of designs through the problem's scenarios. A search's batches, the confirmation in double and the
/// reports all come through here, and differ only in their <see cref="SolverChoice"/> and in who observes them.
/// </summary>
internal sealed class ScenarioRunner
{
    private readonly IScenarioRun[] runs;
    private readonly List<int> watched;

    public ScenarioRunner(CompiledProblem compiled, SolverChoice choice)
    {
        Solvers = new(compiled, choice);
        watched = [.. Enumerable.Range(0, compiled.Incidents.Length)];
        IScenarioRun RunOf(Scenario scenario, int index) => scenario switch
        {
            Period period => new PeriodRun(Solvers, index, period),
            IncidentFamily family => new FamilyRun(Solvers, index, family, watched),
            _ => new SteadyRun(Solvers, index),
        };
        runs = [.. compiled.Problem.Scenarios.Select(RunOf)];
    }

    public SolverSet Solvers { get; }

    /// <inheritdoc cref="IEvaluator.Watch"/>
    public void Watch(ReadOnlySpan<int> incidents)
    {
        watched.Clear();
        watched.AddRange(incidents);
    }

    [MethodImpl(Inline)]
    public void Run(DesignBatch batch, int scenario) => runs[scenario].AddTo(batch);

    [MethodImpl(HotPass)]
    public unsafe void Run(DesignBatch batch)
    {
        foreach (IScenarioRun run in runs)
        {
            run.AddTo(batch);
        }

        ConstraintTable? table = batch.Excesses.IsEmpty ? null : Solvers.Compiled.Constraints;
        for (int row = table?.FirstRowOfWatched(watched.Count) ?? 0; row < table?.Count; row++)
        {
            new Span<float>(batch.Excesses.Row(row), batch.Count).Fill((float)-LoadTables.Room);
        }
    }
}
