namespace Wdn.Fast.Search.Sta;

/// <summary>One run of the state transition algorithm, a step at a time, so that several runs can share the lanes.</summary>
internal sealed class StaWalk(RunState run, StaSettings settings)
{
    private readonly SeededRandom random = new((ulong)run.Seed);
    private readonly int pipes = run.Problem.Decisions.Count;
    private readonly double unitWeight = Math.Pow(run.Problem.Network.Units.Length.Size, -settings.PenaltyExponent);
    private readonly State current = new(run.Problem.Decisions.Count), best = new(run.Problem.Decisions.Count);
    private double penalty;
    private int iteration;
    private StaOperator? next;

    public RunState Run => run;

    public bool IsDone => run.ShouldStop || (next is not null && iteration >= settings.Iterations);

    /// <summary>Best*: the state with the lowest penalised cost, which need not be feasible.</summary>
    public byte[]? Best => next is null ? null : best.Design;

    /// <summary>Called after each iteration with Best*'s penalised cost.</summary>
    public Action<double>? Observer { get; init; }

    /// <summary>Writes the next step's candidates and returns their number.</summary>
    [MethodImpl(HotPass)]
    public int Propose(StaOperators operators, Span<byte> space)
    {
        int count = (int)Math.Min(settings.SearchEnforcement!.Value, run.RemainingEvaluations);
        if (next is { } kind)
        {
            operators.Apply(kind, current.Design, space[..(count * pipes)], random);
        }
        else
        {
            operators.Draw(space[..(count * pipes)], random);
            run.StartDesign.Span.CopyTo(space);
        }

        return count;
    }

    [MethodImpl(HotPass)]
    public void Select(ReadOnlySpan<byte> candidates, ReadOnlySpan<double> costs, ReadOnlySpan<double> violations)
    {
        run.Record(candidates, costs, violations, settings.PenaltyExponent);
        if (next is null or StaOperator.Swap)
        {
            double progress = settings.PenaltyEnd == settings.Penalty ? 0 : run.Pace(iteration, settings.Iterations!.Value);
            penalty = Math.Max(double.Epsilon, unitWeight * double.Lerp(settings.Penalty!.Value, settings.PenaltyEnd!.Value, progress));
        }

        int fittest = 0;
        double lowest = double.PositiveInfinity;
        for (int candidate = 0; candidate < costs.Length; candidate++)
        {
            double total = costs[candidate] + penalty * violations[candidate];
            if (total < lowest)
            {
                fittest = candidate;
                lowest = total;
            }
        }

        if (next is null || lowest < current.Total(penalty) || random.NextDouble() < settings.RiskProbability)
        {
            current.Set(candidates.Slice(fittest * pipes, pipes), costs[fittest], violations[fittest]);
        }

        if (next is null)
        {
            best.Set(current);
        }
        else if (next == StaOperator.Substitute)
        {
            EndIteration();
        }

        next = next is null or StaOperator.Substitute ? StaOperator.Swap : next + 1;
    }

    private void EndIteration()
    {
        if (current.Total(penalty) < best.Total(penalty))
        {
            best.Set(current);
        }

        if (random.NextDouble() < settings.RestorationProbability)
        {
            current.Set(best);
        }

        iteration++;
        Observer?.Invoke(best.Total(penalty));
        run.ReportProgress((double)iteration / settings.Iterations!.Value);
    }

    /// <summary>Cost and violation are kept apart, so that a state is judged by the penalty of the moment.</summary>
    private sealed class State(int pipes)
    {
        private double cost, violation;

        public byte[] Design { get; } = new byte[pipes];

        public double Total(double penalty) => cost + penalty * violation;

        public void Set(State other) => Set(other.Design, other.cost, other.violation);

        public void Set(ReadOnlySpan<byte> design, double cost, double violation)
        {
            design.CopyTo(Design);
            this.cost = cost;
            this.violation = violation;
        }
    }
}
