namespace Wdn.Fast.Search;

/// <summary>A search as a campaign runs it: each of its threads calls <see cref="RunAll"/> once.</summary>
internal interface ISearcher
{
    /// <summary>Whether it fills the lanes by taking several runs side by side, so that no run has threads to itself.</summary>
    bool PoolsRuns { get; }

    /// <param name="take">Gives the next run, or null when none is left.</param>
    /// <param name="finish">Takes a run that has ended.</param>
    /// <param name="share">The most runs to hold at once.</param>
    void RunAll(Func<RunState?> take, Action<RunState> finish, int share);
}

/// <summary>A search that makes one run after another.</summary>
internal sealed class SerialSearcher(Action<RunState> search) : ISearcher
{
    public bool PoolsRuns => false;

    public void RunAll(Func<RunState?> take, Action<RunState> finish, int share)
    {
        while (take() is { } run)
        {
            run.TakeStartFront();
            search(run);
            run.HandIn();
            finish(run);
        }
    }
}

/// <summary>Marks a search whose runs have no use for more than one thread each.</summary>
internal interface IOneThreadSearch;
