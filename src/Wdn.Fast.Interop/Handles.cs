using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Wdn.Fast.Interop;

/// <summary>The objects that a caller holds, by numbers that are never used again, so that a stale one is an error and no crash.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<long, object> Held = [];
    private static long last;

    public static int Count => Held.Count;

    public static long Add(object value)
    {
        long handle = Interlocked.Increment(ref last);
        Held[handle] = value;
        return handle;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Get<T>(long handle)
        where T : class => Held.TryGetValue(handle, out object? value) && value is T wanted ? wanted : throw new ArgumentException("it has been closed");

    public static bool Close(long handle)
    {
        bool wasHeld = Held.TryRemove(handle, out object? value);
        (value as IDisposable)?.Dispose();
        return wasHeld;
    }
}
