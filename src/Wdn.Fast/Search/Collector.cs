using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Search;

/// <summary>
/// One thread's view of a front. It takes designs on float's word, since most are soon outdone, and confirms in double
/// only those that are still there when they are handed in.
/// </summary>
internal sealed class Collector(Workspace workspace, FrontTally front)
{
    /// <summary>Less than this is float's noise.</summary>
    private const double LeastGain = 1e-7;

    /// <summary>In m. A design that float sees miss its limits by no more than this is tried in double at once.</summary>
    private const double NearMiss = 3e-4;

    private readonly HashSet<FrontPoint> unconfirmed = new(ReferenceEqualityComparer.Instance);
    private readonly int length = workspace.Problem.Decisions.Count;

    public ParetoArchive Archive { get; } = new();

    /// <summary>Whether the designs that it is offered were solved in a few watched incidents only. It then solves the others itself.</summary>
    public bool SeesOnlySomeIncidents { get; init; }

    /// <summary>Goes on from the run's front.</summary>
    public void Restart()
    {
        Archive.CopyFrom(front.Archive);
        unconfirmed.Clear();
    }

    /// <summary>Returns the last of the designs that it took, or -1.</summary>
    [MethodImpl(HotPass)]
    public int Offer(ReadOnlySpan<byte> designs, ReadOnlySpan<double> costs, ReadOnlySpan<double> violations, ReadOnlySpan<double> resiliences)
    {
        int taken = -1;
        for (int index = 0; index < costs.Length; index++)
        {
            bool seemsNew = violations[index] <= NearMiss && resiliences[index] > Archive.ResilienceAt(costs[index]) + LeastGain;
            taken = seemsNew && Take(designs.Slice(index * length, length), costs[index], violations[index], resiliences[index]) ? index : taken;
        }

        return taken;
    }

    /// <summary>The new points that double precision confirms, with its figures.</summary>
    public FrontPoint[] HandIn()
    {
        Archive.Thin(front.Capacity);
        return workspace.ConfirmAll([.. Archive.Points.Where(unconfirmed.Contains).Select(point => point.Design)]);
    }

    [MethodImpl(HotPass)]
    private bool Take(ReadOnlySpan<byte> design, double cost, double violation, double resilience)
    {
        // Float's rounding can make a point seem to beat itself.
        bool isKnown = Archive.IndexAt(cost) is >= 0 and int rival && design.SequenceEqual(Archive[rival].Design.Span);
        if (!isKnown && SeesOnlySomeIncidents)
        {
            double sameCost = 0;
            workspace.Search.Evaluate(design, new(ref sameCost), new(ref violation));
        }

        if (isKnown || violation > NearMiss || (violation > 0 && !workspace.Confirm(design).IsFeasible))
        {
            return false;
        }

        var point = new FrontPoint(cost, resilience) { Design = design.ToArray() };
        Archive.Add(point);
        return unconfirmed.Add(point);
    }
}
