using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Reference;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Suite.Engines;

/// <summary>How far a solver's heads may be from the reference's.</summary>
/// <param name="Head">In m, for designs with no negative pressure.</param>
/// <param name="Relative">For the other designs, as a part of their largest head loss from the sources.</param>
internal readonly record struct Tolerance(double Head, double Relative)
{
    public static Tolerance Of(Precision precision) => precision == Precision.Full ? new(1e-6, 1e-8) : new(2e-3, 1e-4);
}

/// <summary>How our engines are called while they are timed. EPANET always takes one design a call, and exports its heads.</summary>
internal enum Calls
{
    /// <summary>All designs in one call, for their costs and violations.</summary>
    Batch,

    /// <summary>The same, with every head returned.</summary>
    Heads,

    /// <summary>One design a call, which leaves the other lanes empty.</summary>
    Single,
}

/// <summary>A solver as the suite measures it. One instance serves one thread.</summary>
internal abstract class Engine(string name, string precision, Tolerance tolerance)
{
    public string Name => name;

    /// <summary>float, double, or double-search where the network does not allow float.</summary>
    public string Precision => precision;

    public Tolerance Tolerance => tolerance;

    /// <summary>While it is set, takes what the periods and fires come to.</summary>
    public ShiftReadings? Readings { get; set; }

    /// <summary>Solves every design under every load, through the period and with every fire. The violation of one that does not converge is infinite.</summary>
    public abstract void Evaluate(byte[] designs, double[] violations, double[] heads);
}

internal sealed class LaneEngine : Engine
{
    private readonly BatchEvaluator evaluator;
    private readonly int loads;
    private readonly int nodes;
    private double[] costs = [];
    private double[] ownHeads = [];
    private long solved;

    public LaneEngine(Problem problem, SimdTarget target, Precision precision, byte[]? warmStart)
        : base(target.Name(), precision == Fast.Precision.Full ? "double" : problem.Compiled.NeedsDouble ? "double-search" : "float", Tolerance.Of(precision))
    {
        evaluator = new(problem, new SolverChoice(target, precision, IsBusy: true) { RunsToEnd = true });
        loads = problem.Loads.Count;
        nodes = problem.Network.Nodes.Count;
        if (warmStart is not null)
        {
            evaluator.WarmStartFrom(warmStart);
        }
    }

    public Calls Calls { get; init; }

    /// <summary>The passes that a register of designs has taken on average, after its first step.</summary>
    public double MeanPasses => (double)(evaluator.Engine.Passes + (Shifts?.Passes ?? 0)) * (Calls == Calls.Single ? 1 : evaluator.Lanes) / Solves;

    /// <summary>The steady states that a design has taken on average.</summary>
    public double SolvesEach => (double)Solves * loads / solved;

    /// <summary>The part of the solves that the lanes did not settle, and that were made again in double.</summary>
    public double RescuedShare => (double)(evaluator.Engine.Rescued + (Shifts?.Rescued ?? 0)) / Solves;

    private ShiftEvaluator? Shifts => evaluator.Engine.Shifts;

    private long Solves => solved + evaluator.Engine.FurtherSolves;

    public override void Evaluate(byte[] designs, double[] violations, double[] heads)
    {
        costs = costs.Length == violations.Length ? costs : new double[violations.Length];
        if (Calls == Calls.Heads && heads.Length == 0)
        {
            int length = violations.Length * loads * nodes;
            heads = ownHeads = ownHeads.Length == length ? ownHeads : new double[length];
        }

        Shifts?.Observer = Readings;
        int each = Calls == Calls.Single && Readings is null ? 1 : violations.Length;
        int options = designs.Length / violations.Length;
        int headsEach = heads.Length / violations.Length;
        for (int first = 0; first < violations.Length; first += each)
        {
            ReadOnlySpan<byte> batch = designs.AsSpan(first * options, each * options);
            evaluator.Evaluate(batch, costs.AsSpan(first, each), violations.AsSpan(first, each), heads.AsSpan(first * headsEach, each * headsEach));
        }

        solved += (long)violations.Length * loads;
    }
}

/// <summary>An engine that takes one design at a time.</summary>
internal abstract class SerialEngine(Problem problem, string name, Tolerance tolerance) : Engine(name, "double", tolerance)
{
    protected Problem Problem => problem;

    public override void Evaluate(byte[] designs, double[] violations, double[] heads)
    {
        int length = problem.Decisions.Count, nodes = problem.Network.Nodes.Count;
        int headsEach = heads.Length / violations.Length;
        for (int design = 0; design < violations.Length; design++)
        {
            violations[design] = Solve(designs.AsSpan(design * length, length));
            for (int at = 0; at < headsEach; at++)
            {
                heads[design * headsEach + at] = Head(at % nodes, at / nodes);
            }

            if (!problem.Sizing.IsSteady && !SolveShifts(design, designs.AsSpan(design * length, length)))
            {
                violations[design] = double.PositiveInfinity;
            }
        }
    }

    protected abstract double Solve(ReadOnlySpan<byte> design);

    protected abstract double Head(int node, int load);

    /// <summary>After <see cref="Solve"/>, goes through the period and the fires. Returns whether they converged.</summary>
    protected abstract bool SolveShifts(int index, ReadOnlySpan<byte> design);
}

internal sealed class ReferenceEngine(Problem problem) : SerialEngine(problem, "reference", Tolerance.Of(Fast.Precision.Full))
{
    private readonly ReferenceSolver solver = new(problem.Sizing);

    protected override double Solve(ReadOnlySpan<byte> design) => solver.Violation(design);

    protected override double Head(int node, int load) => solver.Head(node, load);

    /// <summary>For readings, it solves only the fires that they want.</summary>
    protected override bool SolveShifts(int index, ReadOnlySpan<byte> design)
    {
        SizingProblem sizing = Problem.Sizing;
        PipeWork[] work = sizing.Work(design);
        bool converged = true;
        if (sizing.Period is { } period)
        {
            var operated = new ReferenceNetwork(sizing.Network, sizing.Law);
            long last = -1;
            foreach (long seconds in operated.Run(work, period.Seconds).TakeWhile((_, step) => step < period.MostSolves(sizing.Network)))
            {
                Readings?.AddStep(index, last = seconds, operated.Head);
                if (operated.HasLostSupply)
                {
                    break;
                }
            }

            converged = last >= period.Seconds || operated.HasLostSupply;
        }

        if (sizing.Fires is { } fires)
        {
            var operated = new ReferenceNetwork(sizing.Loads[fires.Load].Network, sizing.Law);
            foreach (int hydrant in Enumerable.Range(0, fires.Hydrants.Length).Where(hydrant => Readings?.Wants(index, hydrant) != false))
            {
                converged &= operated.SolveFire(work, fires.Hydrants[hydrant]);
                Readings?.AddFire(index, hydrant, operated.Head);
            }
        }

        return converged;
    }
}

/// <summary>EPANET is timed for its heads alone: it is spared the prices and the limits that the other engines work out.</summary>
internal sealed class EpanetEngine(EpanetLibrary library, Problem problem, double? accuracy, Tolerance tolerance) : SerialEngine(problem, "epanet", tolerance), IDisposable
{
    /// <summary>How much looser a second try is.</summary>
    private const double Easing = 100;

    private EpanetEngine? eased;
    private bool wasEased;

    /// <summary>At its default accuracy EPANET stops when the flows change by 0.1% in sum, which can leave a thin pipe's head far off.</summary>
    public static Tolerance AtDefaultAccuracy => new(2, 0.05);

    /// <summary>A project for each load, so that each keeps its own flows from one design to the next; and last, one for any fires.</summary>
    public EpanetSolver[] Solvers { get; } =
    [
        .. problem.Loads.Select((_, load) => new EpanetSolver(library, problem, load, accuracy)),
        .. problem.Sizing.Fires is { } fires ? [new EpanetSolver(library, problem, fires.Load, accuracy, takesFires: true)] : Array.Empty<EpanetSolver>(),
    ];

    private EpanetSolver[] LastUsed => wasEased ? eased!.Solvers : Solvers;

    public void Dispose()
    {
        Array.ForEach(Solvers, solver => solver.Dispose());
        eased?.Dispose();
    }

    protected override double Solve(ReadOnlySpan<byte> design)
    {
        bool converged = SolveEach(design);

        // EPANET's own rounding can keep it from a tight accuracy, and its valves may then swing between their modes.
        wasEased = !converged && accuracy is not null;
        if (wasEased)
        {
            eased ??= new(library, Problem, accuracy * Easing, Tolerance);
            converged = eased.SolveEach(design);
        }

        bool isExact = accuracy is null || !LastUsed.Take(Problem.Loads.Count).Any(solver => solver.HasBackwardPump);
        return converged && isExact ? 0 : double.PositiveInfinity;
    }

    protected override double Head(int node, int load) => LastUsed[load].Head(node);

    /// <summary>The period goes on from the base load's solve.</summary>
    protected override bool SolveShifts(int index, ReadOnlySpan<byte> design)
    {
        bool converged = true;
        if (Problem.Sizing.Period is not null)
        {
            EpanetSolver solver = LastUsed[0];
            Readings?.AddStep(index, 0, solver.Head);
            while (solver.SolveNext(out bool isBalanced) is > 0 and long seconds)
            {
                converged &= isBalanced;
                Readings?.AddStep(index, seconds, solver.Head);
            }
        }

        Hydrant[] hydrants = Problem.Sizing.Fires?.Hydrants ?? [];
        EpanetSolver burning = LastUsed[^1];
        burning.Build(design);
        for (int hydrant = 0; hydrant < hydrants.Length; hydrant++)
        {
            bool isBalanced = burning.SolveFire(hydrants[hydrant]);
            converged &= isBalanced;
            if (isBalanced && Readings?.Wants(index, hydrant) == true)
            {
                Readings.AddFire(index, hydrant, burning.Head);
            }
        }

        return converged;
    }

    private bool SolveEach(ReadOnlySpan<byte> design)
    {
        bool converged = true;
        foreach (EpanetSolver solver in Solvers.AsSpan(0, Problem.Loads.Count))
        {
            converged &= solver.Solve(design);
        }

        return converged;
    }
}
