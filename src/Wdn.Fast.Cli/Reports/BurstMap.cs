using System.Text;

namespace Wdn.Fast.Cli.Reports;

/// <summary>Draws each link by the harm that its burst does. The colour says what sort of harm, and the width how much demand it affects.</summary>
internal static class BurstMap
{
    private const int MostLabels = 10;
    private const double LeastWidth = 2.5, MostWidth = 10;

    /// <summary>In m. A burst that leaves less than this to spare binds the design.</summary>
    private const double Tight = 1;

    private static readonly Sort Failing = new("#d7191c", "leaves customers short"), Cutting = new("#7b3294", "cuts off customers that no design could reach");
    private static readonly Sort Binding = new("#fdc14a", "passes with little to spare"), Passing = new("#1a9850", "passes"), Unlisted = new(PipeStrokes.Unsized, "does not burst");

    public static void AddTo(HtmlPage page, Solution solution)
    {
        Network network = solution.Problem.Network;
        var frame = new MapFrame(network);
        double boldness = new PipeStrokes(network, []).Boldness;
        double mostDemand = solution.Bursts.Select(burst => burst.DemandAffected).DefaultIfEmpty().Max();
        int[] unlisted = [.. Enumerable.Range(0, network.Links.Count).Where(link => !solution.Work[link].IsUnbuiltTwin).Except(solution.Bursts.Select(LinkOf))];
        var svg = new StringBuilder();
        void Draw(int link, Sort sort, double width, string words) => svg.Append(
            $"<polyline points=\"{frame.PointsOf(link)}\" stroke=\"{sort.Colour}\" stroke-width=\"{width:0.#}\">"
            + $"<title>{HtmlPage.Escape($"{network.Links[link].Kind} {network.Links[link].Id}: {words}")}</title></polyline>\n");

        Array.ForEach(unlisted, link => Draw(link, Unlisted, 1.5, Unlisted.Words));
        foreach ((int rank, BurstSolution burst) in solution.Bursts.Index().Reverse())
        {
            double part = mostDemand > 0 ? Math.Sqrt(burst.DemandAffected / mostDemand) : 0;
            double width = (LeastWidth + (MostWidth - LeastWidth) * part) * Math.Max(boldness, 0.5);
            Draw(LinkOf(burst), SortOf(burst), width, $"number {rank + 1} by harm; {Figures(burst, network.Units)}");
        }

        var labels = new MapLabels();
        foreach ((int rank, BurstSolution burst) in solution.Bursts.Take(MostLabels).Index())
        {
            labels.AddPipe(frame.PathOf(LinkOf(burst)), $"{rank + 1}. {burst.Link}", isWork: true, isFew: true);
        }

        IEnumerable<Sort> shown = solution.Bursts.Select(SortOf).Concat(unlisted.Select(_ => Unlisted)).Distinct();
        page.Text("h3", "Bursts on the map")
            .Markup(MapScript.Map(MapScript.Buttons, frame, boldness, "Map of the bursts", $"{svg}{labels}"))
            .Markup(HtmlPage.Legend("Its burst", shown.Select(sort => (PipeStrokes.Line(4, sort.Colour), sort.Words))))
            .Note($"The wider a link, the more demand its burst affects. The {Math.Min(MostLabels, solution.Bursts.Count)} most harmful are numbered. Point at a link for its figures.");
    }

    private static int LinkOf(BurstSolution burst) => burst.Solved.Incident.Place;

    private static Sort SortOf(BurstSolution burst) =>
        !burst.Passes ? Failing
        : burst.CutOff.Count > 0 ? Cutting
        : burst.Lowest - burst.Solved.Incident.Pressure < Tight ? Binding
        : Passing;

    private static string Figures(BurstSolution burst, Units units)
    {
        string?[] parts =
        [
            burst.CustomersShort > 0 ? $"{Show.Count(burst.CustomersShort, "customer")} short" : null,
            burst.CutOff.Count > 0 ? $"{Show.Count(burst.CutOff.Count, "customer")} cut off" : null,
            burst.DemandAffected > 0 ? $"{Show.Fixed(units.Flow.FromSi(burst.DemandAffected), 1)} {units.Flow.Name} affected" : null,
            burst.Lowest is double lowest ? $"lowest pressure {Show.Fixed(units.Pressure.FromSi(lowest), 2)} {units.Pressure.Name}, at {burst.LowestAt}" : null,
        ];
        return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("no pressure to give"));
    }

    private sealed record Sort(string Colour, string Words);
}
