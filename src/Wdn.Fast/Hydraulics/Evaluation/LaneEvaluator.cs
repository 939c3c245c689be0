using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Feeds batches of designs through the lane solvers, 32 at a time and load by load.</summary>
internal sealed unsafe class LaneEvaluator : IEvaluator
{
    private const int Width = DesignRows.Width;

    /// <summary>Two solvers of this size still fit the first-level cache.</summary>
    private const int MaxSlotsForPartner = 257;

    private readonly CompiledProblem compiled;
    private readonly int nodes;
    private readonly DesignLoader loader;
    private readonly LaneSolver solver;
    private readonly LaneSolver? partner;
    private readonly LaneSolver rescue;
    private readonly FlowStart[] warmStarts;
    private readonly PriceTable.Pricer price;

    private readonly BatchOrder? order;
    private readonly ShiftEvaluator? shifts;
    private readonly Lazy<ExactShifts> exact;

    /// <summary>Whether a violation is a sum of several parts.</summary>
    private readonly bool isSummed;

    /// <summary>0, 1, 2 and so on: the order of a window that is not sorted.</summary>
    private readonly Aligned<int> asGiven = new([.. Enumerable.Range(0, BatchOrder.Window)]);

    /// <summary>For the loaded designs: one load's violations, the sums over the loads so far, and the costs.</summary>
    private readonly Aligned<double> results = new(Width), totals = new(Width), prices = new(Width);

    /// <summary>For the loaded designs, where one load's heads go.</summary>
    private readonly Aligned<nint> headRows = new(Width);

    /// <summary>For the loaded designs: one load's resiliences, and the least over the loads so far.</summary>
    private readonly Aligned<double> loadResiliences = new(Width), leastResiliences = new(Width);
    private bool isWarm, readsResilience;

    public LaneEvaluator(CompiledProblem compiled, SolverChoice choice)
    {
        this.compiled = compiled;
        KernelPlan kernel = compiled.Kernel;
        Target = choice.Target.Resolve();
        nodes = compiled.Plan.Graph.Nodes;
        loader = new(compiled.Problem);
        solver = LaneSolver.Create(kernel, choice);

        // A small network's steps mostly wait on each other, so two solvers take turns and the CPU overlaps them.
        bool isSmall = kernel.Layout.EdgeSlots + new SystemSlots(compiled.Plan.Factor).Length <= MaxSlotsForPartner;
        partner = choice.IsBusy && isSmall ? LaneSolver.Create(kernel, choice) : null;
        rescue = LaneSolver.Create(kernel, SolverChoice.Exact with { Exponent = choice.Exponent });
        warmStarts = [.. compiled.Plan.Loads.Select((_, load) => new FlowStart(compiled.Plan, load))];
        order = choice.IsBusy && solver.Lanes > 1 && BatchOrder.Pays(compiled.Plan) ? new(compiled.Plan) : null;
        price = Target.Create(kernel.Prices);
        Lanes = solver.Lanes;
        shifts = compiled.Problem.IsSteady ? null : new(compiled, choice, solver, rescue);
        exact = new(() => new(compiled, Target, choice.IsBusy));
        isSummed = warmStarts.Length > 1 || shifts is not null;
    }

    public SimdTarget Target { get; }

    public int Lanes { get; }

    /// <summary>How many designs have not converged so far, under one load or more.</summary>
    public long Unconverged { get; private set; }

    /// <summary>The passes over the pipes so far, after the first step of each register of designs.</summary>
    public long Passes { get; private set; }

    /// <summary>How many solves have had to be made again in double so far.</summary>
    public long Rescued { get; private set; }

    public long FurtherSolves => (shifts?.Solves ?? 0) + (exact.IsValueCreated ? exact.Value.Solves : 0);

    /// <summary>Null where the problem has only steady loads.</summary>
    public ShiftEvaluator? Shifts => shifts;

    private FlowStart[] MovedStarts => field ??= [.. warmStarts.Select(warmStart => new FlowStart(compiled.Plan, warmStart.Load))];

    public double[] WarmStartFlows(int load) => warmStarts[load].Flows;

    public void Watch(ReadOnlySpan<int> hydrants) => shifts!.Watch(hydrants);

    public double WarmStartAt(ReadOnlySpan<byte> design, Span<double> heads = default, IScenarioObserver? observer = null)
    {
        double violation = WarmStartLoads(design, heads);
        if (shifts is null || double.IsInfinity(violation))
        {
            return violation;
        }

        violation += exact.Value.RunPeriod(loader.Rows, observer, out double collapse) + collapse;
        return violation + (compiled.Problem.Fires is { } fires ? exact.Value.RunFires(loader.Rows, warmStarts[fires.Load], fires.Hydrants, observer) : 0);
    }

    /// <summary>The part of <see cref="WarmStartAt"/> that later solves start from.</summary>
    public double WarmStartLoads(ReadOnlySpan<byte> design, Span<double> heads = default)
    {
        loader.LoadOne(design);
        double violation = 0;
        foreach (FlowStart warmStart in warmStarts)
        {
            if (rescue.Solve(loader.Rows, warmStart.Load, results.Start) != 0)
            {
                StartCold();
                return double.PositiveInfinity;
            }

            violation += results[0];
            rescue.ReadHeads(heads.IsEmpty ? default : heads.Slice(warmStart.Load * nodes, nodes));
            rescue.Capture(0, warmStart);
            StartFrom(warmStart);
        }

        order?.SetWarmStart(design);
        isWarm = true;
        return violation;
    }

    public void MoveWarmStart(ReadOnlySpan<byte> design)
    {
        loader.LoadOne(design);
        for (int load = 0; load < warmStarts.Length; load++)
        {
            FlowStart start = isWarm ? warmStarts[load] : compiled.Kernel.ColdStarts[load];
            solver.SetStart(start);
            if ((solver.Solve(loader.Rows, load, results.Start) & 1) == 0)
            {
                start = MovedStarts[load];
                solver.Capture(0, start);
            }

            StartFrom(start);
        }
    }

    [MethodImpl(HotPass)]
    public void Evaluate(
        ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default, FloatRows excesses = default, Span<double> resiliences = default)
    {
        int count = costs.Length;
        readsResilience = !resiliences.IsEmpty;
        ArgumentOutOfRangeException.ThrowIfNotEqual(resiliences.Length, readsResilience ? count : 0);
        int loadsWithHeads = heads.IsEmpty ? 0 : heads.Length == (long)count * nodes ? 1 : warmStarts.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)count * loader.Decisions);
        ArgumentOutOfRangeException.ThrowIfNotEqual(violations.Length, count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(heads.Length, (long)count * nodes * loadsWithHeads);

        // A table of excesses takes whole registers, so its designs keep their places.
        bool sorts = isWarm && order is not null && excesses.IsEmpty;
        fixed (byte* options = designs)
        fixed (double* allHeads = heads)
        {
            for (int start = 0; start < count; start += BatchOrder.Window)
            {
                int length = Math.Min(BatchOrder.Window, count - start);
                byte* window = options + (long)start * loader.Decisions;
                int* indices = sorts && length > Lanes ? order!.Sort(window, length, warmStarts[0]) : asGiven.Start;
                for (int first = 0; first < length; first += Width)
                {
                    int filled = Math.Min(Width, length - first);
                    loader.Load(window, indices + first, filled);
                    price(loader.Rows, filled, prices.Start);
                    for (int load = 0; load < warmStarts.Length; load++)
                    {
                        for (int column = 0; load < loadsWithHeads && column < filled; column++)
                        {
                            headRows[column] = (nint)(allHeads + ((long)(start + indices[first + column]) * loadsWithHeads + load) * nodes);
                        }

                        FloatRows loadExcesses = excesses.IsEmpty ? default : excesses.From(compiled.FirstLimitRows[load], start + first);
                        SolveRows(load, filled, load < loadsWithHeads ? (double**)headRows.Start : null, loadExcesses);
                    }

                    if (shifts is not null)
                    {
                        AddShifts(new(loader.Rows, window, new(indices + first, filled), start, totals.Span[..filled]), excesses.From(0, start + first));
                    }

                    Deliver(indices + first, filled, costs.Slice(start, length), violations.Slice(start, length));
                    for (int column = 0; readsResilience && column < filled; column++)
                    {
                        resiliences[start + indices[first + column]] = double.IsFinite(leastResiliences[column]) ? leastResiliences[column] : double.NaN;
                    }
                }
            }
        }
    }

    private void AddShifts(in LoadedDesigns loaded, FloatRows excesses)
    {
        int before = loaded.Totals.Count(double.PositiveInfinity);
        shifts!.Add(loaded, excesses);
        Unconverged += loaded.Totals.Count(double.PositiveInfinity) - before;
    }

    private void StartFrom(FlowStart start)
    {
        solver.SetStart(start);
        partner?.SetStart(start);
        shifts?.NoteStart(start);
    }

    /// <summary>So that what follows a warm start never depends on what came before it.</summary>
    private void StartCold()
    {
        for (int load = 0; load < warmStarts.Length; load++)
        {
            compiled.Plan.Loads[load].TreeFlows.CopyTo(warmStarts[load].Flows, 0);
            StartFrom(compiled.Kernel.ColdStarts[load]);
        }

        isWarm = false;
    }

    [MethodImpl(Inline)]
    private void Deliver(int* indices, int filled, Span<double> costs, Span<double> violations)
    {
        Aligned<double> sums = isSummed ? totals : results;
        if (indices >= asGiven.Start && indices < asGiven.End)
        {
            prices.Span[..filled].CopyTo(costs[*indices..]);
            sums.Span[..filled].CopyTo(violations[*indices..]);
            return;
        }

        for (int column = 0; column < filled; column++)
        {
            costs[indices[column]] = prices[column];
            violations[indices[column]] = sums[column];
        }
    }

    /// <summary>Solves the loaded designs under one load. The heads are null if they are not wanted.</summary>
    [MethodImpl(HotPass)]
    private void SolveRows(int load, int filled, double** heads, FloatRows excesses)
    {
        uint failed = 0;
        for (int lane = 0; lane < filled; lane += Lanes)
        {
            LaneSolver? second = lane + Lanes < filled ? partner : null;
            solver.Begin(loader.Rows + lane, load);
            second?.Begin(loader.Rows + lane + Lanes, load);
            for (bool firstBusy = true, secondBusy = second is not null; firstBusy || secondBusy;)
            {
                firstBusy = firstBusy && solver.Iterate();
                secondBusy = secondBusy && second!.Iterate();
            }

            failed |= Collect(solver, lane, filled, heads, excesses);
            if (second is not null)
            {
                lane += Lanes;
                failed |= Collect(second, lane, filled, heads, excesses);
            }
        }

        for (; failed != 0; failed &= failed - 1)
        {
            int column = BitOperations.TrailingZeroCount(failed);
            bool converged = Rescue(load, column, heads is null ? default : new(heads[column], nodes), excesses.From(0, column));
            bool hasFailedBefore = load > 0 && double.IsInfinity(totals[column]);
            Unconverged += converged || hasFailedBefore ? 0 : 1;
        }

        for (int column = 0; isSummed && column < filled; column++)
        {
            totals[column] = (load == 0 ? 0 : totals[column]) + results[column];
        }

        for (int column = 0; readsResilience && column < filled; column++)
        {
            leastResiliences[column] = load == 0 ? loadResiliences[column] : Math.Min(leastResiliences[column], loadResiliences[column]);
        }
    }

    /// <summary>Takes a register's results, and returns a bit for each of the row's designs that it did not settle.</summary>
    [MethodImpl(Inline)]
    private uint Collect(LaneSolver from, int first, int filled, double** heads, FloatRows excesses)
    {
        int used = Math.Min(Lanes, filled - first);
        Debug.Assert(first + Lanes <= Width, "A register lies within the row.");
        uint failed = from.Finish(results.Start + first, excesses.From(0, first)) & ((1u << used) - 1);
        Passes += from.Passes;
        if (heads is not null)
        {
            from.ReadHeads(heads + first, used);
        }

        if (readsResilience)
        {
            from.ReadResilience(loadResiliences.Start + first);
        }

        return failed << first;
    }

    /// <summary>Solves a design that the lanes did not settle again, in double and from cold. Returns whether that converged.</summary>
    private bool Rescue(int load, int column, Span<double> heads, FloatRows excesses)
    {
        Rescued++;
        if (rescue.Solve(loader.Rows + column, load, results.Start + column, excesses) == 0)
        {
            rescue.ReadHeads(heads);
            if (readsResilience)
            {
                rescue.ReadResilience(loadResiliences.Start + column);
            }

            return true;
        }

        loadResiliences[column] = double.NaN;
        heads.Fill(double.NegativeInfinity);
        results[column] = double.PositiveInfinity;
        return false;
    }
}
