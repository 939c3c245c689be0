namespace Wdn.Fast.Cli.Reports;

/// <summary>The page of <c>wdn fire</c>.</summary>
internal static class FireReport
{
    private const int MostRows = 2000;

    public static string Render(FireRecord record, Solution solution)
    {
        HtmlPage page = new HtmlPage($"{record.Problem}: fire flows").Text("h1", $"Fire flows in {record.Problem}");
        page.Text("p", $"{record.Verdict()}.", record.Passes && !record.IsRejected ? "good" : "bad");
        page.Text("p", record.Confirmation(record.Units));

        page.Table(new("Criteria", ["<Criterion", "<Value"], [.. Criteria.OfFamilies(solution.Problem).Select(row => (string[])[row.Name, row.Text])]));

        LoadSolution under = solution.Loads[solution.Problem.FamilyOf(IncidentKind.Fire)!.Load];
        NodeMargin[] margins = [.. solution.Problem.Network.Nodes.Select((_, node) => new NodeMargin(under.Pressure(node), null, null, false))];
        foreach (FireSolution fire in solution.Fires)
        {
            margins[fire.Solved.Incident.Place] = NodeMargin.Of(fire);
        }

        new NetworkMap(solution, margins).AddTo(page.Text("h2", "Map"), "A hydrant's margin is the lowest pressure that its fire leaves anywhere, less what is needed.");
        page.Table(HydrantRow.Table("Hydrants, the tightest first", record.Hydrants, record.Units, MostRows));
        return DesignReport.Basis(page, record).Note(DesignReport.Imprint(record)).ToString();
    }
}
