using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Takes a batch through a period. As a rule each lane has a design. A confirmation gives the lanes one design instead:
/// once as EPANET runs it, and then with a little more and a little less demand, which shows a knife edge.
/// </summary>
internal sealed unsafe class PeriodRun(SolverSet solvers, int scenario, Period period) : IScenarioRun
{
    private readonly int lanes = solvers.Main.Lanes;
    private readonly PeriodStepper stepper = new(solvers.Compiled.Kernel, solvers.Main, scenario, period);
    private readonly PeriodStepper? rescue = solvers.Choice.Confirms ? null : new(solvers.Compiled.Kernel, solvers.Rescue!, scenario, period);
    private readonly PeriodLane[] ways = new PeriodLane[DesignBatch.Width];
    private readonly Aligned<double> results = new(DesignBatch.Width);
    private readonly int rowCount = RowsOf(solvers, scenario);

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
                bool ends = rescue!.Run(batch.Rows + first + lane, ways.AsSpan(lane, 1), solvers.Choice.RunsToEnd, batch.Observer) == 0;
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
        ReadOnlySpan<PeriodLane> all = ways.AsSpan(0, PeriodLane.Confirming.Length);
        for (int lane = 0; lane < all.Length; lane++)
        {
            ways[lane] = PeriodLane.Confirming[lane] with { Design = lane == 0 ? batch.IndexOf(column) : -1 };
        }

        var table = new FloatRows(ownTable, lanes);
        double violation = 0;
        solvers.Single.LoadOne(batch.Design(column));
        for (int first = 0; first < all.Length && violation <= Solution.Tolerance; first += lanes)
        {
            int used = Math.Min(lanes, all.Length - first);
            uint failed = Run(solvers.Single.Rows, all.Slice(first, used), runsToEnd: batch.Observer is not null, batch.Observer);
            stepper.Finish(results.Start, table);
            if (first == 0)
            {
                violation = (failed & 1) == 0 ? results[0] : double.PositiveInfinity;
                batch.Costs[column] += stepper.CostOf(0);
            }

            for (int lane = first == 0 ? 1 : 0; lane < used && violation <= Solution.Tolerance; lane++)
            {
                double miss = (failed >> lane & 1) != 0 ? HeldFlow.MaxHead : Worst(table, lane) - Period.KnifeEdgeSlack;
                batch.KnifeEdges[column] = Math.Max(batch.KnifeEdges[column], miss);
            }
        }

        batch.Violations[column] += violation;
    }

    private uint Run(byte* rows, ReadOnlySpan<PeriodLane> some, bool runsToEnd, IScenarioObserver? observer)
    {
        uint failed = stepper.Run(rows, some, runsToEnd, observer);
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
