using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>Finds another way for a main's water: from a node further down it, through other streets, to a main that it does not feed.</summary>
internal sealed class Detours(SizingTables tables, FlowTree tree, SeededRandom random)
{
    private const int MostVisited = 300;

    /// <summary>The main that takes over must carry at least this part of the flow that it is given.</summary>
    private const double LeastShare = 0.2;

    /// <summary>Widening a main costs less than making one, so it counts as this much of its length.</summary>
    private const double MainDiscount = 0.5;

    /// <summary>For each vertex that was reached, the step from it towards the end.</summary>
    private readonly Dictionary<int, Signed> toEnd = [];
    private readonly PriorityQueue<(int Vertex, Signed Step), double> frontier = new();
    private readonly HashSet<int> oldWay = [];
    private readonly List<Signed> path = [];

    /// <summary>Returns the new way, in the direction of its water; empty if there is none nearby.</summary>
    /// <param name="cut">The step that is to lose its flow.</param>
    /// <param name="design">The design.</param>
    /// <param name="flows">The design's, which the tree was traced from.</param>
    public List<Signed> Find(Signed cut, byte[] design, double[] flows)
    {
        if (tree.Feed[tables.Graph.Destination(cut)] != cut)
        {
            return [];
        }

        int end = FollowDown(tables.Graph.Destination(cut), flows);
        tree.PathTo(end, path);
        oldWay.Clear();
        path.ForEach(step => oldWay.Add(step.Index));
        toEnd.Clear();
        frontier.Clear();
        frontier.Enqueue((end, default), 0);
        while (toEnd.Count < MostVisited && frontier.TryDequeue(out (int Vertex, Signed Step) at, out double distance))
        {
            if (!toEnd.TryAdd(at.Vertex, at.Step))
            {
                continue;
            }

            if (CanTakeOver(at.Vertex, cut, design, flows))
            {
                return WayFrom(at.Vertex, end);
            }

            Spread(at.Vertex, distance, design);
        }

        return [];
    }

    /// <summary>Goes with the largest flow for a random number of steps, more often few than many.</summary>
    private int FollowDown(int vertex, double[] flows)
    {
        for (int steps = random.Next(1 << random.Next(6)); steps > 0; steps--)
        {
            int next = vertex;
            double most = 0;
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                double flow = step.Sign * flows[step.Index];
                if (flow > most && tree.Feed[tables.Graph.Destination(step)] == step)
                {
                    next = tables.Graph.Destination(step);
                    most = flow;
                }
            }

            vertex = next;
        }

        return vertex;
    }

    private bool CanTakeOver(int vertex, Signed cut, byte[] design, double[] flows)
    {
        Signed feed = tree.Feed[vertex];
        if (feed.Sign == 0 || !tables.IsMain(tables.DecisionOf[feed.Index], design) || Math.Abs(flows[feed.Index]) < LeastShare * Math.Abs(flows[cut.Index]))
        {
            return false;
        }

        tree.PathTo(vertex, path);
        return !path.Contains(cut);
    }

    /// <summary>Lengths are blurred, so that one main gets several detours.</summary>
    private void Spread(int vertex, double distance, byte[] design)
    {
        foreach (Signed step in tables.Graph.Leaving(vertex))
        {
            int decision = tables.DecisionOf[step.Index];
            if (decision >= 0 && !oldWay.Contains(step.Index))
            {
                double blur = 0.7 + 0.6 * random.NextDouble();
                double length = tables.Problem.Decisions[decision].Quantity * blur * (tables.IsMain(decision, design) ? MainDiscount : 1);
                frontier.Enqueue((tables.Graph.Destination(step), step.Times(-1)), distance + length);
            }
        }
    }

    private List<Signed> WayFrom(int start, int end)
    {
        List<Signed> way = [];
        for (int vertex = start; vertex != end; vertex = tables.Graph.Destination(way[^1]))
        {
            way.Add(toEnd[vertex]);
        }

        return way;
    }
}
