using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Scenarios;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>How one lane goes through the period.</summary>
/// <param name="Design">What an observer is told; -1 hides the lane from it.</param>
/// <param name="DemandScale">Multiplies every demand.</param>
/// <param name="IsStrict">See <see cref="TankLevels.Start"/>.</param>
internal readonly record struct Course(int Design, double DemandScale, bool IsStrict);

/// <summary>
/// Takes a register of designs through the period. Each lane keeps its own time, so none waits for another's short
/// steps, and none depends on its neighbours.
/// </summary>
internal sealed unsafe class PeriodRunner
{
    /// <summary>A solve that does not settle is made again from where it got to, which also clears float's drift.</summary>
    private const int MostTries = 3;

    private readonly LaneSolver solver;
    private readonly PeriodLanes lanes;
    private readonly Period period;
    private readonly Timeline[] timelines;
    private readonly int[] tries, steps;
    private readonly int firstTankRow;
    private readonly long mostSteps;

    public PeriodRunner(KernelPlan kernel, LaneSolver solver)
    {
        Network network = kernel.Plan.Problem.Network;
        this.solver = solver;
        lanes = solver.Period!;
        period = kernel.Plan.Problem.Period!;
        timelines = [.. Enumerable.Range(0, solver.Lanes).Select(lane => new Timeline(network, period.Seconds, lanes.Plant(lane)))];
        tries = new int[solver.Lanes];
        steps = new int[solver.Lanes];
        firstTankRow = kernel.Tables<double>().Loads[0].Rows;
        mostSteps = period.MostSolves(network);
    }

    /// <summary>The steps of all lanes so far.</summary>
    public long Solves { get; private set; }

    /// <summary>The passes over the pipes so far.</summary>
    public long Passes { get; private set; }

    /// <summary>Returns the lanes that did not get to the end.</summary>
    /// <param name="rows">The designs.</param>
    /// <param name="courses">One for each of the first lanes.</param>
    /// <param name="runsToEnd">See <see cref="Planning.SolverChoice.RunsToEnd"/>.</param>
    /// <param name="observer">Is shown each step.</param>
    [MethodImpl(HotPass)]
    public uint Run(byte* rows, ReadOnlySpan<Course> courses, bool runsToEnd, IScenarioObserver? observer)
    {
        lanes.Begin(rows);
        uint running = (1u << courses.Length) - 1, again = Start(courses), failed = 0, dry = 0;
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
                else if ((again & bit) == 0 && !Step(lane, courses[lane], isLost: (lost & bit) != 0, isDry: (dry & bit) != 0, runsToEnd, observer))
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

    /// <inheritdoc cref="LaneSolver.Finish"/>
    public void Finish(double* violations, FloatRows excesses) => lanes.Finish(violations, excesses);

    /// <summary>Returns the lanes whose first solve must be made again, because it is for other demands than theirs.</summary>
    private uint Start(ReadOnlySpan<Course> courses)
    {
        uint scaled = 0;
        for (int lane = 0; lane < courses.Length; lane++)
        {
            timelines[lane].Start(courses[lane].DemandScale, courses[lane].IsStrict);
            tries[lane] = 0;
            steps[lane] = 0;
            scaled |= courses[lane].DemandScale == 1 ? 0 : 1u << lane;
        }

        return scaled;
    }

    /// <summary>Takes a lane past a solve. Returns whether it has another to make.</summary>
    [MethodImpl(Inline)]
    private bool Step(int lane, Course course, bool isLost, bool isDry, bool runsToEnd, IScenarioObserver? observer)
    {
        Timeline timeline = timelines[lane];
        tries[lane] = 0;
        Solves++;
        if (course.Design >= 0)
        {
            observer?.OnStep(course.Design, timeline, lanes.State(lane));
        }

        if (isLost)
        {
            // The sooner, the worse, which shows a search the way out.
            lanes.SetExcess(0, lane, HeldFlow.MaxHead * (2 - Math.Min(1, (double)timeline.Seconds / period.Seconds)));
        }

        bool goesOn = (runsToEnd || !isDry) && timeline.Advance();
        for (int tank = 0; !goesOn && !isDry && tank < period.LeastEnds!.Length; tank++)
        {
            lanes.SetExcess(firstTankRow + tank, lane, period.LeastEnds[tank] - timeline.Tanks.Head(tank));
        }

        return goesOn;
    }
}
