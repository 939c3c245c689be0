using System.Diagnostics;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Proofs.Boxes;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Paths;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs;

/// <summary>
/// Proves a lower bound on a problem's cost. A bound under any one load holds for the whole problem, and neither method is the
/// stronger on every network. So each method gets a short turn on each of the hardest loads, and the best gets the rest of the time.
/// Its state can be read while it goes.
/// </summary>
internal sealed class Prover
{
    /// <summary>The usual time for a proof, in seconds.</summary>
    public const double UsualSeconds = 60;

    private const int MostScenarios = 4;

    /// <summary>The part of the time that goes to the turns, and the least and the most seconds of one.</summary>
    private const double ShareOfTurns = 0.08, ShortestTurn = 0.7, LongestTurn = 5;

    /// <summary>
    /// In pipes that are left when the trees are folded. Boxes are the better method up to the first size, and are tried up to the
    /// second. Where paths are weak or do not apply, boxes are tried up to the third, past which their dense programme is too slow.
    /// </summary>
    private const int MostOnlyInBoxes = 40, MostInBoxes = 120, MostInBoxesAtAll = 400;

    /// <summary>Without a relaxation, a problem is enumerated if that comes to solving no more links than this, which takes about a minute.</summary>
    private const double MostLinksToEnumerate = 5e8;

    private readonly SizingProblem problem;
    private readonly Incumbent incumbent;
    private readonly bool keepsProof;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<string> notes = [];
    private IProofMethod[] methods = [];

    /// <param name="compiled">The problem.</param>
    /// <param name="found">The best design that is known, feasible or not.</param>
    /// <param name="target">The register width.</param>
    /// <param name="keepsProof">Whether a certificate is wanted.</param>
    public Prover(CompiledProblem compiled, Solution found, SimdTarget target, bool keepsProof)
    {
        problem = compiled.Problem;
        Check(problem);
        incumbent = new(compiled, found, target);
        this.keepsProof = keepsProof;
    }

    /// <summary>The bound so far, and the cost of the best design; infinity while none is feasible.</summary>
    public (double Bound, double Cost) Progress =>
        (Math.Min(incumbent.Cutoff, methods.Select(method => method.Bound).Append(0).Max()), incumbent.Best.Feasible ? incumbent.Best.Cost : double.PositiveInfinity);

    /// <summary>Refuses a problem for which no bound could be trusted.</summary>
    /// <exception cref="NotSupportedException">It is such a problem.</exception>
    public static void Check(SizingProblem problem)
    {
        if (problem.Life is not null && problem.Network.Pumping?.MayEarn == true)
        {
            throw new NotSupportedException("some tariff is below zero, so the price of the pipes is no bound on the cost over their life");
        }
    }

    public BoundResult Run(TimeSpan time, int threads, CancellationToken cancellation)
    {
        var deadline = new Deadline(time, cancellation);
        SizingProblem atTimeZero = incumbent.AtTimeZero.Problem;

        // The prices alone give a bound that needs no hydraulics, which stands if nothing else can be done.
        var byPrices = new BoxProof(new(incumbent.AtTimeZero.Plan, scenario: -1), incumbent, keepsProof);
        List<IProofMethod> rivals = [];
        foreach (int scenario in HardestScenarios().TakeWhile(_ => !IsClosed(byPrices) && !deadline.IsOver))
        {
            rivals.AddRange(MethodsFor(new(incumbent.AtTimeZero.Plan, scenario)));
        }

        if (!rivals.Exists(method => method is BoxProof) && new Enumeration(incumbent).AreFew(new(atTimeZero), Enumeration.DesignsFor(atTimeZero, MostLinksToEnumerate)))
        {
            rivals.Insert(0, byPrices);
        }

        methods = [byPrices, .. rivals];
        TimeSpan turn = TimeSpan.FromSeconds(Math.Clamp(ShareOfTurns * time.TotalSeconds / Math.Max(1, rivals.Count), ShortestTurn, LongestTurn));
        foreach (IProofMethod method in rivals.TakeWhile(_ => rivals.Count > 1 && !rivals.Exists(IsClosed) && !deadline.IsOver))
        {
            method.Advance(deadline.Slice(turn), threads);
        }

        if (rivals.MaxBy(method => method.Bound) is { } leader && !IsClosed(leader) && !deadline.IsOver)
        {
            leader.Advance(deadline, threads);
        }

        return Result(methods.MaxBy(method => method.Bound)!) with { Interrupted = cancellation.IsCancellationRequested };
    }

    private bool IsClosed(IProofMethod method) => method.Bound >= incumbent.Goal;

    /// <summary>The loads and incidents that can be bounded, and in which the best design has the least pressure to spare.</summary>
    private int[] HardestScenarios()
    {
        SizingProblem atTimeZero = incumbent.AtTimeZero.Problem;
        Solution solved = atTimeZero == problem ? incumbent.Best : incumbent.AtTimeZero.Solve([.. incumbent.Best.Design]);
        double Spare(LoadSolution load) => load.Checks.Where(check => check.Kind == LimitKind.MinPressure).Select(check => check.Margin).Append(double.MaxValue).Min();
        IEnumerable<double> spares = solved.Loads.Select(Spare).Concat(solved.Incidents.Select(incident => -incident.Reading.Deficit(incident.Incident)));
        int[] ranked = [.. spares.Index().OrderBy(scenario => scenario.Item).Select(scenario => scenario.Index)];

        // Incidents have the network of their load, and may be thousands.
        string? ObstacleOf(int scenario) => GravityNetwork.Obstacle(atTimeZero.SteadyLoad(scenario).Network);
        int[] tried = [.. ranked.Take(MostScenarios).Union(ranked.Where(scenario => scenario < atTimeZero.Loads.Count))];
        int[] free = [.. tried.Where(scenario => ObstacleOf(scenario) is null).Take(MostScenarios)];
        if (free.Length == 0)
        {
            notes.Add($"the hydraulics of a network with {ObstacleOf(0)} cannot be bounded, so only the prices count, and those designs that are few enough to be solved one by one");
        }

        return free;
    }

    private IEnumerable<IProofMethod> MethodsFor(Relaxation relaxation)
    {
        if (relaxation.Scenario < 0)
        {
            yield break;
        }

        int pipes = relaxation.Pipes.Length;
        Arcs? arcs = pipes > MostOnlyInBoxes && !relaxation.HasInflows ? new(relaxation) : null;
        bool hasPaths = arcs?.TotalDemand > 0;

        // Paths are weak where the water runs through old pipes, which cost nothing.
        bool isMostlyNew = relaxation.Pipes.Count(pipe => pipe.Choices.All(choice => choice.Price > 0 || choice.Curve is null)) > pipes / 2;
        if (pipes <= (hasPaths && isMostlyNew ? MostInBoxes : MostInBoxesAtAll))
        {
            yield return new BoxProof(relaxation, incumbent, keepsProof);
        }
        else if (!hasPaths)
        {
            notes.Add($"a network with inflows can be bounded only up to {MostInBoxesAtAll} pipes in loops, so only the prices count");
        }

        if (hasPaths)
        {
            yield return new PathProof(arcs!, incumbent, keepsProof);
        }
    }

    private BoundResult Result(IProofMethod best)
    {
        // An open bound is rounded down to the cent.
        bool isClosed = IsClosed(best);
        double bound = isClosed ? incumbent.Cutoff : Math.Max(0, Math.Floor(100 * best.Bound) / 100);
        var result = new BoundResult(incumbent.Best)
        {
            LowerBound = bound >= incumbent.BeyondAll ? double.PositiveInfinity : bound,
            Method = best.Nodes == 0 && best.Relaxation.Scenario < 0 ? "the least prices" : best.Name,
            Load = best.Relaxation.Scenario < 0 ? null : best.Relaxation.Problem.SteadyLoad(best.Relaxation.Scenario).Name,
            Nodes = best.Nodes,
            Proof = keepsProof ? best.Tree.Write(bound) : null,
        };
        bool isSettled = result.Optimal || double.IsInfinity(result.LowerBound);
        return result with { Notes = [.. Scope(), .. isSettled ? [] : notes.Distinct().Concat(Weaknesses(best, isClosed))], Seconds = clock.Elapsed.TotalSeconds };
    }

    private IEnumerable<string> Scope() => problem.BarsOptions ? ["the bound is for designs that replace no pipe by a narrower one; see --allow-narrower"] : [];

    private IEnumerable<string> Weaknesses(IProofMethod best, bool isClosed)
    {
        SizingProblem atTimeZero = incumbent.AtTimeZero.Problem;
        bool hasOtherLimits = problem.LimitsResilience || PressureClasses.MayBind(problem) || problem.Loads.Any(load => load.Pipes.Any(pipe => double.IsFinite(pipe.Taper)));
        (bool Holds, string Text)[] all =
        [
            (atTimeZero.Scenarios.Count < problem.Scenarios.Count, "a period cannot be bounded, so the bound uses only time zero"),
            (problem.MeteredScenario >= 0, "pumping cannot be bounded, so the bound has only the price of the pipes"),
            (!isClosed && best.Relaxation.Scenario >= 0 && atTimeZero.Scenarios.Count > 1, "the bound rests on one load, fire or burst, so some of the gap may be the cost of the others"),
            (!isClosed && hasOtherLimits, "the bound does not use pressure classes, a taper or a least resilience, so some of the gap may be their cost"),
            (!isClosed && best.IsFull, "the proof stopped at its limit of memory"),
        ];
        return all.Where(note => note.Holds).Select(note => note.Text);
    }
}
