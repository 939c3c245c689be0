namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>Edges in series, whose flows change together.</summary>
/// <param name="From">The vertex where it starts.</param>
/// <param name="To">The vertex where it ends.</param>
/// <param name="Edges">In order from start to end.</param>
internal sealed record Chain(int From, int To, List<Signed> Edges)
{
    /// <summary>The loops that run through it; none if its flow is fixed by the demands.</summary>
    public List<Signed> Loops { get; } = [];
}

/// <summary>Strips the dead-end branches off a graph, and cuts the rest into chains between its branch nodes.</summary>
internal static class ChainFinder
{
    /// <param name="graph">The graph.</param>
    /// <param name="edges">How many it has.</param>
    /// <param name="kept">The vertices that count as branch nodes whatever their degree, with the root among them.</param>
    public static List<Chain> Find(Adjacency graph, int edges, IReadOnlySet<int> kept)
    {
        int[] degree = [.. Enumerable.Range(0, graph.Vertices).Select(vertex => graph.Leaving(vertex).Length)];
        bool[] taken = new bool[edges];
        Signed Onward(int vertex)
        {
            ReadOnlySpan<Signed> steps = graph.Leaving(vertex);
            while (taken[steps[0].Index])
            {
                steps = steps[1..];
            }

            taken[steps[0].Index] = true;
            return steps[0];
        }

        for (int start = 0; start < graph.Vertices; start++)
        {
            for (int leaf = start; degree[leaf] == 1 && !kept.Contains(leaf);)
            {
                degree[leaf] = 0;
                leaf = graph.Destination(Onward(leaf));
                degree[leaf]--;
            }
        }

        bool IsBranchNode(int vertex) => degree[vertex] > 2 || kept.Contains(vertex);
        List<Chain> chains = [];
        foreach (int branchNode in Enumerable.Range(0, graph.Vertices).Where(IsBranchNode))
        {
            foreach (Signed first in graph.Leaving(branchNode))
            {
                if (taken[first.Index])
                {
                    continue;
                }

                taken[first.Index] = true;
                List<Signed> steps = [first];
                while (!IsBranchNode(graph.Destination(steps[^1])))
                {
                    steps.Add(Onward(graph.Destination(steps[^1])));
                }

                chains.Add(new(branchNode, graph.Destination(steps[^1]), steps));
            }
        }

        return chains;
    }
}
