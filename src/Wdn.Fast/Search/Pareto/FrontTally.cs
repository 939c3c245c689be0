namespace Wdn.Fast.Search.Pareto;

/// <summary>A run's front at one moment, without its designs.</summary>
internal sealed record Milestone(long Evaluations, double Seconds, FrontPoint[] Points);

/// <summary>A run's front. All of its points are confirmed in double. One thread writes to it; any may read it.</summary>
/// <param name="problem">The problem.</param>
/// <param name="wanted">The most points that the run answers with.</param>
/// <param name="keepsMilestones">Whether the front is noted along the way.</param>
internal sealed class FrontTally(SizingProblem problem, int wanted, bool keepsMilestones)
{
    public const int UsualPoints = 4000, MostPoints = 100_000;

    /// <summary>It keeps a saved front within what can be read again.</summary>
    public const int MostPointsTimesPipes = 1_000_000;

    /// <summary>By this factor the evaluations grow from one milestone to the next.</summary>
    private const double MilestoneStep = 1.15;

    private readonly ParetoArchive archive = new();
    private readonly List<Milestone> milestones = [];

    /// <summary>The most points that a search works with. Fewer than usual would only make it worse.</summary>
    public int Capacity { get; } = Math.Max(wanted, Math.Min(UsualPoints, Most(problem)));

    public int Count => archive.Count;

    /// <summary>For the thread that writes.</summary>
    public ParetoArchive Archive => archive;

    /// <summary>The most points that a problem's front may have.</summary>
    public static int Most(SizingProblem problem) => Math.Clamp(MostPointsTimesPipes / Math.Max(1, problem.Decisions.Sum(decision => decision.Pipes.Count)), 2, MostPoints);

    public static FrontPoint[] Join(IEnumerable<FrontPoint> points, int most)
    {
        var joined = new ParetoArchive(points);
        joined.Thin(most);
        return [.. joined.Points];
    }

    public void Absorb(IEnumerable<FrontPoint> confirmed, long evaluations, double seconds)
    {
        lock (archive)
        {
            archive.AddRange(confirmed);
            archive.Thin(Capacity);
            if (keepsMilestones && evaluations >= MilestoneStep * (milestones.LastOrDefault()?.Evaluations ?? 0))
            {
                milestones.Add(new(evaluations, seconds, [.. Join(archive.Points, wanted).Select(point => point with { Design = default })]));
            }
        }
    }

    public (FrontPoint[] Points, Milestone[] Milestones) Snapshot()
    {
        lock (archive)
        {
            return (Join(archive.Points, wanted), [.. milestones]);
        }
    }
}
