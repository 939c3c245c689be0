using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>Changes that a descent would not make, each of which starts a region.</summary>
internal sealed class Kicks(SizingTables tables, Region region, SeededRandom random)
{
    /// <summary>In m.</summary>
    public const double LittleToSpare = 1;

    private const int PipesPerNode = 16;

    /// <summary>A decision that is not at the smallest size, if a few tries find one.</summary>
    public int PickDecision(byte[] design)
    {
        int decision = AnyOf(tables.Live);
        for (int tries = random.Next(tables.FavoursMains ? 60 : 8); tries > 0 && tables.Ladders[decision].IsLowest(design[decision]); tries--)
        {
            decision = AnyOf(tables.Live);
        }

        return decision;
    }

    /// <summary>
    /// Starts the region at a node whose pressure is short, or along the whole way that water takes to it. Returns false
    /// if there is none.
    /// </summary>
    /// <param name="load">The load that the tree follows.</param>
    /// <param name="heads">The design's heads under it.</param>
    /// <param name="tree">The design's flows.</param>
    public bool AimAtShortNode(Load load, ReadOnlySpan<double> heads, FlowTree tree)
    {
        List<int> lacking = NodesWithLess(0, load, heads);
        if (lacking.Count == 0)
        {
            return false;
        }

        int chosen = lacking[random.Next(lacking.Count)];
        region.Visit(chosen);
        if (random.Next(2) == 0)
        {
            List<Signed> way = [];
            tree.PathTo(chosen, way);
            way.ForEach(step => region.Visit(tables.Graph.Origin(step)));
        }

        return true;
    }

    /// <summary>
    /// Fills the region with pipes from all along the ways to a few nodes that have little to spare, since those can trade
    /// head however far apart they are. Returns false if there is no such node.
    /// </summary>
    public bool AimAlongSupply(byte[] design, Load load, ReadOnlySpan<double> heads, FlowTree tree)
    {
        List<int> tight = NodesWithLess(LittleToSpare, load, heads);
        List<Signed> way = [];
        List<int> along = [];
        for (int ways = 1 + random.Next(3); ways > 0 && tight.Count > 0; ways--)
        {
            tree.PathTo(tight[random.Next(tight.Count)], way);
            IEnumerable<int> decisions = way.Select(step => tables.DecisionOf[step.Index]).Where(decision => decision >= 0);
            along.AddRange(decisions.Where(decision => tables.IsMain(decision, design) || random.Next(3) == 0));
        }

        int[] drawn = [.. along.Distinct()];
        random.Shuffle(drawn.AsSpan());
        Array.ForEach(drawn, region.Add);
        return region.Decisions.Count > 0;
    }

    /// <summary>Fills the region with the pipes that cost a few critical nodes the most head, from among those with less than so much to spare.</summary>
    /// <returns>False if there is no such node.</returns>
    public bool AimAtCriticalNodes(CriticalNodes survey, double spare)
    {
        CriticalNode[] tight = Array.FindAll(survey.All, critical => critical.Deficit > -spare);
        for (int nodes = 1 + random.Next(2); nodes > 0 && tight.Length > 0; nodes--)
        {
            IEnumerable<Passage> way = survey.WayOf(tight[random.Next(tight.Length)]).Where(passage => tables.DecisionOf[passage.Edge] >= 0);
            IEnumerable<Passage> dearest = way.OrderByDescending(passage => passage.Share * passage.Loss * random.NextDouble());
            foreach (Passage passage in dearest.Take(PipesPerNode))
            {
                region.Add(tables.DecisionOf[passage.Edge]);
            }
        }

        return region.Decisions.Count > 0;
    }

    /// <summary>
    /// Moves a pipe on the way to a critical node a size or two, and fills the region with the rest of that way. In a burst
    /// the water takes ways that the usual flows do not show, and the pipes along them trade head however far apart they are.
    /// </summary>
    /// <returns>False if no critical node has little to spare.</returns>
    public bool ShakeAtCriticalNodes(byte[] design, CriticalNodes survey)
    {
        if (!AimAtCriticalNodes(survey, LittleToSpare))
        {
            return false;
        }

        for (int moves = 1 + random.Next(2); moves > 0; moves--)
        {
            int decision = region.Decisions[random.Next(region.Decisions.Count)];
            design[decision] = tables.Ladders[decision].Step(design[decision], random.NextSign() * (1 + random.Next(2)));
        }

        return true;
    }

    /// <summary>Moves the region's decision and a few neighbours a size or two.</summary>
    public void Shake(byte[] design)
    {
        region.Grow(1 + random.Next(4), null);
        foreach (int decision in region.Decisions)
        {
            int direction = random.NextSign();
            int rungs = 1 + random.Next(2);
            design[decision] = tables.Ladders[decision].Step(design[decision], direction * rungs);
        }
    }

    /// <summary>Takes the options of one neighbourhood from another design. Returns false if the two are the same.</summary>
    public bool Transplant(byte[] design, byte[] donor)
    {
        int[] differing = [.. tables.Live.Where(decision => design[decision] != donor[decision])];
        if (differing.Length == 0 || !tables.Uses(Mechanism.Transplants))
        {
            return false;
        }

        region.Add(AnyOf(differing));
        region.Grow(NeighbourhoodSize(), null);
        int[] changed = [.. region.Decisions.Where(decision => design[decision] != donor[decision])];
        region.Clear();

        // The seam, which is where the two designs disagree, is at the edge.
        foreach (int decision in changed.Reverse())
        {
            design[decision] = donor[decision];
            region.Add(decision);
        }

        return true;
    }

    private static List<int> NodesWithLess(double spare, Load load, ReadOnlySpan<double> heads)
    {
        List<int> nodes = [];
        for (int node = 0; node < heads.Length; node++)
        {
            if (double.IsFinite(heads[node]) && heads[node] - load.Network.Nodes[node].Elevation < load.Pressures[node].Minimum + spare)
            {
                nodes.Add(node);
            }
        }

        return nodes;
    }

    private int AnyOf(int[] decisions) => decisions[random.Next(decisions.Length)];

    /// <summary>Up to half of the network, halved a random number of times, so that small and large ones are both common.</summary>
    private int NeighbourhoodSize()
    {
        int halvings = random.Next(1 + int.Log2(tables.Live.Length) / 2);
        int most = (tables.Live.Length / 2) >> halvings;
        return 1 + random.Next(Math.Max(1, most));
    }
}
