using Wdn.Fast.Networks;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The page for one design, whether it was searched for or only checked.</summary>
internal static class DesignReport
{
    private const int MostWorkRows = 500;

    public static string Render(SolveRecord record, Solution solution)
    {
        string verdict = record.Verdict() + (record.Feasible && record.Epanet?.Agrees != false ? ": every limit is met." : ".") + (record.Interrupted ? " The search had not ended." : "");
        List<(string, string)> figures = [.. Figures(solution, record.Cost, record.Currency)];
        if (record.BestKnown is > 0 and double known && record.Feasible)
        {
            figures.Add(("Against the best known", (record.Cost / known - 1).ToString("+0.000%;-0.000%;equal")));
        }

        HtmlPage page = Top(record.Problem, new(verdict, record.Epanet, record.Units), figures, solution);
        AddTables(page, [.. record.Shortfall?.Tables() ?? [], SizeRow.Table(record.Sizes, record.Units, record.Currency)], record.Work, record.Units);
        if (record.History.Count > 0)
        {
            page.Text("h2", "Convergence").Markup(new ChartMaker().Convergence(record)).Note("The search finds good designs; it does not prove that none is cheaper.");
        }

        return Basis(page, solution, [.. record.Notes, .. record.Warnings, .. record.Epanet?.Messages ?? []], $" Search: {record.Effort()}; seed {record.Seed}.", record);
    }

    public static string Render(EvaluationRecord record, Solution solution)
    {
        string verdict = !record.Converged ? "The hydraulics did not converge."
            : !solution.Feasible ? "The design is not feasible."
            : record.Feasible is null ? "The hydraulics were solved. No limits were given to check."
            : record.Epanet?.Agrees == false ? "The design meets its limits here, but EPANET does not confirm it."
            : "The design is feasible: every limit is met.";
        HtmlPage page = Top(record.Problem, new(verdict, record.Epanet, record.Units), Figures(solution, record.Cost, record.Currency), solution);
        AddTables(page, record.Cost is null ? [] : [SizeRow.Table(SizeRow.Of(solution), record.Units, record.Currency)], record.Work, record.Units);
        return Basis(page, solution, [.. record.Notes, .. record.Warnings, .. record.Epanet?.Messages ?? []], "", record);
    }

    /// <summary>The verdict, the map, and what binds.</summary>
    private static HtmlPage Top(string name, Verdict verdict, IEnumerable<(string, string)> figures, Solution solution)
    {
        Network network = solution.Problem.Network;
        HtmlPage page = new HtmlPage($"{name}: pipe sizes").Text("h1", $"Pipe sizes for {name}");
        string title = network.Title.Length > 0 && network.Title != name ? $"{network.Title} · " : "";
        string loads = solution.Loads.Count > 1 ? $"{solution.Loads.Count} steady loads" : "steady state at time zero";
        page.Note($"{title}{Show.Count(network.Nodes.Count, "node")}, {Show.Count(solution.Problem.ModelLinks, "link")} · {loads}");
        page.Text("p", verdict.Text, solution.Feasible && verdict.Epanet?.Agrees != false ? "good" : "bad");
        if (verdict.Epanet is not null)
        {
            page.Text("p", verdict.Epanet.Sentence(verdict.Units));
        }

        page.Figures(figures).Text("h2", "Map");
        new NetworkMap(solution).AddTo(page);
        if (LoadRow.Of(solution) is { } rows)
        {
            page.Table(LoadRow.Table(rows));
        }

        if (solution.Checks.Count > 0)
        {
            string heading = solution.Feasible ? "The limits that bind" : "The limits that are missed or bind";
            page.Table(LimitRow.Table(heading, LimitRow.Binding(solution, met: solution.Feasible ? 10 : 3), most: 30));
        }

        return page;
    }

    private static void AddTables(HtmlPage page, TextTable[] tables, IReadOnlyList<WorkRow>? work, UnitNames units)
    {
        Array.ForEach(tables, table => page.Table(table));
        if (work is { Count: > 0 })
        {
            page.Table(WorkRow.Table(work, units, MostWorkRows));
        }
    }

    private static string Basis(HtmlPage page, Solution solution, string[] notes, string search, SavedResult record)
    {
        page.Text("h2", "Basis");
        Array.ForEach(notes, note => page.Text("p", $"Note: {note}."));
        HazenWilliamsLaw constants = solution.Problem.Law;
        string law = solution.Problem.Network.Formula switch
        {
            LossFormula.HazenWilliams => $"Hazen-Williams ({(constants == HazenWilliamsLaw.Epanet ? "as in EPANET" : $"ω = {constants.Name}")})",
            LossFormula.DarcyWeisbach => "Darcy-Weisbach",
            _ => "Chezy-Manning",
        };
        return page.Note($"Head loss by {law}; pressures confirmed in double precision.{search}").Note($"{record.Command} · Wdn.Fast {record.Machine.Version}").ToString();
    }

    private static IEnumerable<(string, string)> Figures(Solution solution, double? cost, string? currency)
    {
        Network network = solution.Problem.Network;
        Units units = network.Units;
        if (cost is not null)
        {
            int[] worked = [.. solution.Problem.DecidedLinks.Where(link => solution.Work[link].IsWork)];
            double laid = worked.Where(link => solution.Work[link].Option.LaysPipe).Sum(link => network.Links[link].Length);
            yield return ("Cost", Show.Money(cost, currency));
            yield return ("Pipes with work", $"{worked.Length:N0} of {solution.Problem.Decisions.Sum(decision => decision.Pipes.Count):N0}");
            yield return ("Length to lay", $"{Show.Whole(units.Length.FromSi(laid))} {units.Length.Name}");
        }

        LimitCheck[] limited = [.. solution.Checks.Where(check => check.Kind == LimitKind.MinPressure).OrderBy(check => check.Value).Take(1)];
        LimitCheck[] anywhere = [.. solution.Loads.SelectMany(load => Pressures(load, solution.Loads.Count > 1)).OrderBy(check => check.Value).Take(1)];
        (string, string) Lowest(string label, LimitCheck at) =>
            ($"{label}, node {at.Id}{(at.Load is null ? "" : $", {at.Load}")}", $"{Show.Fixed(units.Pressure.FromSi(at.Value), 2)} {units.Pressure.Name}");

        if (limited is [var lowestLimited] && lowestLimited.Value > anywhere[0].Value)
        {
            yield return Lowest("Lowest where a limit applies", lowestLimited);
        }

        if (anywhere is [var lowest])
        {
            yield return Lowest("Lowest pressure", lowest);
        }
    }

    /// <summary>Every junction's pressure, as if each had a limit.</summary>
    private static IEnumerable<LimitCheck> Pressures(LoadSolution load, bool isNamed) =>
        from node in load.Load.Network.Nodes.Index()
        where !node.Item.IsSource && load.Heads[node.Index] is not null
        select new LimitCheck(LimitKind.MinPressure, node.Item.Id, 0, load.Pressure(node.Index)!.Value) { Load = isNamed ? load.Name : null };

    private sealed record Verdict(string Text, EpanetVerdict? Epanet, UnitNames Units);
}
