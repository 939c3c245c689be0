using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Cli.Reports;

/// <summary>Gives every node a place on the map: its own coordinates where the model has them, and a schematic one otherwise.</summary>
internal sealed class MapLayout
{
    private const int Epochs = 40;
    private const int Neighbourhood = 24;

    private readonly Adjacency graph;
    private readonly SeededRandom random = new(1);

    public MapLayout(Network network)
    {
        graph = new(network.Nodes.Count, [.. network.Links.Select(link => (link.From, link.To))]);
        IsSchematic = network.Nodes.Select(node => node.Position).OfType<Point>().Distinct().Count() <= network.Nodes.Count / 2;
        Points = IsSchematic ? Schematic() : Completed(network);
    }

    public bool IsSchematic { get; }

    public Point[] Points { get; }

    /// <summary>Turns a drawing so that its longest extent runs across the page.</summary>
    private static Point[] Levelled(Point[] points)
    {
        double x = points.Average(point => point.X);
        double y = points.Average(point => point.Y);
        double angle = Math.Atan2(2 * points.Sum(p => (p.X - x) * (p.Y - y)), points.Sum(p => (p.X - x) * (p.X - x) - (p.Y - y) * (p.Y - y))) / 2;
        (double sin, double cos) = Math.SinCos(angle);
        return [.. points.Select(p => new Point(p.X * cos + p.Y * sin, p.Y * cos - p.X * sin))];
    }

    /// <summary>A node without coordinates goes a short way from a neighbour that has some.</summary>
    private Point[] Completed(Network network)
    {
        Point[] known = [.. network.Nodes.Select(node => node.Position).OfType<Point>()];
        Point[] points = [.. network.Nodes.Select(node => node.Position ?? known[0])];
        double step = 0.02 * (known.Max(point => point.X) - known.Min(point => point.X) + known.Max(point => point.Y) - known.Min(point => point.Y));
        foreach (Signed link in graph.Tree(Enumerable.Range(0, points.Length).Where(node => network.Nodes[node].Position is not null)))
        {
            ((double sin, double cos), Point from) = (Math.SinCos(Math.Tau * random.NextDouble()), points[graph.Origin(link)]);
            points[graph.Destination(link)] = new(from.X + step * cos, from.Y + step * sin);
        }

        return points;
    }

    /// <summary>
    /// Moves pairs of nodes until their distances on the page match their distances in links. Pairs with a few far-apart
    /// pivots give the shape, and near pairs the detail, so the work grows only with the number of nodes.
    /// </summary>
    private Point[] Schematic()
    {
        int nodes = graph.Vertices, pivotCount = Math.Min(nodes, Math.Clamp(200_000 / nodes, 4, 100));
        List<(int Pivot, int[] Hops)> pivots = [];
        int[] nearest = Hops(0);
        while (pivots.Count < pivotCount)
        {
            int pivot = Array.IndexOf(nearest, nearest.Max());
            pivots.Add((pivot, Hops(pivot)));
            nearest = pivots.Count == 1 ? pivots[0].Hops : [.. nearest.Zip(pivots[^1].Hops, Math.Min)];
        }

        double Along(int first, int node) => (pivots[first % pivotCount].Hops[node] - pivots[(first + 1) % pivotCount].Hops[node]) / 2.0 + random.NextDouble();
        Point[] points = [.. Enumerable.Range(0, nodes).Select(node => new Point(Along(0, node), Along(2, node)))];
        (int From, int To, int Hops)[] pairs =
        [
            .. Enumerable.Range(0, nodes).SelectMany(node => Nearby(node, nodes < 20_000 ? Neighbourhood : 4)),
            .. pivots.SelectMany(pivot => pivot.Hops.Select((hops, node) => (node, pivot.Pivot, hops))).Where(pair => pair.hops > 0),
        ];
        random.Shuffle(pairs.AsSpan());
        double widest = pivots[0].Hops.Max();
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            double rate = widest * widest * Math.Pow(0.05 / (widest * widest), epoch / (Epochs - 1.0));
            foreach ((int from, int to, int hops) in pairs)
            {
                double dx = points[from].X - points[to].X;
                double dy = points[from].Y - points[to].Y;
                double distance = Math.Max(1e-9, Math.Sqrt(dx * dx + dy * dy)), pull = Math.Min(1, rate / hops / hops) * (distance - hops) / (2 * distance);
                (points[from], points[to]) = (new(points[from].X - pull * dx, points[from].Y - pull * dy), new(points[to].X + pull * dx, points[to].Y + pull * dy));
            }
        }

        return Levelled(points);
    }

    /// <summary>The links between a node and each other one. Those that cannot be reached count as just beyond the farthest.</summary>
    private int[] Hops(int start)
    {
        int[] hops = new int[graph.Vertices];
        graph.Tree([start]).ForEach(step => hops[graph.Destination(step)] = hops[graph.Origin(step)] + 1);
        int beyond = hops.Max() + 1;
        return [.. hops.Select((count, node) => count == 0 && node != start ? beyond : count)];
    }

    private List<(int From, int To, int Hops)> Nearby(int start, int most)
    {
        List<(int From, int To, int Hops)> found = [(start, start, 0)];
        for (int next = 0; next < found.Count && found.Count <= most; next++)
        {
            foreach (Signed step in graph.Leaving(found[next].To))
            {
                if (found.Count <= 2 * most && !found.Exists(pair => pair.To == graph.Destination(step)))
                {
                    found.Add((start, graph.Destination(step), found[next].Hops + 1));
                }
            }
        }

        return found[1..];
    }
}
