namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>A spanning forest from the sources. Heads are summed down it, and it carries the flows that a solve starts from.</summary>
internal sealed class SupplyTree
{
    private readonly FlowGraph graph;

    public SupplyTree(FlowGraph graph, Network network)
    {
        this.graph = graph;
        Adjacency adjacency = graph.Adjacency;
        List<Signed> steps = adjacency.Tree(Enumerable.Range(0, graph.Nodes).Where(graph.IsFixed), graph.CanShut);
        steps.RemoveAll(step => graph.Edges[step.Index].IsOutlet);

        HashSet<int> watched = [.. network.Controls.Select(control => control.Node)];
        foreach (Edge device in graph.Edges.Where((edge, index) => edge.Kind != EdgeKind.OptionalPipe && graph.CanShut(index)))
        {
            watched.Add(device.From);
            watched.Add(device.To);
        }

        bool IsWatched(Signed step) => watched.Contains(adjacency.Destination(step));
        foreach (Signed step in Enumerable.Reverse(steps).Where(IsWatched))
        {
            watched.Add(adjacency.Origin(step));
        }

        Steps = [.. steps.OrderBy(step => !IsWatched(step))];
        WatchedSteps = steps.Count(IsWatched);
    }

    /// <summary>The step that reaches each vertex from a source, parents first.</summary>
    public Signed[] Steps { get; }

    /// <summary>How many of the first steps lead to the heads that devices and controls look at in every pass.</summary>
    public int WatchedSteps { get; }

    /// <summary>For each edge, its flow if the tree alone met the demands.</summary>
    public double[] Flows(IReadOnlyList<Node> nodes)
    {
        double[] carried = new double[graph.Vertices];
        for (int node = 0; node < nodes.Count; node++)
        {
            carried[node] = nodes[node].Demand;
        }

        double[] flows = new double[graph.Edges.Count];
        foreach (Signed step in Enumerable.Reverse(Steps))
        {
            double flow = carried[graph.Adjacency.Destination(step)];
            flows[step.Index] = step.Sign * flow;
            carried[graph.Adjacency.Origin(step)] += flow;
        }

        return flows;
    }
}
