using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>Chooses the decisions that one descent may change: those that were kicked, and their surroundings.</summary>
internal sealed class Region(SizingTables tables, SeededRandom random)
{
    private const double ChanceOfSmallest = 0.5;

    private readonly int[] decisionSeen = new int[tables.Decisions];
    private readonly int[] vertexSeen = new int[tables.Graph.Vertices];
    private readonly Queue<int> frontier = [];
    private int stamp;

    public List<int> Decisions { get; } = [];

    public void Clear()
    {
        stamp++;
        Decisions.Clear();
        frontier.Clear();
    }

    public void Add(int decision)
    {
        if (!IsNew(decision))
        {
            return;
        }

        Decisions.Add(decision);
        foreach (int edge in tables.EdgesOf[decision])
        {
            Visit(tables.Plan.Graph.Edges[edge].From);
            Visit(tables.Plan.Graph.Edges[edge].To);
        }
    }

    /// <summary>Spreads outwards until there are enough decisions. Those at the smallest size seldom matter, so a design skips some.</summary>
    public void Grow(int count, byte[]? design)
    {
        bool takesAll = design is null || tables.Live.Length <= count;

        // Where few pipes are built, those that can trade against each other lie far apart. Skipping more reaches further.
        double chanceOfUnbuilt = takesAll || !tables.AnyCanBeLeftOut ? ChanceOfSmallest : ChanceOfSmallest / (1 << random.Next(4));
        double chanceOfSmallest = takesAll || !tables.FavoursMains ? ChanceOfSmallest : ChanceOfSmallest / (2 << random.Next(4));
        while (Decisions.Count < count && frontier.TryDequeue(out int vertex))
        {
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                Visit(tables.Graph.Destination(step));
                int decision = tables.DecisionOf[step.Index];
                if (decision >= 0 && IsNew(decision) && (takesAll || IsDrawn(tables.Ladders[decision], design![decision], chanceOfUnbuilt, chanceOfSmallest)))
                {
                    Decisions.Add(decision);
                }
            }
        }
    }

    private bool IsDrawn(Ladder ladder, byte option, double chanceOfUnbuilt, double chanceOfSmallest) =>
        !ladder.IsLowest(option) || random.NextDouble() < (ladder.CanBeLeftOut ? chanceOfUnbuilt : chanceOfSmallest);

    /// <summary>Marks a decision as seen, and returns whether it is live and had not been.</summary>
    private bool IsNew(int decision)
    {
        bool isNew = decisionSeen[decision] != stamp && tables.IsLive[decision];
        decisionSeen[decision] = stamp;
        return isNew;
    }

    /// <summary>Lets the region grow from a vertex.</summary>
    public void Visit(int vertex)
    {
        if (vertexSeen[vertex] != stamp)
        {
            vertexSeen[vertex] = stamp;
            frontier.Enqueue(vertex);
        }
    }
}
