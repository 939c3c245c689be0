using System.Text;

namespace Wdn.Fast.Cli.Reports;

/// <summary>Draws a design: pipes by size, with the work picked out, and nodes by their pressure margin. Each shows its figures under the pointer.</summary>
internal sealed class NetworkMap
{
    private const string Unsized = PipeStrokes.Unsized, Missed = "#d7191c", Halo = "#ffe27a";
    private const int LabelEveryNodeUpTo = 60, FewPipes = 40;

    private static readonly string[] MarginColours = ["#f46d1f", "#fdc14a", "#a6d96a", "#1a9850"];

    private readonly Solution solution;
    private readonly Network network;
    private readonly Units units;
    private readonly MapFrame frame;
    private readonly NodeMargin[] margins;

    /// <summary>The links to draw, and those of them that someone has to dig or clean for.</summary>
    private readonly int[] links, work;
    private readonly PipeStrokes strokes;
    private readonly double[] marginSteps;
    private readonly StringBuilder svg = new();

    /// <param name="solution">The design.</param>
    /// <param name="margins">For each node.</param>
    public NetworkMap(Solution solution, NodeMargin[] margins)
    {
        this.solution = solution;
        this.margins = margins;
        network = solution.Problem.Network;
        units = network.Units;
        frame = new(network);
        links = [.. Enumerable.Range(0, network.Links.Count).Where(link => !solution.Work[link].IsUnbuiltTwin)];
        work = Array.FindAll(links, link => solution.Work[link].IsWork);
        strokes = new(network, work.Where(IsLaid).Select(link => solution.Work[link].Option));

        // About 1, 5 and 15 m, as round numbers of the model's unit.
        marginSteps = [.. ((double[])[1, 5, 15]).Select(metres => Show.Significant(metres / units.Pressure.Size, metres < 10 ? 1 : 2))];
    }

    /// <summary>Where most pipes are worked on, picking them out would show nothing.</summary>
    private bool PicksOutWork => work.Length > 0 && work.Length < 0.7 * links.Count(link => network.Links[link].Kind == LinkKind.Pipe);

    /// <param name="page">The page.</param>
    /// <param name="meaning">What a node's margin is.</param>
    public void AddTo(HtmlPage page, string meaning)
    {
        foreach (int link in PicksOutWork ? work : [])
        {
            svg.Append($"<polyline class=\"work\" points=\"{frame.PointsOf(link)}\" stroke=\"{Halo}\" stroke-width=\"{Stroke(link).Width + 9}\"/>\n");
        }

        // A parallel pipe is drawn first, so that the old one shows on top of it.
        foreach (int link in links.OrderBy(link => solution.Problem.BesideOf(link) is null).ThenBy(link => IsLaid(link) ? solution.Work[link].Bore.Diameter : -1))
        {
            DrawLink(link);
        }

        int[] tightestFirst = [.. Enumerable.Range(0, network.Nodes.Count).OrderBy(node => (!margins[node].Fails, margins[node].Margin ?? double.MaxValue))];
        foreach (int node in Enumerable.Reverse(tightestFirst).OrderBy(node => network.Nodes[node].IsSource))
        {
            DrawNode(node);
        }

        (Point Centre, double Width)? view = PicksOutWork && frame.Around(work) is { Width: < MapFrame.Width / 2 } near ? near : null;
        string start = view is var (centre, width) ? $" data-work=\"{centre.X:0.##} {centre.Y:0.##} {width:0.##}\"" : "";
        page.Markup(MapScript.Map(Tools(view is not null), frame, strokes.Boldness, "Map of the network", $"{svg}{Labels(tightestFirst)}", start))
            .Markup(strokes.Legend(PipeKeys()))
            .Markup(HtmlPage.Legend($"Pressure margin ({units.Pressure.Name})", NodeKeys()))
            .Note($"{(frame.IsSchematic ? "The model has no coordinates, so this layout is schematic. " : "")}{meaning} "
                + $"A pipe's label is its ID, and its size to order or else its bore ({units.Diameter.Name}); more show as you zoom in. Point at a pipe or node for its figures.");
    }

    private static string Tip(string text) => $"<title>{HtmlPage.Escape(text)}</title>";

    private bool IsLaid(int link) => solution.Work[link].Option.LaysPipe;

    private bool IsCleaned(int link) => solution.Work[link].Option.Action == PipeAction.Clean;

    private bool IsDry(int link) => network.Links[link].Kind == LinkKind.Pipe && (solution.Work[link].Bore.IsAbsent || network.Links[link].Command.IsClosed);

    private string Tools(bool hasWorkView) =>
        MapScript.Buttons
        + (hasWorkView ? "<button name=\"work\">The work</button>" : "")
        + "<label><input type=\"checkbox\" name=\"labels\" checked> Pipe labels</label>"
        + (PicksOutWork ? "<label><input type=\"checkbox\" name=\"only\"> Only the work</label>" : "");

    private (string Colour, double Width) Stroke(int link) => strokes.Of(link, solution.Work[link]);

    private void DrawLink(int index)
    {
        Link link = network.Links[index];
        PipeWork done = solution.Work[index];
        (string colour, double width) = Stroke(index);
        string size = link.Kind != LinkKind.Pipe ? "" : done.Bore.IsAbsent ? "not built, " : $"{units.Diameter.FromSi(done.Bore.Diameter)} {units.Diameter.Name}, ";
        string action = done.IsWork ? $"{$"{WorkRow.NameOf(done.Option.Action)} {done.Option.Label}".Trim()}, " : "";
        string flow = $"{Show.Short(units.Flow.FromSi(Math.Abs(solution.Flows[index])))} {units.Flow.Name}";
        string velocity = $"{Show.Fixed(units.Velocity.FromSi(solution.Base.Velocity(index)), 2)} {units.Velocity.Name}";
        svg.Append($"<polyline{(done.IsWork ? " class=\"work\"" : "")} points=\"{frame.PointsOf(index)}\" stroke=\"{colour}\" stroke-width=\"{width}\"")
            .Append(IsDry(index) ? " stroke-dasharray=\"1 6\">" : ">")
            .Append(Tip($"{link.Kind} {link.Id}: {action}{size}{flow}, {velocity}"))
            .Append("</polyline>\n");
    }

    private void DrawNode(int index)
    {
        Node node = network.Nodes[index];
        Point at = frame.At(index);
        if (node.IsSource)
        {
            double half = Math.Round(4 + 4 * strokes.Boldness);
            svg.Append($"<rect x=\"{at.X - half:0.##}\" y=\"{at.Y - half:0.##}\" width=\"{2 * half}\" height=\"{2 * half}\" rx=\"2\" fill=\"#1c2733\" stroke-width=\"1.5\">")
                .Append(Tip($"{node.Kind} {node.Id}: head {Show.Fixed(node.FixedHead / units.Length.Size, 2)} {units.Length.Name}"))
                .Append("</rect>\n");
            return;
        }

        NodeMargin shown = margins[index];
        double? margin = shown.Margin / units.Pressure.Size;
        string colour = shown.Fails ? Missed : margin is double room ? MarginColours[marginSteps.Count(step => room >= step)] : Unsized;
        double radius = shown.Fails || margin < marginSteps[0] ? 8.5 * Math.Max(0.35, strokes.Boldness) : 6 * strokes.Boldness;
        string figures = shown.Pressure is double pressure ? $"{Show.Fixed(units.Pressure.FromSi(pressure), 2)} {units.Pressure.Name}, margin {Show.Fixed(margin, 3)}" : "cut off";
        string when = shown.Load is null || solution.Problem.Scenarios.Count == 1 ? "" : $", in {shown.Load}";
        svg.Append($"<circle cx=\"{at.X}\" cy=\"{at.Y}\" r=\"{radius:0.#}\" fill=\"{colour}\" stroke-width=\"{1.2 * strokes.Boldness:0.#}\">{Tip($"Junction {node.Id}: {figures}{when}")}</circle>\n");
    }

    /// <summary>The sources and the tightest nodes come first, then the work, and then the rest.</summary>
    private MapLabels Labels(int[] tightestFirst)
    {
        var labels = new MapLabels();
        void AddPipes(IEnumerable<int> pipes, bool isFew)
        {
            foreach (int pipe in pipes.Where(pipe => !solution.Work[pipe].Bore.IsAbsent).OrderByDescending(pipe => solution.Work[pipe].Bore.Diameter))
            {
                PipeWork done = solution.Work[pipe];
                string size = done.Option is { LaysPipe: true, Label.Length: > 0 } ? done.Option.Label : $"{units.Diameter.FromSi(done.Bore.Diameter):0.#}";
                labels.AddPipe(frame.PathOf(pipe), $"{network.Links[pipe].Id} · {size}", done.IsWork, isFew);
            }
        }

        IEnumerable<int> sources = tightestFirst.Where(node => network.Nodes[node].IsSource).Take(40);
        int[] first = [.. sources.Union(tightestFirst.Where(node => margins[node].Margin is not null).Take(5))];
        Array.ForEach(first, node => labels.AddNode(frame.At(node), frame.FreeAngle(node), network.Nodes[node].Id, 0));
        AddPipes(work, isFew: work.Length <= FewPipes);
        AddPipes(links.Where(link => network.Links[link].Kind == LinkKind.Pipe).Except(work), isFew: false);

        // By the zoom at which a view holds about as many nodes as a small network has.
        int nodeZoom = (int)Math.Clamp(Math.Ceiling(Math.Log2((double)network.Nodes.Count / LabelEveryNodeUpTo) / 2 + (network.Nodes.Count > LabelEveryNodeUpTo ? 2 : 0)), 0, MapScript.Depth);
        foreach (int node in tightestFirst.Except(first))
        {
            labels.AddNode(frame.At(node), frame.FreeAngle(node), network.Nodes[node].Id, nodeZoom);
        }

        return labels;
    }

    private IEnumerable<(string, string)> PipeKeys()
    {
        (bool Shown, string Style, string Name)[] others =
        [
            (links.Any(IsCleaned), PipeStrokes.Line(4, PipeStrokes.Cleaned), "cleaned or lined"),
            (PicksOutWork, PipeStrokes.Line(10, Halo), "work to be done"),
            (links.Any(link => network.Links[link].Kind == LinkKind.Pipe && solution.Work[link].Option.Action == PipeAction.Keep), PipeStrokes.Line(2, Unsized), "as it is"),
            (links.Any(IsDry), PipeStrokes.Line(2, Unsized, "dotted"), "closed or not built"),
            (network.Links.Any(link => link.Kind != LinkKind.Pipe), PipeStrokes.Line(4, PipeStrokes.Device), "pump or valve"),
        ];
        return others.Where(key => key.Shown).Select(key => (key.Style, key.Name));
    }

    private IEnumerable<(string, string)> NodeKeys()
    {
        static string Dot(string colour, int rounding = 6) => $"width:12px;height:12px;border-radius:{rounding}px;background:{colour}";
        string[] ranges = [.. marginSteps.Prepend(0).Zip(marginSteps, (low, high) => $"{low} to {high}"), $"over {marginSteps[^1]}"];
        bool anyFree = network.Nodes.Where((node, index) => !node.IsSource && margins[index] is { Margin: null, Fails: false }).Any();
        return
        [
            .. margins.Any(node => node.Fails) ? new[] { (Dot(Missed), "missed") } : [],
            .. MarginColours.Select(colour => Dot(colour)).Zip(ranges),
            .. anyFree ? new[] { (Dot(Unsized), "no limit") } : [],
            (Dot("#1c2733", 2), "reservoir or tank"),
        ];
    }
}
