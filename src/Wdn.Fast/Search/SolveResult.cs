using Wdn.Fast.Hydraulics.Solutions;
using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast;

/// <summary>A moment at which a run found a cheaper feasible design.</summary>
/// <param name="Evaluations">The evaluations up to and including that design.</param>
/// <param name="Seconds">The run's time until then.</param>
/// <param name="Cost">The design's cost.</param>
public readonly record struct Improvement(long Evaluations, double Seconds, double Cost);

/// <summary>How one run ended.</summary>
public sealed record RunResult
{
    internal RunResult()
    {
    }

    /// <summary>The run's seed.</summary>
    public long Seed { get; internal init; }

    /// <summary>Whether it found a design that meets every limit, confirmed in double.</summary>
    public bool Feasible { get; internal init; }

    /// <summary>The cheapest feasible design that it evaluated; failing that, the one that came nearest.</summary>
    public ReadOnlyMemory<byte> Design { get; internal init; }

    /// <summary>That design's cost.</summary>
    public double Cost { get; internal init; }

    /// <summary>The designs that it considered, with or without solving them.</summary>
    public long Candidates { get; internal init; }

    /// <summary>The designs whose hydraulics it solved.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The steady states that it solved: for each evaluation one for each load, each step of a period, and each fire or burst that it watched.</summary>
    public long Solves { get; internal init; }

    /// <summary>The evaluations that did not converge.</summary>
    public long Unconverged { get; internal init; }

    /// <summary>Its time. Runs that share a thread's lanes share its time.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Each improvement, in order; the last is the run's answer.</summary>
    public IReadOnlyList<Improvement> History { get; internal init; } = [];

    /// <summary>Its front, by rising cost; empty unless it was for one.</summary>
    public IReadOnlyList<FrontPoint> Front { get; internal init; } = [];

    internal IReadOnlyList<Milestone> Milestones { get; init; } = [];

    internal double Violation { get; init; }

    /// <summary>The STA's Best*.</summary>
    internal (double Cost, bool Feasible)? PenalisedBest { get; init; }

    /// <summary>The same run, with the counts and the time of a further search added.</summary>
    internal RunResult WithWorkOf(RunResult further) => this with
    {
        Candidates = Candidates + further.Candidates,
        Evaluations = Evaluations + further.Evaluations,
        Solves = Solves + further.Solves,
        Unconverged = Unconverged + further.Unconverged,
        Seconds = Seconds + further.Seconds,
    };
}

/// <summary>What a search found.</summary>
public sealed record SolveResult
{
    internal SolveResult(Solution best, IReadOnlyList<RunResult> runs)
    {
        Best = best;
        Runs = runs;
    }

    /// <summary>The cheapest feasible design of all runs; failing that, the one that came nearest.</summary>
    public Solution Best { get; internal init; }

    /// <summary>The runs, in the order of their seeds.</summary>
    public IReadOnlyList<RunResult> Runs { get; }

    /// <summary>The target that ran.</summary>
    public SimdTarget Target { get; internal init; }

    /// <summary>The time of the whole search, by the clock.</summary>
    public double Seconds { get; internal init; }

    /// <summary>Whether it was cancelled before its end.</summary>
    public bool Interrupted { get; internal init; }

    /// <summary>
    /// The hydrants that fail even with every pipe at its largest. The search sized for the others, and none of its runs
    /// counts as feasible.
    /// </summary>
    public IReadOnlyList<string> UnservedHydrants => [.. Unserved.Select(solved => solved.Id).Distinct()];

    /// <summary>The incidents that fail even with every pipe at its largest.</summary>
    internal IReadOnlyList<IncidentSolution> Unserved { get; init; } = [];

    /// <summary>The run that came nearest.</summary>
    internal RunResult? Winner { get; init; }

    /// <summary>The design that came nearest, if <see cref="Best"/> is instead the cheapest that meets all the other limits.</summary>
    internal Solution? Nearest { get; init; }

    /// <summary>Whether <see cref="Best"/> is the <see cref="SolveOptions.Fallback"/>, and no run's.</summary>
    internal bool FellBack { get; init; }
}
