using System.Text;
using OxyPlot;
using Wdn.Fast.Networks;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Reports;

/// <summary>Draws a design: pipes by size, and nodes by their pressure margin. Each shows its figures under the pointer.</summary>
internal sealed class NetworkMap
{
    private const double Width = 1000, MostHeight = 820, Border = 40;
    private const string Unsized = "#b4bec8", Missed = "#d7191c", Device = "#7b3294", Cleaned = "#12a594";
    private const int LabelEveryNodeUpTo = 60;

    private static readonly string[] MarginColours = ["#f46d1f", "#fdc14a", "#a6d96a", "#1a9850"];
    private static readonly OxyColor Thinnest = OxyColor.Parse("#8fc1e3"), Thickest = OxyColor.Parse("#08306b");

    private readonly Solution solution;
    private readonly Network network;
    private readonly Units units;
    private readonly MapLayout layout;

    /// <summary>The links to draw, and those of them that the design lays.</summary>
    private readonly int[] links;
    private readonly HashSet<int> sized;

    /// <summary>For each node, the load under which it is shown: that which cuts its demand off, or else its tightest.</summary>
    private readonly LoadSolution[] shown;
    private readonly double[] diameters;
    private readonly double[] marginSteps;
    private readonly double left, top, scale, height, boldness;
    private readonly StringBuilder svg = new();

    public NetworkMap(Solution solution)
    {
        this.solution = solution;
        network = solution.Problem.Network;
        units = solution.Problem.Network.Units;
        layout = new(solution.Problem.Network);
        links = [.. Enumerable.Range(0, network.Links.Count).Where(link => !solution.Work[link].IsUnbuiltTwin)];
        sized = [.. links.Where(link => solution.Work[link].Option.LaysPipe)];
        shown = [.. network.Nodes.Select((_, node) => solution.Loads.FirstOrDefault(load => IsStranded(load, node)) ?? solution.TightestAt(node) ?? solution.Base)];
        diameters = [.. sized.Select(link => solution.Work[link].Bore.Diameter).Distinct().Order()];

        // About 1, 5 and 15 m, as round numbers of the model's unit.
        marginSteps = [.. ((double[])[1, 5, 15]).Select(metres => Show.Significant(metres / units.Pressure.Size, metres < 10 ? 1 : 2))];
        Point[] all = [.. layout.Points, .. Enumerable.Range(0, network.Links.Count).SelectMany(Bends)];
        double west = all.Min(p => p.X);
        double east = all.Max(p => p.X);
        double south = all.Min(p => p.Y);
        double north = all.Max(p => p.Y);
        scale = Math.Min((Width - 2 * Border) / Math.Max(east - west, 1e-12), (MostHeight - 2 * Border) / Math.Max(north - south, 1e-12));
        left = (west + east) / 2 - Width / 2 / scale;
        top = north + Border / scale;
        height = (north - south) * scale + 2 * Border;
        boldness = Math.Clamp(Math.Pow(60.0 / network.Nodes.Count, 0.33), 0.12, 1);
    }

    public void AddTo(HtmlPage page)
    {
        // A parallel pipe is drawn first, so that the old one shows on top of it.
        foreach (int link in links.OrderBy(link => solution.Problem.BesideOf(link) is null).ThenBy(link => sized.Contains(link) ? solution.Work[link].Bore.Diameter : -1))
        {
            DrawLink(link);
        }

        foreach (int node in Enumerable.Range(0, network.Nodes.Count).OrderBy(node => network.Nodes[node].IsSource).ThenByDescending(node => Margin(node) ?? double.MaxValue))
        {
            DrawNode(node);
        }

        DrawLabels();
        page.Markup($"<svg class=\"map\" viewBox=\"0 0 {Width} {height:0}\" role=\"img\" aria-label=\"Map of the network\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n{svg}</svg>");
        page.Markup(HtmlPage.Legend($"Diameter ({units.Diameter.Name})", PipeKeys())).Markup(HtmlPage.Legend($"Pressure margin ({units.Pressure.Name})", NodeKeys()));
        page.Note((layout.IsSchematic ? "The model has no coordinates, so this layout is schematic. " : "") + $"The margin is the distance to the nearer pressure limit{(solution.Loads.Count > 1 ? ", under the load that leaves least" : "")}. Point at a pipe or node for its figures.");
    }

    private static string Tip(string text) => $"<title>{HtmlPage.Escape(text)}</title>";

    private static bool IsStranded(LoadSolution load, int node) => load.Heads[node] is null && load.Load.Network.Nodes[node].Demand != 0;

    private double? Margin(int node) => shown[node].PressureMargin(node);

    private bool IsCleaned(int link) => solution.Work[link].Option.Action == PipeAction.Clean;

    private Point[] Bends(int link) => layout.IsSchematic ? [] : network.Links[link].Vertices;

    private Point OnPage(Point point) => new(Math.Round((point.X - left) * scale, 1), Math.Round((top - point.Y) * scale, 1));

    private (string Colour, double Width) Stroke(double diameter)
    {
        double rank = diameters.Length > 1 ? Array.IndexOf(diameters, diameter) / (diameters.Length - 1.0) : 0.5;
        return (ChartMaker.Hex(OxyColor.Interpolate(Thinnest, Thickest, rank)), Math.Round((2 + 8 * rank) * Math.Max(boldness, 0.5), 1));
    }

    private void DrawLink(int index)
    {
        Link link = network.Links[index];
        double diameter = solution.Work[index].Bore.Diameter;
        bool isAbsent = link.Kind == LinkKind.Pipe && (diameter == 0 || link.Command.IsClosed);
        (string colour, double width) = link.Kind != LinkKind.Pipe ? (Device, 4) : sized.Contains(index) ? Stroke(diameter) : IsCleaned(index) ? (Cleaned, 4) : (Unsized, 1.5);
        Point[] path = [.. Bends(index).Prepend(layout.Points[link.From]).Append(layout.Points[link.To]).Select(OnPage)];
        string size = link.Kind != LinkKind.Pipe ? "" : diameter == 0 ? "not built, " : $"{units.Diameter.FromSi(diameter)} {units.Diameter.Name}, ";
        PipeOption option = solution.Work[index].Option;
        size = solution.Work[index].IsWork ? $"{$"{WorkRow.NameOf(option.Action)} {option.Label}".Trim()}, {size}" : size;
        string flow = $"{Show.Short(units.Flow.FromSi(Math.Abs(solution.Flows[index])))} {units.Flow.Name}, {Show.Fixed(units.Velocity.FromSi(solution.Base.Velocity(index)), 2)} {units.Velocity.Name}";
        svg.Append($"<polyline points=\"{string.Join(' ', path.Select(point => $"{point.X},{point.Y}"))}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"")
            .Append(isAbsent ? " stroke-dasharray=\"1 6\">" : ">").Append(Tip($"{link.Kind} {link.Id}: {size}{flow}")).Append("</polyline>\n");
    }

    private void DrawNode(int index)
    {
        Node node = network.Nodes[index];
        Point at = OnPage(layout.Points[index]);
        double? margin = Margin(index) / units.Pressure.Size;
        if (node.IsSource)
        {
            double half = Math.Round(4 + 4 * boldness);
            svg.Append($"<rect x=\"{at.X - half:0.#}\" y=\"{at.Y - half:0.#}\" width=\"{2 * half}\" height=\"{2 * half}\" rx=\"2\" fill=\"#1c2733\" stroke=\"#fff\" stroke-width=\"1.5\">")
                .Append(Tip($"{node.Kind} {node.Id}: head {Show.Fixed(node.FixedHead / units.Length.Size, 2)} {units.Length.Name}")).Append("</rect>\n");
            return;
        }

        bool fails = margin < -Solution.Tolerance || IsStranded(shown[index], index);
        string colour = fails ? Missed : margin is double room ? MarginColours[marginSteps.Count(step => room >= step)] : Unsized;
        double radius = fails || margin < marginSteps[0] ? Math.Max(4, 8.5 * boldness) : 6 * boldness;
        string figures = shown[index].Pressure(index) is double pressure ? $"{Show.Fixed(units.Pressure.FromSi(pressure), 2)} {units.Pressure.Name}, margin {Show.Fixed(margin, 3)}" : "cut off";
        figures += solution.Loads.Count > 1 ? $", in {shown[index].Name}" : "";
        svg.Append($"<circle cx=\"{at.X}\" cy=\"{at.Y}\" r=\"{radius:0.#}\" fill=\"{colour}\" stroke=\"#fff\" stroke-width=\"{1.2 * boldness:0.#}\">{Tip($"Junction {node.Id}: {figures}")}</circle>\n");
    }

    /// <summary>Names the tightest nodes and the sources, and in a small network all nodes, wherever there is room.</summary>
    private void DrawLabels()
    {
        IEnumerable<int> all = Enumerable.Range(0, network.Nodes.Count);
        IEnumerable<int> tightest = all.Where(node => Margin(node) is not null).OrderBy(Margin).Take(5);
        List<(Point At, double Width)> taken = [];
        foreach (int node in tightest.Union(all.Where(node => network.Nodes[node].IsSource).Take(12)).Union(network.Nodes.Count <= LabelEveryNodeUpTo ? all : []))
        {
            Point at = OnPage(layout.Points[node]);
            double width = 7.5 * network.Nodes[node].Id.Length;
            at = new(at.X + 9 + width < Width ? at.X + 9 : at.X - 9 - width, at.Y - 9);
            if (!taken.Exists(other => Math.Abs(other.At.Y - at.Y) < 13 && at.X < other.At.X + other.Width && other.At.X < at.X + width))
            {
                taken.Add((at, width));
                svg.Append($"<text x=\"{at.X:0.#}\" y=\"{at.Y:0.#}\">{HtmlPage.Escape(network.Nodes[node].Id)}</text>\n");
            }
        }
    }

    private IEnumerable<(string, string)> PipeKeys()
    {
        static string Line(double width, string colour, string kind = "solid") => $"width:24px;border-top:{width}px {kind} {colour}";
        (bool Shown, string Style, string Name)[] others =
        [
            (links.Any(IsCleaned), Line(4, Cleaned), "cleaned or lined"),
            (links.Any(link => network.Links[link].Kind == LinkKind.Pipe && solution.Work[link].Option.Action == PipeAction.Keep), Line(2, Unsized), "as it is"),
            (links.Any(link => network.Links[link] is { Kind: LinkKind.Pipe } pipe && (pipe.Command.IsClosed || solution.Work[link].Bore.IsAbsent)), Line(2, Unsized, "dotted"), "closed or not built"),
            (network.Links.Any(link => link.Kind != LinkKind.Pipe), Line(4, Device), "pump or valve"),
        ];
        return diameters.Select(diameter => (Line(Stroke(diameter).Width, Stroke(diameter).Colour), SizeRow.Name(units.Diameter.FromSi(diameter))))
            .Concat(others.Where(key => key.Shown).Select(key => (key.Style, key.Name)));
    }

    private IEnumerable<(string, string)> NodeKeys()
    {
        static string Dot(string colour, int rounding = 6) => $"width:12px;height:12px;border-radius:{rounding}px;background:{colour}";
        string[] ranges = [.. marginSteps.Prepend(0).Zip(marginSteps, (low, high) => $"{low} to {high}"), $"over {marginSteps[^1]}"];
        bool anyFree = network.Nodes.Where((node, index) => !node.IsSource && Margin(index) is null).Any();
        return
        [
            .. solution.Feasible ? [] : new[] { (Dot(Missed), "missed") }, .. MarginColours.Select(colour => Dot(colour)).Zip(ranges),
            .. anyFree ? new[] { (Dot(Unsized), "no limit") } : [], (Dot("#1c2733", 2), "reservoir or tank"),
        ];
    }
}
