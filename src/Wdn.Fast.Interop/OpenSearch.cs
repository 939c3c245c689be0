using Wdn.Fast.Results.Jobs;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Interop;

/// <summary>A search on threads of its own. The caller waits for it in short turns, between which it can see a signal.</summary>
internal sealed class OpenSearch : IDisposable
{
    private const int MillisecondsPerTurn = 50;

    private readonly CancellationTokenSource cancellation = new();
    private readonly Task<object> task;

    private OpenSearch(Func<CancellationToken, object> work)
    {
        CancellationToken token = cancellation.Token;
        task = Task.Factory.StartNew(() => work(token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <param name="job">The problem.</param>
    /// <param name="search">The algorithm.</param>
    /// <param name="options">Its options.</param>
    /// <param name="bound">Makes the proof that follows the search; null if none does.</param>
    public static OpenSearch Start(Job job, ISearch search, SolveOptions options, Func<CancellationToken, BoundJob>? bound = null) => new(token =>
    {
        SearchJob searching = job.Search(search, options, null, token);
        searching.Bound = bound?.Invoke(token);
        SolveResult result = searching.Run();
        token.ThrowIfCancellationRequested();
        Outcome outcome = searching.Finish(result);
        DesignResult record = outcome.Record;
        byte[] designs = options.SeeksFront ? [.. outcome.Points.SelectMany(point => point.Design.ToArray())] : [.. outcome.Solution.Design];
        string[] later = record.Later is { Holds: not true } ? [record.Later.Text] : [];
        string verdict = record is BoundRecord bounded ? $"{record.Verdict()}. {bounded.Claim()}" : record.Verdict();
        return new Found(designs, verdict, [.. job.CaveatsOf(record), .. later], record.ToJson(), outcome.Certificate?.ToJson());
    });

    /// <summary>Null if it is still running after a turn.</summary>
    public object? Wait() => Task.WaitAny([task], MillisecondsPerTurn) < 0 ? null : task.GetAwaiter().GetResult();

    /// <summary>Asks the search to stop, and does not wait for it.</summary>
    public void Dispose()
    {
        cancellation.Cancel();
        task.ContinueWith(_ => cancellation.Dispose(), TaskScheduler.Default);
    }

    private sealed record Found(byte[] Designs, string Verdict, string[] Warnings, string Json, string? Certificate);
}
