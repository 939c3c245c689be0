namespace Wdn.Fast.Cli.Reports;

/// <summary>Where a network's nodes and links fall on the page.</summary>
internal sealed class MapFrame
{
    public const double Width = 1000;
    private const double MostHeight = 820, Border = 40;

    private readonly Network network;
    private readonly MapLayout layout;
    private readonly double left, top, scale;

    public MapFrame(Network network)
    {
        this.network = network;
        layout = new(network);
        (Point low, Point high) = Bounds([.. layout.Points, .. Enumerable.Range(0, network.Links.Count).SelectMany(Bends)]);
        scale = Math.Min((Width - 2 * Border) / Math.Max(high.X - low.X, 1e-12), (MostHeight - 2 * Border) / Math.Max(high.Y - low.Y, 1e-12));
        left = (low.X + high.X) / 2 - Width / 2 / scale;
        top = high.Y + Border / scale;
        Height = Math.Round((high.Y - low.Y) * scale + 2 * Border);
    }

    public double Height { get; }

    public bool IsSchematic => layout.IsSchematic;

    /// <summary>By node, where each of its links first leads.</summary>
    private ILookup<int, Point> NextPoints => field ??= network.Links.Index()
        .SelectMany(link => ((int Node, Point Next)[])[(link.Item.From, PathOf(link.Index)[1]), (link.Item.To, PathOf(link.Index)[^2])])
        .ToLookup(end => end.Node, end => end.Next);

    public Point At(int node) => OnPage(layout.Points[node]);

    public Point[] PathOf(int link) => [At(network.Links[link].From), .. Bends(link).Select(OnPage), At(network.Links[link].To)];

    /// <summary>A link's path, as an SVG polyline takes it.</summary>
    public string PointsOf(int link) => string.Join(' ', PathOf(link).Select(point => $"{point.X},{point.Y}"));

    /// <summary>The direction from a node into the widest gap between its links.</summary>
    public double FreeAngle(int node)
    {
        Point at = At(node);
        double[] angles = [.. NextPoints[node].Select(next => Math.Atan2(next.Y - at.Y, next.X - at.X)).DefaultIfEmpty().Order()];
        (double from, double to) = angles.Zip([.. angles[1..], angles[0] + 2 * Math.PI]).MaxBy(gap => gap.Second - gap.First);
        return (from + to) / 2;
    }

    /// <summary>The centre and the width of a view that shows some links with their surroundings.</summary>
    public (Point Centre, double Width) Around(IEnumerable<int> links)
    {
        const double Margin = 1.6, Narrowest = Width / 12;
        (Point low, Point high) = Bounds([.. links.SelectMany(PathOf)]);
        double width = Margin * Math.Max(high.X - low.X, (high.Y - low.Y) * Width / Height);
        return (new((low.X + high.X) / 2, (low.Y + high.Y) / 2), Math.Max(Narrowest, width));
    }

    private static (Point Low, Point High) Bounds(Point[] points) =>
        (new(points.Min(point => point.X), points.Min(point => point.Y)), new(points.Max(point => point.X), points.Max(point => point.Y)));

    private Point[] Bends(int link) => layout.IsSchematic ? [] : network.Links[link].Vertices;

    private Point OnPage(Point point) => new(Math.Round((point.X - left) * scale, 2), Math.Round((top - point.Y) * scale, 2));
}
