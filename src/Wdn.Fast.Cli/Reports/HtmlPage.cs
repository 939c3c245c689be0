using System.Net;
using System.Text;

namespace Wdn.Fast.Cli.Reports;

/// <summary>A page that needs no other file. Every method escapes its text, except <see cref="Markup"/>.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        :root { color-scheme: light; }
        body { font: 15px/1.5 system-ui, "Segoe UI", "Liberation Sans", sans-serif; color: #1c2733; background: #fff; max-width: 1040px; margin: 0 auto; padding: 32px 24px; }
        h1 { font-size: 28px; line-height: 1.2; margin: 0 0 4px; overflow-wrap: anywhere; }
        h2 { font-size: 18px; margin: 32px 0 8px; padding-bottom: 4px; border-bottom: 1px solid #d9e0e7; }
        h3 { font-size: 15px; margin: 20px 0 4px; }
        p { margin: 6px 0; overflow-wrap: anywhere; }
        .note { color: #5a6878; font-size: 13px; }
        .good, .bad { font-size: 17px; font-weight: 600; margin: 18px 0; padding: 12px 16px; border-left: 5px solid; border-radius: 4px; }
        .good { color: #14532d; background: #ecf8f0; border-color: #22945a; }
        .bad { color: #7f1d1d; background: #fdf0ef; border-color: #d23b31; }
        .figures { display: flex; flex-wrap: wrap; gap: 12px; margin-top: 12px; }
        .figures div { flex: 1 1 140px; min-width: min-content; background: #f4f7fa; border-radius: 6px; padding: 10px 14px; color: #5a6878; font-size: 13px; overflow-wrap: anywhere; }
        .figures b { display: block; color: #1c2733; font-size: 21px; white-space: nowrap; }
        .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(320px, 100%), 1fr)); gap: 4px 24px; }
        .scroll { overflow-x: auto; }
        @media screen { .long { max-height: 640px; } .long th { position: sticky; top: 0; background: #fff; } }
        table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums; }
        th, td { padding: 5px 10px; text-align: right; border-bottom: 1px solid #e8edf2; }
        th { color: #5a6878; font-weight: 600; }
        .words { text-align: left; }
        svg { display: block; width: 100%; height: auto; }
        svg text { font-family: Arial, Helvetica, "Liberation Sans", sans-serif; }
        .map { --k: 1; --lettering: 1; --bold: 1; background: #fbfcfd; border: 1px solid #d9e0e7; border-radius: 6px; cursor: grab; user-select: none; touch-action: pinch-zoom; }
        .map polyline { fill: none; stroke-linecap: round; stroke-linejoin: round; vector-effect: non-scaling-stroke; }
        .map circle, .map rect { stroke: #fff; transform-box: fill-box; transform-origin: center; transform: scale(var(--k)); }
        .map circle { transform: scale(calc(var(--k) * var(--bold))); }
        .map text { font-size: calc(12px * var(--lettering)); fill: #1c2733; text-anchor: middle; dominant-baseline: central; pointer-events: none; }
        .map text { paint-order: stroke; stroke: #fbfcfd; stroke-width: calc(3px * var(--lettering)); stroke-linejoin: round; text-rendering: geometricPrecision; }
        .map .pipe { fill: #5a6878; }
        .map .pipe.work { fill: #08306b; font-weight: 700; }
        .map .far, .map.unlabelled .pipe, .map.only text:not(.work) { display: none; }
        .map.only > :not(.work, g) { opacity: 0.2; }
        .front { cursor: crosshair; }
        .picker { display: block; width: 100%; margin: 8px 0 12px; }
        code { background: #f4f7fa; padding: 2px 4px; }
        .tools { margin-bottom: 8px; font-size: 13px; }
        .tools button, .tools label { white-space: nowrap; margin-right: 8px; font: inherit; }
        .legend { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; margin-top: 8px; font-size: 13px; }
        .legend i { display: inline-block; vertical-align: middle; margin-right: 6px; }
        summary { cursor: pointer; margin: 8px 0; font-weight: 600; }
        .narrow { display: none; }
        @media screen and (max-width: 600px) {
          body { padding: 16px 12px; }
          h1 { font-size: 22px; }
          .good, .bad { font-size: 16px; padding: 10px 12px; }
          .figures { gap: 8px; }
          .figures div { padding: 8px 10px; }
          .figures b { font-size: 17px; }
          th, td { padding: 5px 6px; }
          .wide, .stacks thead, .stacks td:empty { display: none; }
          .narrow, .stacks table, .stacks tbody, .stacks tr { display: block; }
          .stacks tr { margin-bottom: 8px; padding: 4px 6px; background: #f4f7fa; border-radius: 6px; }
          .stacks td { display: flex; justify-content: space-between; gap: 16px; padding: 1px 4px; border: 0; text-align: right; }
          .stacks td::before { content: attr(data-label); color: #5a6878; }
        }
        @media print {
          body { padding: 0; print-color-adjust: exact; }
          table { font-size: 11px; }
          th, td { padding: 3px 5px; }
          .tools, .picker { display: none; }
          .scroll { overflow: visible; }
          .map { --lettering: var(--k) !important; max-height: 65vh; }
          .map [data-zoom="0"] { display: inline; }
          .charts { grid-template-columns: 1fr 1fr; }
          svg, tr, .figures, .charts > div { break-inside: avoid; }
          h2, h3, .lead, .legend:has(+ svg) { break-after: avoid; }
          .map + script + .legend { break-before: avoid; }
        }
        """;

    private readonly StringBuilder body = new();

    public static string Escape(string text) => WebUtility.HtmlEncode(Show.Printable(text));

    public static string Legend(string title, IEnumerable<(string Style, string Name)> keys) =>
        $"<div class=\"legend\">{(title.Length > 0 ? $"<b>{Escape(title)}</b>" : "")}{string.Concat(keys.Select(key => $"<span><i style=\"{key.Style}\"></i>{Escape(key.Name)}</span>"))}</div>";

    public HtmlPage Markup(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }

    public HtmlPage Text(string tag, string text, string? style = null) => Markup($"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>");

    public HtmlPage Note(string text) => Text("p", text, "note");

    public HtmlPage Figures(IEnumerable<(string Label, string Value)> figures) =>
        Markup($"<div class=\"figures\">{string.Concat(figures.Select(figure => $"<div><b>{Escape(figure.Value)}</b>{Escape(figure.Label)}</div>"))}</div>");

    /// <param name="table">The table.</param>
    /// <param name="heading">The tag of its title.</param>
    /// <param name="mostOpenRows">With more rows it scrolls in a box of its own, except on paper.</param>
    /// <param name="stacks">Whether a phone shows each row as a list, so that no figure is out of sight.</param>
    public HtmlPage Table(TextTable table, string heading = "h2", int mostOpenRows = int.MaxValue, bool stacks = false)
    {
        string Cell(string tag, string text, int column)
        {
            string label = stacks && tag == "td" ? $" data-label=\"{Escape(table.Header(column))}\"" : "";
            return $"<{tag}{(table.HoldsWords(column) ? " class=\"words\"" : "")}{label}>{Escape(text)}</{tag}>";
        }

        string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Take(table.Headers.Length).Select((text, column) => Cell(tag, text, column)))}</tr>\n";

        // On paper, a browser repeats the head of a table on each page.
        string head = $"<thead>{Row("th", table.Headers.Select((_, column) => table.Header(column)))}</thead>";
        string style = $"scroll{(table.Rows.Count > mostOpenRows ? " long" : "")}{(stacks ? " stacks" : "")}";
        Text(heading, table.Title);
        Markup($"<div class=\"{style}\"><table>{head}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table></div>");
        Array.ForEach(table.Notes, note => Note(note));
        return this;
    }

    /// <summary>A section of charts side by side; nothing if there are none.</summary>
    public HtmlPage Charts(string heading, string note, IEnumerable<(string Title, string Svg)> charts) =>
        charts.ToArray() is [_, ..] drawn ? Text("h2", heading).Text("p", note, "note lead").Charts(drawn) : this;

    public HtmlPage Charts(IEnumerable<(string Title, string Svg)> charts) =>
        Markup($"<div class=\"charts\">{string.Concat(charts.Select(chart => $"<div><h3>{Escape(chart.Title)}</h3>{chart.Svg}</div>\n"))}</div>");

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        {body}</body>
        </html>

        """;
}
