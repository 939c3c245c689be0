using Wdn.Fast.Api;
using Wdn.Fast.Search;
using Wdn.Fast.Search.Sta;

namespace Wdn.Fast;

/// <summary>The discrete state transition algorithm of Zhou, Gao and Simpson (2016), as published.</summary>
public sealed class StaSearch : ISearch, IOneThreadSearch
{
    private readonly StaSettings settings;

    /// <summary>Makes the search; by default with the settings that suit each problem.</summary>
    public StaSearch(StaSettings? settings = null) => (this.settings = settings ?? new()).Validate();

    /// <inheritdoc/>
    public string Name => "sta";

    /// <summary>For a run's seed, what is told Best*'s penalised cost after each iteration.</summary>
    internal Func<long, Action<double>>? Observer { get; init; }

    /// <inheritdoc/>
    public void Run(SearchRun run)
    {
        ArgumentNullException.ThrowIfNull(run);
        if (run.State.Front is null)
        {
            For(run.Problem).RunAll(new Queue<RunState?>([run.State, null]).Dequeue, _ => { }, 1);
        }
        else
        {
            new ParetoSta(run.State, Settle(settings, run.Problem, run.State.HasBudget)).Search();
        }
    }

    /// <summary>Some settings with nothing left null: for the paper's networks, what is not given is the paper's.</summary>
    internal static StaSettings Settle(StaSettings settings, Problem problem, bool hasBudget) =>
        settings.For(problem.Sizing, PaperSettings.Of(problem.Origin.BuiltIn, problem.Law), hasBudget);

    internal ISearcher For(Problem problem) => new StaPool(hasBudget => Settle(settings, problem, hasBudget), Observer);
}
