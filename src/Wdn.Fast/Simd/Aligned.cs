using System.Diagnostics;

namespace Wdn.Fast.Simd;

/// <summary>
/// Zeroed memory that starts on a cache line and never moves. It lives on the pinned heap, so nothing needs
/// disposing: the pointer holds for as long as this value is reachable.
/// </summary>
internal readonly unsafe struct Aligned<T>
    where T : unmanaged
{
    private const int Line = 64;

    // Spare lines at both ends keep other threads' data beyond the prefetcher's reach, and let a last vector load run over.
    private const int Margin = 32 * Line;

    public Aligned(long length)
    {
        Owner = GC.AllocateArray<long>(checked((int)((length * sizeof(T) + 2 * Margin + Line) / sizeof(long))), pinned: true);
        Start = (T*)(((nint)Unsafe.AsPointer(ref Owner[0]) + Margin + Line - 1) & -Line);
        Length = length;
    }

    public Aligned(ReadOnlySpan<T> items)
        : this(items.Length) => items.CopyTo(Span);

    public T* Start { get; }

    public T* End => Start + Length;

    public long Length { get; }

    public Span<T> Span => new(Start, checked((int)Length));

    private long[] Owner { get; }

    /// <summary>An item, with its index checked only in debug builds.</summary>
    public ref T this[nint index]
    {
        [MethodImpl(Inline)]
        get
        {
            AssertHolds(Start + index);
            return ref Start[index];
        }
    }

    /// <summary>For passes that walk the memory by pointer.</summary>
    [Conditional("DEBUG")]
    public void AssertHolds(T* first, long count = 1) =>
        Debug.Assert(first >= Start && first + count <= End, "A pointer has left its memory.");
}
