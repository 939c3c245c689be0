using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Solves the neighbours of one design for one thread, within that thread's share of the run's budget. The design itself
/// is solved in double and becomes the warm start. Its neighbours are then solved in the lanes, in a few passes each.
/// The warm start's pressures also choose the classes of the thread's <see cref="Ladders"/>.
/// </summary>
internal sealed class NeighbourEvaluator(RunState run, SizingTables tables, Workspace workspace, bool confirmsLate)
{
    /// <summary>Less than this, in m³/s, is the leak of an absent pipe. It may run uphill, and would seem to close a circuit.</summary>
    private const double LeastFlow = 1e-10;

    /// <summary>With more links than this in all the solves of an evaluation, the clock is read between registers, and not only between batches.</summary>
    private const int MostLinksPerReading = 20_000;

    /// <summary>In m. Most moves change a tank's level by less than the usual slack, and a period in double is dear.</summary>
    private const double PeriodSlack = 1e-5;

    private readonly double slack = run.Problem.Periods.Any() ? PeriodSlack : Tally.SearchSlack;
    private readonly bool isSlow = (long)run.Problem.ModelLinks * run.Problem.UsualSolves(ConstraintTable.MostWatched) > MostLinksPerReading;
    private readonly int length = run.Problem.Decisions.Count;
    private readonly int nodes = run.Problem.Network.Nodes.Count;
    private readonly double[] heads = new double[run.Problem.Loads.Count * run.Problem.Network.Nodes.Count];
    private readonly double[][] flows = [.. run.Problem.Loads.Select(_ => new double[run.Compiled.Plan.Graph.Edges.Count])];
    private readonly HighestHeads? highest = tables.Ladders.HasClasses ? new(run.Problem.Network.Nodes.Count) : null;
    private long allowance;

    /// <summary>Its work since the last <see cref="Restart"/>.</summary>
    public Tally Tally { get; } = run.NewTally(workspace);

    /// <summary>
    /// Whether only warm starts can become the run's answer. Otherwise every design that would be the best is confirmed in
    /// double at once, which in a large network would take most of the time.
    /// </summary>
    public bool ConfirmsLate => confirmsLate;

    /// <summary>Whether it is never asked for a batch, and so needs no lanes.</summary>
    public bool SolvesOnlyInDouble { get; init; }

    /// <summary>The last warm start's; null where the problem has only steady loads.</summary>
    public CriticalNodes? CriticalNodes { get; } = run.Problem.IsSteady ? null : new(run.Compiled);

    public bool IsSpent => Tally.Evaluations >= allowance || Tally.IsGoodEnough || run.IsOutOfTime;

    private IEvaluator Solver => field ??= SolvesOnlyInDouble ? workspace.Compiled.CreateEvaluator(SolverChoice.Exact with { Searches = true }) : workspace.Keep(() => workspace.CreateEvaluator());

    /// <summary>Lets some work run on a thread for each evaluator, within its share of the budget, and counts that work.</summary>
    public static void Share(RunState run, NeighbourEvaluator[] evaluators, Action<int> work)
    {
        (long share, long spare) = Math.DivRem(run.RemainingEvaluations, evaluators.Length);
        foreach ((int index, NeighbourEvaluator evaluator) in evaluators.Index())
        {
            evaluator.Restart(share + (index < spare ? 1 : 0));
        }

        Workers.Run(evaluators.Length, work);
        run.Tally.Absorb([.. evaluators.Select(evaluator => evaluator.Tally)]);
    }

    /// <summary>The last warm start's heads under a load.</summary>
    public ReadOnlySpan<double> Heads(int load) => heads.AsSpan(load * nodes, nodes);

    /// <summary>The last warm start's flows under a load, by edge.</summary>
    public double[] Flows(int load) => flows[load];

    public void Restart(long evaluations)
    {
        allowance = evaluations;
        Tally.RestartFrom(run.Tally);
    }

    /// <summary>Solves a design in double for its flows and heads, and starts later solves from it. Null if the budget is spent.</summary>
    public Scored? WarmStartAt(byte[] design)
    {
        if (IsSpent)
        {
            return null;
        }

        (double cost, double violation) = Solver.WarmStartAt(design, heads, (IScenarioObserver?)highest?.Before(CriticalNodes) ?? CriticalNodes);
        if (highest is not null && double.IsFinite(violation))
        {
            tables.Ladders.ChooseClasses(tables.Live, highest.With(heads));
        }

        Tally.FurtherSolves += Solver.TakeFurtherSolves();
        violation = Solution.WithoutRounding(violation);
        Tally.RecordExact(design, cost, violation);
        for (int load = 0; load < flows.Length; load++)
        {
            double[] solved = Solver.WarmStartFlows(load);
            for (int edge = 0; edge < solved.Length; edge++)
            {
                flows[load][edge] = Math.Abs(solved[edge]) < LeastFlow ? 0 : solved[edge];
            }
        }

        return new(design, cost, violation);
    }

    /// <inheritdoc cref="IEvaluator.Watch"/>
    public void Watch(ReadOnlySpan<int> incidents) => Solver.Watch(incidents);

    /// <summary>Starts later solves from a design that is about to be varied, at the price of one evaluation.</summary>
    public void MoveWarmStart(byte[] design)
    {
        if (!IsSpent)
        {
            Solver.MoveWarmStart(design);
            Tally.RecordUnconfirmed(design, 0);
        }
    }

    /// <summary>Returns false if the budget did not cover all. A violation is exactly zero for a feasible design.</summary>
    [MethodImpl(HotPass)]
    public bool Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, FloatRows excesses, Span<double> resiliences = default)
    {
        int count = IsSpent ? 0 : (int)Math.Min(costs.Length, allowance - Tally.Evaluations);
        int each = isSlow ? IEvaluator.FullBatch / 2 : count;
        for (int first = 0; first < count; first += each)
        {
            int part = Math.Min(each, count - first);
            Span<double> indices = resiliences.IsEmpty ? default : resiliences.Slice(first, part);
            Solver.Evaluate(designs.Slice(first * length, part * length), costs.Slice(first, part), violations.Slice(first, part), default, excesses.From(0, first), indices);
            count = first + part < count && run.IsOutOfTime ? first + part : count;
        }

        Tally.FurtherSolves += Solver.TakeFurtherSolves();
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> design = designs.Slice(index * length, length);
            if (ConfirmsLate)
            {
                Tally.RecordUnconfirmed(design, violations[index]);
            }
            else
            {
                violations[index] = Tally.Record(design, costs[index], violations[index], slack);
            }
        }

        return count == costs.Length;
    }
}
