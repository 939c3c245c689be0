using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Takes a batch through a period. As a rule each lane has a design. A confirmation gives the lanes one design instead:
/// once as EPANET runs it, and then with a little more and a little less demand, which shows a knife edge. If tanks
/// fill to the top, it goes on with the other <see cref="Roundings"/>.
/// </summary>
internal sealed unsafe class PeriodRun(SolverSet solvers, int scenario, Period period) : IScenarioRun
{
    private readonly int lanes = solvers.Main.Lanes;
    private readonly PeriodStepper stepper = new(solvers.Compiled.Kernel, solvers.Main, scenario, period);
    private readonly PeriodStepper? rescue = solvers.Choice.Confirms ? null : new(solvers.Compiled.Kernel, solvers.Rescue!, scenario, period);
    private readonly PeriodLane[] ways = new PeriodLane[DesignBatch.Width];
    private readonly Aligned<double> results = new(DesignBatch.Width);
    private readonly int rowCount = RowsOf(solvers, scenario);
    private readonly bool hasLimits = solvers.Compiled.Problem.HasLimits;
    private readonly Roundings roundings = new();

    /// <summary>The runs that a confirmation makes next. Roundings are only added between such lists, so the answer does not depend on the lanes.</summary>
    private readonly List<PeriodLane> trials = new(PeriodLane.Confirming.Length + (1 << Roundings.MostCombined));

    /// <summary>The excesses of a confirmation's lanes.</summary>
    private readonly Aligned<float> ownTable = new(solvers.Choice.Confirms ? (long)RowsOf(solvers, scenario) * FloatRows.PitchFor(solvers.Main.Lanes) : 0);

    [MethodImpl(HotPass)]
    public void AddTo(DesignBatch batch)
    {
        for (int first = 0; first < batch.Count; first += rescue is null ? 1 : lanes)
        {
            if (rescue is null)
            {
                Confirm(batch, first);
            }
            else
            {
                AddRegister(batch, first);
            }
        }
    }

    private static int RowsOf(SolverSet solvers, int scenario) => solvers.Compiled.Constraints.Rows.Count(row => row.Scenario == scenario);

    private void AddRegister(DesignBatch batch, int first)
    {
        int used = Math.Min(lanes, batch.Count - first);
        for (int lane = 0; lane < used; lane++)
        {
            ways[lane] = new(batch.IndexOf(first + lane), 1, solvers.Choice.IsStrict);
        }

        FloatRows excesses = batch.Excesses.From(solvers.Compiled.Constraints.FirstRowOf(scenario), first);
        uint failed = Run(batch.Rows + first, ways.AsSpan(0, used), solvers.Choice.RunsToEnd, batch.Observer);
        stepper.Finish(results.Start, excesses);
        for (int lane = 0; lane < used; lane++)
        {
            bool isRescued = (failed >> lane & 1) != 0;
            if (isRescued)
            {
                bool ends = rescue!.Run(batch.Rows + first + lane, ways.AsSpan(lane, 1), solvers.Choice.RunsToEnd, batch.Observer, solvers.Choice.FlipsRounding) == 0;
                rescue.Finish(results.Start + lane, excesses.From(0, lane));
                results[lane] = ends ? results[lane] : double.PositiveInfinity;
                solvers.Rescued++;
            }

            batch.Violations[first + lane] += results[lane];
            batch.Costs[first + lane] += isRescued ? rescue!.CostOf(0) : stepper.CostOf(lane);
        }
    }

    private void Confirm(DesignBatch batch, int column)
    {
        solvers.Single.LoadOne(batch.Design(column));
        double knifeEdgeBefore = batch.KnifeEdges[column];
        roundings.Clear();
        trials.Clear();
        foreach (PeriodLane way in PeriodLane.Confirming)
        {
            trials.Add(way with { Design = trials.Count == 0 ? batch.IndexOf(column) : -1 });
        }

        double violation = RunTrials(batch, column);
        for (int tried = 0; hasLimits && tried < roundings.Count && violation <= Solution.Tolerance;)
        {
            trials.Clear();
            for (int way = 1; tried == 0 && way < PeriodLane.Confirming.Length; way++)
            {
                trials.Add(PeriodLane.Confirming[way].AllFlipped with { Design = -1 });
            }

            while (tried < roundings.Count)
            {
                trials.Add(new(-1, 1, IsStrict: false, roundings[tried++]));
            }

            violation = Math.Max(violation, RunTrials(batch, column));
        }

        batch.Violations[column] += violation;
        batch.KnifeEdges[column] = violation <= Solution.Tolerance ? batch.KnifeEdges[column] : knifeEdgeBefore;
    }

    /// <summary>Returns the violation of the first trial that fails on the model's own demands. Those with other demands only show a knife edge.</summary>
    private double RunTrials(DesignBatch batch, int column)
    {
        var table = new FloatRows(ownTable, lanes);
        for (int first = 0; first < trials.Count; first += lanes)
        {
            ReadOnlySpan<PeriodLane> some = CollectionsMarshal.AsSpan(trials).Slice(first, Math.Min(lanes, trials.Count - first));
            uint failed = Run(solvers.Single.Rows, some, runsToEnd: batch.Observer is not null, batch.Observer);
            stepper.Finish(results.Start, table);
            for (int lane = 0; lane < some.Length; lane++)
            {
                bool hasFailed = (failed >> lane & 1) != 0;
                double violation = hasFailed ? double.PositiveInfinity : results[lane];
                batch.Costs[column] += some[lane].Design >= 0 ? stepper.CostOf(lane) : 0;
                roundings.Add(stepper.TimelineOf(lane).Tanks.Rounded);
                if (some[lane].DemandScale != 1)
                {
                    double miss = hasFailed ? HeldFlow.MaxHead : Worst(table, lane) - Period.KnifeEdgeSlack;
                    batch.KnifeEdges[column] = Math.Max(batch.KnifeEdges[column], miss);
                }
                else if (violation > Solution.Tolerance)
                {
                    ShowFailure(some[lane], batch, column);
                    return violation;
                }
            }
        }

        return 0;
    }

    /// <summary>An observer has seen the plain rounding. Of the others, it is shown only the one that fails.</summary>
    private void ShowFailure(PeriodLane way, DesignBatch batch, int column)
    {
        if (way.Flipped != 0 && batch.Observer is not null)
        {
            Run(solvers.Single.Rows, [way with { Design = batch.IndexOf(column) }], runsToEnd: false, batch.Observer);
        }
    }

    private uint Run(byte* rows, ReadOnlySpan<PeriodLane> some, bool runsToEnd, IScenarioObserver? observer)
    {
        uint failed = stepper.Run(rows, some, runsToEnd, observer, solvers.Choice.FlipsRounding);
        solvers.FurtherSolves += stepper.Solves;
        solvers.Passes += stepper.Passes;
        return failed;
    }

    private double Worst(FloatRows table, int lane)
    {
        float worst = float.NegativeInfinity;
        for (int row = 0; row < rowCount; row++)
        {
            worst = Math.Max(worst, table.Row(row)[lane]);
        }

        return worst;
    }
}
