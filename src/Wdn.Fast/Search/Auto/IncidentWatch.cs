using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Chooses the few incidents that a descent solves, from all families alike. Each decision has witnesses: the incidents
/// that would be the first to fail if its pipe were smaller. A region gets the witnesses of its decisions, and any
/// incidents that have been seen to fail. Whatever the descent finds is then confirmed in all of them.
/// </summary>
internal sealed class IncidentWatch(SizingTables tables, CriticalNodes survey)
{
    private const int LargestRegion = 32, SmallestRegion = 20;

    private const int WitnessesEach = 3, MostChosen = 24, MostFailing = 8;

    /// <summary>An incident is no witness if the pipe costs it less than this part of what it has to spare. Nearly every burst touches every main.</summary>
    private const double LeastFireStrain = 0.02, LeastBurstStrain = 0.25;

    /// <summary>In m. It keeps an incident with nothing to spare from being the witness of every pipe that it touches at all.</summary>
    private const double LeastSpare = 0.1;

    private readonly (int Incident, double Strain)[] witnesses = new (int, double)[tables.Decisions * WitnessesEach];
    private readonly List<int> failing = [], chosen = [];

    /// <summary>
    /// The decisions in a region. Each brings its own incidents, so a small region is much cheaper by the move. With bursts, a
    /// small network has many designs of nearly one cost, and many quick descents find the best of those sooner.
    /// </summary>
    public int RegionSize { get; } = tables.HasBursts ? Math.Clamp(tables.Live.Length / 5, SmallestRegion, LargestRegion) : LargestRegion;

    /// <summary>Whether there are too many incidents to solve them all for every move.</summary>
    public static bool IsNeeded(SizingProblem problem) => problem.Incidents.Count() > ConstraintTable.MostWatched;

    /// <summary>Takes the witnesses from the survey's design, and forgets the incidents that failed before it.</summary>
    [MethodImpl(HotPass)]
    public void Read()
    {
        failing.Clear();
        Array.Clear(witnesses);
        foreach (CriticalNode critical in survey.OfIncidents)
        {
            double spare = LeastSpare + Math.Max(0, -critical.Deficit);
            foreach (Passage passage in critical.Way)
            {
                if (tables.DecisionOf[passage.Edge] is >= 0 and int decision)
                {
                    Offer(witnesses.AsSpan(decision * WitnessesEach, WitnessesEach), critical.Incident, passage.Share * passage.Loss / spare);
                }
            }
        }
    }

    /// <summary>Puts first, from now on, the incidents that the survey's design fails by most. Returns whether any is new.</summary>
    public bool AddFailing()
    {
        int[] worst = [.. survey.All.Where(critical => critical.Incident >= 0 && critical.Deficit > 0).OrderByDescending(critical => critical.Deficit).Select(critical => critical.Incident).Distinct()];
        failing.InsertRange(0, worst.Take(MostFailing));
        return worst.Except(chosen).Any();
    }

    /// <param name="region">The most important first.</param>
    public ReadOnlySpan<int> For(List<int> region)
    {
        chosen.Clear();
        failing.ForEach(Add);
        for (int rank = 0; rank < WitnessesEach && tables.Uses(Mechanism.Witnesses); rank++)
        {
            foreach ((int incident, double strain) in region.Select(decision => witnesses[decision * WitnessesEach + rank]))
            {
                if (strain > (tables.HasBursts ? LeastBurstStrain : LeastFireStrain))
                {
                    Add(incident);
                }
            }
        }

        return CollectionsMarshal.AsSpan(chosen);
    }

    /// <summary>Keeps the list in falling order, with each incident once.</summary>
    [MethodImpl(Inline)]
    private static void Offer(Span<(int Incident, double Strain)> list, int incident, double strain)
    {
        (int Incident, double Strain) next = (incident, strain);
        foreach (ref (int Incident, double Strain) entry in list)
        {
            (int Incident, double Strain) held = entry;
            if (next.Strain > held.Strain)
            {
                entry = next;
                next = held;
            }

            if (held.Incident == incident)
            {
                return;
            }
        }
    }

    private void Add(int incident)
    {
        if (chosen.Count < MostChosen && !chosen.Contains(incident))
        {
            chosen.Add(incident);
        }
    }
}
