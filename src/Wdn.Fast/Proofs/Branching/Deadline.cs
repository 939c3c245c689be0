using System.Diagnostics;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>A stretch of time, which a cancellation can end early.</summary>
internal sealed class Deadline(TimeSpan length, CancellationToken cancellation)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();

    public TimeSpan Left => length - clock.Elapsed;

    /// <summary>The part that has gone by.</summary>
    public double Fraction => IsOver ? 1 : clock.Elapsed / length;

    public bool IsOver => cancellation.IsCancellationRequested || clock.Elapsed >= length;

    /// <summary>The next stretch of this one.</summary>
    public Deadline Slice(TimeSpan most) => new(most < Left ? most : Left, cancellation);
}
