using System.Runtime.InteropServices;
using Wdn.Fast.Search.Auto;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>One thread's work on a front: it picks a point, kicks it or not, and improves it at the front's own slope there.</summary>
internal sealed class Explorer
{
    private const int RegionSize = 36;

    /// <summary>A round takes most of what a region has to give, so without a kick to recover from, it pays to move on.</summary>
    private const int MostRounds = 12, RoundsInPassing = 2;

    /// <summary>The scout's part of the evaluations, once something is feasible and until then.</summary>
    private const double ScoutShare = 0.1, FirstScoutShare = 0.7;

    /// <summary>The first attempts are drafts, which lay out a front far sooner than climbing from its two ends would.</summary>
    private const int OpeningDrafts = 16;

    private readonly SizingTables tables;
    private readonly SeededRandom random;
    private readonly Collector collector;
    private readonly PointPicker picker;
    private readonly FlowTree tree;
    private readonly Region region;
    private readonly Kicks kicks;
    private readonly Rerouter rerouter;
    private readonly LagrangianConstruction construction;
    private readonly Climb climb;
    private readonly IncidentWatch? watch;
    private Scout? scout;
    private int drafts;

    /// <summary>The evaluations that the scout may still make.</summary>
    private double scoutCredit;

    /// <param name="tables">The problem.</param>
    /// <param name="run">If it is not for a front, only the cheapest point matters.</param>
    /// <param name="front">What all threads have found.</param>
    /// <param name="random">The thread's.</param>
    public Explorer(SizingTables tables, RunState run, FrontTally front, SeededRandom random)
    {
        this.tables = tables = tables.ForOneThread();
        this.random = random;
        var workspace = new Workspace(run.Compiled, run.Target);
        bool watches = IncidentWatch.IsNeeded(tables.Problem);
        Evaluator = new(run, tables, workspace, confirmsLate: watches);
        watch = watches ? new(tables, Evaluator.CriticalNodes!) : null;
        collector = new(workspace, front) { SeesOnlySomeIncidents = watches };
        picker = new(collector.Archive, random, tables.Problem.Cost(workspace.LargestDesign), keepsToCheapEnd: run.Front is null);
        tree = new(tables.Plan.Graph);
        region = new(tables, random);
        kicks = new(tables, region, random);
        rerouter = new(tables, tree, region, random);
        construction = new(tables, Evaluator, tree, random);
        climb = new(tables, Evaluator, collector, random);
    }

    public NeighbourEvaluator Evaluator { get; }

    /// <summary>Works until it has made about this many evaluations, and returns what it adds to the front.</summary>
    /// <param name="evaluations">How long to work.</param>
    /// <param name="nearest">Where to start while nothing is feasible.</param>
    public FrontPoint[] Advance(long evaluations, byte[] nearest)
    {
        collector.Restart();
        while (Evaluator.Tally.Evaluations < evaluations && !Evaluator.IsSpent)
        {
            long before = Evaluator.Tally.Evaluations;
            bool isScouting = scoutCredit > 0 && tables.Uses(Mechanism.Scout);
            if (isScouting)
            {
                GoScouting();
            }
            else if (drafts < OpeningDrafts)
            {
                byte[] design = Draft();
                ClimbAnywhere(design, design, picker.ExchangeAt(tables.Problem.Cost(design)));
            }
            else if (collector.Archive.Count > 0)
            {
                Attempt();
            }
            else
            {
                ClimbAnywhere(nearest, nearest, new(PerCost: 0, PerViolation: 1));
            }

            double share = collector.Archive.Count > 0 ? ScoutShare : FirstScoutShare;
            scoutCredit += (Evaluator.Tally.Evaluations - before) * (isScouting ? share - 1 : share);
        }

        return collector.HandIn();
    }

    private void Attempt()
    {
        (byte[] design, byte[] donor, Exchange exchange) = picker.Pick();
        bool isKicked = random.Next(3) == 0;
        StartRegion(design, isKicked ? donor : null);
        ClimbInRegion(design, donor, exchange, isKicked);
    }

    /// <summary>
    /// Takes a design that is off the front a step further. Parts of a front can lie where no small change leads, as when
    /// large pipes need a throttled source to keep below a highest pressure.
    /// </summary>
    private void GoScouting()
    {
        if (scout is null)
        {
            byte[] design = random.Next(2) == 0 ? Draft() : tables.Level(random.Next(2) == 0 ? 1 : random.NextDouble());
            scout = new(design, picker.ExchangeAt(tables.Problem.Cost(design)));
        }

        scout.Fruitless = ClimbAnywhere(scout.Design, picker.AnyDesign() ?? scout.Design, scout.Exchange) ? 0 : scout.Fruitless + 1;
        scout = scout.Fruitless > 1 + tables.Live.Length / RegionSize ? null : scout;
    }

    /// <summary>A design that saves power at some price, drawn from three orders of magnitude.</summary>
    private byte[] Draft()
    {
        drafts++;
        double thrift = (1 + random.NextDouble()) * (1 << random.Next(10)) / 8;
        return construction.Draft(leastRounds: 4, mends: true, thrift)?.Design ?? tables.Level(1);
    }

    /// <summary>Returns whether the design has improved.</summary>
    private bool ClimbAnywhere(byte[] design, byte[] donor, Exchange exchange)
    {
        StartRegion(design, null);
        return ClimbInRegion(design, donor, exchange, isKicked: false);
    }

    private bool ClimbInRegion(byte[] design, byte[] donor, Exchange exchange, bool isKicked)
    {
        region.Grow(RegionSize, design);
        if (watch is not null)
        {
            watch.Read();
            watch.AddFailing();
            Evaluator.Watch(watch.For(region.Decisions));
        }

        int rounds = isKicked || tables.Live.Length <= RegionSize ? MostRounds : RoundsInPassing;
        return climb.Run(design, CollectionsMarshal.AsSpan(region.Decisions), donor, exchange, rounds);
    }

    /// <summary>With a donor, at a kick; and else at one decision or at many.</summary>
    private void StartRegion(byte[] design, byte[]? donor)
    {
        Evaluator.WarmStartAt(design);
        region.Clear();
        if (donor is not null)
        {
            Kick(design, donor);
            return;
        }

        for (int starts = 1 << random.Next(6); starts > 0; starts--)
        {
            region.Add(kicks.PickDecision(design));
        }
    }

    private void Kick(byte[] design, byte[] donor)
    {
        int kind = random.Next(3);
        if (kind == 0)
        {
            double[] flows = Evaluator.Flows(random.Next(tables.Loads));
            tree.Trace(flows);
            rerouter.Kick(design, flows);
        }
        else if (kind == 1)
        {
            kicks.Transplant(design, donor);
        }

        if (region.Decisions.Count == 0)
        {
            region.Add(kicks.PickDecision(design));
            kicks.Shake(design);
        }
    }

    private sealed record Scout(byte[] Design, Exchange Exchange)
    {
        /// <summary>The attempts since it last gained.</summary>
        public int Fruitless { get; set; }
    }
}
