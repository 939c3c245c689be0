using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Runs designs through the day that leads up to a family's incidents, and keeps the state that each has at the family's
/// times. The states are kept in slots: one for each lane, or in a confirmation one for each of its ways.
/// </summary>
internal sealed unsafe class DayRun : IScenarioObserver
{
    private readonly SolverSet solvers;
    private readonly Period day;
    private readonly PeriodStepper stepper;
    private readonly PeriodStepper? rescue;
    private readonly PeriodLane[] ways;

    /// <summary>For each slot, a state for each of the day's stops.</summary>
    private readonly OperatingState[][] states;

    /// <summary>For each slot, the time of its last solve.</summary>
    private readonly long[] reached;
    private readonly Doubt?[] doubts;
    private DesignBatch? batch;
    private int firstColumn;

    public DayRun(SolverSet solvers, int scenario, Period day)
    {
        KernelPlan kernel = solvers.Compiled.Kernel;
        Network network = kernel.Plan.Problem.Loads[day.Load].Network;
        this.solvers = solvers;
        this.day = day;
        stepper = new(kernel, solvers.Main, scenario, day);
        rescue = solvers.Choice.Confirms ? null : new(kernel, solvers.Rescue!, scenario, day);
        ways = solvers.Choice.Confirms
            ? [.. PeriodLane.Confirming, PeriodLane.Confirming[0].AllFlipped with { Design = PeriodLane.Confirming.Length }]
            : [.. Enumerable.Range(0, solvers.Main.Lanes).Select(lane => new PeriodLane(lane, 1, solvers.Choice.IsStrict))];
        states = [.. ways.Select(_ => Array.ConvertAll(day.Stops, seconds => new OperatingState(network, seconds)))];
        reached = new long[ways.Length];
        doubts = new Doubt?[ways.Length];
    }

    public IReadOnlyList<PeriodLane> Ways => ways;

    /// <summary>A slot's first, if any. A confirmation has none but those on the model's own demands, under either rounding.</summary>
    public Doubt? DoubtOf(int slot) => rescue is null ? doubts[0] ?? doubts[^1] : doubts[slot];

    public OperatingState StateAt(int slot, long seconds) => states[slot][Array.BinarySearch(day.Stops, seconds)];

    /// <summary>Fills a slot for each of some designs of a batch. A confirmation takes one design, and fills every slot.</summary>
    public void Run(DesignBatch batch, int first, int designs)
    {
        this.batch = batch;
        firstColumn = first;
        if (rescue is not null)
        {
            RunLanes(batch.Rows + first, 0, designs);
            return;
        }

        solvers.Single.LoadOne(batch.Design(first));
        for (int slot = 0; slot < ways.Length; slot += solvers.Main.Lanes)
        {
            RunLanes(solvers.Single.Rows, slot, Math.Min(solvers.Main.Lanes, ways.Length - slot));
        }
    }

    void IScenarioObserver.OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state)
    {
        reached[design] = timeline.Seconds;
        doubts[design] = timeline.Doubt;
        if (Array.BinarySearch(day.Stops, timeline.Seconds) is >= 0 and int stop)
        {
            states[design][stop].Read(timeline, state);
        }

        if (ways[design] is { DemandScale: 1, Flipped: 0 })
        {
            batch!.Observer?.OnStep(batch.IndexOf(firstColumn + design), scenario, timeline, state);
        }
    }

    private void RunLanes(byte* rows, int firstSlot, int count)
    {
        reached.AsSpan(firstSlot, count).Fill(-1);
        doubts.AsSpan(firstSlot, count).Clear();
        uint failed = stepper.Run(rows, ways.AsSpan(firstSlot, count), runsToEnd: false, this);
        solvers.FurtherSolves += stepper.Solves;
        solvers.Passes += stepper.Passes;
        for (int slot = firstSlot; slot < firstSlot + count; slot++)
        {
            bool converged = (failed >> (slot - firstSlot) & 1) == 0;
            if (!converged && rescue is not null)
            {
                solvers.Rescued++;
                converged = rescue.Run(rows + slot, ways.AsSpan(slot, 1), runsToEnd: false, this) == 0;
            }

            foreach (OperatingState state in states[slot])
            {
                state.Unsupplied = state.Seconds <= reached[slot] ? 0 : converged ? HeldFlow.MaxHead * day.LostAt(reached[slot]) : double.PositiveInfinity;
            }
        }
    }
}
