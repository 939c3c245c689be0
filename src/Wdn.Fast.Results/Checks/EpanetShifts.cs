using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Solutions;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Rows;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Results.Checks;

/// <summary>What EPANET makes of a design's period or its fires.</summary>
/// <param name="Fault">The first way in which it disagrees; null if none.</param>
/// <param name="Difference">The largest in head, in m.</param>
internal sealed record EpanetShifts(string? Fault, double Difference)
{
    /// <summary>In m for heads and levels, and in m/s and m/km for the limits of pipes.</summary>
    public const double PeriodTolerance = 0.05;

    /// <summary>With limits, these decide, since a switch that falls a second later can change one hour's heads by metres.</summary>
    public static EpanetShifts OfPeriod(EpanetLibrary library, Solution solution, TextFile design, double? accuracy)
    {
        SizingProblem problem = solution.Problem;
        PeriodSolution ours = solution.Period!;
        bool[] isEverCutOff = [.. problem.Network.Nodes.Select((_, node) => ours.HourlyHeads.Any(heads => heads[node] is null))];
        var theirs = new PeriodLog(problem);
        long? unbalanced = null;
        using var session = new EpanetSession(library, design, problem.Network, accuracy);
        foreach ((long seconds, EpanetRun run) in session.Period(problem.Period!.Seconds).Take((int)problem.Period.MostSolves(problem.Network)))
        {
            unbalanced ??= run.IsBalanced ? null : seconds;
            double[] heads = [.. run.Heads.Select((head, node) => isEverCutOff[node] ? double.NaN : head)];
            if (run.HasAnswer)
            {
                theirs.Add(seconds, new(problem.Loads[0], null, [.. solution.Work], heads, run.Flows, 0, new Dictionary<int, DeviceState>()));
            }
        }

        bool isWhole = theirs.Steps is [.., var last] && last.Seconds >= problem.Period.Seconds;
        double difference = HourlyDifference(problem.Network, ours, theirs);
        LimitCheck[] missed = LimitChecks.Ranked(theirs.Checks(isWhole).Where(check => check.Margin < -PeriodTolerance && check.Kind != LimitKind.Taper));
        string? fault = !ours.Feasible ? null
            : !isWhole || unbalanced is not null ? $"EPANET does not converge at hour {Show.Time(unbalanced ?? theirs.Steps.LastOrDefault()?.Seconds ?? 0)}"
            : missed is [var worst, ..] ? $"in EPANET, at hour {Show.Time((long)worst.Time!.Value.TotalSeconds)}, {LimitRow.Of(worst, problem.Network.Units).Miss()}"
            : !problem.HasLimits && difference > PeriodTolerance ? $"EPANET's hourly heads differ by up to {Length(problem, difference)}"
            : null;
        return new(fault, difference);
    }

    public static EpanetShifts OfFires(EpanetLibrary library, Solution solution, TextFile design, double? accuracy)
    {
        SizingProblem problem = solution.Problem;
        Fires fires = problem.Fires!;
        Load load = problem.Loads[fires.Load];
        using var session = new EpanetSession(library, InpLoadWriter.Steady(design, load), load.Network, accuracy);
        string? fault = null;
        double difference = 0;
        foreach (FireSolution fire in solution.Fires.Where(fire => fire.Passes || fire.Lowest >= 0))
        {
            string where = $"with a fire at {InputLog.Quote(fire.Hydrant)}";
            EpanetRun run = session.Fire(fire.Case);
            if (!run.IsBalanced)
            {
                fault ??= $"{where}, EPANET does not converge";
                continue;
            }

            double Pressure(int node) => run.Heads[node] - load.Network.Nodes[node].Elevation;
            double residual = Pressure(fire.Case.Node);
            double lowest = Enumerable.Range(0, run.Heads.Length).Where(node => fires.Served[node]).Select(Pressure).Append(residual).Min();
            double own = Math.Max(Math.Abs(residual - fire.Residual!.Value), Math.Abs(lowest - fire.Lowest!.Value));
            bool speeds = fire.Passes && solution.Work.Index().Any(pipe => IsTooFast(load.Network.Links[pipe.Index], pipe.Item.Bore, run.Flows[pipe.Index], fires));
            difference = Math.Max(difference, own);
            fault ??= own > EpanetVerdict.Tolerance ? $"{where}, EPANET's pressures differ by {Length(problem, own)}" : speeds ? $"{where}, a pipe is too fast in EPANET" : null;
        }

        return new(fault, difference);
    }

    private static bool IsTooFast(Link link, Bore bore, double flow, Fires fires) =>
        link.Kind == LinkKind.Pipe && !bore.IsAbsent && Math.Abs(flow) / bore.Area > fires.MaxVelocity + EpanetVerdict.Tolerance;

    private static string Length(SizingProblem problem, double metres) => $"{Show.Short(problem.Network.Units.Length.FromSi(metres))} {problem.Network.Units.Length.Name}";

    /// <summary>At the tanks and the junctions with a demand, until one of those has no pressure.</summary>
    private static double HourlyDifference(Network network, PeriodSolution ours, PeriodLog theirs)
    {
        bool[] served = network.Served();
        int[] wet = [.. Enumerable.Range(0, served.Length).Where(node => served[node] || network.Nodes[node].IsSource)];
        return ours.HourlyHeads.Zip(theirs.Hours)
            .TakeWhile(hour => wet.All(node => !served[node] || hour.First[node] >= network.Nodes[node].Elevation))
            .SelectMany(hour => wet.Select(node => Math.Abs(hour.First[node] - hour.Second[node] ?? 0)))
            .DefaultIfEmpty()
            .Max();
    }
}
