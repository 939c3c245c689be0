using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Wdn.Fast.Hydraulics.Kernel;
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
    private readonly FlowStart[] anchors;
    private readonly PriceTable.Pricer price;

    /// <summary>One load's violations, and then the costs.</summary>
    private readonly Aligned<double> results = new(2 * Width);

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
        anchors = [.. compiled.Plan.Loads.Select((_, load) => new FlowStart(compiled.Plan, load))];
        price = Target.Create(kernel.Prices);
        Lanes = solver.Lanes;
    }

    public SimdTarget Target { get; }

    public int Lanes { get; }

    /// <summary>How many designs have not converged so far, under one load or more.</summary>
    public long Unconverged { get; private set; }

    /// <summary>The passes over the pipes so far, after the first step of each register of designs.</summary>
    public long Passes { get; private set; }

    /// <summary>How many solves have had to be made again in double so far.</summary>
    public long Rescued { get; private set; }

    public double[] AnchorFlows(int load) => anchors[load].Flows;

    public double Anchor(ReadOnlySpan<byte> design, Span<double> heads = default)
    {
        loader.LoadOne(design);
        double violation = 0;
        foreach (FlowStart anchor in anchors)
        {
            if (rescue.Solve(loader.Rows, anchor.Load, results.Start) != 0)
            {
                return double.PositiveInfinity;
            }

            violation += results[0];
            rescue.ReadHeads(0, heads.IsEmpty ? default : heads.Slice(anchor.Load * nodes, nodes));
            rescue.Capture(0, anchor);
            solver.SetStart(anchor);
            partner?.SetStart(anchor);
        }

        return violation;
    }

    [MethodImpl(HotPass)]
    public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default, FloatRows excesses = default)
    {
        int count = costs.Length;
        int loadsWithHeads = heads.IsEmpty ? 0 : heads.Length == (long)count * nodes ? 1 : anchors.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)count * loader.Decisions);
        ArgumentOutOfRangeException.ThrowIfNotEqual(violations.Length, count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(heads.Length, (long)count * nodes * loadsWithHeads);
        Span2D<double> headRows = heads.IsEmpty ? default : heads.AsSpan2D(count, nodes * loadsWithHeads);
        fixed (byte* options = designs)
        {
            for (int first = 0; first < count; first += Width)
            {
                int filled = Math.Min(Width, count - first);
                loader.Load(options + (long)first * loader.Decisions, filled);
                price(loader.Rows, filled, results.Start + Width);
                results.Span.Slice(Width, filled).CopyTo(costs[first..]);
                for (int load = 0; load < anchors.Length; load++)
                {
                    Span2D<double> loadHeads = load < loadsWithHeads ? headRows.Slice(first, load * nodes, filled, nodes) : default;
                    FloatRows loadExcesses = excesses.IsEmpty ? default : excesses.From(compiled.FirstLimitRows[load], first);
                    SolveRows(load, violations.Slice(first, filled), loadHeads, loadExcesses);
                }
            }
        }
    }

    /// <summary>Solves the loaded designs under one load, and adds to their violations.</summary>
    [MethodImpl(HotPass)]
    private void SolveRows(int load, Span<double> violations, in Span2D<double> heads, FloatRows excesses)
    {
        int filled = violations.Length;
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
            bool converged = Rescue(load, column, heads.IsEmpty ? default : heads.GetRowSpan(column), excesses.From(0, column));
            bool hasFailedBefore = load > 0 && double.IsInfinity(violations[column]);
            Unconverged += converged || hasFailedBefore ? 0 : 1;
        }

        if (load == 0)
        {
            results.Span[..filled].CopyTo(violations);
            return;
        }

        for (int column = 0; column < filled; column++)
        {
            violations[column] += results[column];
        }
    }

    /// <summary>Takes a register's results, and returns a bit for each of the row's designs that it did not settle.</summary>
    [MethodImpl(Inline)]
    private uint Collect(LaneSolver from, int first, int filled, in Span2D<double> heads, FloatRows excesses)
    {
        int used = Math.Min(Lanes, filled - first);
        Debug.Assert(first + Lanes <= Width, "A register lies within the row.");
        uint failed = from.Finish(results.Start + first, excesses.From(0, first)) & ((1u << used) - 1);
        Passes += from.Passes;
        for (int lane = 0; lane < used && !heads.IsEmpty; lane++)
        {
            from.ReadHeads(lane, heads.GetRowSpan(first + lane));
        }

        return failed << first;
    }

    /// <summary>Solves a design that the lanes did not settle again, in double and from cold. Returns whether that converged.</summary>
    private bool Rescue(int load, int column, Span<double> heads, FloatRows excesses)
    {
        Rescued++;
        if (rescue.Solve(loader.Rows + column, load, results.Start + column, excesses) == 0)
        {
            rescue.ReadHeads(0, heads);
            return true;
        }

        heads.Fill(double.NegativeInfinity);
        results[column] = double.PositiveInfinity;
        return false;
    }
}
