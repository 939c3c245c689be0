using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Orders one design's bursts so that like shares a register with like. A register takes as many passes as its slowest
/// lane, and a burst takes the more passes, the more flow it diverts. The order depends on the design alone.
/// </summary>
/// <param name="graph">The flow graph.</param>
/// <param name="most">How many bursts there are.</param>
internal sealed class BurstOrder(FlowGraph graph, int most)
{
    /// <summary>A class spans a factor of two in the square of the flow. The last is for the bursts that cut nodes off.</summary>
    private const int Classes = 48, ClassOfUnitFlow = 40;

    private readonly int[] ordered = new int[most];
    private readonly byte[] classOf = new byte[most];
    private readonly int[] next = new int[Classes + 1];
    private int keeping, count;

    /// <summary>The bursts that leave the demands as they are.</summary>
    public ReadOnlySpan<int> KeepingDemands => ordered.AsSpan(0, keeping);

    public ReadOnlySpan<int> CuttingOff => ordered.AsSpan(keeping..count);

    /// <summary>It is a counting sort, since comparing would cost as much as the order saves.</summary>
    /// <param name="places">The bursts, as places among those that are watched.</param>
    /// <param name="watched">The numbers of the watched incidents.</param>
    /// <param name="incidents">All incidents, by number.</param>
    /// <param name="flows">The design's flow in each edge.</param>
    [MethodImpl(HotPass)]
    public void Sort(ReadOnlySpan<int> places, List<int> watched, Incident[] incidents, double[] flows)
    {
        Array.Clear(next);
        for (int index = 0; index < places.Length; index++)
        {
            classOf[index] = ClassOf(incidents[watched[places[index]]], flows);
            next[classOf[index] + 1]++;
        }

        for (int each = 1; each <= Classes; each++)
        {
            next[each] += next[each - 1];
        }

        keeping = next[Classes - 1];
        count = places.Length;
        for (int index = 0; index < places.Length; index++)
        {
            ordered[next[classOf[index]]++] = places[index];
        }
    }

    [MethodImpl(Inline)]
    private byte ClassOf(Incident burst, double[] flows)
    {
        int edge = graph.EdgeOf[burst.Place];
        double flow = edge < 0 ? 0 : flows[edge];
        long ofFlow = Math.Clamp(ClassOfUnitFlow + (long)Math.ILogB(flow * flow), 0, Classes - 2);
        return (byte)(burst.CutOff.Length > 0 ? Classes - 1 : ofFlow);
    }
}
