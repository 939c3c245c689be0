using OxyPlot;

namespace Wdn.Fast.Cli.Reports;

/// <summary>How a map draws links: new pipes darker and thicker the wider they are, and the others plainly.</summary>
/// <param name="network">The network.</param>
/// <param name="laid">The diameter of every new pipe that will be drawn.</param>
internal sealed class PipeStrokes(Network network, IEnumerable<double> laid)
{
    public const string Unsized = "#b4bec8", Device = "#7b3294", Cleaned = "#12a594";

    private static readonly OxyColor Thinnest = OxyColor.Parse("#8fc1e3"), Thickest = OxyColor.Parse("#08306b");

    private readonly double[] diameters = [.. laid.Distinct().Order()];

    /// <summary>From 1 for a small network down to 0.12, so that a large one is not all ink.</summary>
    public double Boldness { get; } = Math.Clamp(Math.Pow(60.0 / network.Nodes.Count, 0.33), 0.12, 1);

    /// <summary>The style of a key in a legend.</summary>
    public static string Line(double width, string colour, string kind = "solid") => $"width:24px;border-top:{width}px {kind} {colour}";

    public (string Colour, double Width) Of(int link, PipeWork work) =>
        network.Links[link].Kind != LinkKind.Pipe ? (Device, 4)
        : work.Option.LaysPipe ? Of(work.Bore.Diameter)
        : work.Option.Action == PipeAction.Clean ? (Cleaned, 4)
        : (Unsized, 1.5);

    /// <summary>A key for each diameter, and then some others.</summary>
    public string Legend(IEnumerable<(string Style, string Name)> others) => HtmlPage.Legend(
        diameters.Length > 0 ? $"Diameter ({network.Units.Diameter.Name})" : "Pipes",
        diameters.Select(diameter => (Line(Of(diameter).Width, Of(diameter).Colour), SizeRow.Name(network.Units.Diameter.FromSi(diameter)))).Concat(others));

    private (string Colour, double Width) Of(double diameter)
    {
        double rank = diameters.Length > 1 ? Array.IndexOf(diameters, diameter) / (diameters.Length - 1.0) : 0.5;
        return (ChartMaker.Hex(OxyColor.Interpolate(Thinnest, Thickest, rank)), Math.Round((2 + 8 * rank) * Math.Max(Boldness, 0.5), 1));
    }
}
