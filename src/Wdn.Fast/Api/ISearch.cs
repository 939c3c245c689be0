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
