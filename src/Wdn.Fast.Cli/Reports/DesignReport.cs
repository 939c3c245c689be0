using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The page for one design, whether it was searched for or only checked.</summary>
internal static class DesignReport
{
    private const int MostHydrants = 15, MostOpenRows = 60;

    /// <param name="outcome">The design.</param>
    /// <param name="comparison">It and the model as it is; null to leave that out.</param>
    public static string Render(Outcome outcome, (Performance Before, Performance After)? comparison)
    {
        bool isGood = outcome.Holds && outcome.Record.Later?.Holds != false;
        if (outcome.Record is not EvaluationRecord record)
        {
            return Render((SolveRecord)outcome.Record, outcome.Solution, comparison, isGood);
        }

        string?[] remarks = [record.EnergyRemark(record.Currency), record.Later is { Holds: not false } later ? later.Sentence() : null, record.Confirmation(record.Units)];
        string misses = !outcome.Solution.Feasible && LimitRow.Misses(record.Limits) is { } words ? $": {words}" : "";
        var verdict = new Verdict($"{record.Verdict()}{misses}.", isGood, [.. remarks.OfType<string>()]);
        HtmlPage page = Body(record.Problem, verdict, record, outcome.Solution, comparison, new(record.Cost, record.Currency), new());
        return Basis(page, record).Note(Imprint(record)).ToString();
    }

    private static string Render(SolveRecord record, Solution solution, (Performance, Performance)? comparison, bool isGood)
    {
        string text = record.Verdict() + (isGood ? ": every limit is met." : ".") + (record.Interrupted ? " The search had not ended." : "");
        var verdict = new Verdict(text, isGood, [.. record.Remarks().Append(record.Confirmation(record.Units))]);
        var charts = new ChartMaker();
        HtmlPage page = Body(record.Problem, verdict, record, solution, comparison, new(record.Cost, record.Currency), charts);
        foreach (TextTable table in record.Shortfall?.Tables() ?? [])
        {
            page.Table(table);
        }

        Basis(page, record);
        page.Text("h2", "The search").Text("p", $"{record.Effort()}; seed {record.Seed}.");
        if (record.BestKnown is > 0 and double known && record.Feasible)
        {
            page.Text("p", $"Against the best known cost: {(record.Cost / known - 1).ToString("+0.000%;-0.000%;equal")}.");
        }

        if (record.History.Count > 0)
        {
            page.Text("h3", "Convergence").Markup(charts.Convergence(record));
            page.Note(record is BoundRecord bounded ? bounded.Claim() : "The search finds good designs; it does not prove that none is cheaper. For a proof, see --bound.");
        }

        return page.Note(Imprint(record)).ToString();
    }

    public static HtmlPage Basis(HtmlPage page, DesignResult record)
    {
        string[] notes = [.. record.Notes, .. record.Warnings, .. record.Epanet?.Messages ?? []];
        page.Text("h2", "Basis");
        Array.ForEach(notes, note => page.Text("p", $"Note: {note}."));
        return page.Text("p", "All pressures were confirmed in double precision.");
    }

    public static string Imprint(SavedResult record) => $"{record.Command} · Wdn.Fast {record.Machine.Version}";

    /// <summary>What a client reads: the verdict, cost and criteria, the map, what binds, and the work.</summary>
    private static HtmlPage Body(
        string name, Verdict verdict, ScenarioResult record, Solution solution, (Performance Before, Performance After)? comparison, Price price, ChartMaker charts)
    {
        Network network = solution.Problem.Network;
        var units = UnitNames.Of(network.Units);
        HtmlPage page = new HtmlPage($"{name}: pipe sizes").Text("h1", $"Pipe sizes for {name}");
        string title = network.Title.Length > 0 && network.Title != name ? $"{network.Title} · " : "";
        page.Note($"{title}{Show.Count(network.Nodes.Count, "node")}, {Show.Count(solution.Problem.ModelLinks, "link")}");
        page.Text("p", verdict.Text, verdict.IsGood ? "good" : "bad");
        Array.ForEach(verdict.Remarks, remark => page.Text("p", remark));
        if ((record as SolveRecord)?.UnmetTable() is { } unmet)
        {
            page.Table(unmet, stacks: true);
        }

        page.Figures(Figures(solution, price.Cost, price.Currency)).Table(Criteria.Of(solution.Problem));

        page.Table(record.Summary(LoadRow.Each(solution))! with { Title = "The verdict for each load" }, stacks: true);
        foreach (TextTable table in new[] { record.DeliveryTable(units), record.EnergyTable() }.OfType<TextTable>())
        {
            page.Table(table);
        }

        if (comparison is var (before, after))
        {
            new BeforeAndAfter(before, after, price.Currency).AddTo(page, charts);
        }

        AddMap(page, solution);
        foreach ((int index, LoadSolution load) in solution.Loads.Index().Where(load => load.Item.Period is not null))
        {
            IEnumerable<(string, string)> drawn = PeriodCharts.Of(load, comparison?.Before.Solution.Loads[index], charts);
            page.Charts($"Through the {load.Period!.Log.Name}", "A pressure below zero, or a lost supply, is drawn at zero.", drawn);
            (load == solution.Base ? record.Period : PeriodRow.Of(load.Period))!.Tables(units).ToList().ForEach(table => page.Table(table, "h3"));
        }

        if (record.Fires is { } fires)
        {
            page.Table(HydrantRow.Table("The hydrants that bind", fires.Hydrants, units, Math.Min(fires.Failing, MostOpenRows) + MostHydrants));
        }

        if (record.Bursts is { } bursts)
        {
            page.Table(bursts.Table(units));
            BurstMap.AddTo(page, solution);
        }

        if (solution.Checks.Count > 0)
        {
            string heading = solution.Feasible ? "The limits that bind" : "The limits that are missed or bind";
            page.Table(LimitRow.Table(heading, LimitRow.Binding(solution, met: solution.Feasible ? 10 : 3), most: 30));
        }

        AddWork(page, solution, price, units);
        return page;
    }

    private static void AddMap(HtmlPage page, Solution solution)
    {
        NodeMargin[] margins = [.. solution.Problem.Network.Nodes.Select((_, node) => NodeMargin.Of(solution, node))];
        foreach (FireSolution fire in solution.Fires)
        {
            margins[fire.Solved.Incident.Place] = NodeMargin.Tightest([margins[fire.Solved.Incident.Place], NodeMargin.Of(fire)]);
        }

        string when = solution.Problem.Scenarios.Count > 1 ? ", when it is least" : "";
        string ofFire = solution.Fires.Count > 0 ? " A hydrant's is also that of its fire." : "";
        new NetworkMap(solution, margins).AddTo(page.Text("h2", "Map"), $"The margin is the distance to the nearer pressure limit{when}.{ofFire}");
    }

    private static void AddWork(HtmlPage page, Solution solution, Price price, UnitNames units)
    {
        if (price.Cost is not null)
        {
            page.Table(SizeRow.Table(SizeRow.Of(solution), units, price.Currency));
        }

        if (solution.Work.Any(work => work.IsWork))
        {
            page.Table(PipeSchedule.Of(solution, price.Cost is not null, price.Currency), mostOpenRows: MostOpenRows);
        }
    }

    private static IEnumerable<(string, string)> Figures(Solution solution, double? cost, string? currency)
    {
        Network network = solution.Problem.Network;
        Units units = network.Units;
        if (cost is not null)
        {
            int[] worked = [.. solution.Problem.DecidedLinks.Where(link => solution.Work[link].IsWork)];
            double laid = worked.Where(link => solution.Work[link].Option.LaysPipe).Sum(link => network.Links[link].Length);
            yield return (solution.Problem.Life is null ? "Cost" : "Cost over its life", Show.Money(cost, currency));
            yield return ("Pipes with work", $"{worked.Length:N0} of {solution.Problem.Decisions.Sum(decision => decision.Pipes.Count):N0}");
            yield return ("Length to lay", $"{Show.Whole(units.Length.FromSi(laid))} {units.Length.Name}");
        }

        if (solution.Resilience is double resilience)
        {
            yield return (solution.Loads.Count > 1 ? "Network resilience, at its least" : "Network resilience", Show.Fixed(resilience, 4));
        }

        LimitCheck[] limited = [.. solution.Checks.Where(check => check.Kind == LimitKind.MinPressure).OrderBy(check => check.Value).Take(1)];
        LimitCheck[] anywhere = [.. solution.Loads.SelectMany(load => Pressures(load, solution.Loads.Count > 1)).Concat(limited).OrderBy(check => check.Value).Take(1)];
        (string, string) Lowest(string label, LimitCheck at) =>
            ($"{label}, node {at.Id}{(at.Time is { } time ? $", hour {Show.Time((long)time.TotalSeconds)}" : at.Load is null ? "" : $", {at.Load}")}", $"{Show.Fixed(units.Pressure.FromSi(at.Value), 2)} {units.Pressure.Name}");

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

    private sealed record Verdict(string Text, bool IsGood, string[] Remarks);

    /// <summary>The cost is null where the pipes have no price.</summary>
    private sealed record Price(double? Cost, string? Currency);
}
