using System.Text;

namespace Wdn.Fast.Cli.Reports;

/// <summary>How a decided pipe is drawn under some option, and what is said of it under the pointer.</summary>
internal sealed record Look(string Colour, double Width, string Text);

/// <summary>One map for all points of a front. Each decided pipe has a slot, and each point gives every slot a look.</summary>
internal sealed class FrontMap
{
    private readonly SizingProblem problem;
    private readonly IReadOnlyList<FrontPoint> points;
    private readonly PipeStrokes strokes;
    private readonly int[] decided;

    /// <summary>For each slot and option, the index of its look.</summary>
    private readonly int[][] looks;

    public FrontMap(SizingProblem problem, IReadOnlyList<FrontPoint> points)
    {
        this.problem = problem;
        this.points = points;
        decided = [.. problem.DecidedLinks];
        PipeWork[][] work = [.. decided.Select(link => problem.Decisions[problem.DecisionOf(link)].Options.Select((_, option) => problem.WorkOn(link, option)).ToArray())];
        strokes = new(problem.Network, work.SelectMany(options => options).Select(each => each.Option).Where(option => option.LaysPipe));
        Dictionary<Look, int> known = [];
        int IndexOf(Look look) => known.TryAdd(look, known.Count) ? known.Count - 1 : known[look];
        looks = [.. decided.Zip(work, (link, options) => options.Select(each => IndexOf(LookOf(link, each))).ToArray())];
        Looks = [.. known.OrderBy(look => look.Value).Select(look => look.Key)];
    }

    public Look[] Looks { get; }

    public int[] LooksOf(int point) => [.. decided.Select((link, slot) => looks[slot][points[point].Design.Span[problem.DecisionOf(link)]])];

    /// <summary>Draws the first point.</summary>
    public void AddTo(HtmlPage page)
    {
        Network network = problem.Network;
        var frame = new MapFrame(network);
        var svg = new StringBuilder();
        void Draw(int link, Look look, string data)
        {
            string name = HtmlPage.Escape($"{network.Links[link].Kind} {network.Links[link].Id}");
            svg.AppendLine($"<polyline{data} data-name=\"{name}\" points=\"{frame.PointsOf(link)}\" stroke=\"{look.Colour}\" stroke-width=\"{look.Width}\"><title>{name}</title></polyline>");
        }

        // A parallel pipe is drawn first, so that the old one shows on top of it.
        foreach ((int slot, int look) in LooksOf(0).Index().OrderBy(each => problem.BesideOf(decided[each.Index]) is null))
        {
            Draw(decided[slot], Looks[look], $" data-slot=\"{slot}\"");
        }

        foreach (int link in Enumerable.Range(0, network.Links.Count).Except(decided))
        {
            Draw(link, LookOf(link, problem.WorkOn(link, 0)), "");
        }

        foreach ((int index, Node source) in network.Nodes.Index().Where(node => node.Item.IsSource))
        {
            Point at = frame.At(index);
            svg.AppendLine($"<rect x=\"{at.X - 6:0.##}\" y=\"{at.Y - 6:0.##}\" width=\"12\" height=\"12\" rx=\"2\" fill=\"#1c2733\"><title>{HtmlPage.Escape($"{source.Kind} {source.Id}")}</title></rect>");
        }

        (string, string)[] cleaned = Looks.Any(look => look.Colour == PipeStrokes.Cleaned) ? [(PipeStrokes.Line(4, PipeStrokes.Cleaned), "cleaned or lined")] : [];
        page.Markup(MapScript.Map(MapScript.Buttons, frame, strokes.Boldness, "Map of the point", $"{svg}"))
            .Markup(strokes.Legend([.. cleaned, (PipeStrokes.Line(2, PipeStrokes.Unsized), "as it is")]))
            .Note($"{(frame.IsSchematic ? "The model has no coordinates, so this layout is schematic. " : "")}Point at a pipe for its size.");
    }

    private Look LookOf(int link, PipeWork work)
    {
        Unit unit = problem.Network.Units.Diameter;
        (string colour, double width) = strokes.Of(link, work);
        string size = work.Option.Label.Length > 0 ? work.Option.Label : $"{SizeRow.Name(unit.FromSi(work.Bore.Diameter))} {unit.Name}";
        bool isAbsent = work.Bore.IsAbsent && problem.Network.Links[link].Kind == LinkKind.Pipe;
        return isAbsent ? new(colour, 0, "not built") : new(colour, width, $"{WorkRow.NameOf(work.Option.Action)} {size}");
    }
}
