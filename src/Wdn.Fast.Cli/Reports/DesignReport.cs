using Wdn.Fast.Networks;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The page for one design.</summary>
internal static class DesignReport
{
    public static string Render(SolveRecord record, Solution solution)
    {
        Network network = solution.Problem.Network;
        HtmlPage page = new HtmlPage($"{record.Problem}: pipe sizes").Text("h1", $"Pipe sizes for {record.Problem}");
        string title = network.Title.Length > 0 && network.Title != record.Problem ? $"{network.Title} · " : "";
        page.Note($"{title}{Show.Count(network.Nodes.Count, "node")}, {Show.Count(network.Links.Count, "link")} · steady state at time zero");
        page.Text("p", record.Verdict() + (record.Feasible ? ": every limit is met." : ".") + (record.Interrupted ? " The search had not ended." : ""), record.Feasible ? "good" : "bad");
        page.Figures(Figures(record, solution)).Text("h2", "Map");
        new NetworkMap(solution).AddTo(page);
        if (solution.Checks.Count > 0)
        {
            page.Table(LimitRow.Table(record.Feasible ? "The limits that bind" : "The limits that are missed or bind", LimitRow.Binding(solution, met: record.Feasible ? 10 : 3), most: 30));
        }

        foreach (TextTable table in (record.Shortfall?.Tables() ?? []).Append(SizeRow.Table(record.Sizes, record.Units)))
        {
            page.Table(table);
        }

        if (record.History.Count > 0)
        {
            page.Text("h2", "Convergence").Markup(new ChartMaker().Convergence(record)).Note("The search finds good designs; it does not prove that none is cheaper.");
        }

        page.Text("h2", "Basis");
        Array.ForEach([.. record.Warnings], warning => page.Text("p", $"Note: {warning}."));
        string law = network.Formula switch
        {
            LossFormula.HazenWilliams => $"Hazen-Williams ({(solution.Problem.Law == HazenWilliamsLaw.Epanet ? "as in EPANET" : $"ω = {record.Settings.Omega}")})",
            LossFormula.DarcyWeisbach => "Darcy-Weisbach",
            _ => "Chezy-Manning",
        };
        return page.Note($"Head loss by {law}; pressures confirmed in double precision. Search: {record.Effort()}; seed {record.Seed}.")
            .Note($"{record.Command} · Wdn.Fast {record.Machine.Version}").ToString();
    }

    private static IEnumerable<(string, string)> Figures(SolveRecord record, Solution solution)
    {
        yield return ("Cost", Show.Cost(record.Cost));
        yield return ("Pipes sized", Show.Whole(record.Diameters.Count));
        yield return ("Length to lay", $"{Show.Whole(record.Sizes.Where(size => size.Diameter > 0).Sum(size => size.Length))} {record.Units.Length}");
        if (solution.Checks.Where(check => check.Kind == LimitKind.MinPressure).OrderBy(check => check.Value).Take(1).ToArray() is [var lowest])
        {
            yield return ($"Lowest pressure, node {lowest.Id}", $"{Show.Fixed(solution.Problem.Network.Units.Pressure.FromSi(lowest.Value), 2)} {record.Units.Pressure}");
        }

        if (record.BestKnown is > 0 and double known && record.Feasible)
        {
            yield return ("Against the best known", (record.Cost / known - 1).ToString("+0.000%;-0.000%;equal"));
        }
    }
}
