using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The lowest pressure and the tanks' levels through a period.</summary>
internal static class PeriodCharts
{
    private const int TanksEach = 4, MostPoints = 1500, MostCharts = 12;

    public static IEnumerable<(string Title, string Svg)> Of(LoadSolution load, ChartMaker maker)
    {
        Network network = load.Load.Network;
        Units units = network.Units;
        List<PeriodStep> steps = load.Period!.Log.Steps;
        if (steps.Count < 2)
        {
            yield break;
        }

        var hours = new ChartAxis("hours from the start", false, 0, (double)steps[^1].Seconds / Operation.Hour);

        // Where steps must share a point, the lowest stands for them.
        (double, double)[] Line(Func<PeriodStep, double> value) =>
            [.. steps.Chunk(1 + steps.Count / MostPoints).Select(near => near.MinBy(value)!).Select(step => ((double)step.Seconds / Operation.Hour, value(step)))];

        bool[] served = network.Served();
        double[] minima = [.. load.Load.Pressures.Where((_, node) => served[node]).Select(limits => limits.Minimum).Where(double.IsFinite).Distinct()];
        Curve[] limit = minima is [double only] ? [new("minimum", [(0, only / units.Pressure.Size), (hours.Maximum, only / units.Pressure.Size)], IsGuide: true)] : [];
        Curve lowest = new("lowest", Line(step => Math.Max(0, step.Lowest ?? 0) / units.Pressure.Size));
        yield return ("Lowest pressure at a junction with a demand", maker.Lines(hours, new($"pressure ({units.Pressure.Name})"), [lowest, .. limit], steps: true));

        foreach ((int Index, Tank Item)[] tanks in network.Operation.Tanks.Index().Chunk(TanksEach).Take(MostCharts))
        {
            Curve[] levels = [.. tanks.Select(tank => new Curve(network.Nodes[tank.Item.Node].Id, Line(step => step.Levels[tank.Index] / units.Length.Size)))];
            yield return (levels is [var single] ? $"Level of tank {single.Name}" : "Tank levels", maker.Lines(hours, new($"level ({units.Length.Name})", false, 0), levels));
        }
    }
}
