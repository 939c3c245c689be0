using Wdn.Fast.Search.Fronts;
using Wdn.Fast.Search.Islands;

namespace Wdn.Fast;

/// <summary>
/// The default search. It needs no settings, uses every thread of a run, and without a budget stops when it no longer
/// gains. A seed, a budget of evaluations and a number of threads give the same result on every target.
/// </summary>
public sealed class AutoSearch : ISearch
{
    /// <inheritdoc/>
    public string Name => "auto";

    /// <inheritdoc/>
    public void Run(SearchRun run)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (FrontSearch.IsNeeded(run.State))
        {
            new FrontSearch(run.State).Search();
        }
        else
        {
            new IslandModel(run.State).Search();
        }
    }
}
