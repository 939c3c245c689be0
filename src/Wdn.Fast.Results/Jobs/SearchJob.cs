using Wdn.Fast.Results.Records;
using Wdn.Fast.Search;

namespace Wdn.Fast.Results.Jobs;

/// <summary>A <see cref="Job"/> that searches. Its result so far can be read from another thread while it runs.</summary>
internal sealed class SearchJob(Job job, Campaign campaign, string algorithm, StaSettings? sta)
{
    public Campaign Campaign => campaign;

    /// <summary>A front to score against, with the name of its file.</summary>
    public (string File, ReferenceFront Front)? Against { get; set; }

    /// <summary>Null unless a lower bound is to be proved after the search.</summary>
    public BoundJob? Bound { get; set; }

    /// <summary>Searches, and then proves the bound if one is wanted.</summary>
    public SolveResult Run()
    {
        SolveResult result = campaign.Run();
        return Bound?.Run(job.Problem, result, campaign.Options.Threads) ?? result;
    }

    /// <summary>Confirms what it has found.</summary>
    public Outcome Finish(SolveResult result)
    {
        Outcome outcome = OutcomeOf(result);
        return job.Confirm(Bound?.AddTo(outcome, job) ?? outcome, checksLater: true);
    }

    /// <summary>The best so far, without the checks that take further runs.</summary>
    public Outcome SoFar() => (job with { Epanet = null, IsPartial = true }).Confirm(OutcomeOf(campaign.Snapshot() with { Interrupted = true }), checksLater: false);

    private Outcome OutcomeOf(SolveResult result)
    {
        if (!campaign.Options.SeeksFront)
        {
            return new(SolveRecord.Of(job.Problem, result, algorithm, campaign.Options, sta), result.Best, result.Best.Feasible);
        }

        FrontResult front = campaign.FrontOf(result);
        FrontRecord record = FrontRecord.Of(job.Problem, front, algorithm, campaign.Options, sta) with
        {
            Against = Against is var (file, other) ? AgainstRow.Of(file, other, front.Points) : null,
        };
        return new(record, front.Cheapest.Best, front.Points.Count > 0) { Points = front.Points };
    }
}
