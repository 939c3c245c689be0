using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Cli.Reports;

/// <summary>The lowest pressure and the tanks' levels through a period.</summary>
internal static class PeriodCharts
{
    private const int MostPoints = 1500, MostCharts = 12;

    /// <param name="load">The design under a load that has a period.</param>
    /// <param name="before">The model as it is under the same load, if that is shown.</param>
    /// <param name="maker">Draws them.</param>
    public static IEnumerable<(string Title, string Svg)> Of(LoadSolution load, LoadSolution? before, ChartMaker maker)
    {
        Network network = load.Load.Network;
        Units units = network.Units;
        Unit pressure = units.Given.GetValueOrDefault("minPressure", units.Pressure);
        List<PeriodStep> steps = load.Period!.Log.Steps;
        if (steps.Count < 2)
        {
            yield break;
        }

        Curve[] Both(string alone, Func<PeriodStep, double> value) => before is null
            ? [new(alone, Line(steps, value))]
            : [new(BeforeAndAfter.After, Line(steps, value)), new(BeforeAndAfter.Before, Line(before.Period!.Log.Steps, value), IsGuide: true)];

        var hours = new ChartAxis("hours from the start", false, 0, (double)steps[^1].Seconds / Operation.Hour);
        bool[] served = network.Served();
        double[] minima = [.. load.Load.Pressures.Where((_, node) => served[node]).Select(limits => limits.Minimum).Where(double.IsFinite).Distinct()];
        Curve[] limit = minima is [double only] ? [new("minimum", [(0, only / pressure.Size), (hours.Maximum, only / pressure.Size)], IsGuide: true)] : [];
        Curve[] lowest = Both("lowest", step => Math.Max(0, step.Lowest ?? 0) / pressure.Size);
        yield return ("Lowest pressure at a junction with a demand", maker.Lines(hours, new($"pressure ({pressure.Name})"), [.. lowest, .. limit], steps: true));

        foreach ((int index, Tank tank) in network.Operation.Tanks.Index().Take(MostCharts))
        {
            Curve[] levels = Both("level", step => step.Levels[index] / units.Length.Size);
            yield return ($"Level of tank {network.Nodes[tank.Node].Id}", maker.Lines(hours, new($"level ({units.Length.Name})", false, 0), levels));
        }
    }

    /// <summary>Where steps must share a point, the lowest stands for them.</summary>
    private static (double, double)[] Line(List<PeriodStep> steps, Func<PeriodStep, double> value) =>
        [.. steps.Chunk(1 + steps.Count / MostPoints).Select(near => near.MinBy(value)!).Select(step => ((double)step.Seconds / Operation.Hour, value(step)))];
}
