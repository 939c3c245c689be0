namespace Wdn.Fast;

/// <summary>Chooses the pipes that one descent may change: those that were kicked, and their surroundings.</summary>
internal sealed class Region(SizingTables tables, SeededRandom random)
{
    private const double ChanceOfSmallest = 0.5;

    private readonly int[] pipeSeen = new int[tables.Pipes], vertexSeen = new int[tables.Plan.Adjacency.Vertices];
    private readonly Queue<int> frontier = [];
    private int stamp;

    public List<int> Pipes { get; } = [];

    public void Clear()
    {
        stamp++;
        Pipes.Clear();
        frontier.Clear();
    }

    public void Add(int pipe)
    {
        if (pipeSeen[pipe] != stamp && tables.EdgeOf[pipe] >= 0)
        {
            pipeSeen[pipe] = stamp;
            Pipes.Add(pipe);
            Visit(tables.Plan.Graph.Edges[tables.EdgeOf[pipe]].From);
            Visit(tables.Plan.Graph.Edges[tables.EdgeOf[pipe]].To);
        }
    }

    private void Visit(int vertex)
    {
        if (vertexSeen[vertex] != stamp)
        {
            vertexSeen[vertex] = stamp;
            frontier.Enqueue(vertex);
        }
    }

    /// <summary>Spreads outwards until there are enough pipes. Those at the smallest size seldom matter, so a design skips some.</summary>
    public void Grow(int pipes, byte[]? design)
    {
        Adjacency graph = tables.Plan.Adjacency;
        while (Pipes.Count < pipes && frontier.TryDequeue(out int vertex))
        {
            foreach (Signed step in graph.Leaving(vertex))
            {
                Visit(graph.Destination(step));
                if (tables.PipeOf[step.Index] is >= 0 and int pipe && pipeSeen[pipe] != stamp)
                {
                    pipeSeen[pipe] = stamp;
                    if (design is null || design[pipe] > 0 || tables.Live.Length <= pipes || random.NextDouble() < ChanceOfSmallest)
                    {
                        Pipes.Add(pipe);
                    }
                }
            }
        }
    }
}
