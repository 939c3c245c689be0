using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>One design through an extended period, solved in double precision, in SI units.</summary>
public sealed class PeriodSolution
{
    internal PeriodSolution(PeriodLog log, PeriodLog? failingRounding, double violation, double knifeEdge)
    {
        Log = log;
        Violation = violation;
        KnifeEdge = knifeEdge;
        FailingRounding = failingRounding;
        IEnumerable<LimitCheck> all = log.Checks(isWhole: Converged).Concat(failingRounding?.Checks(isWhole: Converged) ?? []);
        Checks = LimitChecks.Ranked(all.GroupBy(check => (check.Kind, check.Id), (_, same) => same.MinBy(check => check.Margin)));
    }

    /// <summary>Whether the hydraulics converged at every step. If not, the hours end early.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether they did, every limit holds at every step, no supply fails, and the tanks end high enough, however EPANET rounds a full tank's level.</summary>
    public bool Feasible => Violation <= Solution.Tolerance;

    /// <summary>Whether it is feasible, and misses no limit by more than 0.1 m when all demands move by 0.1% either way.</summary>
    public bool Robust => Feasible && KnifeEdge <= 0;

    /// <summary>
    /// Each node's head at each whole hour from zero; null where it is cut off. As in EPANET, a solve holds until the
    /// next, so an hour within a longer step has the heads of that step's start.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double?>> HourlyHeads => Log.Hours;

    /// <summary>Each limit at its worst, the tightest first. They end at the step in which a supply fails.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>Null unless the model has pressure-driven demand or leakage.</summary>
    public Delivery? Delivery => Log.Delivery;

    /// <summary>What the pumps use; null if there are none, or if the hydraulics did not converge.</summary>
    public PumpingEnergy? Energy => Converged ? Log.Energy : null;

    internal double Violation { get; }

    /// <summary>How far past the slack it misses a limit when the demands move a little.</summary>
    internal double KnifeEdge { get; }

    internal PeriodLog Log { get; }

    /// <summary>A run that fails with the tanks' tops rounded otherwise. Null if none does, or if the plain one fails already.</summary>
    internal PeriodLog? FailingRounding { get; }

    internal LimitCheck? FirstMiss => Log.FirstMiss ?? FailingRounding?.FirstMiss;
}
