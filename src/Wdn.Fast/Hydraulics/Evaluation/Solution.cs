using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;

namespace Wdn.Fast;

/// <summary>One design, solved in double precision under every load, in SI units.</summary>
public sealed class Solution
{
    /// <summary>The sum of misses that is put down to rounding.</summary>
    internal const double Tolerance = 1e-9;

    internal Solution(SizingProblem problem, byte[] design, PipeWork[] work, LoadSolution[] loads)
    {
        Problem = problem;
        Design = design;
        Cost = problem.Cost(design);
        Work = work;
        Loads = loads;
        Violation = loads.Sum(load => load.Violation);
        Checks = loads.Length == 1 ? loads[0].Checks : LimitChecks.Ranked(loads.SelectMany(load => load.Checks));
    }

    /// <summary>The option of each decision.</summary>
    public IReadOnlyList<byte> Design { get; }

    /// <summary>The price of those options.</summary>
    public double Cost { get; }

    /// <summary>Whether the hydraulics converged under every load.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether the hydraulics converged and every limit is met, under every load.</summary>
    public bool Feasible => Violation <= Tolerance;

    /// <summary>Each node's head under the base load; null where it is cut off, or if that load did not converge.</summary>
    public IReadOnlyList<double?> Heads => Base.Heads;

    /// <summary>Each link's flow under the base load.</summary>
    public IReadOnlyList<double> Flows => Base.Flows;

    /// <summary>Every limit of every load, the tightest first.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>The base load, and then each load case.</summary>
    public IReadOnlyList<LoadSolution> Loads { get; }

    internal LoadSolution Base => Loads[0];

    internal SizingProblem Problem { get; }

    internal double Violation { get; }

    /// <summary>What becomes of each link.</summary>
    internal IReadOnlyList<PipeWork> Work { get; }

    internal IEnumerable<LimitCheck> Missed => Checks.Where(check => check.Margin < 0);

    /// <summary>The load under which a node is nearest to a pressure limit; null if it has none.</summary>
    internal LoadSolution? TightestAt(int node) => Loads.Where(load => load.PressureMargin(node) is not null).MinBy(load => load.PressureMargin(node));
}
