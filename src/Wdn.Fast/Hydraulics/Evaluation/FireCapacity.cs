using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Finds the most that each hydrant can give within the fire's limits. All are narrowed down together, one in each lane.</summary>
internal sealed class FireCapacity : IScenarioObserver
{
    /// <summary>The answer passes, and a flow that is larger by this part does not.</summary>
    private const double Closeness = 1e-5;

    /// <summary>In m³/s.</summary>
    private const double LeastWidth = 1e-8;
    private const int MostRounds = 80;

    private readonly Bracket[] brackets;

    private FireCapacity(Bracket[] brackets) => this.brackets = brackets;

    /// <summary>For each hydrant, by its junction, the least flow over the fires' times. It is zero if it fails with no fire, and at most <see cref="Fires.MostFlow"/>.</summary>
    public static Dictionary<int, double> Of(CompiledProblem compiled, ReadOnlySpan<byte> design, SimdTarget target)
    {
        // The trials take the place of the family's own fires, and keep their numbers.
        IncidentFamily fires = compiled.Problem.FamilyOf(IncidentKind.Fire)!;
        int scenario = compiled.Problem.Scenarios.ToList().IndexOf(fires);
        var capacity = new FireCapacity([.. fires.Incidents.Select(fire => new Bracket(fire))]);
        List<int> open = [.. Enumerable.Range(0, fires.Incidents.Length)];
        Incident[] trials = [.. fires.Incidents];
        var run = new FamilyRun(new(compiled, SolverChoice.Confirming(target)), scenario, fires with { Incidents = trials }, open);
        var batch = new DesignBatch(compiled.Problem) { Observer = capacity };
        batch.LoadOne(design);
        for (int round = 0; round < MostRounds && open.Count > 0; round++)
        {
            open.ForEach(fire => trials[fire] = capacity.brackets[fire].Next);
            run.AddTo(batch);
            open.RemoveAll(fire => capacity.brackets[fire].IsClosed);
        }

        return capacity.brackets.GroupBy(bracket => bracket.Next.Place).ToDictionary(times => times.Key, times => times.Min(bracket => bracket.Passing));
    }

    void IScenarioObserver.OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state) => brackets[incident].Take(reading.WithoutClasses);

    /// <summary>
    /// False position in the square of the flow, in which the loss is nearly straight. An end that stays has its excess
    /// halved, so that both ends close in.
    /// </summary>
    private sealed class Bracket(Incident fire)
    {
        private double failing = double.PositiveInfinity;
        private double room, excess;
        private bool? lastPassed;

        public Incident Next { get; private set; } = fire with { Flow = 0 };

        public double Passing { get; private set; }

        public bool IsClosed => Passing >= Fires.MostFlow || failing - Passing <= Math.Max(LeastWidth, Closeness * Passing);

        public void Take(IncidentReading reading)
        {
            double worst = Math.Min(HeldFlow.MaxHead, Math.Max(reading.Deficit(fire), reading.Speeding));
            bool passes = reading.Violation(fire) <= 0;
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
            Next = fire with { Flow = double.IsFinite(failing) ? Between() : Math.Min(Fires.MostFlow, Math.Max(fire.Flow, 3 * Passing)) };
        }

        private double Between()
        {
            double share = room + excess > 0 ? Math.Clamp(room / (room + excess), 1e-3, 1 - 1e-3) : 0.5;
            return Math.Sqrt(double.Lerp(Passing * Passing, failing * failing, share));
        }
    }
}
