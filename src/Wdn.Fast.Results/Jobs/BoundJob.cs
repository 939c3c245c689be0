using System.Diagnostics;
using Wdn.Fast.Proofs;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Results.Jobs;

/// <summary>The proof of a lower bound that follows a search. Its state can be read from another thread while it runs.</summary>
/// <param name="time">How long it may take.</param>
/// <param name="includesSearch">Whether the search's time counts against that.</param>
/// <param name="keepsProof">Whether a certificate is wanted.</param>
/// <param name="cancellation">Ends it early.</param>
internal sealed class BoundJob(TimeSpan time, bool includesSearch, bool keepsProof, CancellationToken cancellation)
{
    private readonly Stopwatch clock = new();
    private Prover? prover;
    private BoundResult? bound;
    private bool hasImproved;

    /// <summary>The part of its time that has gone, the bound and the best cost; null until it has begun.</summary>
    public (double Fraction, double Bound, double Cost)? Progress => prover?.Progress is var (lowest, cost) ? (clock.Elapsed / time, lowest, cost) : null;

    /// <summary>Returns the search's result, with any cheaper design that the proof has found in the place of its own.</summary>
    public SolveResult Run(Problem problem, SolveResult found, int threads)
    {
        clock.Start();
        prover = new(problem.Compiled, found.Best, found.Target, keepsProof);
        bound = prover.Run(includesSearch ? time - TimeSpan.FromSeconds(found.Seconds) : time, threads, cancellation);
        hasImproved = bound.Best != found.Best;
        found = found with { Interrupted = bound.Interrupted };
        return hasImproved ? found with { Best = bound.Best, Nearest = null, Unserved = [], FellBack = false } : found;
    }

    /// <summary>After <see cref="Run"/>, adds the bound to the search's outcome.</summary>
    public Outcome AddTo(Outcome outcome, Job job)
    {
        var record = new BoundRecord((SolveRecord)outcome.Record, bound!);
        return outcome with
        {
            Record = hasImproved ? record with { Notes = [.. record.Notes, "the proof found a better design than it was given, which is the answer"] } : record,
            Certificate = keepsProof ? CertificateRecord.Of(job.Problem, bound!, job.Command) : null,
        };
    }
}
