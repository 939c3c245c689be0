using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>A design with its cost and violation. Feasible ones come before all others, and those by their violation.</summary>
internal sealed record Scored(byte[] Design, double Cost, double Violation)
{
    public bool IsFeasible => Violation == 0;

    public bool Beats(Scored? other) => other is null || Precedes(Cost, Violation, other);

    public static bool Precedes(double cost, double violation, Scored other) =>
        violation == 0 && other.IsFeasible ? cost < other.Cost - SearchRun.CostSlack : violation < 0.9999 * other.Violation;
}

/// <summary>One thread's hydraulics. It counts its evaluations, holds them to its share of the budget, and notes what it finds.</summary>
internal sealed class Prober(SearchRun run, Workspace workspace)
{
    /// <summary>Float's error is nearly always far below its bound, so only designs this near are confirmed in double.</summary>
    private const double NearlyFeasible = 2e-4;

    private readonly BatchEvaluator evaluator = new(run.Problem, Precision.Search, run.Target);
    private readonly int pipes = run.Problem.SizedPipes.Count;
    private long allowance;
    private double bestCost = double.PositiveInfinity;

    /// <summary>Since the last <see cref="Restart"/>.</summary>
    public long Evaluations { get; private set; }

    public long Unconverged { get; private set; }

    /// <summary>Designs that were considered and not solved.</summary>
    public long Estimates { get; set; }

    /// <summary>Feasible designs, each cheaper than all before.</summary>
    public List<(byte[] Design, Improvement Step)> Finds { get; } = [];

    public Scored? Nearest { get; private set; }

    /// <summary>The heads of the last anchor.</summary>
    public double[] Heads { get; } = new double[run.Problem.Network.Nodes.Count];

    /// <summary>The flows of the last anchor, by edge.</summary>
    public double[] Flows => evaluator.Start.Flows;

    public bool IsSpent => Evaluations >= allowance || run.Satisfies(bestCost) || run.IsOutOfTime;

    public void Restart(long newAllowance)
    {
        (allowance, bestCost, Evaluations, Unconverged, Estimates) = (newAllowance, run.BestCost, 0, 0, 0);
        Finds.Clear();
    }

    /// <summary>Solves a design in double for its flows and heads, and starts later solves from it. Null if the budget is spent.</summary>
    public Scored? Anchor(byte[] design)
    {
        if (IsSpent)
        {
            return null;
        }

        (double cost, double violation) = (run.Problem.Cost(design), evaluator.Anchor(design, Heads));
        violation = violation <= Solution.Tolerance ? 0 : violation;
        Note(design, cost, violation);
        return new(design, cost, violation);
    }

    /// <summary>Returns false if the budget did not cover all. A violation is exactly zero for a feasible design.</summary>
    [MethodImpl(HotPass)]
    public bool Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, ExcessColumns excesses)
    {
        int count = IsSpent ? 0 : (int)Math.Min(costs.Length, allowance - Evaluations);
        evaluator.Evaluate(designs[..(count * pipes)], costs[..count], violations[..count], default, excesses);
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> design = designs.Slice(index * pipes, pipes);
            if (violations[index] <= NearlyFeasible && costs[index] < bestCost - SearchRun.CostSlack)
            {
                violations[index] = workspace.Confirms(design) ? 0 : NearlyFeasible;
            }

            Note(design, costs[index], violations[index]);
        }

        return count == costs.Length;
    }

    [MethodImpl(Inline)]
    private void Note(ReadOnlySpan<byte> design, double cost, double violation)
    {
        Evaluations++;
        Unconverged += double.IsFinite(violation) ? 0 : 1;
        if (violation == 0 && cost < bestCost - SearchRun.CostSlack)
        {
            Finds.Add((design.ToArray(), new(Evaluations, run.Seconds, bestCost = run.Problem.Cost(design))));
        }
        else if (double.IsInfinity(bestCost) && violation < (Nearest?.Violation ?? double.PositiveInfinity))
        {
            Nearest = new(design.ToArray(), cost, violation);
        }
    }
}
