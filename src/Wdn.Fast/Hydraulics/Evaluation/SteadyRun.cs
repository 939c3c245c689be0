using System.Diagnostics;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Solves a batch in the steady state of one load, a register of designs at a time.</summary>
internal sealed unsafe class SteadyRun(SolverSet solvers, int load) : IScenarioRun
{
    private readonly int lanes = solvers.Main.Lanes;
    private readonly int nodes = solvers.Compiled.Plan.Graph.Nodes;
    private readonly Life? life = solvers.Compiled.Problem.Life;
    private readonly EnergyMeter? meter = solvers.Compiled.Problem.MeteredScenario == load ? new(solvers.Compiled.Problem.Network, DesignBatch.Width) : null;
    private readonly (int Node, double Head)[] refilled = [.. Life.TanksToRefill(solvers.Compiled.Problem)];
    private readonly Aligned<double> violations = new(DesignBatch.Width), resiliences = new(DesignBatch.Width);

    /// <summary>A row for each tank that is refilled, with what leaves it in a day under each design.</summary>
    private readonly Aligned<double> outflows = new(Life.TanksToRefill(solvers.Compiled.Problem).Count() * DesignBatch.Width);
    private readonly Aligned<nint> headRows = new(DesignBatch.Width);

    [MethodImpl(HotPass)]
    public void AddTo(DesignBatch batch)
    {
        int count = batch.Count;
        for (int column = 0; load < batch.LoadsWithHeads && column < count; column++)
        {
            headRows[column] = (nint)(batch.Heads + ((long)batch.IndexOf(column) * batch.LoadsWithHeads + load) * nodes);
        }

        // The base load comes first, so it starts the sums.
        double* results = load == 0 ? batch.Violations.Start : violations.Start;
        FloatRows excesses = batch.Excesses.IsEmpty ? default : batch.Excesses.From(solvers.Compiled.Constraints.FirstRowOf(load), 0);
        for (uint failed = SolveInLanes(batch, results, excesses); failed != 0; failed &= failed - 1)
        {
            Rescue(batch, BitOperations.TrailingZeroCount(failed), results, excesses);
        }

        if (meter is not null)
        {
            AddPumping(meter, batch, results);
        }

        for (int column = 0; load > 0 && column < count; column++)
        {
            batch.Violations[column] += results[column];
        }

        for (int column = 0; batch.WantsResilience && column < count; column++)
        {
            batch.Resiliences[column] = load == 0 ? resiliences[column] : Math.Min(batch.Resiliences[column], resiliences[column]);
        }
    }

    /// <summary>Returns a bit for each design that the lanes did not settle.</summary>
    [MethodImpl(Inline)]
    private uint SolveInLanes(DesignBatch batch, double* results, FloatRows excesses)
    {
        LaneSolver solver = solvers.Main;
        uint failed = 0;
        for (int first = 0; first < batch.Count; first += lanes)
        {
            LaneSolver? second = first + lanes < batch.Count ? solvers.Partner : null;
            solver.Begin(batch.Rows + first, load);
            second?.Begin(batch.Rows + first + lanes, load);
            for (bool firstBusy = true, secondBusy = second is not null; firstBusy || secondBusy;)
            {
                firstBusy = firstBusy && solver.Iterate();
                secondBusy = secondBusy && second!.Iterate();
            }

            failed |= Collect(solver, batch, first, results, excesses);
            solvers.Passes += solver.Passes;
            if (second is not null)
            {
                first += lanes;
                failed |= Collect(second, batch, first, results, excesses);
                solvers.Passes += second.Passes;
            }
        }

        return failed;
    }

    /// <summary>Takes a solver's results for the designs from a column on. Returns a bit for each that it did not settle.</summary>
    [MethodImpl(Inline)]
    private uint Collect(LaneSolver from, DesignBatch batch, int first, double* results, FloatRows excesses)
    {
        int used = Math.Min(from.Lanes, batch.Count - first);
        Debug.Assert(first + from.Lanes <= DesignBatch.Width, "A register lies within the row.");
        uint failed = from.Finish(results + first, excesses.From(0, first)) & ((1u << used) - 1);
        if (load < batch.LoadsWithHeads)
        {
            from.ReadHeads((double**)headRows.Start + first, used);
        }

        if (batch.WantsResilience)
        {
            from.ReadResilience(resiliences.Start + first);
        }

        if (meter is not null)
        {
            from.ReadPumps(meter, first);
            for (int tank = 0; tank < refilled.Length; tank++)
            {
                from.ReadDailyOutflow(refilled[tank].Node, outflows.Start + tank * DesignBatch.Width + first);
            }
        }

        return failed << first;
    }

    /// <summary>A small network's register is solved in a microsecond, so the meter is run once for the whole batch.</summary>
    [MethodImpl(HotPass)]
    private void AddPumping(EnergyMeter meter, DesignBatch batch, double* results)
    {
        meter.AddWholeDay();
        for (int tank = 0; tank < refilled.Length; tank++)
        {
            meter.AddRefill(outflows.Start + tank * DesignBatch.Width, refilled[tank].Head);
        }

        double* daily = meter.DailyCosts(), costs = batch.Costs.Start;
        double perDailyCost = life!.PresentValue(1);
        for (int column = 0, count = batch.Count; column < count; column++)
        {
            costs[column] += results[column] < double.PositiveInfinity ? daily[column] * perDailyCost : 0;
        }
    }

    private void Rescue(DesignBatch batch, int column, double* results, FloatRows excesses)
    {
        if (!solvers.Choice.Confirms)
        {
            solvers.Rescued++;
            solvers.Rescue!.Begin(batch.Rows + column, load);
            solvers.Rescue.Settle();
            if (Collect(solvers.Rescue, batch, column, results, excesses) == 0)
            {
                return;
            }
        }

        results[column] = double.PositiveInfinity;
        resiliences[column] = double.NaN;
        new Span<double>((double*)headRows[column], load < batch.LoadsWithHeads ? nodes : 0).Fill(double.NegativeInfinity);
    }
}
