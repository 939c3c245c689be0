namespace Wdn.Fast.Tests;

/// <summary>A user's search, whose steps the test gives.</summary>
internal sealed class OwnSearch(Action<SearchRun> search) : ISearch
{
    public string Name => "own";

    public void Run(SearchRun run) => search(run);
}
