namespace Wdn.Fast.Search;

internal static class Workers
{
    /// <summary>
    /// Runs the work once on each of some threads, the caller's among them, and waits for all. They are threads of
    /// their own, because the pool adds threads too slowly for work that keeps every core busy.
    /// </summary>
    public static void Run(int threads, Action<int> work)
    {
        Task[] others = [.. Enumerable.Range(1, threads - 1).Select(index => Task.Factory.StartNew(() => work(index), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        var own = new Task(() => work(0));
        own.RunSynchronously(TaskScheduler.Default);

        // Even after a throw, no work may outlive the call.
        Task.WhenAll([own, .. others]).GetAwaiter().GetResult();
    }
}
