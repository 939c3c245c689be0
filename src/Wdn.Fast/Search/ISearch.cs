namespace Wdn.Fast;

/// <summary>A search for the cheapest feasible design. Implement it to run or benchmark one of your own.</summary>
public interface ISearch
{
    /// <summary>The name in results.</summary>
    string Name { get; }

    /// <summary>
    /// Searches until it is done or <see cref="SearchRun.ShouldStop"/>. The run keeps the best design. Several runs may
    /// be under way at once, on different threads.
    /// </summary>
    void Run(SearchRun run);
}

/// <summary>A search that fills the lanes by taking several runs side by side on one thread.</summary>
internal interface IPooledSearch
{
    /// <param name="take">Gives the next run, or null when none is left.</param>
    /// <param name="finish">Takes a run that has ended.</param>
    /// <param name="share">The most runs to hold at once.</param>
    void RunAll(Func<SearchRun?> take, Action<SearchRun> finish, int share);
}
