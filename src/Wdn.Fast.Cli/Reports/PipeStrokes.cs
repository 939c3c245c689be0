using OxyPlot;

namespace Wdn.Fast.Cli.Reports;

/// <summary>How a map draws links: new pipes darker and thicker the wider they are, and the others plainly.</summary>
/// <param name="network">The network.</param>
/// <param name="laid">Every new pipe that will be drawn.</param>
internal sealed class PipeStrokes(Network network, IEnumerable<PipeOption> laid)
{
    public const string Unsized = "#b4bec8", Device = "#7b3294", Cleaned = "#12a594";

    private static readonly OxyColor Thinnest = OxyColor.Parse("#8fc1e3"), Thickest = OxyColor.Parse("#08306b");

    private readonly (double Diameter, string Label)[] sizes = [.. laid.Select(option => (option.Diameter, option.Label)).Distinct().OrderBy(size => size.Diameter)];

    private double[] Diameters => field ??= [.. sizes.Select(size => size.Diameter).Distinct()];

    /// <summary>From 1 for a small network down to 0.12, so that a large one is not all ink.</summary>
    public double Boldness { get; } = Math.Clamp(Math.Pow(60.0 / network.Nodes.Count, 0.33), 0.12, 1);

    /// <summary>The style of a key in a legend.</summary>
    public static string Line(double width, string colour, string kind = "solid") => $"width:24px;border-top:{width}px {kind} {colour}";

    public (string Colour, double Width) Of(int link, PipeWork work) =>
        network.Links[link].Kind != LinkKind.Pipe ? (Device, 4)
        : work.Option.LaysPipe ? Of(work.Bore.Diameter)
        : work.Option.Action == PipeAction.Clean ? (Cleaned, 4)
        : (Unsized, 1.5);

    /// <summary>A key for each size, named as it is ordered, and then some others.</summary>
    public string Legend(IEnumerable<(string Style, string Name)> others)
    {
        Unit unit = network.Units.Diameter;
        bool hasLabels = sizes.Any(size => size.Label.Length > 0);
        (string, string) Key((double Diameter, string Label) size)
        {
            (string colour, double width) = Of(size.Diameter);
            string bore = SizeRow.Name(unit.FromSi(size.Diameter));
            return (Line(width, colour), size.Label.Length > 0 ? size.Label : hasLabels ? $"{bore} {unit.Name}" : bore);
        }

        return HtmlPage.Legend(hasLabels ? "Size" : sizes.Length > 0 ? $"Diameter ({unit.Name})" : "Pipes", sizes.Select(Key).Concat(others));
    }

    private (string Colour, double Width) Of(double diameter)
    {
        double rank = Diameters.Length > 1 ? Array.IndexOf(Diameters, diameter) / (Diameters.Length - 1.0) : 0.5;
        return (ChartMaker.Hex(OxyColor.Interpolate(Thinnest, Thickest, rank)), Math.Round((2 + 8 * rank) * Math.Max(Boldness, 0.5), 1));
    }
}
