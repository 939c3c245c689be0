using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>A junction that has to get its water along paths from the sources.</summary>
/// <param name="Vertex">The junction.</param>
/// <param name="Demand">Zero where it only needs its pressure.</param>
/// <param name="Corners">Those of its tree's cost, within its range of head.</param>
internal sealed record Customer(int Vertex, double Demand, (double Head, double Cost)[] Corners);

/// <summary>
/// A relaxation's pipes in both directions, and the customers who buy paths along them. Arc 2e is pipe e as it is drawn, and
/// arc 2e + 1 is its reverse.
/// </summary>
internal sealed class Arcs
{
    /// <summary>Every arc has a price for every customer. Past this many prices, the smaller customers are left out, which only weakens the bound.</summary>
    private const int MostPrices = 4_000_000;

    public Arcs(Relaxation relaxation)
    {
        Relaxation = relaxation;
        Vertex[] vertices = relaxation.Vertices;
        Tails = [.. relaxation.Pipes.SelectMany(pipe => (int[])[pipe.From, pipe.To])];
        double LeastHead(int vertex) => Math.Max(vertices[vertex].Lowest, relaxation.TreeCosts[vertex].LeastHead);
        MostLosses = [.. Tails.Select((tail, arc) => vertices[HeadOf(arc)].IsSource ? -1 : vertices[tail].Highest - LeastHead(HeadOf(arc)))];
        Into = [.. relaxation.PipesAt.Select(own => own.Select(pipe => 2 * pipe.Index + (pipe.Sign > 0 ? 0 : 1)).Where(arc => MostLosses[arc] >= 0).ToArray())];

        Customer CustomerAt(int vertex) => new(vertex, vertices[vertex].Demand, [.. relaxation.TreeCosts[vertex].Corners(vertices[vertex].Lowest, vertices[vertex].Highest)]);
        IEnumerable<int> junctions = Enumerable.Range(0, vertices.Length).Where(vertex => !vertices[vertex].IsSource && (vertices[vertex].IsAlwaysSupplied || vertices[vertex].Demand > 0));
        int[] chosen = [.. junctions.OrderByDescending(vertex => vertices[vertex].Demand).Take(MostPrices / Math.Max(1, Count)).Order()];
        Customers = [.. chosen.Select(CustomerAt)];
        TotalDemand = Customers.Sum(customer => customer.Demand);
        IEnumerable<int> others = Enumerable.Range(0, vertices.Length).Except(chosen);
        OtherCosts = relaxation.LoosePrice(relaxation.Options) + others.Sum(vertex => relaxation.TreeCosts[vertex].At(vertices[vertex].Highest));
    }

    public Relaxation Relaxation { get; }

    public int Count => Tails.Length;

    /// <summary>For each arc, the vertex that it leaves.</summary>
    public int[] Tails { get; }

    /// <summary>For each arc, the most head that it can lose. It is below zero if no path can take the arc.</summary>
    public double[] MostLosses { get; }

    /// <summary>For each vertex, the arcs by which a path can reach it.</summary>
    public int[][] Into { get; }

    public Customer[] Customers { get; }

    public double TotalDemand { get; }

    /// <summary>The least cost of all that belongs to neither a pipe nor a customer.</summary>
    public double OtherCosts { get; }

    /// <summary>The vertex that an arc enters.</summary>
    [MethodImpl(Inline)]
    public int HeadOf(int arc) => Tails[arc ^ 1];

    /// <summary>The most that an arc can carry for the customers under one choice.</summary>
    public double MostFlow(int arc, in Choice choice) =>
        choice.Curve is null ? 0 : Math.Min(Math.Min(TotalDemand, choice.MaxFlow), choice.Curve.Flow(MostLosses[arc])) * (1 + 1e-9);

    /// <summary>Dijkstra's distance of each vertex from the sources; infinity where no path leads.</summary>
    /// <param name="atSource">The distance that a source starts with.</param>
    /// <param name="length">Of an arc. It is infinite for one that is barred.</param>
    /// <param name="last">A vertex at which to stop, or -1. Those further away may then be too high.</param>
    [MethodImpl(HotPass)]
    public double[] Distances(Func<Vertex, double> atSource, Func<int, double> length, int last = -1)
    {
        double[] distances = [.. Relaxation.Vertices.Select(vertex => vertex.IsSource ? atSource(vertex) : double.PositiveInfinity)];
        var nearest = new PriorityQueue<int, double>(distances.Index().Where(vertex => double.IsFinite(vertex.Item)));
        while (nearest.TryDequeue(out int vertex, out double distance) && vertex != last)
        {
            foreach ((int pipe, int sign) in distance > distances[vertex] ? [] : Relaxation.PipesAt[vertex])
            {
                int arc = 2 * pipe + (sign < 0 ? 0 : 1);
                double further = MostLosses[arc] < 0 ? double.PositiveInfinity : distance + length(arc);
                if (further < distances[HeadOf(arc)])
                {
                    distances[HeadOf(arc)] = further;
                    nearest.Enqueue(HeadOf(arc), further);
                }
            }
        }

        return distances;
    }
}
