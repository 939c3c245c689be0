using Wdn.Fast.Proofs;
using Wdn.Fast.Search;

namespace Wdn.Fast;

/// <summary>Finds the cheapest pipe sizes, or what more money buys.</summary>
public static class Optimizer
{
    /// <summary>Runs a search, and returns the cheapest feasible design of all its runs.</summary>
    /// <param name="problem">What to size.</param>
    /// <param name="options">Seeds, threads and budgets.</param>
    /// <param name="search">The algorithm; the default needs no settings and stops by itself.</param>
    /// <param name="cancellation">Ends the search early; the result is then the best so far.</param>
    /// <exception cref="PlatformNotSupportedException">This CPU lacks the target.</exception>
    public static SolveResult Solve(Problem problem, SolveOptions? options = null, ISearch? search = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Prepare(problem, search ?? new AutoSearch(), options ?? new(), cancellation).Run();
    }

    /// <summary>Runs a search for the front of cost against resilience. Every design that a run evaluates is offered to its front.</summary>
    /// <param name="problem">What to size. It must have a demand. Every point holds in all of its scenarios, and has the resilience of its steady loads.</param>
    /// <param name="options">Seeds, threads and budgets.</param>
    /// <param name="search">The algorithm; the default needs no settings and stops by itself.</param>
    /// <param name="cancellation">Ends the search early; the result is then the front so far.</param>
    public static FrontResult FindFront(Problem problem, SolveOptions? options = null, ISearch? search = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Campaign campaign = Prepare(problem, search ?? new AutoSearch(), (options ?? new()) with { SeeksFront = true }, cancellation);
        return campaign.FrontOf(campaign.Run());
    }

    /// <summary>Proves how little any feasible design can cost. It searches first, unless the options have a feasible design to start from.</summary>
    /// <param name="problem">What to size.</param>
    /// <param name="options">Their time limit is for the search and the proof together, and is a minute by default.</param>
    /// <param name="cancellation">Ends the work early; the result is then the bound so far.</param>
    public static BoundResult Bound(Problem problem, SolveOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new();
        TimeSpan time = options.TimeLimit ?? TimeSpan.FromSeconds(Prover.UsualSeconds);
        SolveResult found = Solve(problem, BeforeBound(problem, options, time), cancellation: cancellation);
        return new Prover(problem.Compiled, found.Best, found.Target, keepsProof: false).Run(time - TimeSpan.FromSeconds(found.Seconds), options.Threads, cancellation);
    }

    /// <summary>The options of the search that gives a proof its design. A given design that is feasible is only confirmed.</summary>
    /// <param name="problem">What to size.</param>
    /// <param name="options">The user's.</param>
    /// <param name="time">That of the search and the proof together.</param>
    internal static SolveOptions BeforeBound(Problem problem, SolveOptions options, TimeSpan time)
    {
        (options with { TimeLimit = time }).Validate(problem.Sizing);
        Prover.Check(problem.Sizing);

        // A tenth of a short time would be gone before the search's code is compiled, so it then gets up to half.
        double searchSeconds = Math.Max(time.TotalSeconds / 10, Math.Min(time.TotalSeconds / 2, 2));

        // A small problem's proof finds the optimum by itself. A larger one's does not, so its search takes the whole share.
        const int MostDecisionsOfSmall = 40;
        bool isSmall = problem.Sizing.Decisions.Count <= MostDecisionsOfSmall;
        ReadOnlySpan<byte> given = options.StartDesign.Span;
        bool takesGiven = !given.IsEmpty && Narrowing.CountIn(problem.Sizing, given) == 0 && problem.Evaluate(given).Feasible;
        return takesGiven
            ? options with { Runs = 1, MaxEvaluations = 1, TimeLimit = null }
            : options with { TimeLimit = TimeSpan.FromSeconds(searchSeconds / options.Runs + 1e-3), EndsWhenStalled = isSmall };
    }

    /// <summary>The campaign of a solve, for a caller that watches it run.</summary>
    internal static Campaign Prepare(Problem problem, ISearch search, SolveOptions options, CancellationToken cancellation)
    {
        ISearcher searcher = search is StaSearch sta && !options.SeeksFront ? sta.For(problem) : new SerialSearcher(run => search.Run(new(problem, run)));
        return new(problem.Compiled, searcher, OptionsFor(search, options), cancellation);
    }

    /// <summary>The options as a search will run with them.</summary>
    internal static SolveOptions OptionsFor(ISearch search, SolveOptions options) => search is IOneThreadSearch ? options with { ThreadsPerRun = 1 } : options;
}
