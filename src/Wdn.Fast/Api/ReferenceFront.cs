using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Tables;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast;

/// <summary>How a front does against a <see cref="ReferenceFront"/>.</summary>
/// <param name="HypervolumeRatio">Its hypervolume over the reference's.</param>
/// <param name="Covers">The part of the reference's points that it matches or dominates.</param>
/// <param name="CoveredBy">The part of its own points that the reference matches or dominates.</param>
public sealed record FrontScore(double HypervolumeRatio, double Covers, double CoveredBy);

/// <summary>A run's score at one moment.</summary>
/// <param name="Evaluations">Its evaluations until then.</param>
/// <param name="Seconds">Its time until then.</param>
/// <param name="Score">Of its front then.</param>
public sealed record FrontProgress(long Evaluations, double Seconds, FrontScore Score);

/// <summary>
/// A front to score others against. Both objectives are scaled so that it spans 0 to 1, and hypervolumes are taken from a
/// cost of 1.1 and a resilience of -0.1. A point matches another within 1 or 3e-6 of the cost, and 1e-5 of resilience.
/// </summary>
public sealed class ReferenceFront
{
    private const double Margin = 0.1;
    private const double CostMatch = 1, RelativeCostMatch = 3e-6, ResilienceMatch = 1e-5;

    private readonly ParetoArchive archive;

    /// <summary>Takes at least one point, in any order. Those that others dominate are left out.</summary>
    public ReferenceFront(IEnumerable<FrontPoint> points)
    {
        FrontPoint[] given = [.. points];
        if (given.Length == 0 || !given.All(point => double.IsFinite(point.Cost + point.Resilience)))
        {
            throw new ArgumentException("A front needs at least one point, and only finite numbers.", nameof(points));
        }

        archive = Sorted(given);
    }

    /// <summary>By rising cost.</summary>
    public IReadOnlyList<FrontPoint> Points => archive.Points;

    /// <summary>Reads a table with the columns cost and resilience.</summary>
    /// <exception cref="InputException">The file is missing or faulty.</exception>
    public static ReferenceFront Load(string path) => Load(path, new());

    /// <summary>Scores the points of a front.</summary>
    public FrontScore Score(IEnumerable<FrontPoint> front)
    {
        ParetoArchive theirs = Sorted(front);
        (FrontPoint first, FrontPoint last) = (Points[0], Points[^1]);

        // A single point has no span, so its own size stands in.
        double highestCost = last.Cost + Margin * (Points.Count > 1 ? last.Cost - first.Cost : Math.Max(1, Math.Abs(last.Cost)));
        double leastResilience = first.Resilience - Margin * (Points.Count > 1 ? last.Resilience - first.Resilience : 1);
        double ratio = theirs.Hypervolume(highestCost, leastResilience) / archive.Hypervolume(highestCost, leastResilience);
        return new(ratio, Covered(archive, by: theirs), Covered(theirs, by: archive));
    }

    /// <summary>Runs a search as <c>wdn bench front</c> does, and scores each run along the way. A run's last score is that of its end.</summary>
    /// <inheritdoc cref="Optimizer.FindFront"/>
    public IReadOnlyList<IReadOnlyList<FrontProgress>> Benchmark(Problem problem, ISearch search, SolveOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return [.. Optimizer.FindFront(problem, options with { KeepsMilestones = true }, search, cancellation).Runs.Select(Progress)];
    }

    internal static ReferenceFront Load(string path, InputLog log)
    {
        FrontPoint[] rows = [.. FrontTable.Read(path, log).Select(row => new FrontPoint(row.Cost, row.Resilience))];
        var front = new ReferenceFront(rows);
        if (front.Points.Count < rows.Length)
        {
            log.Warn(new(path), $"{rows.Length - front.Points.Count} of its {rows.Length} points are repeated or dominated, and are left out");
        }

        if (front.Points.Count == 1)
        {
            log.Warn(new(path), "one point spans nothing to scale by, so the hypervolume ratio means little");
        }

        return front;
    }

    internal FrontProgress[] Progress(RunResult run) =>
    [
        .. run.Milestones.Where(moment => moment.Evaluations < run.Evaluations).Select(moment => new FrontProgress(moment.Evaluations, moment.Seconds, Score(moment.Points))),
        new(run.Evaluations, run.Seconds, Score(run.Front)),
    ];

    private static ParetoArchive Sorted(IEnumerable<FrontPoint> points) => new(points.OrderBy(point => point.Cost));

    private static double Covered(ParetoArchive front, ParetoArchive by)
    {
        bool IsCovered(FrontPoint point) => by.ResilienceAt(point.Cost + Math.Max(CostMatch, RelativeCostMatch * point.Cost)) >= point.Resilience - ResilienceMatch;
        return front.Count == 0 ? 1 : (double)front.Points.Count(IsCovered) / front.Count;
    }
}
