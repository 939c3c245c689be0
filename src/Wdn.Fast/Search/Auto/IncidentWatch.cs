using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Chooses the few fires that a descent solves. Each decision has witnesses: the fires that would be the first to fail
/// if it were made smaller. A region gets those of its decisions, and any that have been seen to fail.
/// </summary>
internal sealed class IncidentWatch(SizingTables tables, CriticalNodes survey)
{
    /// <summary>The decisions in a region. Each brings its own fires, so a small region is much cheaper by the move.</summary>
    public const int RegionSize = 32;

    private const int WitnessesEach = 3, MostChosen = 24, MostFailing = 8;

    /// <summary>A fire is no witness if the pipe costs it less than this part of what it has to spare.</summary>
    private const double LeastStrain = 0.02;

    /// <summary>In m. It keeps a fire with nothing to spare from being the witness of every pipe that it touches at all.</summary>
    private const double LeastSpare = 0.1;

    private readonly (int Hydrant, double Strain)[] witnesses = new (int, double)[tables.Decisions * WitnessesEach];
    private readonly List<int> failing = [], chosen = [];

    /// <summary>Whether there are too many fires to solve them all for every move.</summary>
    public static bool IsNeeded(SizingProblem problem) => problem.Fires?.Hydrants.Length > IEvaluator.MostWatched;

    /// <summary>Takes the witnesses from the survey's design, and forgets the fires that failed before it.</summary>
    [MethodImpl(HotPass)]
    public void Read()
    {
        failing.Clear();
        Array.Clear(witnesses);
        foreach (CriticalNode critical in survey.OfFires)
        {
            double spare = LeastSpare + Math.Max(0, -critical.Deficit);
            foreach (Passage passage in critical.Way)
            {
                if (tables.DecisionOf[passage.Edge] is >= 0 and int decision)
                {
                    Offer(witnesses.AsSpan(decision * WitnessesEach, WitnessesEach), critical.Hydrant, passage.Share * passage.Loss / spare);
                }
            }
        }
    }

    /// <summary>Puts first, from now on, the fires that the survey's design fails by most. Returns whether any is new.</summary>
    public bool AddFailing()
    {
        int[] worst = [.. survey.All.Where(critical => critical.Hydrant >= 0 && critical.Deficit > 0).OrderByDescending(critical => critical.Deficit).Select(critical => critical.Hydrant).Distinct()];
        failing.InsertRange(0, worst.Take(MostFailing));
        return worst.Except(chosen).Any();
    }

    /// <param name="region">The most important first.</param>
    public ReadOnlySpan<int> For(List<int> region)
    {
        chosen.Clear();
        failing.ForEach(Add);
        for (int rank = 0; rank < WitnessesEach; rank++)
        {
            foreach ((int hydrant, double strain) in region.Select(decision => witnesses[decision * WitnessesEach + rank]))
            {
                if (strain > LeastStrain)
                {
                    Add(hydrant);
                }
            }
        }

        return CollectionsMarshal.AsSpan(chosen);
    }

    /// <summary>Keeps the list in falling order, with each fire once.</summary>
    [MethodImpl(Inline)]
    private static void Offer(Span<(int Hydrant, double Strain)> list, int hydrant, double strain)
    {
        (int Hydrant, double Strain) next = (hydrant, strain);
        foreach (ref (int Hydrant, double Strain) entry in list)
        {
            (int Hydrant, double Strain) held = entry;
            if (next.Strain > held.Strain)
            {
                entry = next;
                next = held;
            }

            if (held.Hydrant == hydrant)
            {
                return;
            }
        }
    }

    private void Add(int hydrant)
    {
        if (chosen.Count < MostChosen && !chosen.Contains(hydrant))
        {
            chosen.Add(hydrant);
        }
    }
}
