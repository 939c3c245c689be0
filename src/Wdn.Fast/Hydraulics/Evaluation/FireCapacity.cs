using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Finds the most that each hydrant can give within the fire's limits. All are narrowed down together, one in each lane.</summary>
internal sealed class FireCapacity : IScenarioObserver
{
    /// <summary>The answer passes, and a flow that is larger by this part does not.</summary>
    private const double Closeness = 1e-5;

    /// <summary>In m³/s.</summary>
    private const double LeastWidth = 1e-8;
    private const int MostRounds = 80;

    private Bracket[] open = [];

    /// <summary>Returns the design's solution, and each hydrant's flow: zero if it fails with no fire, and at most <see cref="Fires.MostFlow"/>.</summary>
    public static (Solution Solution, double[] Available) Of(CompiledProblem compiled, ReadOnlySpan<byte> design, SimdTarget target)
    {
        var solver = new SingleSolver(compiled, target);
        Solution solution = solver.Solve(design);
        Bracket[] brackets = [.. solution.Fires.Select(fire => new Bracket(fire.Case))];
        var capacity = new FireCapacity { open = brackets };
        for (int round = 0; round < MostRounds && capacity.open.Length > 0; round++)
        {
            solver.RunFires([.. capacity.open.Select(bracket => bracket.Next)], capacity);
            capacity.open = Array.FindAll(capacity.open, bracket => !bracket.IsClosed);
        }

        return (solution, [.. brackets.Select(bracket => bracket.Passing)]);
    }

    void IScenarioObserver.OnStep(int design, Timeline timeline, ISolvedState state) => throw new InvalidOperationException("Only fires are run.");

    void IScenarioObserver.OnFire(int design, int hydrant, FireReading reading, ISolvedState state) => open[hydrant].Take(reading);

    /// <summary>
    /// False position in the square of the flow, in which the loss is nearly straight. An end that stays has its excess
    /// halved, so that both ends close in.
    /// </summary>
    private sealed class Bracket(Hydrant hydrant)
    {
        private double failing = double.PositiveInfinity;
        private double room, excess;
        private bool? lastPassed;

        public Hydrant Next { get; private set; } = hydrant with { Flow = 0 };

        public double Passing { get; private set; }

        public bool IsClosed => Passing >= Fires.MostFlow || failing - Passing <= Math.Max(LeastWidth, Closeness * Passing);

        public void Take(FireReading reading)
        {
            double worst = Math.Min(HeldFlow.MaxHead, Math.Max(FireReading.Deficit(hydrant, reading.Lowest), reading.Speeding));
            bool passes = reading.Violation(hydrant) <= 0;
            if (passes)
            {
                Passing = Next.Flow;
                room = -worst;
                excess /= lastPassed == true ? 2 : 1;
            }
            else
            {
                failing = Next.Flow;
                excess = reading.Unsupplied > 0 ? room : worst;
                room /= lastPassed == false ? 2 : 1;
            }

            lastPassed = passes;
            Next = hydrant with { Flow = double.IsFinite(failing) ? Between() : Math.Min(Fires.MostFlow, Math.Max(hydrant.Flow, 3 * Passing)) };
        }

        private double Between()
        {
            double share = room + excess > 0 ? Math.Clamp(room / (room + excess), 1e-3, 1 - 1e-3) : 0.5;
            return Math.Sqrt(double.Lerp(Passing * Passing, failing * failing, share));
        }
    }
}
