namespace Wdn.Fast.Tests;

internal static class Allocations
{
    /// <summary>
    /// The bytes that some work allocates each time. The runtime's count for a thread can jump when another thread's
    /// collection takes away its allocation buffer, so this is the least of several runs.
    /// </summary>
    public static long Of(Action work)
    {
        long least = long.MaxValue;
        for (int run = 0; run < 5 && least > 0; run++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            work();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }
}
