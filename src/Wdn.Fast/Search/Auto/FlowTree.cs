using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>The paths that water takes in one solved design.</summary>
internal sealed class FlowTree(FlowGraph flowGraph)
{
    private readonly Adjacency graph = flowGraph.Adjacency;

    /// <summary>For each vertex, how many of those that it passes water to are not yet listed.</summary>
    private readonly int[] waiting = new int[flowGraph.Vertices];

    /// <summary>For each vertex, the step that brings it the most water; the sign is zero at sources and still nodes.</summary>
    public Signed[] Feed { get; } = new Signed[flowGraph.Vertices];

    /// <summary>For each vertex, all the water that reaches it.</summary>
    public double[] Inflow { get; } = new double[flowGraph.Vertices];

    /// <summary>The vertices, each after all that it passes water to. Those on a circuit round a pump are left out.</summary>
    public List<int> FromDownstream { get; } = [];

    public void Trace(double[] flows)
    {
        FromDownstream.Clear();
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
        {
            Survey(vertex, flows);
            if (waiting[vertex] == 0)
            {
                FromDownstream.Add(vertex);
            }
        }

        for (int next = 0; next < FromDownstream.Count; next++)
        {
            foreach (Signed step in graph.Leaving(FromDownstream[next]))
            {
                if (step.Sign * flows[step.Index] < 0 && --waiting[graph.Destination(step)] == 0)
                {
                    FromDownstream.Add(graph.Destination(step));
                }
            }
        }
    }

    /// <summary>The steps that feed a vertex, from it back to a source.</summary>
    public void PathTo(int vertex, List<Signed> path)
    {
        path.Clear();
        for (; Feed[vertex].Sign != 0 && path.Count < Feed.Length; vertex = graph.Origin(Feed[vertex]))
        {
            path.Add(Feed[vertex]);
        }
    }

    private void Survey(int vertex, double[] flows)
    {
        Feed[vertex] = default;
        Inflow[vertex] = 0;
        waiting[vertex] = 0;
        double most = 0;
        foreach (Signed step in graph.Leaving(vertex))
        {
            double inflow = -step.Sign * flows[step.Index];
            waiting[vertex] += inflow < 0 ? 1 : 0;
            Inflow[vertex] += Math.Max(inflow, 0);
            if (inflow > most && !flowGraph.IsFixed(vertex))
            {
                Feed[vertex] = step.Times(-1);
                most = inflow;
            }
        }
    }
}
