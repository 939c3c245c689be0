using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Search.Auto;

/// <summary>When a run ends before its budget does, or without one. It counts work in whole evaluations, so that a seed gives the same answer on any machine.</summary>
internal sealed class StopRule(CompiledProblem compiled)
{
    /// <summary>Gains smaller than these parts of the cost, or of the violation, do not keep a run going.</summary>
    private const double CostGain = 1e-5, ViolationGain = 0.02;

    private readonly double effort = Effort(compiled);
    private readonly long patience = 60_000 + 5_000L * compiled.Problem.Decisions.Count;

    /// <summary>A search that has met no feasible design gives up sooner, unless it may only lack resilience, which comes slowly.</summary>
    private readonly int haste = compiled.Problem.LimitsResilience ? 1 : 8;
    private double cost = double.PositiveInfinity, violation = double.PositiveInfinity;
    private long lastGain;

    /// <summary>The evaluations of one thread between meetings: some tens of milliseconds, and at least a few descents.</summary>
    public long LongestEpoch => (long)Math.Max(effort < 1e5 ? 2000 : 100, 1e7 / effort);

    /// <summary>About a minute on two cores, at any size of network.</summary>
    private long Most => (long)(3e10 / effort);

    public bool IsMet(RunState run) => Ends(run, EndOf(run.Tally, run.Tally.Work));

    /// <summary>Whether a run that has found nothing feasible should leave the rest of its budget for the limits that can be met.</summary>
    public bool GivesUp(RunState run)
    {
        const double IfStalled = 0.5, InAnyCase = 0.8;
        if (!run.SizesForTheRest || double.IsFinite(run.Tally.BestCost))
        {
            return false;
        }

        NoteGain(run.Tally, run.Tally.Work);
        return run.BudgetSpent >= (run.Tally.Work >= 2 * lastGain ? IfStalled : InAnyCase);
    }

    /// <summary>Whether a search for the least cost would have ended, after so much work of its own.</summary>
    public bool HasStalled(Tally tally, long work) => work >= EndOf(tally, work);

    /// <summary>A front has far more to find than its cheap end, so it waits longer after its last gain.</summary>
    public bool EndsFront(RunState run, long lastGainOfFront) => Ends(run, Math.Min(Most, lastGainOfFront + Math.Max(20 * patience, lastGainOfFront)));

    private bool Ends(RunState run, long end)
    {
        run.ReportProgress(Math.Max(run.Progress, (double)run.Tally.Work / Math.Min(Most, 2 * end)));
        return run.Tally.Work >= end;
    }

    private void NoteGain(Tally tally, long work)
    {
        if (tally.BestCost < cost * (1 - CostGain) || tally.BestViolation < violation * (1 - ViolationGain))
        {
            cost = tally.BestCost;
            violation = tally.BestViolation;
            lastGain = work;
        }
    }

    private long EndOf(Tally tally, long work)
    {
        NoteGain(tally, work);
        return double.IsFinite(cost) ? Math.Min(Most, lastGain + Math.Max(patience, lastGain / 2)) : Math.Min(Most / 4, lastGain + patience / haste);
    }

    /// <summary>Roughly the time of an evaluation, in links; the factorisation makes large networks dearer by the link.</summary>
    private static double Effort(CompiledProblem compiled)
    {
        int links = compiled.Problem.ModelLinks;
        return (150 + links) * (1 + links / 1e4) * (compiled.NeedsDouble ? 3 : 1) * compiled.Problem.UsualSolves(ConstraintTable.MostWatched);
    }
}
