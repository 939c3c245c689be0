using System.Runtime.Intrinsics;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// A register takes as many passes as its slowest lane. This sorts a batch by how far each design is likely to be from
/// the warm start, so that hard designs share registers. No lane depends on its neighbours, so no answer changes.
/// </summary>
/// <remarks>
/// A design's rank is about the logarithm of the largest change of loss that it makes: that of the pipe's own loss at the
/// warm start, plus two for each option down, or one for each option up.
/// </remarks>
internal sealed unsafe class BatchOrder(HydraulicPlan plan)
{
    /// <summary>The most designs that are sorted together.</summary>
    public const int Window = 1024;

    private const int Ranks = 64;
    private const double LeastFlow = 1e-9;

    /// <summary>A pipe that loses two to the minus this many metres is at level zero.</summary>
    private const int LowestOctave = 14;

    private readonly int decisions = plan.Problem.Decisions.Count;
    private readonly Aligned<byte> warmStart = new(plan.Problem.Decisions.Count);
    private readonly Aligned<byte> levels = new(plan.Problem.Decisions.Count);
    private readonly Aligned<byte> ranks = new(Window);
    private readonly Aligned<int> order = new(Window);
    private bool hasLevels;

    /// <summary>Whether solving a design takes long enough to repay ranking it.</summary>
    public static bool Pays(HydraulicPlan plan) =>
        plan.Problem.Decisions.Count >= Vector<byte>.Count && plan.Loops.LoopedPipes.Length + plan.Loops.AllSeries.Length >= 64;

    public void SetWarmStart(ReadOnlySpan<byte> design)
    {
        design.CopyTo(warmStart.Span);
        hasLevels = false;
    }

    /// <summary>Returns the designs' indices, from the easiest.</summary>
    /// <param name="designs">One after another.</param>
    /// <param name="count">At most a window.</param>
    /// <param name="start">The warm start's state.</param>
    [MethodImpl(HotPass)]
    public int* Sort(byte* designs, int count, FlowStart start)
    {
        if (!hasLevels)
        {
            FindLevels(start);
        }

        int* next = stackalloc int[Ranks];
        new Span<int>(next, Ranks).Clear();
        for (int design = 0; design < count; design++)
        {
            ranks[design] = Rank(designs + (nint)design * decisions);
            next[ranks[design]]++;
        }

        for (int rank = 0, before = 0; rank < Ranks; rank++)
        {
            int own = next[rank];
            next[rank] = before;
            before += own;
        }

        for (int design = 0; design < count; design++)
        {
            order[next[ranks[design]]++] = design;
        }

        return order.Start;
    }

    private void FindLevels(FlowStart start)
    {
        hasLevels = true;
        levels.Span.Clear();
        foreach (Signed pipe in plan.Loops.LoopedPipes)
        {
            Edge edge = plan.Graph.Edges[pipe.Index];
            if (edge.Decision >= 0)
            {
                // The ratio is the loss to the power of 1 - 1 / n. A pipe that is shut off has none, but would change much.
                bool isShutOff = edge.To >= plan.Graph.Nodes && Math.Abs(start.Flows[pipe.Index]) < LeastFlow;
                double octave = isShutOff ? 0 : Math.Log2(start.Ratios[pipe.Index]) / (1 - 1 / plan.Law.Exponent);
                levels[edge.Decision] = Math.Max(levels[edge.Decision], (byte)Math.Clamp(octave + LowestOctave, 0, Ranks - 1));
            }
        }
    }

    [MethodImpl(Inline)]
    private byte Rank(byte* design)
    {
        // The last block overlaps the one before, so that nothing past the design is read.
        nint first = 0, last = decisions - Vector<byte>.Count;
        Vector<byte> highest = Block(design, last);
        for (; first < last; first += Vector<byte>.Count)
        {
            highest = Vector.Max(highest, Block(design, first));
        }

        Vector128<byte> halves = Vector<byte>.Count > Vector128<byte>.Count ? Vector128.Max(highest.AsVector256().GetUpper(), highest.AsVector128()) : highest.AsVector128();
        return Math.Min(DesignRows.Largest(halves), (byte)(Ranks - 1));
    }

    [MethodImpl(Inline)]
    private Vector<byte> Block(byte* design, nint first)
    {
        Vector<byte> own = Vector.Load(design + first), atWarmStart = Vector.Load(warmStart.Start + first);
        Vector<byte> down = Vector.SubtractSaturate(atWarmStart, own);
        Vector<byte> change = Vector.AddSaturate(Vector.AddSaturate(down, down), Vector.SubtractSaturate(own, atWarmStart));
        return Vector.AndNot(Vector.AddSaturate(change, Vector.Load(levels.Start + first)), Vector.Equals(own, atWarmStart));
    }
}
