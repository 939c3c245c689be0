using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>
/// The changes that are tried on a design, each a bundle of moves. Resilience rewards pipes that are alike where they
/// meet, so a pipe that changes alone often loses what it would gain together with its neighbours.
/// </summary>
internal sealed class Bundles(SizingTables tables, SeededRandom random)
{
    public const int Most = 192;

    private const int MostMovesEach = 24;

    private readonly Move[] moves = new Move[Most * MostMovesEach];
    private readonly int[] ends = new int[Most + 1];

    /// <summary>For each decision, the last bundle that had it.</summary>
    private readonly long[] takenBy = new long[tables.Decisions];
    private long serial;

    public int Count { get; private set; }

    public ReadOnlySpan<Move> this[int bundle]
    {
        [MethodImpl(Inline)]
        get => new(moves, ends[bundle], ends[bundle + 1] - ends[bundle]);
    }

    /// <summary>Lists each decision of a region a size up and down, and then draws bundles of neighbours.</summary>
    /// <param name="design">The design.</param>
    /// <param name="region">Its decisions that may start a bundle.</param>
    /// <param name="donor">A design from elsewhere on the front.</param>
    [MethodImpl(HotPass)]
    public void List(byte[] design, ReadOnlySpan<int> region, ReadOnlySpan<byte> donor)
    {
        Count = 0;
        Span<byte> others = stackalloc byte[Ladder.MostMovesOfAny];
        foreach (int decision in region)
        {
            foreach (byte other in others[..tables.Ladders.ListMoves(decision, design[decision], random, others)])
            {
                if (Count < 2 * Most / 3)
                {
                    moves[ends[Count]] = new(decision, other);
                    Close(1);
                }
            }
        }

        // With the design itself, they fill whole registers.
        int wanted = Math.Min(Most, (Count + Count / 3 + 16) / 16 * 16) - 1;
        for (int tries = 3 * wanted; tries > 0 && Count < wanted; tries--)
        {
            Close(Draw(design, region[random.Next(region.Length)], donor, moves.AsSpan(ends[Count], MostMovesEach)));
        }
    }

    [MethodImpl(Inline)]
    private void Close(int length)
    {
        ends[Count + 1] = ends[Count] + length;
        Count += length > 0 ? 1 : 0;
    }

    /// <summary>Returns the number of moves; zero if the draw came to nothing new.</summary>
    [MethodImpl(HotPass)]
    private int Draw(byte[] design, int first, ReadOnlySpan<byte> donor, Span<Move> bundle)
    {
        Ladder ladder = tables.Ladders[first];
        var kind = (Kind)random.Next(4);
        byte option = kind switch
        {
            Kind.Jump => (byte)random.Next(tables.Problem.HighestOptions[first] + 1),
            Kind.Borrow => donor[first],
            Kind.Level => ladder.Step(design[first], random.Next(3) - 1),
            _ => ladder.Step(design[first], random.NextSign()),
        };
        if (option == design[first] && kind != Kind.Level)
        {
            return 0;
        }

        int most = kind == Kind.Jump ? 1 : 2 + random.Next(kind == Kind.Level ? 5 : (MostMovesEach - 1) >> random.Next(3));
        int count = 1;
        bundle[0] = new(first, option);
        takenBy[first] = ++serial;
        for (int next = 0; next < count && count < most; next++)
        {
            foreach (int other in tables.Neighbours[bundle[next].Decision])
            {
                bool joins = kind switch
                {
                    Kind.Borrow => donor[other] != design[other],
                    Kind.Level => random.Next(4) > 0,
                    _ => design[other] == Like(first, design[first], other),
                };
                if (joins && count < most && takenBy[other] != serial)
                {
                    takenBy[other] = serial;
                    bundle[count++] = new(other, kind == Kind.Borrow ? donor[other] : Like(first, option, other));
                }
            }
        }

        int changes = 0;
        foreach (Move move in bundle[..count])
        {
            bundle[changes] = move;
            changes += move.Option == design[move.Decision] ? 0 : 1;
        }

        bool isListed = changes == 1 && Math.Abs(bundle[0].Option - design[bundle[0].Decision]) == 1;
        return isListed ? 0 : changes;
    }

    /// <summary>Another decision's option that lays the pipe nearest in diameter to that of one decision's option.</summary>
    [MethodImpl(Inline)]
    private byte Like(int decision, byte option, int other)
    {
        IReadOnlyList<PipeOption> own = tables.OptionsOf[decision], theirs = tables.OptionsOf[other];
        if (own == theirs)
        {
            return option;
        }

        int nearest = 0;
        for (int index = 1; index < theirs.Count; index++)
        {
            nearest = Math.Abs(theirs[index].Diameter - own[option].Diameter) < Math.Abs(theirs[nearest].Diameter - own[option].Diameter) ? index : nearest;
        }

        return (byte)nearest;
    }

    private enum Kind
    {
        /// <summary>One decision takes any option.</summary>
        Jump,

        /// <summary>Neighbours take the donor's options.</summary>
        Borrow,

        /// <summary>Neighbours take one size.</summary>
        Level,

        /// <summary>Neighbours that have one size go a size up or down.</summary>
        Shift,
    }
}
