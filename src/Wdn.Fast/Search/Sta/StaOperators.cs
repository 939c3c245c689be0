namespace Wdn.Fast.Search.Sta;

internal enum StaOperator
{
    Swap,
    Shift,
    Symmetry,
    Substitute,
}

/// <summary>
/// The four transformations. Each takes a candidate that is a copy of its parent. An option that moves to a decision
/// with fewer becomes the last of those.
/// </summary>
/// <param name="settings">The operators' factors.</param>
/// <param name="highest">For each decision, its last option.</param>
internal sealed class StaOperators(StaSettings settings, byte[] highest)
{
    public const int Count = 4;

    private readonly int[] chosen = new int[Math.Min(Network.MaxLinks, Math.Max(settings.SwapFactor, settings.SubstituteFactor))];
    private readonly bool areUnequal = highest.Distinct().Count() > 1;

    /// <summary>Fills designs, one after another, with options that are drawn uniformly.</summary>
    public void Draw(Span<byte> designs, SeededRandom random)
    {
        for (int position = 0; position < designs.Length; position++)
        {
            designs[position] = (byte)random.Next(highest[position % highest.Length] + 1);
        }
    }

    /// <summary>Moves a stretch so that it starts at another position; what lies between closes up.</summary>
    [MethodImpl(Inline)]
    public static void Shift(ReadOnlySpan<byte> parent, Span<byte> candidate, int from, int length, int to)
    {
        (int source, int target) = to > from ? (from + length, from) : (to, to + length);
        parent.Slice(source, Math.Abs(to - from)).CopyTo(candidate[target..]);
        for (int offset = 0; offset < length; offset++)
        {
            candidate[to + offset] = parent[from + offset];
        }
    }

    /// <summary>Mirrors a stretch about its middle, where a centre of the given length or one less stays as it is.</summary>
    [MethodImpl(Inline)]
    public static void Mirror(Span<byte> candidate, int first, int last, int centre)
    {
        Span<byte> stretch = candidate[first..(last + 1)];
        stretch.Reverse();
        if (centre > 1)
        {
            stretch[Math.Max(1, (stretch.Length - centre + 1) / 2)..^Math.Max(1, (stretch.Length - centre + 1) / 2)].Reverse();
        }
    }

    /// <summary>Fills the candidates, one after another, with transformations of the parent.</summary>
    [MethodImpl(HotPass)]
    public void Apply(StaOperator kind, ReadOnlySpan<byte> parent, Span<byte> candidates, SeededRandom random)
    {
        int pipes = parent.Length;
        for (; !candidates.IsEmpty; candidates = candidates[pipes..])
        {
            Span<byte> candidate = candidates[..pipes];
            parent.CopyTo(candidate);
            if (kind == StaOperator.Substitute)
            {
                Substitute(candidate, random);
            }
            else if (pipes < 2)
            {
                continue;
            }
            else if (kind == StaOperator.Swap)
            {
                Swap(candidate, random);
            }
            else if (kind == StaOperator.Shift)
            {
                int length = UpTo(1, Math.Min(settings.ShiftFactor, pipes - 1), random), places = pipes - length + 1, from = random.Next(places);
                Shift(parent, candidate, from, length, random.NextOther(places, from));
            }
            else
            {
                int one = random.Next(pipes), other = random.NextOther(pipes, one);
                Mirror(candidate, Math.Min(one, other), Math.Max(one, other), UpTo(0, Math.Min(settings.SymmetryFactor, pipes), random));
            }

            for (int position = 0; areUnequal && position < pipes; position++)
            {
                candidate[position] = Math.Min(candidate[position], highest[position]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static int UpTo(int least, int most, SeededRandom random) => most == least ? least : least + random.Next(most - least + 1);

    /// <summary>Passes the sizes round a ring of positions; with two, that is an exchange.</summary>
    [MethodImpl(Inline)]
    private void Swap(Span<byte> candidate, SeededRandom random)
    {
        int count = UpTo(2, Math.Min(settings.SwapFactor, candidate.Length), random), first = Choose(0, candidate.Length, random);
        for (int turn = 1; turn < count; turn++)
        {
            int other = Choose(turn, candidate.Length, random);
            (candidate[first], candidate[other]) = (candidate[other], candidate[first]);
        }
    }

    [MethodImpl(Inline)]
    private void Substitute(Span<byte> candidate, SeededRandom random)
    {
        for (int turn = 0, count = UpTo(1, Math.Min(settings.SubstituteFactor, candidate.Length), random); turn < count; turn++)
        {
            int position = Choose(turn, candidate.Length, random);
            if (highest[position] > 0)
            {
                candidate[position] = (byte)random.NextOther(highest[position] + 1, candidate[position]);
            }
        }
    }

    /// <summary>A position that differs from those of the earlier turns.</summary>
    [MethodImpl(Inline)]
    private int Choose(int turn, int positions, SeededRandom random)
    {
        int position;
        do
        {
            position = turn == 0 ? random.Next(positions) : random.NextOther(positions, chosen[0]);
        }
        while (turn > 1 && chosen.AsSpan(0, turn).Contains(position));
        return chosen[turn] = position;
    }
}
