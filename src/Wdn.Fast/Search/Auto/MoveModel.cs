using System.Diagnostics;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Search.Auto;

/// <summary>One decision taking another option.</summary>
internal readonly record struct Move(int Decision, byte Option);

/// <summary>
/// A linear model of some moves, from each one's solved effect on the limits: moves that are made together are assumed to
/// add up. Most limits are shadowed by a tighter neighbour, so it follows only those that some design has shown to bind.
/// </summary>
internal sealed unsafe class MoveModel(int limits, ModelKernels kernels)
{
    /// <summary>The design itself takes a column too.</summary>
    public const int Columns = 128, MostMoves = Columns - 1;
    public const int MostFollowed = 128;

    /// <summary>Limits are also followed if they would bind after this much of one move.</summary>
    private const float Reach = 2.5f;

    private readonly Aligned<float> harms = new(MostFollowed * Columns);
    private readonly Aligned<float> binding = new(Columns), peaks = new(limits);
    private readonly int[] rows = new int[MostFollowed];
    private readonly bool[] isFollowed = new bool[limits];
    private FloatRows solvedMoves;
    private int moves;

    public int Followed { get; private set; }

    /// <summary>The moves, rounded up to whole registers.</summary>
    public int Width { get; private set; }

    /// <summary>The moves that are made, one bit each.</summary>
    public UInt128 Made { get; private set; }

    /// <summary>For each followed limit, how far it is exceeded with the moves that are made.</summary>
    public Aligned<float> Excess { get; } = new(MostFollowed);

    /// <summary>For each followed limit, a row with what switching each move now would add to its excess.</summary>
    public Aligned<float> Harms => harms;

    /// <summary>For each move, 1 if switching it would make it, and -1 if that would take it back.</summary>
    public Aligned<float> Signs { get; } = new(Columns);

    /// <summary>Takes the excesses of the moves, and of the design itself in the column after them. They must stay until the next fit.</summary>
    public void Fit(FloatRows solved, int count)
    {
        Debug.Assert(count <= MostMoves && solved.Pitch > count, "The moves and the design fit the columns.");
        solvedMoves = solved;
        moves = count;
        Width = FloatRows.PitchFor(count);
        foreach (int row in rows.AsSpan(0, Followed))
        {
            isFollowed[row] = false;
        }

        Followed = 0;
        Made = 0;
        Signs.Span.Fill(1);
        kernels.FindPeaks(solved, limits, count + 1, peaks.Start);
        FollowBinding(solved, count + 1, count, 1);
        FollowBinding(solved, count, count, Reach);
        ReadExcess(solved, count);
    }

    /// <summary>Learns from solved proposals, and goes to one of them with its solved excesses in place of the estimates.</summary>
    public void Correct(FloatRows solved, int count, int chosen, UInt128 itsMoves)
    {
        for (UInt128 differing = Made ^ itsMoves; differing != 0; differing &= differing - 1)
        {
            Switch((int)UInt128.TrailingZeroCount(differing));
        }

        kernels.FindPeaks(solved, limits, count, peaks.Start);
        FollowBinding(solved, count, chosen, 1);
        ReadExcess(solved, chosen);
    }

    /// <summary>The largest change that a move makes to any followed limit.</summary>
    [MethodImpl(HotPass)]
    public float LargestEffect(int move)
    {
        float largest = 0;
        for (int limit = 0; limit < Followed; limit++)
        {
            largest = float.MaxNative(Math.Abs(harms[limit * Columns + move]), largest);
        }

        return largest;
    }

    /// <summary>Makes a move or takes it back, and returns the violation that results.</summary>
    [MethodImpl(Inline)]
    public float Switch(int move)
    {
        Made ^= UInt128.One << move;
        float violation = 0;
        Signs[move] = -Signs[move];
        for (float* harm = harms.Start + move, excess = Excess.Start, end = excess + Followed; excess < end; excess++, harm += Columns)
        {
            harms.AssertHolds(harm);
            float next = *excess + *harm;
            *excess = next;
            *harm = -*harm;
            violation += float.MaxNative(next, 0);
        }

        return violation;
    }

    private void ReadExcess(FloatRows solved, int column)
    {
        for (int limit = 0; limit < Followed; limit++)
        {
            Excess[limit] = solved.Row(rows[limit])[column];
        }
    }

    [MethodImpl(HotPass)]
    private void FollowBinding(FloatRows solved, int count, int origin, float reach)
    {
        kernels.FindBinding(solved, limits, count, origin, reach, peaks.Start, binding.Start);
        for (int column = count - 1; column >= 0 && Followed < MostFollowed; column--)
        {
            int row = (int)binding[column];
            if (!isFollowed[row])
            {
                Follow(row);
            }
        }
    }

    [MethodImpl(HotPass)]
    private void Follow(int row)
    {
        float* solved = solvedMoves.Row(row);
        float* harm = harms.Start + Followed * Columns;
        solvedMoves.AssertHolds(solved, Width);
        harms.AssertHolds(harm, Width);
        kernels.Subtract(solved, solved[moves], Signs.Start, Width, harm);
        rows[Followed++] = row;
        isFollowed[row] = true;
    }
}
