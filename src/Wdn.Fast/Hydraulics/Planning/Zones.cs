namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>The parts of a network that plain pipes hold together, and the edges between them that can shut. Zone 0 has the sources.</summary>
internal sealed class Zones
{
    public Zones(FlowGraph graph)
    {
        int root = graph.Vertices;
        var joined = new DisjointSets(root + 1);
        foreach (int source in Enumerable.Range(0, graph.Nodes).Where(graph.IsFixed))
        {
            joined.Join(source, root);
        }

        HashSet<int> critical = CriticalPipes(graph);
        foreach (Edge pipe in graph.Edges.Where((edge, index) => edge.Kind == EdgeKind.Pipe && !critical.Contains(index)))
        {
            joined.Join(pipe.From, pipe.To);
        }

        Dictionary<int, int> numbers = new() { [joined.Find(root)] = 0 };
        Of = new int[root];
        for (int vertex = 0; vertex < root; vertex++)
        {
            int group = joined.Find(vertex);
            numbers.TryAdd(group, numbers.Count);
            Of[vertex] = numbers[group];
        }

        ILookup<int, int> members = Enumerable.Range(0, graph.Nodes).Where(node => graph.Supplied[node]).ToLookup(node => Of[node]);
        Nodes = [.. Enumerable.Range(0, numbers.Count).Select(zone => members[zone].ToArray())];

        // Outlets let water out, and supply nothing.
        Edges = [.. Enumerable.Range(0, graph.Edges.Count).Where(edge => graph.Edges[edge].Kind is EdgeKind.OptionalPipe or EdgeKind.Device || critical.Contains(edge))];
        Graph = new(numbers.Count, [.. Edges.Select(edge => (Of[graph.Edges[edge].From], Of[graph.Edges[edge].To]))]);
    }

    /// <summary>For each vertex, its zone.</summary>
    public int[] Of { get; }

    /// <summary>For each zone, those of the network's nodes that are in it and in the graph.</summary>
    public int[][] Nodes { get; }

    /// <summary>For each edge between zones, its index in the flow graph.</summary>
    public int[] Edges { get; }

    public Adjacency Graph { get; }

    /// <summary>The pipes that can burst, and that no loop of plain pipes runs through. What they feed may depend on a device then.</summary>
    private static HashSet<int> CriticalPipes(FlowGraph graph)
    {
        int[] pipes = [.. Enumerable.Range(0, graph.Edges.Count).Where(edge => graph.Edges[edge].Kind == EdgeKind.Pipe)];
        bool CanBurst(int edge) => graph.CanBurst[graph.Edges[edge].Links[0]];
        if (!pipes.Any(CanBurst))
        {
            return [];
        }

        int root = graph.Vertices;
        int Merged(int vertex) => graph.IsFixed(vertex) ? root : vertex;
        var plain = new Adjacency(root + 1, [.. pipes.Select(pipe => (Merged(graph.Edges[pipe].From), Merged(graph.Edges[pipe].To)))]);
        return [.. plain.Bridges().Select(bridge => pipes[bridge]).Where(CanBurst)];
    }
}
