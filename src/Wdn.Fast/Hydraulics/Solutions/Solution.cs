using Wdn.Fast.Hydraulics.Solutions;
using Wdn.Fast.Problems;

namespace Wdn.Fast;

/// <summary>One design, solved in double precision under every load, in SI units.</summary>
public sealed class Solution
{
    /// <summary>The sum of misses that is put down to rounding.</summary>
    internal const double Tolerance = 1e-9;

    internal Solution(SizingProblem problem, byte[] design, PipeWork[] work, LoadSolution[] loads, PeriodSolution? period, FireSolution[] fires)
    {
        Problem = problem;
        Design = design;
        Cost = problem.Cost(design);
        Work = work;
        Loads = loads;
        Period = period;
        Fires = fires;
        Violation = loads.Sum(load => load.Violation) + (period?.Violation ?? 0) + fires.Sum(fire => fire.Violation);

        // The period starts with the base load.
        IEnumerable<LimitCheck> ofLoads = (period?.Checks.Concat(loads[0].ResilienceChecks) ?? loads[0].Checks).Concat(loads.Skip(1).SelectMany(load => load.Checks));
        Checks = loads.Length == 1 && problem.IsSteady ? loads[0].Checks : LimitChecks.Ranked(ofLoads.Concat(fires.SelectMany(fire => fire.Checks)));
    }

    /// <summary>The option of each decision.</summary>
    public IReadOnlyList<byte> Design { get; }

    /// <summary>The price of those options.</summary>
    public double Cost { get; }

    /// <summary>Whether the hydraulics converged under every load, at every step and in every fire.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether the hydraulics converged and every limit is met in all of those.</summary>
    public bool Feasible => Violation <= Tolerance;

    /// <summary>The network resilience index: the least of the steady loads that have a demand. Null if any of those has none.</summary>
    public double? Resilience =>
        Loads.Any(load => load.Resilience is null && Problems.Resilience.IsDefined(load.Load)) ? null : Loads.Min(load => load.Resilience);

    /// <summary>Each node's head under the base load; null where it is cut off, or if that load did not converge.</summary>
    public IReadOnlyList<double?> Heads => Base.Heads;

    /// <summary>Each link's flow under the base load.</summary>
    public IReadOnlyList<double> Flows => Base.Flows;

    /// <summary>Every limit of every load, the worst of each in the period, and the worst of each fire; the tightest first.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>The base load, and then each load case.</summary>
    public IReadOnlyList<LoadSolution> Loads { get; }

    /// <summary>Null unless the problem has a period.</summary>
    public PeriodSolution? Period { get; }

    /// <summary>One for each hydrant.</summary>
    public IReadOnlyList<FireSolution> Fires { get; }

    internal LoadSolution Base => Loads[0];

    internal SizingProblem Problem { get; }

    internal double Violation { get; }

    /// <summary>What becomes of each link.</summary>
    internal IReadOnlyList<PipeWork> Work { get; }

    internal IEnumerable<LimitCheck> Missed => Checks.Where(check => check.Margin < 0);
}
