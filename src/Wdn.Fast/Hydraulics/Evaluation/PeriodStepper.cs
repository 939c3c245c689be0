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
internal readonly record struct PeriodLane(int Design, double DemandScale, bool IsStrict)
{
    /// <summary>The ways of a confirmation: as EPANET runs the period, and then with a little more and a little less demand.</summary>
    public static PeriodLane[] Confirming { get; } = [new(0, 1, false), new(1, 1 + Period.KnifeEdge, true), new(2, 1 - Period.KnifeEdge, true)];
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
    private readonly OperatingCost[] costTerms;
    private readonly Timeline[] timelines;
    private readonly int[] tries, steps;
    private readonly double[] costSeconds;
    private readonly int firstTankRow;
    private readonly long mostSteps;

    public PeriodStepper(KernelPlan kernel, LaneSolver solver, int scenario, Period period)
    {
        SizingProblem problem = kernel.Plan.Problem;
        Network network = problem.Loads[period.Load].Network;
        this.solver = solver;
        this.scenario = scenario;
        this.period = period;
        lanes = solver.Period!;
        costTerms = [.. problem.OperatingCosts.Where(term => term.Scenario == scenario)];
        timelines = [.. solver.Networks.Select(lane => new Timeline(network, period, lane))];
        tries = new int[solver.Lanes];
        steps = new int[solver.Lanes];
        costSeconds = new double[solver.Lanes];
        firstTankRow = kernel.Tables<double>().Scenarios[scenario].Rows;
        mostSteps = period.MostSolves(network);
    }

    /// <summary>The steps that all lanes took in the last run.</summary>
    public long Solves { get; private set; }

    /// <summary>The passes over the pipes in the last run.</summary>
    public long Passes { get; private set; }

    /// <summary>A lane's operating cost in the last run.</summary>
    public double CostOf(int lane) => costSeconds[lane] / Math.Max(1, timelines[lane].Seconds);

    /// <summary>Returns the lanes that did not get to the end.</summary>
    /// <param name="rows">The designs.</param>
    /// <param name="ways">One for each of the first lanes.</param>
    /// <param name="runsToEnd">See <see cref="SolverChoice.RunsToEnd"/>.</param>
    /// <param name="observer">Is shown each step.</param>
    [MethodImpl(HotPass)]
    public uint Run(byte* rows, ReadOnlySpan<PeriodLane> ways, bool runsToEnd, IScenarioObserver? observer)
    {
        lanes.Begin(rows, scenario);
        uint running = (1u << ways.Length) - 1, again = Start(ways), failed = 0, dry = 0;
        while (true)
        {
            again = running & (again | solver.Settle());
            Passes += solver.Passes;
            uint lost = lanes.Judge(running & ~again & ~dry);
            dry |= lost;
            for (uint left = running; left != 0; left &= left - 1)
            {
                int lane = BitOperations.TrailingZeroCount(left);
                uint bit = 1u << lane;
                if ((again & bit) != 0 ? ++tries[lane] == MostTries : ++steps[lane] > mostSteps)
                {
                    failed |= bit & ~dry;
                    running &= ~bit;
                }
                else if ((again & bit) == 0 && !Step(lane, ways[lane], isLost: (lost & bit) != 0, isDry: (dry & bit) != 0, runsToEnd, observer))
                {
                    running &= ~bit;
                }
            }

            if (running == 0)
            {
                return failed;
            }

            again = 0;
            lanes.Resume(running);
        }
    }

    /// <inheritdoc cref="PeriodLanes.Finish"/>
    public void Finish(double* violations, FloatRows excesses) => lanes.Finish(violations, excesses);

    /// <summary>Returns the lanes whose first solve must be made again, because it is for other demands than theirs.</summary>
    private uint Start(ReadOnlySpan<PeriodLane> ways)
    {
        Solves = Passes = 0;
        uint scaled = 0;
        for (int lane = 0; lane < ways.Length; lane++)
        {
            timelines[lane].Start(ways[lane].DemandScale, ways[lane].IsStrict);
            costSeconds[lane] = tries[lane] = steps[lane] = 0;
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
        if (way.Design >= 0)
        {
            observer?.OnStep(way.Design, scenario, timeline, solver.Networks[lane]);
        }

        if (isLost)
        {
            lanes.SetExcess(0, lane, HeldFlow.MaxHead * period.LostAt(start));
        }

        double cost = 0;
        foreach (OperatingCost term in costTerms)
        {
            cost += term.Of(solver.Networks[lane]);
        }

        bool goesOn = (runsToEnd || !isDry) && timeline.Advance();
        costSeconds[lane] += cost * (timeline.Seconds - start);
        for (int tank = 0; !goesOn && !isDry && tank < period.LeastEnds!.Length; tank++)
        {
            lanes.SetExcess(firstTankRow + tank, lane, period.LeastEnds[tank] - timeline.Tanks.Head(tank));
        }

        return goesOn;
    }
}
