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

    public static OpenSearch Start(Job job, ISearch search, SolveOptions options) => new(token =>
    {
        SearchJob searching = job.Search(search, options, null, token);
        SolveResult result = searching.Campaign.Run();
        token.ThrowIfCancellationRequested();
        Outcome outcome = searching.Finish(result);
        DesignResult record = outcome.Record;
        byte[] designs = options.SeeksFront ? [.. outcome.Points.SelectMany(point => point.Design.ToArray())] : [.. outcome.Solution.Design];
        string[] later = record.Later is { Holds: not true } ? [record.Later.Text] : [];
        return new Found(designs, record.Verdict(), [.. job.CaveatsOf(record), .. later], record.ToJson());
    });

    /// <summary>Null if it is still running after a turn.</summary>
    public object? Wait() => Task.WaitAny([task], MillisecondsPerTurn) < 0 ? null : task.GetAwaiter().GetResult();

    /// <summary>Asks the search to stop, and does not wait for it.</summary>
    public void Dispose()
    {
        cancellation.Cancel();
        task.ContinueWith(_ => cancellation.Dispose(), TaskScheduler.Default);
    }

    private sealed record Found(byte[] Designs, string Verdict, string[] Warnings, string Json);
}
