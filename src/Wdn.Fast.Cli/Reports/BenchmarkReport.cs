using Wdn.Fast.Suite.Reproduction;
using Wdn.Fast.Suite.Searches;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The page for saved results: charts first, and every table under them.</summary>
internal static class BenchmarkReport
{
    public static string Render(IReadOnlyList<(string Name, SavedResult Result)> files)
    {
        var charts = new ChartMaker();
        SavedResult[] results = [.. files.Select(file => file.Result)];
        HtmlPage page = new HtmlPage("Wdn.Fast benchmarks").Text("h1", "Wdn.Fast benchmarks");
        Array.ForEach([.. results.Select(result => result.Machine.Summary()).Distinct()], machine => page.Note(machine));

        ThroughputRecord[] races = [.. results.OfType<ThroughputRecord>()];
        if (races.Any(race => !race.Correct))
        {
            page.Text("p", "Some rows gave wrong answers. They are left out of the charts.", "bad");
        }

        Measured[] rows = [.. Rows(races)];
        page.Charts("Throughput", "One thread. Above each chart, the fastest engine against EPANET in the same run.", Throughput(charts, rows));
        page.Charts("Scaling", "The widest target at search precision, and EPANET where it was measured.", Scaling(charts, rows));
        page.Charts("Run lengths", "The share of runs that had reached the target cost after so many evaluations. Further left is better.", RunLengths(charts, results.OfType<SearchRecord>()));
        page.Charts("Cost over time", "The median run's cheapest feasible design.", Costs(charts, results.OfType<SearchRecord>().Where(search => search.Settings.TimeLimit is not null)));
        page.Charts("The paper's convergence curves", "Best* with its penalty.", results.OfType<ReproductionRecord>().SelectMany(record => record.Curves).Where(curve => curve.Best.Count > 0).Select(curve => (curve.Name, charts.Lines(
            new("iteration"),
            new("cost", false, double.NaN, 1.25 * curve.Best[^1]),
            [new("best run", [.. curve.Iterations.Zip(curve.Best, (x, y) => ((double)x, y))]), new("median", [.. curve.Iterations.Zip(curve.Median, (x, y) => ((double)x, y))])]))));
        foreach (SolveRecord solve in results.OfType<SolveRecord>().Where(solve => solve.History.Count > 0))
        {
            page.Text("h2", $"{solve.Problem}: {solve.Verdict()}").Markup(charts.Convergence(solve));
        }

        foreach (FrontRecord front in results.OfType<FrontRecord>().Where(front => front.Points.Count > 0))
        {
            page.Text("h2", $"{front.Problem}: {front.Verdict()}").Markup(charts.Front(front).Svg);
        }

        page.Charts("Fronts", "The median run's hypervolume, over that of the front that it is scored against.", Fronts(charts, results.OfType<FrontBenchRecord>()));
        page.Text("h2", "All figures");
        foreach ((string name, SavedResult result) in files)
        {
            page.Markup(files.Count == 1 ? "<details open>" : "<details>").Text("summary", name).Note(result.Command);
            Array.ForEach([.. result.Tables()], table => page.Table(table, "h3"));
            page.Markup("</details>");
        }

        return page.ToString();
    }

    /// <summary>Each problem's rows of one stream, named by their CPU or commit where those differ.</summary>
    private static IEnumerable<Measured> Rows(ThroughputRecord[] races)
    {
        bool cpus = races.DistinctBy(race => race.Machine.Cpu).Count() > 1;
        bool commits = races.DistinctBy(race => race.Machine.Commit).Count() > 1;
        return races.SelectMany(race => race.Rows.Where(row => row.Correct && row.EvaluationsPerSecond > 0 && row.Stream == race.Rows[0].Stream).Select(row =>
            new Measured(cpus ? $"{race.Machine.Cpu}: " : commits ? $"{race.Machine.Commit}: " : "", row, race.Problems.FirstOrDefault(shape => shape.Problem == row.Problem)?.Pipes ?? 1)));
    }

    private static IEnumerable<(string, string)> Throughput(ChartMaker charts, Measured[] rows) =>
        rows.GroupBy(measured => (measured.Row.Problem, Stream: measured.Row.Workload())).Select(problem =>
        {
            Measured[] own = [.. problem.Where(measured => measured.Row.Threads == problem.Min(other => other.Row.Threads)).DistinctBy(measured => (measured.Source, measured.Row.Engine, measured.Row.Precision))];
            List<string> engines = [.. own.Select(measured => measured.Row.Engine).Distinct()];
            (double unit, string name) = own.Max(measured => measured.Row.EvaluationsPerSecond) switch { >= 2e6 => (1e6, "million "), >= 2e3 => (1e3, "thousand "), _ => (1, "") };
            Curve[] groups = [.. own.GroupBy(measured => measured.Source + measured.Row.Precision).Select(group => new Curve(group.Key, [.. group.Select(measured => ((double)engines.IndexOf(measured.Row.Engine), measured.Row.EvaluationsPerSecond / unit))]))];
            string ratio = own.Max(measured => measured.Row.RatioToEpanet) is double best ? $": {Show.Short(best)} × EPANET" : "";
            return ($"{problem.Key.Problem}, {problem.Key.Stream}{ratio}", charts.Bars($"{name}evaluations a second", engines, groups));
        });

    private static IEnumerable<(string, string)> Scaling(ChartMaker charts, Measured[] rows)
    {
        // Per source, problem and thread count: EPANET, and the fastest of the targets.
        Measured[] leaders = [.. rows.Where(measured => measured.Row.Engine != "reference")
            .GroupBy(measured => (measured.Source, measured.Row.Problem, measured.Row.Threads, measured.Row.Engine == "epanet"), (_, group) => group.MaxBy(measured => measured.Row.EvaluationsPerSecond)!)];
        Measured[] single = [.. leaders.Where(measured => measured.Row.Threads == 1)];
        if (single.DistinctBy(measured => measured.Links).Count() > 1)
        {
            yield return ("With the size of the network", charts.Lines(new("links", true), new("microseconds per evaluation", true),
            [
                .. single.GroupBy(measured => measured.Source + measured.Row.Engine)
                    .Select(engine => new Curve(engine.Key, [.. engine.OrderBy(measured => measured.Links).Select(measured => ((double)measured.Links, 1e6 / measured.Row.EvaluationsPerSecond))])),
            ]));
        }

        (Measured Many, double Gain)[] gains =
        [
            .. leaders.Where(measured => measured.Row is { Threads: > 1, Engine: not "epanet" }).Join(
                single, many => (many.Source, many.Row.Problem, many.Row.Engine), one => (one.Source, one.Row.Problem, one.Row.Engine), (many, one) => (many, many.Row.EvaluationsPerSecond / one.Row.EvaluationsPerSecond)),
        ];
        List<string> problems = [.. gains.Select(gain => gain.Many.Row.Problem).Distinct()];
        Curve[] groups = [.. gains.GroupBy(gain => $"{gain.Many.Source}{gain.Many.Row.Threads} threads").Select(group => new Curve(group.Key, [.. group.Select(gain => ((double)problems.IndexOf(gain.Many.Row.Problem), gain.Gain))]))];
        if (groups.Length > 0)
        {
            yield return (groups is [var only] ? $"With {only.Name}" : "With threads", charts.Bars("times one thread's rate", problems, groups));
        }
    }

    /// <summary>Searches from several files share a chart. Where some never reach the target, a second is for the nearest cost that all do.</summary>
    private static IEnumerable<(string, string)> RunLengths(ChartMaker charts, IEnumerable<SearchRecord> searches) =>
        from row in searches.Where(search => search.StopsAtTarget).SelectMany(search => search.Rows)
        let scored = new Scored(row, row.Scores)
        where scored.Scores.Count > 0
        group scored by (row.Fingerprint, scored.Scores[0].Cost) into rows
        let reachedByAll = Enumerable.Range(0, SearchBenchmark.Gaps.Count).FirstOrDefault(gap => rows.All(row => row.Scores[gap].Successes > 0))
        from gap in new[] { 0, reachedByAll }.Distinct()
        where rows.Any(row => row.Scores[gap].Successes > 0)
        select RunLengths(charts, [.. rows], gap);

    private static (string, string) RunLengths(ChartMaker charts, Scored[] rows, int gap)
    {
        double first = rows.SelectMany(row => row.Scores[gap].RunLengths).Min() / 2.0;
        Curve Distribution(Scored row) => new(row.Row.Algorithm,
        [
            (first, 0), .. row.Scores[gap].RunLengths.Select((length, before) => ((double)length, 100.0 * (before + 1) / row.Row.Runs.Count)),
            (row.Row.Runs.Max(run => run.Evaluations), 100 * row.Scores[gap].SuccessRate),
        ]);
        string title = $"{rows[0].Row.Problem}, to {Show.Whole(rows[0].Scores[gap].Cost)}";
        return (title, charts.Lines(new("evaluations", true), new("% of runs", false, -2, 102), [.. rows.Select(Distribution)], steps: true));
    }

    private static IEnumerable<(string, string)> Costs(ChartMaker charts, IEnumerable<SearchRecord> searches) =>
        searches.SelectMany(search => search.Rows).Where(row => row.CostAfter.Any(point => point.Cost is not null)).GroupBy(row => row.Problem).Select(rows => (rows.Key, charts.Lines(
            new("seconds", true),
            new("cost"),
            [.. rows.Select(row => new Curve(row.Algorithm, [.. row.CostAfter.Where(point => point.Cost is not null).Select(point => (point.Seconds, point.Cost!.Value))]))])));

    private static IEnumerable<(string, string)> Fronts(ChartMaker charts, IEnumerable<FrontBenchRecord> benches) =>
        benches.SelectMany(bench => bench.Rows).Where(row => row.ByEvaluations.Count > 0).GroupBy(row => $"{row.Problem}, against {row.Against}").Select(rows => (rows.Key, charts.Lines(
            new("evaluations", true),
            new("hypervolume ratio"),
            [.. rows.Select(row => new Curve(row.Algorithm, [.. row.ByEvaluations.Select(step => (step.After, step.Score.HypervolumeRatio))]))])));

    /// <summary>A row with its scores, which it would work out anew each time.</summary>
    private sealed record Scored(SearchRow Row, IReadOnlyList<TargetScore> Scores);

    private sealed record Measured(string Source, ThroughputRow Row, int Links);
}
