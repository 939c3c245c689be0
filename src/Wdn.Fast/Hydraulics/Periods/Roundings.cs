namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// The ways in which a build of EPANET may round a design's tanks, other than the plain one; see <see cref="TankLevels.Flipped"/>.
/// The first flips every tank. The others are the combinations of the tanks that have been seen to reach their tops. A run
/// under one rounding may fill further tanks, and those then add to the list.
/// </summary>
internal sealed class Roundings
{
    public const ulong AllFlipped = ulong.MaxValue;

    /// <summary>Each further tank would double the runs. Tanks past these are only flipped together with all others.</summary>
    public const int MostCombined = 4;

    private readonly ulong[] tanks = new ulong[MostCombined];
    private ulong seen;
    private int count;

    /// <summary>How many there are so far. With one tank, flipping it is the same as flipping all.</summary>
    public int Count => count <= 1 ? count : 1 << count;

    public ulong this[int index]
    {
        get
        {
            ulong flipped = index == 0 ? AllFlipped : 0;
            for (int place = 0; place < count; place++)
            {
                flipped |= (index >> place & 1) != 0 ? tanks[place] : 0;
            }

            return flipped;
        }
    }

    public void Clear()
    {
        seen = 0;
        count = 0;
    }

    /// <param name="rounded">See <see cref="TankLevels.Rounded"/>.</param>
    public void Add(ulong rounded)
    {
        for (ulong unseen = rounded & ~seen; unseen != 0 && count < MostCombined; unseen &= unseen - 1)
        {
            tanks[count++] = 1ul << BitOperations.TrailingZeroCount(unseen);
        }

        seen |= rounded;
    }
}
