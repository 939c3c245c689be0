namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Remembers where descents led from each design on their way. In a small network, where every descent has the whole of
/// it, most kicks soon fall back onto a known way, and need not be solved again.
/// </summary>
internal sealed class DescentMemory
{
    private const int Capacity = 20_000;

    private readonly Dictionary<ulong, Scored> outcomes = [];
    private readonly List<ulong> way = [];

    /// <summary>Notes a design on the present way, and returns the outcome if a descent has been here.</summary>
    [System.Runtime.CompilerServices.MethodImpl(HotPass)]
    public Scored? Visit(ReadOnlySpan<byte> design)
    {
        ulong key = 0;
        foreach (byte size in design)
        {
            key = SeededRandom.Mix(key + size + 1);
        }

        way.Add(key);
        return outcomes.GetValueOrDefault(key);
    }

    public void End(Scored? outcome)
    {
        if (outcomes.Count > Capacity)
        {
            outcomes.Clear();
        }

        for (int step = 0; step < way.Count && outcome is not null; step++)
        {
            outcomes[way[step]] = outcome;
        }

        way.Clear();
    }
}
