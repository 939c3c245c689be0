namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Follows the links that are open in one design's last solve, outwards from the sources that have water.</summary>
internal sealed class PresentReach(Network network, TankLevels tanks, IOperatedNetwork operated)
{
    private readonly int[][] linksAt = LinksAt(network);
    private readonly int[] sources = [.. Enumerable.Range(0, network.Nodes.Count).Where(node => network.Nodes[node].IsSource)];
    private readonly bool[] customers = network.Customers(), isAlwaysClosed = network.AlwaysClosed(), hasStatus = HasStatus(network);
    private readonly bool[] isReached = new bool[network.Nodes.Count];
    private readonly Stack<int> pending = new(network.Nodes.Count);

    /// <summary>A customer that they would not reach without one of them; null if there is none.</summary>
    public int? CutOffWithout(int without)
    {
        Array.Clear(isReached);
        foreach (int source in sources)
        {
            Reach(source);
        }

        while (pending.TryPop(out int node))
        {
            foreach (int link in linksAt[node])
            {
                if (link != without && IsOpen(link) && LetsOut(network.Links[link], node))
                {
                    Reach(network.Links[link].From == node ? network.Links[link].To : network.Links[link].From);
                }
            }
        }

        for (int node = 0; node < customers.Length; node++)
        {
            if (customers[node] && !isReached[node])
            {
                return node;
            }
        }

        return null;
    }

    private static int[][] LinksAt(Network network)
    {
        ILookup<int, int> ends = network.Links.Index().SelectMany(link => (int[])[link.Item.From, link.Item.To], (link, node) => (node, link.Index)).ToLookup(end => end.node, end => end.Index);
        return [.. network.Nodes.Select((_, node) => ends[node].ToArray())];
    }

    private static bool[] HasStatus(Network network) => [.. network.Links.Zip(network.Operated(), (link, isOperated) => isOperated || link.Kind != LinkKind.Pipe || link.HasCheckValve)];

    private static bool LetsOut(Link link, int node) => link.From == node || !(link.HasCheckValve || link.Kind == LinkKind.Pump);

    private bool IsOpen(int link) => !isAlwaysClosed[link] && operated.IsBuilt(link) && !(hasStatus[link] && operated.Status(link) == LinkStatus.Closed);

    private void Reach(int node)
    {
        if (!isReached[node] && !tanks.SolvedLimitsAt(node).IsEmpty)
        {
            isReached[node] = true;
            pending.Push(node);
        }
    }
}
