namespace Wdn.Fast.Problems;

/// <summary>A seeded town of any size: a street grid with some streets missing, fed by evenly spread reservoirs.</summary>
internal static class GridTown
{
    public const int MinPipes = 4;
    private const double PipesPerJunction = 1.35;
    private const int BlocksPerReservoir = 40;

    private static readonly (double Millimetres, double Price)[] Sizes =
        [(80, 22), (100, 28), (150, 41), (200, 56), (250, 75), (300, 94), (400, 142), (500, 192), (600, 246), (800, 391)];

    public static SizingProblem Build(int pipes, HazenWilliamsLaw law)
    {
        var random = new SeededRandom((ulong)pipes);
        int side = Math.Max(2, (int)Math.Round(Math.Sqrt(pipes / PipesPerJunction)));
        List<Node> nodes = [.. Enumerable.Range(0, side * side).Select(index => Junction(index, side, random))];
        List<Link> links = [];
        int districts = (side + BlocksPerReservoir - 1) / BlocksPerReservoir;
        for (int district = 0; district < districts * districts; district++)
        {
            int Centre(int position) => (2 * position + 1) * side / (2 * districts);
            int fed = Centre(district / districts) * side + Centre(district % districts);
            Point at = nodes[fed].Position!.Value;
            nodes.Add(new($"R{district + 1}", NodeKind.Reservoir, 70) { FixedHead = 70, Position = new(at.X + 40, at.Y + 40) });
            AddPipe(links, nodes, nodes.Count - 1, fed, 0.6);
        }

        foreach ((int from, int to) in Streets(side, pipes - links.Count, random))
        {
            AddPipe(links, nodes, from, to, 0.3);
        }

        return SizingProblem.Plain(
            new Network(nodes, links, new Units("LPS")) { Title = $"grid-{pipes}" },
            Enumerable.Range(0, links.Count),
            [.. Sizes.Select(size => new PipeOption(PipeAction.Lay, size.Millimetres / 1000, size.Price))],
            [new(LimitKind.MinPressure, 25)],
            law);
    }

    private static Node Junction(int index, int side, SeededRandom random)
    {
        (int row, int column) = Math.DivRem(index, side);
        double ground = Math.Round(15 + 6 * Math.Sin(row / 7.0) + 6 * Math.Cos(column / 9.0) + 2 * random.NextDouble(), 1);
        return new($"J{index + 1}", NodeKind.Junction, ground)
        {
            Demand = (1 + random.Next(10)) * 1e-4,
            Position = new(column * 120 + random.Next(50), row * 120 + random.Next(50)),
        };
    }

    /// <summary>A random spanning tree of the grid, and further streets up to the count.</summary>
    private static IEnumerable<(int From, int To)> Streets(int side, int count, SeededRandom random)
    {
        IEnumerable<int> junctions = Enumerable.Range(0, side * side);
        (int From, int To)[] streets =
            [.. junctions.Where(j => j % side < side - 1).Select(j => (j, j + 1)), .. junctions.Skip(side).Select(j => (j - side, j))];
        random.Shuffle(streets.AsSpan());
        var joined = new DisjointSets(side * side);
        int spare = Math.Max(1, count - (side * side - 1));
        return streets.Where(street => joined.Join(street.From, street.To) || spare-- > 0).Order();
    }

    private static void AddPipe(List<Link> links, List<Node> nodes, int from, int to, double diameter)
    {
        Point a = nodes[from].Position!.Value;
        Point b = nodes[to].Position!.Value;
        double length = Math.Round(double.Hypot(a.X - b.X, a.Y - b.Y));
        links.Add(new($"P{links.Count + 1}", LinkKind.Pipe, from, to) { Length = length, Diameter = diameter, Roughness = 130 });
    }
}
