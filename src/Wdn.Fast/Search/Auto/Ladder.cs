namespace Wdn.Fast.Search.Auto;

/// <summary>A decision's options in the order of the water that they can carry, so that the search can go a size up or down.</summary>
internal sealed class Ladder
{
    /// <summary>At the economic size, a pipe's flow grows about as this power of its diameter.</summary>
    private const double CapacityExponent = 2.3;

    private readonly byte[] options;
    private readonly int[] rungs;
    private readonly double[] capacities;

    /// <param name="all">The options.</param>
    /// <param name="diameters">For each, the diameter of one pipe that would carry as much.</param>
    public Ladder(IReadOnlyList<PipeOption> all, double[] diameters)
    {
        IEnumerable<int> indices = Enumerable.Range(0, all.Count);
        options = [.. indices.OrderBy(option => diameters[option]).Select(option => (byte)option)];
        rungs = [.. indices.Select(option => Array.IndexOf(options, (byte)option))];
        capacities = [.. diameters.Select(diameter => Math.Pow(diameter, CapacityExponent))];
        Cheapest = (byte)indices.MinBy(option => all[option].CostPerMetre);
    }

    /// <summary>The number of rungs.</summary>
    public int Count => options.Length;

    public byte Top => options[^1];

    public byte Cheapest { get; }

    /// <summary>The option on a rung, from the lowest.</summary>
    public byte this[int rung] => options[rung];

    public int RungOf(byte option) => rungs[option];

    public bool IsLowest(byte option) => rungs[option] == 0;

    /// <summary>In proportion to the flow for which the option is economic.</summary>
    public double Capacity(byte option) => capacities[option];

    /// <summary>The option some rungs higher or lower, as far as the ladder goes.</summary>
    public byte Step(byte option, int by) => options[Math.Clamp(rungs[option] + by, 0, Count - 1)];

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
}
