using System.Runtime.InteropServices;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// One thread's search. It drafts a design, lets descents settle it, and then kicks it and descends again, keeping what
/// is better. When that stalls, the design is left for others to transplant from, and a new one is drafted.
/// </summary>
internal sealed class Island
{
    private const int LeastPatience = 40;

    /// <summary>How often a descent goes on with the incidents that its answer has turned out to fail.</summary>
    private const int MostRepairs = 3;

    /// <summary>How often a region starts from the critical nodes of a period or an incident, if the design is feasible and if it is not.</summary>
    private const double ChanceOfTightNode = 0.3, ChanceOfShortNode = 0.7;

    /// <summary>While it seeks the tanks' cycles, a gain counts from these parts of the cost or of the violation.</summary>
    private const double LeastCostGain = 0.003, LeastViolationGain = 0.2;

    /// <summary>One start in so many then goes back to the best design, and crosses it with the others.</summary>
    private const int StartsPerReturn = 3;

    private readonly SizingTables tables;
    private readonly SeededRandom random;
    private readonly FlowTree tree;
    private readonly Region region;
    private readonly Kicks kicks;
    private readonly Rerouter rerouter;
    private readonly IncidentWatch? watch;
    private readonly Workspace workspace;
    private readonly SimdTarget target;

    /// <summary>The design that the evaluator is warm-started at, and the load whose flows the tree follows.</summary>
    private byte[]? traced;
    private int tracedLoad;

    /// <summary>The design that the watch has its witnesses from.</summary>
    private byte[]? watched;
    private int settlings;
    private int fruitlessAttempts;

    /// <summary>The designs that it has given up.</summary>
    private int retirements;

    /// <summary>The design as it was after the last attempt that counted as a gain.</summary>
    private Scored? lastGain;

    public Island(SizingTables tables, RunState run, Workspace workspace, SeededRandom random)
    {
        this.tables = tables = tables.ForOneThread();
        this.random = random;
        bool watches = IncidentWatch.IsNeeded(tables.Problem);
        Evaluator = new(run, tables, workspace, confirmsLate: watches || (tables.IsLarge && !tables.Problem.Periods.Any()));
        watch = watches ? new(tables, Evaluator.CriticalNodes!) : null;
        tree = new(tables.Plan.Graph);
        region = new(tables, random);
        kicks = new(tables, region, random);
        rerouter = new(tables, tree, region, random);
        this.workspace = workspace;
        target = run.Target;
    }

    public NeighbourEvaluator Evaluator { get; }

    /// <summary>The design being improved.</summary>
    public Scored? Current { get; private set; }

    /// <summary>The designs that have stalled since this was last cleared.</summary>
    public List<Scored> Retired { get; } = [];

    private LagrangianConstruction LagrangianConstruction => field ??= new(tables, Evaluator, tree, random);

    private Descent Descent => field ??= new(tables, Evaluator, random, workspace, target);

    /// <param name="design">Null to draft one.</param>
    /// <param name="settlings">The descents before the first kick. By default they cover each decision several times over.</param>
    public void StartFrom(Scored? design, int? settlings = null)
    {
        Current = design;
        this.settlings = settlings ?? 1 + tables.Live.Length / 10;
        fruitlessAttempts = 0;
        lastGain = design;
    }

    /// <inheritdoc cref="LagrangianConstruction.Draft"/>
    public Scored? Draft(int leastRounds = 2, bool mends = true)
    {
        traced = null;
        return tables.Uses(Mechanism.Construction) ? LagrangianConstruction.Draft(leastRounds, mends) : Evaluator.WarmStartAt(tables.Level(1));
    }

    /// <summary>Works until it has made about this many evaluations.</summary>
    public void Advance(long evaluations, IReadOnlyList<Scored> donors)
    {
        while (Evaluator.Tally.Evaluations < evaluations && !Evaluator.IsSpent)
        {
            if (Current is null)
            {
                StartAnew(donors);
                continue;
            }

            if (Attempt(Current, donors) is { } found && found.Beats(Current) && Confirm(found) is { } next && next.Beats(Current))
            {
                Current = next;
            }

            if (HasGained(Current, lastGain!))
            {
                lastGain = Current;
                fruitlessAttempts = 0;
            }
            else if (++fruitlessAttempts > Patience(Current.Design))
            {
                Retired.Add(Current);
                Current = null;
                retirements++;
            }
        }
    }

    private void StartAnew(IReadOnlyList<Scored> donors)
    {
        if (tables.SeeksTankCycles && donors.Count > 0 && (retirements + 1) % StartsPerReturn == 0)
        {
            Scored best = donors.MinBy(design => (design.Violation, design.Cost))!;
            StartFrom(Trace(new ZoneCrossover(tables, Evaluator).Cross(best, donors)), settlings: 0);
        }
        else
        {
            StartFrom(Draft());
        }
    }

    private bool HasGained(Scored now, Scored before)
    {
        if (!tables.SeeksTankCycles || now.IsFeasible != before.IsFeasible)
        {
            return now.Beats(before);
        }

        return now.IsFeasible ? now.Cost < (1 - LeastCostGain) * before.Cost : now.Violation < (1 - LeastViolationGain) * before.Violation;
    }

    /// <summary>Warm-starts the evaluator at a design, and returns it as double precision sees it. Null if the budget ran out.</summary>
    private Scored? Trace(byte[] design)
    {
        tracedLoad = tables.Loads > 1 ? random.Next(tables.Loads) : 0;
        Scored? exact = Evaluator.WarmStartAt(design);
        tree.Trace(Evaluator.Flows(tracedLoad));
        traced = design;
        return exact;
    }

    private Scored? Confirm(Scored found)
    {
        Scored? exact = Evaluator.ConfirmsLate ? Trace(found.Design) : found;
        for (int repair = 0; repair < MostRepairs && exact is not null && !exact.Beats(Current) && watch?.AddFailing() == true; repair++)
        {
            if (Descend([.. exact.Design], Current) is not { } repaired || !repaired.Beats(Current))
            {
                break;
            }

            exact = Trace(repaired.Design);
        }

        return exact;
    }

    private Scored? Descend(byte[] design, Scored? origin)
    {
        if (watch is not null)
        {
            Evaluator.Watch(watch.For(region.Decisions));
        }

        return Descent.Run(design, CollectionsMarshal.AsSpan(region.Decisions), origin);
    }

    /// <summary>Null if the budget ran out.</summary>
    private Scored? Attempt(Scored origin, IReadOnlyList<Scored> donors)
    {
        if (traced != origin.Design)
        {
            Trace(origin.Design);
        }

        if (watch is not null && watched != origin.Design)
        {
            watch.Read();
            watch.AddFailing();
            watched = origin.Design;
        }

        byte[] design = [.. origin.Design];
        region.Clear();

        bool isSettling = settlings-- > 0 || (!origin.IsFeasible && random.Next(2) == 0);
        if (isSettling)
        {
            Aim(origin);
        }
        else
        {
            Kick(design, donors);
        }

        region.Grow(watch?.RegionSize ?? MoveModel.MostMoves, design);
        return Descend(design, isSettling ? null : origin);
    }

    /// <summary>
    /// The fruitless attempts that retire a design: one for each decision, not counting work that it leaves undone. A draft's
    /// tank cycles matter more than its last details, so there the first designs get only a few attempts.
    /// </summary>
    private int Patience(byte[] design)
    {
        if (tables.SeeksTankCycles)
        {
            int regions = Math.Max(2, tables.Live.Length / (2 * MoveModel.Columns));
            return Math.Min(tables.Live.Length, (2 + retirements) * regions);
        }

        int undone = 0;
        foreach (int decision in tables.Live)
        {
            Ladder ladder = tables.Ladders[decision];
            undone += ladder.CanBeLeftOut && ladder.IsLowest(design[decision]) ? 1 : 0;
        }

        return Math.Min(tables.Live.Length, Math.Max(LeastPatience, tables.Live.Length - undone));
    }

    /// <summary>Starts a region without changing anything: anywhere, or half of the time at what an infeasible design lacks.</summary>
    private void Aim(Scored origin)
    {
        double chance = origin.IsFeasible ? ChanceOfTightNode : ChanceOfShortNode;
        bool aimsAtCriticalNodes = Evaluator.CriticalNodes is not null && !tables.FitsOneDescent && tables.Uses(Mechanism.CriticalAims) && random.NextDouble() < chance;
        if (aimsAtCriticalNodes && kicks.AimAtCriticalNodes(Evaluator.CriticalNodes!, origin.IsFeasible ? Kicks.LittleToSpare : 0))
        {
            return;
        }

        bool aimsAtDeficit = !origin.IsFeasible && !tables.FitsOneDescent && random.Next(2) == 0;
        if (!aimsAtDeficit || !kicks.AimAtShortNode(tables.Problem.Loads[tracedLoad], Evaluator.Heads(tracedLoad), tree))
        {
            region.Add(kicks.PickDecision(origin.Design));
        }
    }

    private void Kick(byte[] design, IReadOnlyList<Scored> donors)
    {
        if (tables.FavoursMains && WorkOnMains(design, donors))
        {
            return;
        }

        if (tables.HasBursts && tables.Uses(Mechanism.BurstKicks) && random.Next(2) == 0 && kicks.ShakeAtCriticalNodes(design, Evaluator.CriticalNodes!))
        {
            return;
        }

        bool isKicked = random.Next(7) switch
        {
            < 3 => tables.Uses(Mechanism.Rerouting) && rerouter.Kick(design, Evaluator.Flows(tracedLoad)),
            < 5 when donors.Count > 0 => kicks.Transplant(design, donors[random.Next(donors.Count)].Design),
            _ => false,
        };
        if (!isKicked)
        {
            region.Add(kicks.PickDecision(design));
            kicks.Shake(design);
        }
    }

    /// <summary>Returns false when it leaves the attempt to the other kicks.</summary>
    private bool WorkOnMains(byte[] design, IReadOnlyList<Scored> donors) => random.Next(10) switch
    {
        < 2 => kicks.AimAlongSupply(design, tables.Problem.Loads[tracedLoad], Evaluator.Heads(tracedLoad), tree),
        < 6 => rerouter.KickMain(design, Evaluator.Flows(tracedLoad)),
        < 9 when donors.Count > 0 => kicks.Transplant(design, donors[random.Next(donors.Count)].Design),
        _ => false,
    };
}
