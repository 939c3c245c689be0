using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>An edge on the water's way to a node.</summary>
/// <param name="Edge">The edge.</param>
/// <param name="Share">The part of that node's water that comes through it, and so about the part of its loss that the node feels.</param>
/// <param name="Flow">Its whole flow.</param>
/// <param name="Loss">Its fall in head.</param>
internal readonly record struct Passage(int Edge, float Share, float Flow, float Loss);

/// <summary>Follows a node's water back to the sources.</summary>
internal sealed class Catchment(FlowGraph flowGraph)
{
    /// <summary>In m³/s. Less is the leak of a shut edge.</summary>
    private const double LeastFlow = 1e-9;

    /// <summary>Smaller parts of the water are not followed further.</summary>
    private const double LeastShare = 0.005;

    private readonly Adjacency graph = flowGraph.Adjacency;
    private readonly double[] shares = new double[flowGraph.Vertices];

    /// <summary>The lowest head first, so that ways which part have met again before they go on.</summary>
    private readonly PriorityQueue<int, double> pending = new();

    [MethodImpl(HotPass)]
    public void Trace(int node, ISolvedState state, List<Passage> way)
    {
        way.Clear();
        shares[node] = 1;
        pending.Enqueue(node, state.HeadAt(node));

        // Water can go round a pump for ever.
        for (int budget = 2 * graph.Vertices; pending.TryDequeue(out int vertex, out double head); budget--)
        {
            double share = shares[vertex];
            shares[vertex] = 0;
            if (budget > 0 && share >= LeastShare && (vertex == node || !flowGraph.IsFixed(vertex)))
            {
                PassOn(vertex, head, share, state, way);
            }
        }
    }

    [MethodImpl(Inline)]
    private void PassOn(int vertex, double head, double share, ISolvedState state, List<Passage> way)
    {
        double total = 0;
        foreach (Signed step in graph.Leaving(vertex))
        {
            total += Math.Max(0, -step.Sign * state.FlowIn(step.Index));
        }

        foreach (Signed step in graph.Leaving(vertex))
        {
            double inflow = -step.Sign * state.FlowIn(step.Index);
            if (inflow > LeastFlow)
            {
                int origin = graph.Destination(step);
                double originHead = state.HeadAt(origin);
                double own = share * inflow / total;
                way.Add(new(step.Index, (float)own, (float)inflow, double.IsFinite(originHead - head) ? (float)(originHead - head) : 0));
                if (shares[origin] == 0)
                {
                    pending.Enqueue(origin, originHead);
                }

                shares[origin] += own;
            }
        }
    }
}
