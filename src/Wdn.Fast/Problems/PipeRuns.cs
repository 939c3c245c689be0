namespace Wdn.Fast.Problems;

/// <summary>Finds the runs of pipes that lie end to end, with no branch between them.</summary>
internal static class PipeRuns
{
    /// <summary>Some pipes, run by run and in their order. A run ends at a source, at a branch, and at any link that is not among them.</summary>
    public static IEnumerable<int[]> Of(Network network, IReadOnlyList<int> pipes)
    {
        int[] linksAt = new int[network.Nodes.Count];
        foreach (Link link in network.Links)
        {
            linksAt[link.From]++;
            linksAt[link.To]++;
        }

        var runs = new DisjointSets(pipes.Count);
        Dictionary<int, int> firstAt = [];
        foreach ((int index, int pipe) in pipes.Index())
        {
            int[] ends = [network.Links[pipe].From, network.Links[pipe].To];
            foreach (int node in ends.Where(node => linksAt[node] == 2 && !network.Nodes[node].IsSource))
            {
                firstAt.TryAdd(node, index);
                runs.Join(firstAt[node], index);
            }
        }

        return pipes.Index().GroupBy(pipe => runs.Find(pipe.Index), pipe => pipe.Item).Select(run => run.ToArray());
    }

    /// <summary>The name of a decision that some pipes share.</summary>
    public static string NameOf(Network network, IEnumerable<int> pipes) => string.Join('+', pipes.Take(3).Select(pipe => network.Links[pipe].Id));
}
