using Wdn.Fast.Search;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast;

/// <summary>How a problem is searched. Budgets are for each run.</summary>
public sealed record SolveOptions
{
    /// <summary>The most threads that the command line and Python take.</summary>
    internal const int MostThreads = 4096;

    /// <summary>The first run's seed; each further run takes the next.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How many independent runs are made.</summary>
    public int Runs { get; init; } = 1;

    /// <summary>How many threads are used; all cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The register width.</summary>
    public SimdTarget Target { get; init; }

    /// <summary>The most designs whose hydraulics a run may solve.</summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>The longest that a run may take.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>A run ends at a feasible design that costs no more than this.</summary>
    public double? StopAtCost { get; init; }

    /// <summary>A design to start from; empty to start from nothing.</summary>
    public ReadOnlyMemory<byte> StartDesign { get; init; }

    /// <summary>The most points of a front. By default 4,000; points times pipes to size may not pass a million.</summary>
    public int? MaxPoints { get; init; }

    internal bool SeeksFront { get; init; }

    /// <summary>Whether a run notes its front along the way, to be scored.</summary>
    internal bool KeepsMilestones { get; init; }

    /// <summary>Designs that a front starts from.</summary>
    internal IReadOnlyList<ReadOnlyMemory<byte>> StartFront { get; init; } = [];

    /// <summary>A design that no search sees, and that is the answer if it is feasible and they find nothing as cheap.</summary>
    internal ReadOnlyMemory<byte> Fallback { get; init; }

    /// <summary>Whether, if nothing is feasible, the rest of the budget goes to the cheapest design that meets the limits which can be met.</summary>
    internal bool SizesForTheRest { get; init; }

    /// <summary>The mechanisms that <c>auto</c> leaves out.</summary>
    internal Mechanism Without { get; init; }

    /// <summary>Whether a run that has a budget still ends when it no longer gains, as one without a budget does.</summary>
    internal bool EndsWhenStalled { get; init; }

    /// <summary>The threads that each run has to itself; by default an equal share.</summary>
    internal int? ThreadsPerRun { get; init; }

    /// <summary>Takes the runs at positions Index, Index + Count, ... of the campaign, from 0.</summary>
    internal (int Index, int Count) Shard { get; init; } = (0, 1);

    /// <summary>It follows the whole campaign, so that a shard's runs are the ones that one machine would make.</summary>
    internal int ThreadsOfEachRun => ThreadsPerRun ?? Math.Max(1, Threads / Runs);

    internal int PointsFor(SizingProblem problem) => MaxPoints ?? Math.Min(FrontTally.UsualPoints, FrontTally.Most(problem));

    internal void Validate(SizingProblem problem)
    {
        if (SeeksFront)
        {
            int most = FrontTally.Most(problem);
            ProblemException.Unless(problem.HasResilience, "no load has a demand, so there is no resilience");
            ProblemException.Unless(MaxPoints is null || (MaxPoints >= 2 && MaxPoints <= most), $"this problem's front may have from 2 to {most} points");
        }

        ArgumentOutOfRangeException.ThrowIfZero(problem.Decisions.Count, nameof(problem));
        ArgumentOutOfRangeException.ThrowIfLessThan(Runs, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(MaxEvaluations ?? 1, 1, nameof(MaxEvaluations));
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(TimeLimit ?? TimeSpan.MaxValue, TimeSpan.Zero, nameof(TimeLimit));
        Require.Between(StopAtCost, double.NegativeInfinity, double.PositiveInfinity);
        Require.Defined(Target);
        if (!StartDesign.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(StartDesign.Length, problem.Decisions.Count);
        }
    }
}
