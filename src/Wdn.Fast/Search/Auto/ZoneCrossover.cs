using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Puts a design together from the best pressure zones of several. Pumps and valves part the zones, so the pipes of one
/// hardly bear on the tanks of another, and a draft that is poor as a whole may have the best cycle in one of them.
/// </summary>
internal sealed class ZoneCrossover(SizingTables tables, NeighbourEvaluator evaluator)
{
    /// <summary>As a part of the merit. Less may be float's rounding.</summary>
    private const double LeastGain = 1e-5;

    private readonly Merit merit = new(tables);

    /// <summary>The live decisions of each zone.</summary>
    private readonly int[][] zones = FindZones(tables);

    /// <summary>Takes the zone of a donor that gains the most, until none gains. The result may miss its limits by a little.</summary>
    public byte[] Cross(Scored start, IReadOnlyList<Scored> donors)
    {
        Scored best = start;
        while (BestTrial(best.Design, donors) is { } trial && merit.Of(trial) < (1 - LeastGain) * merit.Of(best))
        {
            best = trial;
        }

        return best.Design;
    }

    private static int[][] FindZones(SizingTables tables)
    {
        IReadOnlyList<Edge> edges = tables.Plan.Graph.Edges;
        var joined = new DisjointSets(tables.Graph.Vertices);
        foreach (Edge pipe in edges.Where(edge => edge.Kind == EdgeKind.Pipe))
        {
            joined.Join(pipe.From, pipe.To);
        }

        return [.. tables.Live.GroupBy(decision => joined.Find(edges[tables.EdgesOf[decision][0]].From)).Select(zone => zone.ToArray())];
    }

    /// <summary>Null if no donor differs, or the budget ran out.</summary>
    private Scored? BestTrial(byte[] design, IReadOnlyList<Scored> donors)
    {
        byte[] With(int[] zone, Scored donor)
        {
            byte[] trial = [.. design];
            Array.ForEach(zone, decision => trial[decision] = donor.Design[decision]);
            return trial;
        }

        byte[][] trials = [.. zones.SelectMany(_ => donors, With).Where(trial => !trial.AsSpan().SequenceEqual(design))];
        double[] costs = new double[trials.Length], violations = new double[trials.Length];
        return evaluator.Evaluate([.. trials.SelectMany(trial => trial)], costs, violations, excesses: default)
            ? trials.Select((trial, index) => new Scored(trial, costs[index], violations[index])).MinBy(merit.Of)
            : null;
    }
}
