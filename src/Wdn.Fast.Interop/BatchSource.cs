using System.Buffers;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Interop;

/// <summary>Something that evaluates a caller's batches. It takes them in parts, and gives way now and then so that the caller can see a signal.</summary>
internal abstract class BatchSource(Problem problem)
{
    private const int MillisecondsPerTurn = 50, MostPerPart = 1024;

    /// <summary>Links times solves, which take some milliseconds.</summary>
    private const long WorkPerPart = 2_000_000;

    private readonly int decisions = problem.Decisions.Count;
    private readonly int headsEach = problem.Loads.Count * problem.Network.Nodes.Count;
    private readonly bool uses255 = problem.Sizing.MostOptions > byte.MaxValue;
    private readonly int part = IEvaluator.FullBatch
        * (int)Math.Clamp(WorkPerPart / IEvaluator.FullBatch / (problem.Network.Links.Count * problem.Sizing.UsualSolves()), 1, MostPerPart / IEvaluator.FullBatch);

    public Problem Problem => problem;

    /// <summary>Returns the next design that is still to do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Evaluate(in Batch batch, long first)
    {
        long deadline = Environment.TickCount64 + MillisecondsPerTurn;
        byte[] room = ArrayPool<byte>.Shared.Rent((int)Math.Min(part, batch.Count) * decisions);
        try
        {
            do
            {
                int length = (int)Math.Min(part, batch.Count - first);
                ReadOnlySpan<byte> designs = batch.Options(first * decisions, length * decisions, room, uses255);
                Evaluate(designs, batch.Wishes, batch.Costs(first, length), batch.Violations(first, length), batch.Resiliences(first, length), batch.Heads(first, length, headsEach));
                first += length;
            }
            while (first < batch.Count && Environment.TickCount64 < deadline);
            return first;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(room);
        }
    }

    /// <summary>Any number of threads may call it at once.</summary>
    protected abstract void Evaluate(ReadOnlySpan<byte> designs, Wishes wishes, Span<double> costs, Span<double> violations, Span<double> resiliences, Span<double> heads);
}
