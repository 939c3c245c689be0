using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Interop;

/// <summary>A search on threads of its own. The caller waits for it in short turns, between which it can see a signal.</summary>
internal sealed class SearchJob : IDisposable
{
    private const int MillisecondsPerTurn = 50;

    private readonly CancellationTokenSource cancellation = new();
    private readonly Task<object> task;

    private SearchJob(Func<CancellationToken, object> work)
    {
        CancellationToken token = cancellation.Token;
        task = Task.Factory.StartNew(() => work(token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static SearchJob Solve(Problem problem, ISearch search, SolveOptions given) => new(token =>
    {
        SolveOptions options = given with { Fallback = problem.Origin.Model is null ? null : DesignReader.Own(problem.Sizing) };
        SolveResult result = Optimizer.Solve(problem, options, search, token);
        token.ThrowIfCancellationRequested();
        LaterCheck? later = result.Best.Feasible ? LaterCheck.Of(problem, result.Best.Design) : null;
        SolveRecord record = SolveRecord.Of(problem, result, search.Name, options, null) with { Command = "wdn_fast: solve", Later = later };
        return new Found([.. result.Best.Design], record.Verdict(), Caveats(problem, record.Warnings, later), record.ToJson());
    });

    public static SearchJob Front(Problem problem, ISearch search, SolveOptions options) => new(token =>
    {
        FrontResult result = Optimizer.FindFront(problem, options, search, token);
        token.ThrowIfCancellationRequested();
        LaterCheck? later = result.Points is [var cheapest, ..] ? LaterCheck.Of(problem, cheapest.Design.ToArray()) : null;
        FrontRecord record = FrontRecord.Of(problem, result, search.Name, options, null) with { Command = "wdn_fast: front", Later = later };
        return new Found([.. result.Points.SelectMany(point => point.Design.ToArray())], record.Verdict(), Caveats(problem, record.Warnings, later), record.ToJson());
    });

    /// <summary>Null if it is still running after a turn.</summary>
    public object? Wait() => Task.WaitAny([task], MillisecondsPerTurn) < 0 ? null : task.GetAwaiter().GetResult();

    /// <summary>Asks the search to stop, and does not wait for it.</summary>
    public void Dispose()
    {
        cancellation.Cancel();
        task.ContinueWith(_ => cancellation.Dispose(), TaskScheduler.Default);
    }

    private static string[] Caveats(Problem problem, IReadOnlyList<string> warnings, LaterCheck? later) =>
        [.. warnings.Skip(problem.Warnings.Count), .. later is { Holds: not true } ? [later.Text] : Array.Empty<string>()];

    private sealed record Found(byte[] Designs, string Verdict, string[] Warnings, string Json);
}
