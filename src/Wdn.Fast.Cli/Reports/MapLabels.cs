using System.Text;

namespace Wdn.Fast.Cli.Reports;

/// <summary>A map's labels. Each shows from the first zoom at which it covers none that was added before it.</summary>
internal sealed class MapLabels
{
    /// <summary>In pixels.</summary>
    private const double LetterWidth = 7, LineHeight = 14, CellWidth = 14;
    private const int Most = 10_000;

    /// <summary>For each zoom, the cells of the page that are taken.</summary>
    private readonly HashSet<(long, long)>[] taken = [.. Enumerable.Range(0, MapScript.Depth + 1).Select(_ => new HashSet<(long, long)>())];
    private readonly StringBuilder[] groups = [.. Enumerable.Range(0, MapScript.Depth + 1).Select(_ => new StringBuilder())];
    private int count;

    /// <summary>Beside a node, in a direction in which there is room.</summary>
    public void AddNode(Point at, double angle, string text, int leastZoom)
    {
        const double Clearance = 9;
        double half = LetterWidth * text.Length / 2;
        Point offset = Towards(angle, text, Clearance);
        double inside = Math.Max(half - at.X, Math.Min(MapFrame.Width - half - at.X, offset.X));
        Add(at, inside == offset.X ? offset : new(inside, Clearance + LineHeight / 2), text, "node", leastZoom);
    }

    /// <summary>Beside the middle of a pipe, once that is about as long as its label.</summary>
    public void AddPipe(Point[] path, string text, bool isWork, bool isFew)
    {
        double[] lengths = [.. path.Zip(path.Skip(1), (from, to) => double.Hypot(to.X - from.X, to.Y - from.Y))];
        int piece = 0;
        double left = lengths.Sum() / 2;
        for (; piece + 1 < lengths.Length && left > lengths[piece]; piece++)
        {
            left -= lengths[piece];
        }

        double share = lengths[piece] > 0 ? left / lengths[piece] : 0;
        var middle = new Point(double.Lerp(path[piece].X, path[piece + 1].X, share), double.Lerp(path[piece].Y, path[piece + 1].Y, share));
        int zoom = isFew ? 0 : (int)Math.Clamp(Math.Ceiling(Math.Log2(0.8 * LetterWidth * text.Length / lengths.Sum())), 0, MapScript.Depth);
        double along = Math.Atan2(path[piece + 1].Y - path[piece].Y, path[piece + 1].X - path[piece].X);
        double upwards = along + (Math.Abs(along) > Math.PI / 2 ? 1 : -1) * Math.PI / 2;
        Add(middle, Towards(upwards, text, clearance: 5), text, isWork ? "pipe work" : "pipe", zoom);
    }

    public override string ToString() =>
        string.Concat(groups.Select((group, zoom) => group.Length == 0 ? "" : $"<g data-zoom=\"{zoom}\"{(zoom > 0 ? " class=\"far\"" : "")}>\n{group}</g>\n"));

    /// <summary>The offset in a direction at which a label's box is just clear of a line across that direction.</summary>
    private static Point Towards(double angle, string text, double clearance)
    {
        (double down, double right) = Math.SinCos(angle);
        double distance = clearance + (Math.Abs(right) * LetterWidth * text.Length + Math.Abs(down) * LineHeight) / 2;
        return new(right * distance, down * distance);
    }

    /// <param name="at">On the map.</param>
    /// <param name="offset">From there to its centre, in pixels at any zoom.</param>
    /// <param name="text">The user's.</param>
    /// <param name="style">Its classes.</param>
    /// <param name="leastZoom">The first at which it may show.</param>
    private void Add(Point at, Point offset, string text, string style, int leastZoom)
    {
        IEnumerable<(long, long)> Cells(int zoom)
        {
            double x = at.X * (1 << zoom) + offset.X, y = at.Y * (1 << zoom) + offset.Y;
            double half = LetterWidth * Math.Min(text.Length, 60) / 2;
            for (long column = (long)((x - half) / CellWidth); column <= (x + half) / CellWidth; column++)
            {
                yield return (column, (long)(y / LineHeight - 0.4));
                yield return (column, (long)(y / LineHeight + 0.4));
            }
        }

        int first = leastZoom;
        while (count < Most && first < MapScript.Depth && Cells(first).Any(taken[first].Contains))
        {
            first++;
        }

        if (count++ < Most)
        {
            for (int zoom = first; zoom <= MapScript.Depth; zoom++)
            {
                taken[zoom].UnionWith(Cells(zoom));
            }

            string shift = $" dx=\"{offset.X / 12:0.##}em\" dy=\"{offset.Y / 12:0.##}em\"";
            groups[first].Append($"<text class=\"{style}\" x=\"{at.X:0.##}\" y=\"{at.Y:0.##}\"{shift}>{HtmlPage.Escape(text)}</text>\n");
        }
    }
}
