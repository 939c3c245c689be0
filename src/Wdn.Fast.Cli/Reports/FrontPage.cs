using System.Text.Json;
using OxyPlot;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The page of a front, on which one picks a point and sees its map.</summary>
internal static class FrontPage
{
    /// <summary>It holds none of the user's text, which comes as data and is only ever set as text.</summary>
    private const string Script = """
        const front = JSON.parse(document.getElementById('front').textContent);
        const charts = [...document.querySelectorAll('.front svg')], picker = document.querySelector('.picker');
        const pipes = [...document.querySelectorAll('.map [data-slot]')], figures = document.querySelectorAll('.figures b');
        const rings = charts.map(chart => chart.appendChild(document.createElementNS(chart.namespaceURI, 'circle')));
        const set = (element, values) => Object.entries(values).forEach(([name, value]) => element.setAttribute(name, value));
        function pick(index) {
          const point = front.points[index];
          picker.value = index + 1;
          point.places.forEach(([cx, cy], chart) => set(rings[chart], { cx, cy, r: 7, fill: 'none', stroke: '#d7191c', 'stroke-width': 2.5 }));
          point.figures.forEach((text, place) => figures[place].textContent = text);
          document.getElementById('number').textContent = index + 1;
          pipes.forEach(pipe => {
            const look = front.looks[point.looks[pipe.dataset.slot]];
            set(pipe, { stroke: look.colour, 'stroke-width': look.width });
            pipe.firstChild.textContent = pipe.dataset.name + ': ' + look.text;
          });
        }
        charts.forEach((chart, which) => chart.addEventListener('click', event => {
          const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
          const distances = front.points.map(point => Math.hypot(point.places[which][0] - at.x, point.places[which][1] - at.y));
          pick(distances.reduce((nearest, distance, index) => distance < distances[nearest] ? index : nearest, 0));
        }));
        picker.addEventListener('input', () => pick(picker.value - 1));
        pick(Math.min(front.points.length, Math.max(1, parseInt(location.hash.slice(1)) || 1)) - 1);
        """;

    private static readonly string[] Labels = ["Point", "Cost", "Above the cheapest", "Resilience"];

    public static string Render(FrontRecord record, SizingProblem problem, IReadOnlyList<FrontPoint> points)
    {
        HtmlPage page = new HtmlPage($"{record.Problem}: cost against resilience").Text("h1", $"Cost against resilience for {record.Problem}");
        bool isGood = points.Count > 0 && !record.IsRejected && record.Later?.Holds != false;
        page.Text("p", $"{record.Verdict()}.{(record.Interrupted ? " The search had not ended." : "")}", isGood ? "good" : "bad");
        record.Remarks().ToList().ForEach(remark => page.Text("p", remark));
        if (points.Count > 0)
        {
            AddPicker(page, record, new(problem, points));
        }

        record.Tables().Append(Criteria.Of(problem)).ToList().ForEach(table => page.Table(table with { Notes = [] }));
        DesignReport.Basis(page, record);
        return page.Text("h2", "The search").Text("p", $"{record.Effort()}.").Note(DesignReport.Imprint(record)).ToString();
    }

    private static void AddPicker(HtmlPage page, FrontRecord record, FrontMap map)
    {
        (string svg, ScreenPoint[] wide, ScreenPoint[] narrow) = new ChartMaker().Front(record);
        string[] Figures(int index)
        {
            PointRow point = record.Points[index];
            string above = record.Points[0].Cost > 0 ? Show.Share(point.Cost / record.Points[0].Cost - 1) : "-";
            return [$"{index + 1:N0} of {record.Points.Count:N0}", Show.Money(point.Cost, record.Currency), above, Show.Fixed(point.Resilience, 4)];
        }

        page.Text("h2", "Pick a point").Text("p", "Click on the chart, or move the slider; the arrow keys step it.", "note lead")
            .Markup($"<div class=\"front\">{svg}</div>")
            .Markup($"<input class=\"picker\" type=\"range\" min=\"1\" max=\"{record.Points.Count}\" value=\"1\" aria-label=\"Point\">")
            .Figures(Labels.Zip(Figures(0)))
            .Markup("<p>For its model, schedule and report: <code>wdn evaluate PROBLEM --design front.json --point <span id=\"number\">1</span> --out DIR</code></p>");
        map.AddTo(page);

        // The serializer escapes '<', so no text can end the element.
        static double[] Pair(ScreenPoint place) => [Math.Round(place.X, 2), Math.Round(place.Y, 2)];
        IEnumerable<Entry> entries = wide.Select((place, index) => new Entry([Pair(place), Pair(narrow[index])], Figures(index), map.LooksOf(index)));
        string data = JsonSerializer.Serialize(new { Points = entries.ToArray(), map.Looks }, JsonSerializerOptions.Web);
        page.Markup($"<script type=\"application/json\" id=\"front\">{data}</script>\n<script>\n{Script}\n</script>");
    }

    private sealed record Entry(double[][] Places, string[] Figures, int[] Looks);
}
