using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Search;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>The best design so far, and the cost up to which a proof has to rule designs out. All threads share it.</summary>
internal sealed class Incumbent
{
    private readonly Workspace workspace;
    private readonly Lock gate = new();

    /// <param name="compiled">The problem.</param>
    /// <param name="found">The search's answer, feasible or not.</param>
    /// <param name="target">The register width.</param>
    public Incumbent(CompiledProblem compiled, Solution found, SimdTarget target)
    {
        SizingProblem problem = compiled.Problem;
        SizingProblem atTimeZero = problem.AtTimeZero();
        workspace = new(compiled, target);
        AtTimeZero = atTimeZero.Scenarios.Count == problem.Scenarios.Count && problem.Life is null ? compiled : new(atTimeZero);
        Target = target;
        Best = found;
        BeyondAll = 1 + problem.Decisions.Sum(decision => decision.Quantity * decision.UnitPrices.Max());
        Cutoff = found.Feasible ? found.CapitalCost : BeyondAll;
    }

    /// <summary>The scenarios by which a proof can rule a design out.</summary>
    public CompiledProblem AtTimeZero { get; }

    public SimdTarget Target { get; }

    /// <summary>The cheapest feasible design, or else the search's.</summary>
    public Solution Best { get; private set; }

    /// <summary>More than the dearest design costs. A bound as high shows that none is feasible.</summary>
    public double BeyondAll { get; }

    /// <summary>The price of the cheapest design that is known to hold at time zero. No bound can be higher.</summary>
    public double Cutoff { get; private set; }

    /// <summary>A bound as high as this has reached the cut-off, since costs are rounded to five decimals.</summary>
    public double Goal => Cutoff - (2e-5 + 1e-12 * Cutoff);

    /// <summary>Takes a design that holds at time zero. It becomes the answer only if it holds in every scenario.</summary>
    public void Offer(ReadOnlySpan<byte> design)
    {
        lock (gate)
        {
            Cutoff = Math.Min(Cutoff, workspace.Problem.Cost(design));
            (double cost, bool isFeasible) = workspace.Confirm(design);
            Best = isFeasible && (!Best.Feasible || cost < Best.Cost) ? workspace.Compiled.Solve(design) : Best;
        }
    }
}
