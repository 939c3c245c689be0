namespace Wdn.Fast.Search.Auto;

/// <summary>
/// A decision's options in the order of the water that they can carry, so that the search can go a size up or down.
/// </summary>
/// <remarks>
/// An option is left off the ladder if another carries as much for no more, as a parallel pipe does against
/// a replacement, or a cheap material against a dear one. Between the rungs it would be a wall that no single step
/// crosses. It may still be needed, for a limit on velocity or the highest pressure, so it is kept as a side step from
/// the rung that outdoes it.
/// </remarks>
internal sealed class Ladder
{
    /// <summary>The most moves of one decision: down, up, in or out, a side step, and to another class.</summary>
    public const int MostMovesOfAny = 5;

    /// <summary>At the economic size, a pipe's flow grows about as this power of its diameter.</summary>
    private const double CapacityExponent = 2.3;

    /// <summary>A new pipe that is wider than the one below by less than this factor is a side step too, since a step to it would show nothing.</summary>
    private const double LeastStep = 1.025;

    /// <summary>A side step is seldom the answer, so only one list of moves in so many has one.</summary>
    private const int MovesPerSideStep = 4;

    private readonly byte[] options;
    private readonly byte[] sideSteps;
    private readonly int[] rungs;
    private readonly double[] capacities;
    private readonly bool[] bears;

    /// <param name="all">The options.</param>
    /// <param name="prices">For each, the price of a metre, with its part of any fixed price.</param>
    /// <param name="diameters">For each, the diameter of one pipe that would carry as much.</param>
    /// <param name="isBarred">Those that no move may lead to.</param>
    /// <param name="rating">The pressure that every option on it must bear, in m.</param>
    public Ladder(IReadOnlyList<PipeOption> all, double[] prices, double[] diameters, Predicate<int> isBarred, double rating)
    {
        Rating = rating;
        bears = [.. all.Select(option => !(option.RatedPressure < rating))];
        int[] indices = [.. Enumerable.Range(0, all.Count).Where(option => bears[option] && !isBarred(option))];
        bool Outdoes(int better, int worse) =>
            diameters[worse] > 0
            && diameters[better] >= diameters[worse]
            && prices[better] <= prices[worse]
            && (diameters[better] > diameters[worse] || prices[better] < prices[worse] || better < worse);

        byte[] rising = [.. indices.OrderBy(option => diameters[option]).Select(option => (byte)option)];
        List<byte> kept = [.. rising.Where(option => !indices.Any(other => Outdoes(other, option)))];
        for (int rung = 1; rung + 1 < kept.Count; rung++)
        {
            if (all[kept[rung]].Action == PipeAction.Lay && diameters[kept[rung]] < LeastStep * diameters[kept[rung - 1]])
            {
                kept.RemoveAt(rung--);
            }
        }

        options = [.. kept];

        // A higher class of the same size is reached by the ladder of that class.
        sideSteps = [.. rising.Except(options).Where(option => !(all[option].RatedPressure > rating))];
        int RungFor(int option) =>
            Array.IndexOf(options, (byte)option) is >= 0 and int own ? own : Math.Min(options.Length - 1, options.Count(other => diameters[other] < diameters[option]));
        rungs = [.. Enumerable.Range(0, all.Count).Select(RungFor)];
        CanBeLeftOut = !all[options[0]].LaysPipe && options.Length > 2;
        capacities = [.. diameters.Select(diameter => Math.Pow(diameter, CapacityExponent))];
        Cheapest = (byte)indices.MinBy(option => prices[option]);
    }

    /// <summary>The number of rungs.</summary>
    public int Count => options.Length;

    /// <summary>The pressure that all of its options bear, in m.</summary>
    public double Rating { get; }

    public byte Top => options[^1];

    public byte Cheapest { get; }

    /// <summary>Whether the lowest rung lays no pipe, so that the first step up pays for the trench as well.</summary>
    public bool CanBeLeftOut { get; }

    /// <summary>The most that <see cref="ListMoves"/> gives.</summary>
    public int MostMoves => 2 + (CanBeLeftOut ? 1 : 0) + (sideSteps.Length > 0 ? 1 : 0);

    /// <summary>The option on a rung, from the lowest.</summary>
    public byte this[int rung] => options[rung];

    public int RungOf(byte option) => rungs[option];

    public bool IsLowest(byte option) => rungs[option] == 0;

    /// <summary>In proportion to the flow for which the option is economic.</summary>
    public double Capacity(byte option) => capacities[option];

    /// <summary>An option itself if its class is high enough for this ladder, and else the rung that carries as much.</summary>
    public byte Bearing(byte option) => bears[option] ? option : options[rungs[option]];

    /// <summary>The rung that is nearest to an option in what it carries.</summary>
    public byte Nearest(byte option)
    {
        byte above = options[rungs[option]], below = options[Math.Max(0, rungs[option] - 1)];
        return capacities[option] * capacities[option] < capacities[above] * capacities[below] ? below : above;
    }

    /// <summary>The option some rungs higher or lower, as far as the ladder goes.</summary>
    public byte Step(byte option, int by)
    {
        // From a side step, the first step up is onto its rung.
        bool isBesideRung = options[rungs[option]] != option;
        return options[Math.Clamp(rungs[option] + (isBesideRung && by > 0 ? by - 1 : by), 0, Count - 1)];
    }

    /// <summary>Writes the options worth trying in place of one, each once, and returns their number.</summary>
    /// <param name="own">The present option.</param>
    /// <param name="otherClass">The ladder of another class that is worth trying, if any.</param>
    /// <param name="random">Draws the rarer moves.</param>
    /// <param name="moves">Takes the options.</param>
    [MethodImpl(HotPass)]
    public int ListMoves(byte own, Ladder? otherClass, SeededRandom random, Span<byte> moves)
    {
        int count = Add(Step(own, -1), own, moves, 0);
        count = Add(Step(own, 1), own, moves, count);
        if (CanBeLeftOut)
        {
            // A small pipe seldom repays its trench, so single steps would neither lay one nor take one out.
            count = Add(IsLowest(own) ? options[2 + random.Next(Count - 2)] : options[0], own, moves, count);
        }

        if (sideSteps.Length > 0 && random.Next(MovesPerSideStep) == 0)
        {
            count = Add(sideSteps[random.Next(sideSteps.Length)], own, moves, count);
        }

        return otherClass is null ? count : Add(otherClass.Nearest(own), own, moves, count);
    }

    /// <summary>The highest rung with no more than a capacity; failing that, the lowest.</summary>
    public int RungBelow(double capacity)
    {
        int rung = Count - 1;
        while (rung > 0 && capacities[options[rung]] > capacity)
        {
            rung--;
        }

        return rung;
    }

    [MethodImpl(Inline)]
    private static int Add(byte other, byte own, Span<byte> moves, int count)
    {
        moves[count] = other;
        return other == own || moves[..count].Contains(other) ? count : count + 1;
    }
}
