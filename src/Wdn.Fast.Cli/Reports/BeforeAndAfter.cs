using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The part of a report that sets the design beside the model as it is.</summary>
internal sealed class BeforeAndAfter(Performance before, Performance after, string? currency)
{
    public const string Before = "as it is", After = "as designed";

    private const int MostTanks = 12, MostPoints = 200;

    private readonly Units units = after.Solution.Problem.Network.Units;

    private Unit Pressure => units.Given.GetValueOrDefault("minPressure", units.Pressure);

    private Unit Velocity => units.Given.GetValueOrDefault("maxVelocity", units.Velocity);

    private Unit Flow => units.Given.GetValueOrDefault("fireFlow", units.Flow);

    public void AddTo(HtmlPage page, ChartMaker charts)
    {
        string growth = after.Solution.Problem.Network.Growth == 1 ? "" : ", with the same growth";
        string note = $"As it is, the model has its own pipes under the same loads{growth}. Pressures and velocities are the worst of those loads, without fires and bursts unless a row says so.";
        page.Table(new("Before and after", ["<Measure", "As it is", "As designed"], [.. Rows()], [note]));
        page.Charts(Charts(charts));
    }

    private static string At(Figure[] figures, Index place, Unit unit, int decimals) =>
        figures.Length == 0 ? "" : $"{Show.Fixed(unit.FromSi(figures[place].Value), decimals)} ({figures[place].Id})";

    /// <summary>How many places miss a limit of some kinds, under the loads and in their periods.</summary>
    private static string Missing(Performance side, params LimitKind[] kinds) => Show.Whole(
        side.Solution.Loads.SelectMany(load => load.Period?.Checks ?? load.Checks)
            .Where(check => kinds.Contains(check.Kind) && check.Margin < -Solution.Tolerance)
            .DistinctBy(check => check.Id)
            .Count());

    /// <summary>For each value, the percentage of the places that have no more.</summary>
    private static Curve Distribution(string name, Figure[] figures, Unit unit)
    {
        (double, double)[] points = [.. figures.Select((figure, rank) => (Math.Max(0, figure.Value) / unit.Size, 100.0 * (rank + 1) / figures.Length))];
        return new(name, [(points[0].Item1, 0), .. Sampling.Evenly(points, MostPoints)], IsGuide: name == Before);
    }

    private IEnumerable<string[]> Rows()
    {
        Solution design = after.Solution;
        bool limitsPipes = design.Problem.Loads.Any(load => load.Pipes.Any(pipe => double.IsFinite(Math.Min(pipe.MaxVelocity, pipe.MaxHeadLoss))));
        bool hasEnergy = Performance.ComparesEnergy(design);
        string pumped = design.Period is null ? "in a day" : "in the period";
        (string Name, bool IsShown, Func<Performance, string> Cell)[] rows =
        [
            ($"Lowest pressure at a customer ({Pressure.Name})", true, side => At(side.LowestPressures, 0, Pressure, 2)),
            ($"Highest pressure ({Pressure.Name})", true, side => At(side.HighestPressures, ^1, Pressure, 2)),
            ("Customers without supply", before.CutOff + after.CutOff > 0, side => Show.Whole(side.CutOff)),
            ("Junctions that miss a limit", design.Problem.HasLimits, side => Missing(side, LimitKind.MinPressure, LimitKind.MaxPressure, LimitKind.Supply)),
            ($"Highest velocity ({Velocity.Name})", true, side => At(side.Velocities, ^1, Velocity, 2)),
            ("Pipes that miss a limit", limitsPipes, side => Missing(side, LimitKind.MaxVelocity, LimitKind.MaxHeadLoss)),
            ($"Least available fire flow ({Flow.Name})", after.FireFlows.Length > 0, side => At(side.FireFlows, 0, Flow, 1)),
            ($"Lowest pressure in a fire ({Pressure.Name})", design.Fires.Count > 0, side => LowestIn(side, IncidentKind.Fire)),
            ("Hydrants that fail", design.Fires.Count > 0, side => Show.Whole(side.Solution.Fires.Count(fire => !fire.Passes))),
            ($"Lowest pressure in a burst ({Pressure.Name})", design.Bursts.Count > 0, side => LowestIn(side, IncidentKind.Burst)),
            ("Bursts that fail", design.Bursts.Count > 0, side => Show.Whole(side.Solution.Bursts.Count(burst => !burst.Passes && IsBuilt(side, burst)))),
            ($"Pumping {pumped} (kWh)", hasEnergy, side => Show.Whole(side.Solution.Energy?.KilowattHours)),
            ($"Cost of that pumping", hasEnergy && design.Energy!.Cost > 0, side => Show.Money(side.Solution.Energy is { } energy ? Math.Round(energy.Cost, 2) : null, currency)),
            .. design.Problem.Network.Operation.Tanks.Take(MostTanks).Select(TankRow),
        ];
        return rows.Where(row => row.IsShown).Select(row => (string[])[row.Name, row.Cell(before), row.Cell(after)]);
    }

    private string LowestIn(Performance side, IncidentKind kind) =>
        side.Solution.IncidentsOf(kind).MinBy(solved => solved.Lowest) is { Lowest: double lowest } worst ? At([new(worst.LowestAt, lowest)], 0, Pressure, 2) : "";

    private static bool IsBuilt(Performance side, BurstSolution burst) =>
        burst.Solved.Incident.Place < side.Solution.Problem.ModelLinks || side.Solution.Work[burst.Solved.Incident.Place].IsWork;

    private (string, bool, Func<Performance, string>) TankRow(Tank tank, int index)
    {
        string Levels(Performance side)
        {
            double[] levels = [.. side.Solution.Period!.Log.Steps.Select(step => units.Length.FromSi(step.Levels[index]))];
            return levels.Length == 0 ? "-" : $"{Show.Fixed(levels.Min(), 2)}, {Show.Fixed(levels[^1], 2)}";
        }

        return ($"Tank {after.Solution.Problem.Network.Nodes[tank.Node].Id}: lowest and last level ({units.Length.Name})", after.Solution.Period is not null, Levels);
    }

    private IEnumerable<(string Title, string Svg)> Charts(ChartMaker maker)
    {
        (string Title, string Axis, string Places, Unit Unit, Func<Performance, Figure[]> Figures)[] charts =
        [
            ("Lowest pressure at each customer", "pressure", "customers", Pressure, side => side.LowestPressures),
            ("Highest velocity in each pipe", "velocity", "pipes", Velocity, side => side.Velocities),
            ("Available fire flow at each hydrant", "flow", "hydrants", Flow, side => side.FireFlows),
        ];
        return
            from chart in charts
            where chart.Figures(before).Length > 0 && chart.Figures(after).Length > 0
            let curves = (Curve[])[Distribution(After, chart.Figures(after), chart.Unit), Distribution(Before, chart.Figures(before), chart.Unit)]
            select (chart.Title, maker.Lines(new($"{chart.Axis} ({chart.Unit.Name})"), new($"% of {chart.Places} with no more", false, 0, 102), curves, steps: true));
    }
}
