using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Cuts a caller's designs into batches, prices them, and hands them to the <see cref="ScenarioRunner"/>. It also keeps
/// the warm start: the flows of one design, from which designs like it converge in fewer passes.
/// </summary>
internal sealed unsafe class LaneEvaluator : IEvaluator
{
    private readonly CompiledProblem compiled;
    private readonly SolverChoice choice;
    private readonly int nodes, decisions;
    private readonly ScenarioRunner runner;
    private readonly DesignBatch batch;
    private readonly FlowStart[] warmStarts;
    private readonly PriceTable prices;
    private readonly PriceTable? barred;
    private readonly BatchOrder? order;

    /// <summary>0, 1, 2 and so on: the order of a window that is not sorted.</summary>
    private readonly Aligned<int> asGiven = new([.. Enumerable.Range(0, BatchOrder.Window)]);
    private readonly Aligned<double> penalties = new(DesignRows.Width);
    private ScenarioRunner? exact;
    private long solvesTaken;
    private bool isWarm;

    public LaneEvaluator(CompiledProblem compiled, SolverChoice choice)
    {
        this.compiled = compiled;
        this.choice = choice;
        Target = choice.Target.Resolve();
        nodes = compiled.Plan.Graph.Nodes;
        decisions = compiled.Problem.Decisions.Count;
        runner = new(compiled, choice);
        exact = choice.Confirms ? runner : null;
        batch = new(compiled.Problem);
        warmStarts = NewStarts();
        order = choice.IsBusy && Lanes > 1 && BatchOrder.Pays(compiled.Plan) ? new(compiled.Plan) : null;
        prices = compiled.Kernel.Prices;
        barred = choice.Searches ? compiled.Kernel.BarredOptions : null;
    }

    public SimdTarget Target { get; }

    public int Lanes => Solvers.Main.Lanes;

    public SolverSet Solvers => runner.Solvers;

    /// <summary>How many designs have not converged so far, in one scenario or more.</summary>
    public long Unconverged { get; private set; }

    /// <summary>Is shown the steps and incidents of every design that is evaluated.</summary>
    public IScenarioObserver? Observer { get; set; }

    private FlowStart[] MovedStarts => field ??= NewStarts();

    public double[] WarmStartFlows(int load) => warmStarts[load].Flows;

    public void Watch(ReadOnlySpan<int> incidents) => runner.Watch(incidents);

    public long TakeFurtherSolves()
    {
        long before = solvesTaken;
        solvesTaken = Solvers.FurtherSolves + (exact is null || exact == runner ? 0 : exact.Solvers.FurtherSolves);
        return solvesTaken - before;
    }

    public (double Cost, double Violation) WarmStartAt(ReadOnlySpan<byte> design, Span<double> heads = default, IScenarioObserver? observer = null) =>
        WarmStartAt(design, compiled.Problem.Scenarios.Count, heads, observer);

    /// <summary>Solves only the steady states, which are all that later solves start from.</summary>
    public void WarmStartFrom(ReadOnlySpan<byte> design) => WarmStartAt(design, warmStarts.Length, default, null);

    public void MoveWarmStart(ReadOnlySpan<byte> design)
    {
        batch.LoadOne(design);
        for (int load = 0; load < warmStarts.Length; load++)
        {
            FlowStart start = isWarm ? warmStarts[load] : compiled.Kernel.ColdStarts[load];
            Solvers.Main.SetStart(start);
            if ((Solvers.Main.Solve(batch.Rows, load, batch.Violations.Start) & 1) == 0)
            {
                start = MovedStarts[load];
                Solvers.Main.Capture(0, start);
            }

            Solvers.StartFrom(start);
        }
    }

    [MethodImpl(HotPass)]
    public void Evaluate(
        ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default, FloatRows excesses = default, Span<double> resiliences = default)
    {
        int count = costs.Length;
        long rescued = Solvers.Rescued;
        batch.Observer = Observer;
        batch.WantsResilience = !resiliences.IsEmpty;
        batch.LoadsWithHeads = heads.IsEmpty ? 0 : heads.Length == (long)count * nodes ? 1 : warmStarts.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(resiliences.Length, batch.WantsResilience ? count : 0);
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)count * decisions);
        ArgumentOutOfRangeException.ThrowIfNotEqual(violations.Length, count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(heads.Length, (long)count * nodes * batch.LoadsWithHeads);

        // A table of excesses takes whole registers, so its designs keep their places.
        bool sorts = isWarm && order is not null && excesses.IsEmpty;
        fixed (byte* options = designs)
        fixed (double* allHeads = heads)
        {
            batch.Heads = allHeads;
            for (int start = 0; start < count; start += BatchOrder.Window)
            {
                int length = Math.Min(BatchOrder.Window, count - start);
                byte* window = options + (long)start * decisions;
                int* indices = sorts && length > Lanes ? order!.Sort(window, length, warmStarts[0]) : asGiven.Start;
                batch.Offset = start;
                for (int first = 0; first < length; first += DesignBatch.Width)
                {
                    batch.Load(window, indices + first, Math.Min(DesignBatch.Width, length - first));
                    batch.Excesses = excesses.From(0, start + first);
                    Run();
                    Penalise();

                    Deliver(indices == asGiven.Start, costs, violations, resiliences);
                }
            }
        }

        // Only a solve that was rescued, or a confirmation, can have failed.
        Unconverged += Solvers.Rescued > rescued || choice.Confirms ? violations.Count(double.PositiveInfinity) : 0;
    }

    private FlowStart[] NewStarts() => [.. compiled.Plan.Loads.Select((_, load) => new FlowStart(compiled.Plan, load))];

    private (double Cost, double Violation) WarmStartAt(ReadOnlySpan<byte> design, int scenarios, Span<double> heads, IScenarioObserver? observer)
    {
        exact ??= new(compiled, compiled.Confirming(Target, choice.IsBusy));
        batch.LoadOne(design);
        batch.Costs[0] = compiled.Problem.Cost(design);
        (batch.Observer, batch.Offset, batch.LoadsWithHeads, batch.WantsResilience, batch.Excesses) = (observer, 0, 0, false, default);
        isWarm = true;
        for (int scenario = 0; scenario < scenarios && isWarm; scenario++)
        {
            exact.Run(batch, scenario);
            if (scenario < warmStarts.Length)
            {
                isWarm = double.IsFinite(batch.Violations[0]);
                exact.Solvers.Main.ReadHeads(heads.IsEmpty || !isWarm ? default : heads.Slice(scenario * nodes, nodes));
                exact.Solvers.Main.Capture(0, warmStarts[scenario]);
            }
        }

        // What follows must never depend on what came before, so after a failure every load starts cold.
        for (int load = 0; load < warmStarts.Length; load++)
        {
            if (!isWarm)
            {
                compiled.Plan.Loads[load].TreeFlows.CopyTo(warmStarts[load].Flows, 0);
            }

            Solvers.StartFrom(isWarm && !choice.Confirms ? warmStarts[load] : compiled.Kernel.ColdStarts[load]);
        }

        order?.SetWarmStart(design);
        Penalise();
        return (batch.Costs[0], batch.Violations[0] + batch.KnifeEdges[0]);
    }

    [MethodImpl(Inline)]
    private void Run()
    {
        if (!choice.Confirms)
        {
            prices.Price(batch.Rows, batch.Costs.Start);
            runner.Run(batch);
            return;
        }

        // A confirmed cost is summed and rounded as a report has it.
        for (int column = 0; column < batch.Count; column++)
        {
            batch.Costs[column] = compiled.Problem.Cost(batch.Design(column));
            batch.KnifeEdges[column] = 0;
        }

        runner.Run(batch);
        for (int column = 0; column < batch.Count; column++)
        {
            batch.Violations[column] += batch.KnifeEdges[column];
        }
    }

    [MethodImpl(Inline)]
    private void Penalise()
    {
        if (barred is null)
        {
            return;
        }

        barred.Price(batch.Rows, penalties.Start);
        for (int column = 0; column < batch.Count; column++)
        {
            batch.Violations[column] += penalties[column];
        }
    }

    [MethodImpl(Inline)]
    private void Deliver(bool isInOrder, Span<double> costs, Span<double> violations, Span<double> resiliences)
    {
        if (isInOrder)
        {
            batch.Costs.Span[..batch.Count].CopyTo(costs[batch.IndexOf(0)..]);
            batch.Violations.Span[..batch.Count].CopyTo(violations[batch.IndexOf(0)..]);
        }

        for (int column = 0; !isInOrder && column < batch.Count; column++)
        {
            costs[batch.IndexOf(column)] = batch.Costs[column];
            violations[batch.IndexOf(column)] = batch.Violations[column];
        }

        for (int column = 0; batch.WantsResilience && column < batch.Count; column++)
        {
            resiliences[batch.IndexOf(column)] = double.IsFinite(batch.Resiliences[column]) ? batch.Resiliences[column] : double.NaN;
        }
    }
}
