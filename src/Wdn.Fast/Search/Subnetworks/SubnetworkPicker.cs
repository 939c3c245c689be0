using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Subnetworks;

/// <summary>A part of a network: some nodes, and the decisions among them that are free to change.</summary>
internal sealed record Subnetwork(int[] Nodes, int[] Decisions);

/// <summary>
/// Chooses subnetworks that share no free decision. Each is a neighbourhood, with a rim whose pipes stay as they are, and
/// with the ways by which its water comes from the sources.
/// </summary>
internal sealed class SubnetworkPicker(SizingTables tables, SeededRandom random)
{
    /// <summary>The vertices of a neighbourhood, and the part of them that is not its rim.</summary>
    private const int Size = 500;
    private const double CoreShare = 0.7;

    /// <summary>The least that a main counts for in a distance, where any other pipe counts for one.</summary>
    private const double ShortestMain = 0.4;

    /// <summary>Of this many pipes drawn, the one that was searched least is the centre.</summary>
    private const int Draws = 6;

    private readonly int[] visits = new int[tables.Decisions];
    private readonly HashSet<int> taken = [];
    private int[] mains = [];

    /// <summary>Frees all decisions for a new set of subnetworks.</summary>
    public void Start(byte[] design)
    {
        taken.Clear();
        mains = tables.Mains(design);
        mains = mains.Length > 0 ? mains : tables.Live;
    }

    public Subnetwork Next(byte[] design, Survey survey)
    {
        int centre = Enumerable.Range(0, Draws).Select(_ => mains[random.Next(mains.Length)]).MinBy(decision => (taken.Contains(decision), visits[decision]));
        Edge first = tables.Plan.Graph.Edges[tables.EdgesOf[centre][0]];
        List<int> near = Grow(tables.Problem.Network.Links[first.Links[0]].From, design);
        HashSet<int> core = [.. near.Take((int)(CoreShare * near.Count))];
        HashSet<int> all = [.. near];
        AddFeeds(near, survey.Tree, all);

        bool IsInside(int link) => core.Contains(tables.Problem.Network.Links[link].From) && core.Contains(tables.Problem.Network.Links[link].To);
        List<int> free = [];
        foreach (int vertex in core.Order())
        {
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                int decision = tables.DecisionOf[step.Index];
                if (decision >= 0 && tables.IsLive[decision] && tables.Problem.LinksOf(decision).All(IsInside) && taken.Add(decision))
                {
                    free.Add(decision);
                    visits[decision]++;
                }
            }
        }

        return new([.. all.Where(vertex => vertex < tables.Plan.Graph.Nodes).Order()], [.. free]);
    }

    private void AddFeeds(List<int> vertices, FlowTree tree, HashSet<int> all)
    {
        foreach (int start in vertices)
        {
            int vertex = start;
            while (tree.Feed[vertex].Sign != 0 && all.Add(tables.Graph.Origin(tree.Feed[vertex])))
            {
                vertex = tables.Graph.Origin(tree.Feed[vertex]);
            }
        }
    }

    /// <summary>The nearest vertices first. Mains count as short, by a random amount, so that some subnetworks follow them far.</summary>
    private List<int> Grow(int centre, byte[] design)
    {
        double alongMains = double.Lerp(ShortestMain, 1, random.NextDouble() * random.NextDouble());
        List<int> near = [];
        HashSet<int> seen = [];
        PriorityQueue<int, (double Distance, int Vertex)> frontier = new([(centre, (0, centre))]);
        while (near.Count < Size && frontier.TryDequeue(out int vertex, out (double Distance, int) reached))
        {
            if (!seen.Add(vertex))
            {
                continue;
            }

            near.Add(vertex);
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                int decision = tables.DecisionOf[step.Index];
                bool isMain = decision < 0 || tables.IsMain(decision, design);
                int next = tables.Graph.Destination(step);
                frontier.Enqueue(next, (reached.Distance + (isMain ? alongMains : 1), next));
            }
        }

        return near;
    }
}
