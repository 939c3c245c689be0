using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Scenarios;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>How one lane goes through a period.</summary>
/// <param name="Design">What an observer is told; -1 hides the lane from it.</param>
/// <param name="DemandScale">Multiplies every demand.</param>
/// <param name="IsStrict">See <see cref="TankLevels.Start"/>.</param>
/// <param name="Flipped">See <see cref="TankLevels.Flipped"/>.</param>
internal readonly record struct PeriodLane(int Design, double DemandScale, bool IsStrict, ulong Flipped = 0)
{
    /// <summary>The ways of a confirmation: as EPANET runs the period, and then with a little more and a little less demand.</summary>
    public static PeriodLane[] Confirming { get; } = [new(0, 1, false), new(1, 1 + Period.KnifeEdge, true), new(2, 1 - Period.KnifeEdge, true)];

    /// <summary>The same with every tank's top rounded the other way.</summary>
    public PeriodLane AllFlipped => this with { Flipped = Roundings.AllFlipped };
}

/// <summary>
/// Takes the lanes of one solver through a period. Tanks fill at different times in different designs, so each lane has
/// a <see cref="Timeline"/> of its own. All lanes are solved together, and then each moves on by its own step. So no lane
/// waits for another's short steps, and none depends on its neighbours.
/// </summary>
internal sealed unsafe class PeriodStepper
{
    /// <summary>A solve that does not settle is made again from where it got to, which also clears float's drift.</summary>
    private const int MostTries = 3;

    private readonly LaneSolver solver;
    private readonly PeriodLanes lanes;
    private readonly int scenario;
    private readonly Period period;
    private readonly Life? life;

    /// <summary>Null unless this period's pumping is paid for.</summary>
    private readonly EnergyMeter? meter;
    private readonly IReadOnlyList<Tank> tanks;
    private readonly Timeline[] timelines;
    private readonly int[] tries, steps;
    private readonly double[] costs;
    private readonly int firstTankRow;
    private readonly long mostSteps;
    private readonly bool hasLimits;

    public PeriodStepper(KernelPlan kernel, LaneSolver solver, int scenario, Period period)
    {
        SizingProblem problem = kernel.Plan.Problem;
        Network network = problem.Loads[period.Load].Network;
        this.solver = solver;
        this.scenario = scenario;
        this.period = period;
        lanes = solver.Period!;
        life = problem.Life;
        meter = problem.MeteredScenario == scenario ? new(network, solver.Lanes) : null;
        tanks = network.Operation.Tanks;
        timelines = [.. solver.Networks.Select(lane => new Timeline(network, period, lane))];
        tries = new int[solver.Lanes];
        steps = new int[solver.Lanes];
        costs = new double[solver.Lanes];
        firstTankRow = kernel.Tables<double>().Scenarios[scenario].Rows;
        mostSteps = period.MostSolves(network);
        hasLimits = problem.HasLimits;
    }

    /// <summary>The steps that all lanes took in the last run.</summary>
    public long Solves { get; private set; }

    /// <summary>The passes over the pipes in the last run.</summary>
    public long Passes { get; private set; }

    /// <summary>The present value of a lane's pumping in the last run.</summary>
    public double CostOf(int lane) => costs[lane];

    /// <summary>A lane's timeline, as its last run has left it.</summary>
    public Timeline TimelineOf(int lane) => timelines[lane];

    /// <summary>Returns the lanes that did not get to the end.</summary>
    /// <param name="rows">The designs.</param>
    /// <param name="ways">One for each of the first lanes.</param>
    /// <param name="runsToEnd">See <see cref="SolverChoice.RunsToEnd"/>.</param>
    /// <param name="observer">Is shown each step.</param>
    /// <param name="flips">Whether lanes whose tanks reach their tops are run again with the other rounding. Each limit counts at its worst in both.</param>
    public uint Run(byte* rows, ReadOnlySpan<PeriodLane> ways, bool runsToEnd, IScenarioObserver? observer, bool flips = false)
    {
        Solves = Passes = 0;
        lanes.Clear();
        uint failed = RunLanes(rows, ways, (1u << ways.Length) - 1, runsToEnd, observer, meter);
        if (meter is not null)
        {
            PricePumping(meter, ways.Length);
        }

        uint rounded = 0;
        Span<PeriodLane> flipped = stackalloc PeriodLane[ways.Length];
        for (int lane = 0; lane < ways.Length; lane++)
        {
            rounded |= flips && hasLimits && timelines[lane].Tanks.Rounded != 0 ? 1u << lane : 0;
            flipped[lane] = ways[lane].AllFlipped;
        }

        return (rounded & ~failed) == 0 ? failed : failed | RunLanes(rows, flipped, rounded & ~failed, runsToEnd, observer: null, meter: null);
    }

    /// <inheritdoc cref="PeriodLanes.Finish"/>
    public void Finish(double* violations, FloatRows excesses) => lanes.Finish(violations, excesses);

    private void PricePumping(EnergyMeter meter, int used)
    {
        for (int tank = 0; period.Tolerance > 0 && tank < tanks.Count; tank++)
        {
            for (int lane = 0; lane < used; lane++)
            {
                meter.Shortfalls[lane] = period.Shortfall(tank, tanks[tank], timelines[lane].Tanks.Head(tank));
            }

            meter.AddRefill(meter.Shortfalls, period.LeastEnds![tank]);
        }

        double* daily = meter.DailyCosts();
        for (int lane = 0; lane < used; lane++)
        {
            costs[lane] = life!.PresentValue(daily[lane]);
        }
    }

    [MethodImpl(HotPass)]
    private uint RunLanes(byte* rows, ReadOnlySpan<PeriodLane> ways, uint running, bool runsToEnd, IScenarioObserver? observer, EnergyMeter? meter)
    {
        meter?.Clear();
        lanes.Begin(rows, scenario);
        uint again = Start(ways), failed = 0, dry = 0;
        while (true)
        {
            again = running & (again | solver.Settle());
            Passes += solver.Passes;
            uint lost = lanes.Judge(running & ~again & ~dry);
            dry |= lost;
            if (meter is not null)
            {
                solver.ReadPumps(meter);
            }

            for (uint left = running; left != 0; left &= left - 1)
            {
                int lane = BitOperations.TrailingZeroCount(left);
                uint bit = 1u << lane;
                if ((again & bit) != 0 ? ++tries[lane] == MostTries : ++steps[lane] > mostSteps)
                {
                    failed |= bit & ~dry;
                    running &= ~bit;
                }
                else if ((again & bit) == 0)
                {
                    bool goesOn = Step(lane, ways[lane], isLost: (lost & bit) != 0, isDry: (dry & bit) != 0, runsToEnd, observer);
                    meter?.HoldUntil(lane, Math.Min(timelines[lane].Seconds, period.Seconds));
                    running &= goesOn ? running : ~bit;
                }
            }

            meter?.Add();
            if (running == 0)
            {
                return failed;
            }

            again = 0;
            lanes.Resume(running);
        }
    }

    /// <summary>Returns the lanes whose first solve must be made again, because it is for other demands than theirs.</summary>
    private uint Start(ReadOnlySpan<PeriodLane> ways)
    {
        uint scaled = 0;
        for (int lane = 0; lane < ways.Length; lane++)
        {
            timelines[lane].Start(ways[lane].DemandScale, ways[lane].IsStrict, ways[lane].Flipped);
            tries[lane] = steps[lane] = 0;
            scaled |= ways[lane].DemandScale == 1 ? 0 : 1u << lane;
        }

        return scaled;
    }

    /// <summary>Takes a lane past a solve. Returns whether it has another to make.</summary>
    [MethodImpl(Inline)]
    private bool Step(int lane, PeriodLane way, bool isLost, bool isDry, bool runsToEnd, IScenarioObserver? observer)
    {
        Timeline timeline = timelines[lane];
        long start = timeline.Seconds;
        tries[lane] = 0;
        Solves++;
        timeline.Review();
        if (way.Design >= 0)
        {
            observer?.OnStep(way.Design, scenario, timeline, solver.Networks[lane]);
        }

        if (isLost)
        {
            lanes.KeepExcess(0, lane, HeldFlow.MaxHead * period.LostAt(start));
        }
        else if (hasLimits && !isDry && timeline.Doubt is { } doubt)
        {
            lanes.KeepExcess(0, lane, doubt.Violation(period));
        }

        bool goesOn = (runsToEnd || !isDry) && timeline.Advance();
        for (int tank = 0; !goesOn && !isDry && tank < tanks.Count; tank++)
        {
            lanes.KeepExcess(firstTankRow + tank, lane, period.LeastEnd(tank, way.Flipped != 0) - timeline.Tanks.Head(tank));
        }

        return goesOn;
    }
}
