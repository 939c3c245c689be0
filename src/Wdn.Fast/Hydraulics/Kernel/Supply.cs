namespace Wdn.Fast;

/// <summary>Finds, for all lanes at once, the vertices that open edges join to a source. A lane is a bit.</summary>
internal sealed class Supply(HydraulicPlan plan)
{
    private readonly uint[] reached = new uint[plan.Adjacency.Vertices];
    private readonly int[] pending = new int[plan.Adjacency.Vertices];
    private readonly bool[] isPending = new bool[plan.Adjacency.Vertices];

    // Emitters let water out, and supply nothing.
    private readonly int[] sources = [.. plan.Layout.Sources.Where(source => source < plan.Graph.Supplied.Length)];

    private readonly uint[] shut = new uint[plan.Graph.Edges.Count];
    private readonly int[] cutOff = new int[plan.Graph.Supplied.Length];
    private int? cutOffCount;

    public uint Reached(int vertex) => reached[vertex];

    public void SetShut(int edge, uint lanes) => (cutOffCount, shut[edge]) = (shut[edge] == lanes ? cutOffCount : null, lanes);

    /// <summary>The nodes of the graph that are cut off in any of the lanes. Traced again only if an edge has changed.</summary>
    public ReadOnlySpan<int> Trace(uint lanes)
    {
        if (cutOffCount is not int count)
        {
            Spread();
            for (int node = count = 0; node < cutOff.Length; node++)
            {
                if ((~reached[node] & lanes) != 0 && plan.Graph.Supplied[node])
                {
                    cutOff[count++] = node;
                }
            }

            cutOffCount = count;
        }

        return cutOff.AsSpan(0, count);
    }

    [System.Runtime.CompilerServices.MethodImpl(HotPass)]
    private void Spread()
    {
        Array.Clear(reached);
        int count = 0;
        foreach (int source in sources)
        {
            (reached[source], pending[count++]) = (uint.MaxValue, source);
        }

        for (int next = 0; count > 0; next = next + 1 == pending.Length ? 0 : next + 1, count--)
        {
            int vertex = pending[next];
            isPending[vertex] = false;
            foreach (Signed step in plan.Adjacency.Leaving(vertex))
            {
                int other = plan.Adjacency.Destination(step);
                uint gained = reached[vertex] & ~shut[step.Index] & ~reached[other];
                reached[other] |= gained;
                if (gained != 0 && !isPending[other])
                {
                    isPending[other] = true;
                    pending[(next + count++) % pending.Length] = other;
                }
            }
        }
    }
}
