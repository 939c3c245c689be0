namespace Wdn.Fast.Search;

/// <summary>
/// Counts evaluations and keeps the best design: the cheapest that double precision confirms as feasible, or failing
/// that the nearest. A run has one, and so has each of its threads. One thread writes to it; any may take a snapshot.
/// </summary>
/// <param name="workspace">Confirms designs.</param>
/// <param name="first">The answer until something has been evaluated.</param>
/// <param name="stopAtCost">Nothing is kept after a design at this cost.</param>
/// <param name="clock">The run's seconds.</param>
internal sealed class Tally(Workspace workspace, ReadOnlySpan<byte> first, double? stopAtCost, Func<double> clock)
{
    /// <summary>Float may see a miss of this much, in m, in a design that is feasible.</summary>
    public const double SearchSlack = 2e-3;

    private readonly List<Improvement> history = [];
    private readonly byte[] best = first.ToArray();
    private readonly bool barsOptions = workspace.Problem.BarsOptions;
    private double workSaved;

    public long Evaluations { get; private set; }

    /// <summary>In evaluations of the whole network.</summary>
    public long Work => Evaluations - (long)workSaved;

    /// <summary>The steps of periods and the incidents, beside a solve for each load.</summary>
    public long FurtherSolves { get; set; }

    public long Unconverged { get; private set; }

    /// <summary>Designs that were considered and not solved.</summary>
    public long Estimates { get; set; }

    /// <summary>The cost of the cheapest feasible design; infinity until there is one.</summary>
    public double BestCost { get; private set; } = double.PositiveInfinity;

    /// <summary>The violation of the best design; zero once one is feasible.</summary>
    public double BestViolation { get; private set; } = double.PositiveInfinity;

    public bool IsGoodEnough => BestCost <= stopAtCost + SizingProblem.CostSlack;

    /// <summary>
    /// Counts a design that was solved at search precision. If it would be the best and misses its limits by no more
    /// than the slack, double precision decides. Returns its violation, which is then zero only if it is feasible.
    /// </summary>
    [MethodImpl(Inline)]
    public double Record(ReadOnlySpan<byte> design, double cost, double violation, double slack)
    {
        Count(violation);
        if (violation <= slack & cost < BestCost - SizingProblem.CostSlack)
        {
            // A design that fails in double must look infeasible, whatever float saw.
            return Confirm(design, Math.Max(violation, slack / 10));
        }

        if (violation < BestViolation)
        {
            KeepNearest(design, violation);
        }

        return violation;
    }

    /// <summary>Counts a design that was solved at search precision, and that is not taken for feasible even if it looks so.</summary>
    [MethodImpl(Inline)]
    public void RecordUnconfirmed(ReadOnlySpan<byte> design, double violation)
    {
        Count(violation);
        if (violation > SearchSlack && violation < BestViolation)
        {
            KeepNearest(design, violation);
        }
    }

    /// <summary>Counts a design that was solved in double, and whose violation is zero if it is feasible.</summary>
    public void RecordExact(ReadOnlySpan<byte> design, double cost, double violation)
    {
        Count(violation);
        if (violation > 0)
        {
            KeepNearest(design, violation);
        }
        else if (cost < BestCost - SizingProblem.CostSlack)
        {
            KeepFeasible(design, new(Evaluations, clock(), cost));
        }
    }

    /// <summary>Counts a search of a part of the network. Each of its solves is an evaluation, although it is less work.</summary>
    /// <param name="part">What it did.</param>
    /// <param name="share">The work of each of its evaluations.</param>
    public void CountPart(RunResult part, double share)
    {
        Evaluations += part.Evaluations;
        workSaved += part.Evaluations * (1 - share);
        Estimates += part.Candidates - part.Evaluations;
    }

    /// <summary>Starts counting afresh, with the best of a whole run as the mark to beat.</summary>
    public void RestartFrom(Tally whole)
    {
        Evaluations = 0;
        FurtherSolves = 0;
        Unconverged = 0;
        Estimates = 0;
        BestCost = whole.BestCost;
        BestViolation = whole.BestViolation;
        history.Clear();
    }

    /// <summary>Takes in the work of some threads, counted as if they had taken turns, one evaluation each.</summary>
    public void Absorb(IReadOnlyList<Tally> threads)
    {
        double seconds = 0;
        var steps = threads.SelectMany(thread => thread.history, (thread, step) => (thread.best, step));

        // A thread has only its last design, but so has the run once the lock is released.
        lock (history)
        {
            foreach ((byte[] design, Improvement step) in steps.OrderBy(find => find.step.Evaluations))
            {
                if (step.Cost < BestCost)
                {
                    seconds = Math.Max(seconds, step.Seconds);
                    long evaluations = Evaluations + threads.Sum(thread => Math.Min(thread.Evaluations, step.Evaluations));
                    KeepFeasible(design, new(evaluations, seconds, step.Cost));
                }
            }
        }

        foreach (Tally thread in threads)
        {
            Evaluations += thread.Evaluations;
            FurtherSolves += thread.FurtherSolves;
            Unconverged += thread.Unconverged;
            Estimates += thread.Estimates;
            KeepNearest(thread.best, thread.BestViolation);
        }
    }

    /// <summary>For the thread that writes.</summary>
    public byte[] BestDesign() => [.. best];

    public RunResult Snapshot()
    {
        lock (history)
        {
            return new()
            {
                Feasible = history.Count > 0,
                Design = best.ToArray(),
                Cost = history.Count > 0 ? BestCost : workspace.Problem.Cost(best),
                Violation = BestViolation,
                Candidates = Evaluations + Estimates,
                Evaluations = Evaluations,
                Solves = Evaluations * workspace.Problem.Loads.Count + FurtherSolves,
                Unconverged = Unconverged,
                Seconds = clock(),
                History = [.. history],
            };
        }
    }

    [MethodImpl(Inline)]
    private void Count(double violation)
    {
        Evaluations++;
        Unconverged += double.IsFinite(violation) ? 0 : 1;
    }

    private double Confirm(ReadOnlySpan<byte> design, double violationIfNot)
    {
        (double cost, bool isFeasible) = workspace.Confirm(design);
        if (!isFeasible)
        {
            KeepNearest(design, violationIfNot);
            return violationIfNot;
        }

        KeepFeasible(design, new(Evaluations, clock(), cost));
        return 0;
    }

    private void KeepFeasible(ReadOnlySpan<byte> design, Improvement step)
    {
        lock (history)
        {
            if (step.Cost < BestCost && !IsGoodEnough)
            {
                design.CopyTo(best);
                BestCost = step.Cost;
                BestViolation = 0;
                history.Add(step);
            }
        }
    }

    private void KeepNearest(ReadOnlySpan<byte> design, double violation)
    {
        lock (history)
        {
            // A report does not count barred options, so it could call such a design feasible.
            if (violation < BestViolation && !(barsOptions && Narrowing.CountIn(workspace.Problem, design) > 0))
            {
                design.CopyTo(best);
                BestViolation = violation;
            }
        }
    }
}
