using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// The kicks that give some water another way. A chord, which is a pipe that is no node's main feed, or a longer detour
/// takes over the water of a pipe on the way to its far end. The pipes round the loop are then resized for their new flows.
/// </summary>
internal sealed class Rerouter(SizingTables tables, FlowTree tree, Region region, SeededRandom random)
{
    private const int TriesForChord = 50;

    /// <summary>Pricing a detour takes no solve, so up to this many are weighed for each that is tried.</summary>
    private const int MostDetours = 60;

    private readonly Signed[] loopedPipes = tables.Plan.Loops.LoopedPipes;
    private readonly Detours detours = new(tables, tree, random);

    /// <summary>The ways to the two ends of the new one, from where they part.</summary>
    private readonly List<Signed> gaining = [], losing = [];

    /// <summary>Moves the split point of a loop. Returns false if no loop turned up.</summary>
    /// <param name="design">Is changed.</param>
    /// <param name="flows">The design's, which the tree was traced from.</param>
    public bool Kick(byte[] design, double[] flows)
    {
        if (PickChord() is not { } chord || !TraceWaysTo(chord, chord))
        {
            return false;
        }

        // The product of two draws favours a cut near the chord.
        Signed cut = losing[(int)(losing.Count * random.NextDouble() * random.NextDouble())];
        IEnumerable<Signed> reversed = losing.Where(step => step != cut).Select(step => step.Times(-1));
        Signed[] loop = [cut.Times(-1), chord, .. reversed, .. gaining];
        Resize(design, [.. loop.Where(step => tables.DecisionOf[step.Index] >= 0)], flows, Math.Abs(flows[cut.Index]));
        return region.Decisions.Count > 0;
    }

    /// <summary>Moves a stretch of a main into other streets, by the detour that looks cheapest of several. Returns false if there was none.</summary>
    /// <param name="design">Is changed.</param>
    /// <param name="flows">The design's, which the tree was traced from.</param>
    public bool KickMain(byte[] design, double[] flows)
    {
        int[] mains = tables.Mains(design);
        byte[] trial = [.. design];
        (Signed[] Loop, double Flow) best = ([], 0);
        double lowest = double.PositiveInfinity;
        for (int tries = 1 + random.Next(MostDetours); tries > 0 && mains.Length > 0; tries--)
        {
            int edge = tables.EdgesOf[mains[random.Next(mains.Length)]][0];
            List<Signed> way = detours.Find(new(edge, flows[edge] < 0 ? -1 : 1), design, flows);
            if (way.Count == 0 || !TraceWaysTo(way[0], way[^1]))
            {
                continue;
            }

            IEnumerable<Signed> steps = way.Concat(losing.Select(step => step.Times(-1))).Concat(gaining);
            Signed[] loop = [.. steps.Where(step => tables.DecisionOf[step.Index] >= 0).DistinctBy(step => step.Index)];
            Resize(trial, loop, flows, Math.Abs(flows[edge]));
            double rating = RateAndUndo(trial, design);
            if (rating < lowest)
            {
                lowest = rating;
                best = (loop, Math.Abs(flows[edge]));
            }
        }

        Resize(design, best.Loop, flows, best.Flow);
        return region.Decisions.Count > 0;
    }

    /// <summary>The price of the region's changes, over the root of their size: a large change is surer to be off, but may gain more.</summary>
    private double RateAndUndo(byte[] trial, byte[] design)
    {
        double price = 0, size = 1;
        foreach (int decision in region.Decisions)
        {
            Decision prices = tables.Problem.Decisions[decision];
            double change = prices.Price(trial[decision]) - prices.Price(design[decision]);
            price += change;
            size += Math.Abs(change);
            trial[decision] = design[decision];
        }

        // The first two pipes are in the region whether they change or not.
        bool changesAny = region.Decisions.Count > 2;
        region.Clear();
        return changesAny ? price / Math.Sqrt(size) : double.PositiveInfinity;
    }

    private Signed? PickChord()
    {
        for (int tries = 0; tries < TriesForChord && loopedPipes.Length > 0; tries++)
        {
            Signed step = loopedPipes[random.Next(loopedPipes.Length)].Times(random.NextSign());
            bool isFeed = tree.Feed[tables.Graph.Origin(step)] == step.Times(-1) || tree.Feed[tables.Graph.Destination(step)] == step;
            if (!isFeed)
            {
                return step;
            }
        }

        return null;
    }

    /// <summary>Returns whether there is a pipe to take water from.</summary>
    private bool TraceWaysTo(Signed first, Signed last)
    {
        tree.PathTo(tables.Graph.Origin(first), gaining);
        tree.PathTo(tables.Graph.Destination(last), losing);
        while (gaining.Count > 0 && losing.Count > 0 && gaining[^1] == losing[^1])
        {
            gaining.RemoveAt(gaining.Count - 1);
            losing.RemoveAt(losing.Count - 1);
        }

        return losing.Count > 0;
    }

    /// <summary>Sizes a loop's decided pipes for a flow that is added along it.</summary>
    private void Resize(byte[] design, Signed[] loop, double[] flows, double added)
    {
        double capacity = 0, carried = 0;
        foreach (Signed step in loop)
        {
            int decision = tables.DecisionOf[step.Index];
            capacity += tables.Ladders[decision].Capacity(design[decision]);
            carried += Math.Abs(flows[step.Index]);
        }

        double usualCapacityPerFlow = capacity / Math.Max(carried, 1e-12);
        foreach (Signed step in loop)
        {
            int decision = tables.DecisionOf[step.Index];
            Ladder ladder = tables.Ladders[decision];
            double before = Math.Abs(flows[step.Index]);
            double after = Math.Abs(flows[step.Index] + step.Sign * added);
            byte option = OptionFor(ladder, Needed(ladder, design[decision], before, after, usualCapacityPerFlow));
            if (option != design[decision] || region.Decisions.Count < 2)
            {
                design[decision] = option;
                region.Add(decision);
            }
        }
    }

    private static double Needed(Ladder ladder, byte option, double before, double after, double capacityPerFlow)
    {
        if (after < before)
        {
            return ladder.Capacity(option) * after / before;
        }

        // The smallest size may have room to spare, so it says nothing of what its flow needs.
        return ladder.IsLowest(option) ? after * capacityPerFlow : ladder.Capacity(option) + (after - before) * capacityPerFlow;
    }

    /// <summary>One of the two rungs about a capacity, the nearer more often.</summary>
    private byte OptionFor(Ladder ladder, double capacity)
    {
        int rung = ladder.RungBelow(capacity);
        if (rung + 1 == ladder.Count)
        {
            return ladder.Top;
        }

        double threshold = double.Lerp(ladder.Capacity(ladder[rung]), ladder.Capacity(ladder[rung + 1]), 0.2 + 0.6 * random.NextDouble());
        return ladder[capacity > threshold ? rung + 1 : rung];
    }
}
