using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>Finds, for all lanes at once, the zones that open edges join to a source. A lane is a bit.</summary>
internal sealed class Supply(HydraulicPlan plan)
{
    private readonly Zones zones = plan.Zones;
    private readonly uint[] reached = new uint[plan.Zones.Graph.Vertices];
    private readonly int[] pending = new int[plan.Zones.Graph.Vertices];
    private readonly bool[] isPending = new bool[plan.Zones.Graph.Vertices];
    private readonly uint[] shut = new uint[plan.Graph.Edges.Count];
    private bool isCurrent;

    [MethodImpl(Inline)]
    public uint Reached(int vertex) => reached[zones.Of[vertex]];

    public uint ReachedZone(int zone) => reached[zone];

    [MethodImpl(Inline)]
    public void SetShut(int edge, uint lanes)
    {
        isCurrent &= shut[edge] == lanes;
        shut[edge] = lanes;
    }

    /// <summary>Whether, in some lane, a shut edge borders a zone that is cut off.</summary>
    public bool AnyCutOff { get; private set; }

    /// <summary>Does nothing unless an edge has changed.</summary>
    [MethodImpl(HotPass)]
    public void Trace()
    {
        if (isCurrent)
        {
            return;
        }

        Array.Clear(reached);
        reached[0] = uint.MaxValue;
        pending[0] = 0;
        isCurrent = true;
        AnyCutOff = false;
        for (int next = 0, count = 1; count > 0; next = next + 1 == pending.Length ? 0 : next + 1, count--)
        {
            int zone = pending[next];
            isPending[zone] = false;
            foreach (Signed step in zones.Graph.Leaving(zone))
            {
                int other = zones.Graph.Destination(step);
                uint gained = reached[zone] & ~shut[zones.Edges[step.Index]] & ~reached[other];
                reached[other] |= gained;
                if (gained != 0 && !isPending[other])
                {
                    isPending[other] = true;
                    pending[(next + count++) % pending.Length] = other;
                }
            }
        }

        for (int edge = 0; edge < zones.Edges.Length; edge++)
        {
            AnyCutOff |= (reached[zones.Graph.Origin(new(edge, 1))] & reached[zones.Graph.Destination(new(edge, 1))]) != uint.MaxValue;
        }
    }
}
