using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;

namespace Wdn.Fast;

/// <summary>How exactly designs are solved.</summary>
public enum Precision
{
    /// <summary>Heads within 2 mm where no pressure is negative; in float wherever the network allows. For searching.</summary>
    Search,

    /// <summary>Heads within 1e-6 m, in double. For whatever is reported.</summary>
    Full,
}

/// <summary>
/// Solves many designs of one problem, one in each SIMD lane, and allocates nothing after it is made. From the same
/// start, a design gets the same bits on every target and in any batch. Use one evaluator per thread.
/// </summary>
public sealed unsafe class BatchEvaluator
{
    private const int Width = DesignRows.Width;

    /// <summary>Two solvers of this size still fit the first-level cache.</summary>
    private const int MaxSlotsForPartner = 256;

    private readonly HydraulicPlan plan;
    private readonly int pipes;
    private readonly DesignRows rows;
    private readonly LaneSolver solver;
    private readonly LaneSolver? partner;
    private readonly LaneSolver rescue;
    private readonly PriceTable.Pricer price;
    private readonly Aligned<double> results = new(2 * Width);

    /// <summary>Sets up the solver. The first evaluator of a problem also plans its loops, which later ones share.</summary>
    /// <exception cref="PlatformNotSupportedException">This CPU lacks the target.</exception>
    public BatchEvaluator(Problem problem, Precision precision = Precision.Search, SimdTarget target = SimdTarget.Auto)
        : this(problem, new SolverChoice(target, precision, IsBusy: true))
    {
    }

    internal BatchEvaluator(Problem problem, SolverChoice choice)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (Target, plan, pipes) = (choice.Target.Resolve(), problem.Plan, problem.SizedPipes.Count);
        rows = new(pipes);
        solver = LaneSolver.Create(plan, choice);

        // A small network's steps mostly wait on each other, so two solvers take turns and the CPU overlaps them.
        partner = choice.IsBusy && plan.Layout.EdgeSlots + plan.Factor.Slots.Length <= MaxSlotsForPartner ? LaneSolver.Create(plan, choice) : null;
        rescue = LaneSolver.Create(plan, new(SimdTarget.Scalar, Precision.Full, Exponent: choice.Exponent));
        (Lanes, price) = (solver.Lanes, Target.Create(plan.Prices));
        Start = new(plan);
    }

    /// <summary>The target that runs.</summary>
    public SimdTarget Target { get; }

    /// <summary>How many designs are solved at once. Batches that are a multiple of 32 waste no lane.</summary>
    public int Lanes { get; }

    /// <summary>How many designs have not converged so far.</summary>
    public long Unconverged { get; private set; }

    internal FlowStart Start { get; }

    /// <summary>The passes over the pipes so far, after the first step of each register of designs.</summary>
    internal long Passes { get; private set; }

    /// <summary>Starts later solves from this design's flows, which makes designs like it faster.</summary>
    public void WarmStartFrom(ReadOnlySpan<byte> design) => Anchor(design, default);

    /// <summary>Prices and solves designs.</summary>
    /// <param name="designs">The designs one after another, each a byte per sized pipe.</param>
    /// <param name="costs">Takes each design's cost. Its length is the number of designs.</param>
    /// <param name="violations">
    /// Takes the sum of the amounts by which each design misses its limits, in m and m/s: zero if it meets them all,
    /// and infinity if it did not converge.
    /// </param>
    /// <param name="heads">Empty, or takes each design's heads in m, node by node; negative infinity where a node has none.</param>
    public void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads = default) =>
        Evaluate(designs, costs, violations, heads, default);

    /// <summary>Solves one design in double and starts later solves from it. Returns its violation; its flows are in <see cref="Start"/>.</summary>
    internal double Anchor(ReadOnlySpan<byte> design, Span<double> heads)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, pipes);
        fixed (byte* sizes = design)
        {
            Load(rows, sizes, 1);
        }

        if (rescue.Solve(rows.Start, results.Start) != 0)
        {
            return double.PositiveInfinity;
        }

        rescue.ReadHeads(0, heads);
        rescue.Capture(0, Start);
        solver.SetStart(Start);
        partner?.SetStart(Start);
        return *results.Start;
    }

    [MethodImpl(HotPass)]
    internal void Evaluate(ReadOnlySpan<byte> designs, Span<double> costs, Span<double> violations, Span<double> heads, ExcessColumns excesses)
    {
        int count = costs.Length, nodes = heads.IsEmpty ? 0 : plan.Graph.Supplied.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(designs.Length, (long)count * pipes);
        ArgumentOutOfRangeException.ThrowIfNotEqual(violations.Length, count);
        ArgumentOutOfRangeException.ThrowIfNotEqual(heads.Length, (long)count * nodes);
        Span2D<double> headRows = heads.IsEmpty ? default : heads.AsSpan2D(count, nodes);
        fixed (byte* sizes = designs)
        {
            for (int first = 0; first < count; first += Width)
            {
                int filled = Math.Min(Width, count - first);
                Load(rows, sizes + (long)first * pipes, filled);
                price(rows.Start, filled, results.Start + Width);
                SolveRows(filled, nodes > 0 ? headRows.Slice(first, 0, filled, nodes) : default, excesses.From(first));
                results.Span[..filled].CopyTo(violations[first..]);
                results.Span.Slice(Width, filled).CopyTo(costs[first..]);
            }
        }
    }

    [MethodImpl(Inline)]
    private void Load(DesignRows into, byte* designs, int count)
    {
        // The lookups are unchecked, so sizes are checked here.
        if (into.Load(designs, count) >= plan.Problem.Sizes.Count && pipes > 0)
        {
            throw new ArgumentOutOfRangeException(nameof(designs), $"A design has a size outside the catalogue of {plan.Problem.Sizes.Count}.");
        }
    }

    [MethodImpl(HotPass)]
    private void SolveRows(int filled, in Span2D<double> heads, ExcessColumns excesses)
    {
        for (int lane = 0; lane < filled; lane += Lanes)
        {
            LaneSolver? second = lane + Lanes < filled ? partner : null;
            solver.Begin(rows.Start + lane);
            second?.Begin(rows.Start + lane + Lanes);
            for (bool firstBusy = true, secondBusy = second is not null; firstBusy || secondBusy;)
            {
                firstBusy = firstBusy && solver.Iterate();
                secondBusy = secondBusy && second!.Iterate();
            }

            Collect(solver, lane, filled, heads, excesses);
            if (second is not null)
            {
                Collect(second, lane += Lanes, filled, heads, excesses);
            }
        }
    }

    [MethodImpl(Inline)]
    private void Collect(LaneSolver from, int first, int filled, in Span2D<double> heads, ExcessColumns excesses)
    {
        int used = Math.Min(Lanes, filled - first);
        uint failed = from.Finish(results.Start + first, excesses.From(first)) & ((1u << used) - 1);
        Passes += from.Passes;
        for (int lane = 0; lane < used && !heads.IsEmpty; lane++)
        {
            from.ReadHeads(lane, heads.GetRowSpan(first + lane));
        }

        for (; failed != 0; failed &= failed - 1)
        {
            int column = first + BitOperations.TrailingZeroCount(failed);
            results.Start[column] = Rescue(rows.Start + column, heads.IsEmpty ? default : heads.GetRowSpan(column), excesses.From(column));
        }
    }

    /// <summary>Solves a design that the lanes did not settle again, in double and from cold.</summary>
    private double Rescue(byte* column, Span<double> heads, ExcessColumns excesses)
    {
        double violation;
        if (rescue.Solve(column, &violation, excesses) == 0)
        {
            rescue.ReadHeads(0, heads);
            return violation;
        }

        Unconverged++;
        heads.Fill(double.NegativeInfinity);
        return double.PositiveInfinity;
    }
}
