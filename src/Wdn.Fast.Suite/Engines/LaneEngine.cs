using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Suite.Engines;

/// <summary>Our own solver, on one target and at one precision.</summary>
internal sealed class LaneEngine : Engine, IScenarioObserver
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
    public double MeanPasses => (double)Solvers.Passes * (Calls == Calls.Single ? 1 : evaluator.Lanes) / Solves;

    /// <summary>The steady states that a design has taken on average.</summary>
    public double SolvesEach => (double)Solves * loads / solved;

    /// <summary>The part of the solves that the lanes did not settle, and that were made again in double.</summary>
    public double RescuedShare => (double)Solvers.Rescued / Solves;

    private SolverSet Solvers => evaluator.Engine.Solvers;

    private long Solves => solved + Solvers.FurtherSolves;

    public override void Evaluate(byte[] designs, double[] violations, double[] heads)
    {
        costs = costs.Length == violations.Length ? costs : new double[violations.Length];
        if (Calls == Calls.Heads && heads.Length == 0)
        {
            int length = violations.Length * loads * nodes;
            heads = ownHeads = ownHeads.Length == length ? ownHeads : new double[length];
        }

        evaluator.Engine.Observer = Readings is null ? null : this;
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

    void IScenarioObserver.OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state) =>
        Readings![design].AddStep(scenario, timeline.Period, timeline.Seconds, state.Head, link => LinkState.Of(state, link));

    void IScenarioObserver.OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state) => Readings![design].Incidents[incident] = reading;
}
