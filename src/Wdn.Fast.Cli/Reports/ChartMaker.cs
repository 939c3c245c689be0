using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Wdn.Fast.Cli.Reports;

internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points, bool IsGuide = false);

internal sealed record ChartAxis(string Title, bool IsLogarithmic = false, double Minimum = double.NaN, double Maximum = double.NaN);

/// <summary>Draws the charts of one page as inline SVG.</summary>
internal sealed partial class ChartMaker
{
    /// <summary>A chart of half the page's width is drawn small enough for a phone. One of the full width is drawn twice, and the page shows one.</summary>
    private const int HalfWidth = 420, FullWidth = 1000, Height = 280;

    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly OxyColor[] Colours = [.. ((string[])["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555"]).Select(OxyColor.Parse)];
    private static readonly OxyColor Grid = OxyColor.Parse("#e8edf2"), Ink = OxyColor.Parse("#3b4856");

    private int charts;

    /// <summary>The cheapest feasible cost against the evaluations spent.</summary>
    public string Convergence(SolveRecord record)
    {
        long end = record.Runs.FirstOrDefault(run => run.Seed == record.Seed)?.Evaluations ?? 1;
        (double, double)[] points = [.. record.History.Select(step => ((double)step.Evaluations, step.Cost)), (Math.Max(end, 2), record.Cost)];

        // The first designs can cost many times the last, and would flatten the part that matters.
        double lowest = Math.Min(record.Cost, record.BestKnown ?? record.Cost), highest = Math.Max(1.01 * record.Cost, Math.Min(record.History[0].Cost, 1.3 * record.Cost));
        Curve[] known = record.BestKnown is double cost ? [new("best known", [(1, cost), (Math.Max(end, 2), cost)], IsGuide: true)] : [];
        return Lines(new("evaluations", true, 1), new("cost", false, lowest - 0.06 * (highest - lowest), highest + 0.03 * (highest - lowest) + 1e-6), [new("cheapest feasible", points), .. known], steps: true, isWide: true);
    }

    /// <summary>A front, and the one that it is scored against, with where each of its own points is on the wide chart and on the narrow one.</summary>
    public (string Svg, ScreenPoint[] Wide, ScreenPoint[] Narrow) Front(FrontRecord record)
    {
        Curve own = new(record.Problem, [.. record.Points.Select(point => (point.Cost, point.Resilience))]);
        Curve[] curves = record.Against is { } other ? [own, new(other.File, [.. other.Points.Select(point => (point.Cost, point.Resilience))])] : [own];

        // Where the dearest designs cost many times the cheapest, the knee would be squeezed against the axis.
        double[] costs = [.. curves.SelectMany(curve => curve.Points).Select(point => point.X)];
        Axis x = Axis(new("cost", costs.Min() > 0 && costs.Max() > 20 * costs.Min()), AxisPosition.Bottom), y = Axis(new("resilience"), AxisPosition.Left);
        PlotModel model = NewModel(x, y);
        foreach ((int index, Curve curve) in curves.Index().Reverse())
        {
            var series = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = (curve.Points.Count > 200 ? 1.5 : 3) + index, MarkerFill = Colour(index) };
            series.Points.AddRange(curve.Points.Select(point => new ScatterPoint(point.X, point.Y)));
            model.Series.Add(series);
        }

        ScreenPoint[] Places() => [.. own.Points.Select(point => x.Transform(point.X, point.Y, y))];
        string wide = Export(model, FullWidth, Height + 80, "wide");
        ScreenPoint[] onWide = Places();
        string narrow = Export(model, HalfWidth, Height + 80, "narrow");
        return (Legend(curves) + wide + narrow, onWide, Places());
    }

    public string Lines(ChartAxis x, ChartAxis y, IReadOnlyList<Curve> curves, bool steps = false, bool isWide = false)
    {
        PlotModel model = NewModel(Axis(x, AxisPosition.Bottom), Axis(y, AxisPosition.Left));
        foreach ((int index, Curve curve) in curves.Index())
        {
            LineSeries series = steps ? new StairStepSeries() : new LineSeries { MarkerType = curve.Points.Count <= 12 ? MarkerType.Circle : MarkerType.None, MarkerSize = 3 };
            series.Color = Colour(index);
            series.MarkerFill = Colour(index);
            series.LineStyle = curve.IsGuide ? LineStyle.Dash : LineStyle.Solid;
            series.Points.AddRange(curve.Points.Select(point => new DataPoint(point.X, point.Y)));
            model.Series.Add(series);
        }

        return Legend(curves) + (isWide ? Export(model, FullWidth, Height, "wide") + Export(model, HalfWidth, Height, "narrow") : Export(model, HalfWidth, Height));
    }

    /// <summary>Each curve's points are (position among the categories, value).</summary>
    public string Bars(string valueTitle, IReadOnlyList<string> categories, IReadOnlyList<Curve> groups)
    {
        var names = new CategoryAxis { Position = AxisPosition.Left, TickStyle = TickStyle.None, GapWidth = 0.4, StartPosition = 1, EndPosition = 0 };
        names.Labels.AddRange(categories.Select(Plain));
        PlotModel model = NewModel(names, Axis(new(valueTitle, false, 0, 1.18 * groups.SelectMany(group => group.Points).Max(point => point.Y)), AxisPosition.Bottom));

        // Browsers draw the names wider than OxyPlot measures them.
        model.PlotMargins = new(Math.Min(HalfWidth / 2, 12 + 7 * categories.Max(name => name.Length)), double.NaN, double.NaN, double.NaN);
        foreach ((int index, Curve group) in groups.Index())
        {
            var series = new BarSeries { FillColor = Colour(index), LabelFormatString = "{0}", LabelMargin = 5, FontSize = 11 };
            series.Items.AddRange(group.Points.Select(point => new BarItem(Show.Significant(point.Y, 3), (int)point.X)));
            model.Series.Add(series);
        }

        return Legend(groups) + Export(model, HalfWidth, 70 + categories.Count * (6 + 14 * groups.Count));
    }

    public static string Hex(OxyColor colour) => $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}";

    private static OxyColor Colour(int index) => Colours[index % Colours.Length];

    /// <summary>OxyPlot reads "_{" and "^{" as sub- and superscripts.</summary>
    private static string Plain(string text) => Show.Printable(text).Replace('{', '(').Replace('}', ')').Replace('\uFFFF', ' ').Replace('\uFFFE', ' ');

    /// <summary>In HTML, which wraps long names where OxyPlot would cut them off.</summary>
    private static string Legend(IReadOnlyList<Curve> curves) =>
        curves.Count < 2 ? "" : HtmlPage.Legend("", curves.Select((curve, index) => ($"width:18px;height:6px;background:{Hex(Colour(index))}", curve.Name)));

    private static string Tick(double value) => Math.Abs(value) >= 1e6 - 0.01 ? $"{value / 1e6:0.####} M" : Math.Abs(value) >= 1e4 - 0.01 ? $"{value / 1e3:0.###} k" : $"{value:#,0.####}";

    private static Axis Axis(ChartAxis spec, AxisPosition position)
    {
        Axis axis = spec.IsLogarithmic ? new LogarithmicAxis { IntervalLength = position == AxisPosition.Bottom ? 90 : 50 } : new LinearAxis();
        axis.Position = position;
        axis.Title = Plain(spec.Title);
        axis.Minimum = spec.Minimum;
        axis.Maximum = spec.Maximum;
        axis.LabelFormatter = Tick;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Grid;
        axis.TicklineColor = Grid;
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 14;
        axis.MinimumPadding = 0.04;
        axis.MaximumPadding = 0.04;
        return axis;
    }

    /// <summary>OxyPlot measures text only in the fonts that PDF knows by name.</summary>
    private static PlotModel NewModel(Axis first, Axis second) =>
        new() { DefaultFont = "Arial", TextColor = Ink, PlotAreaBorderColor = OxyColor.Parse("#c5ced8"), Padding = new(8, 8, 20, 8), Axes = { first, second } };

    /// <summary>Inline charts share the page's IDs, so each gets its own.</summary>
    private string Export(PlotModel model, int width, int height, string style = "")
    {
        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false);
        svg = ClipPathId().Replace(svg[svg.IndexOf("<svg", StringComparison.Ordinal)..], $"$1chart{++charts}-");
        return $"<svg class=\"chart {style}\" viewBox=\"0 0 {width} {height}\" role=\"img\"{svg[svg.IndexOf('>')..]}";
    }

    [GeneratedRegex(@"(<clipPath id=""|clip-path=""url\(#)")]
    private static partial Regex ClipPathId();
}
