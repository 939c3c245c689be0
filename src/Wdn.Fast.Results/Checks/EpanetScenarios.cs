using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Results.Checks;

/// <summary>What EPANET makes of one of a design's periods or families.</summary>
/// <param name="Fault">The first way in which it disagrees; null if none.</param>
/// <param name="Difference">The largest in head, in m.</param>
/// <param name="Miss">By how much it misses a limit that we meet, if that is beyond the tolerance; infinite where it halts. Otherwise zero.</param>
internal sealed record EpanetScenarios(string? Fault, double Difference, double Miss)
{
    /// <summary>In m for heads and levels, and in m/s and m/km for the limits of pipes.</summary>
    public const double PeriodTolerance = 0.05;

    /// <summary>With limits, these decide, since a switch that falls a second later can change one hour's heads by metres.</summary>
    public static EpanetScenarios Of(Period period, EpanetLibrary library, Solution solution, TextFile design, double? accuracy)
    {
        SizingProblem problem = solution.Problem;
        Load load = problem.Loads[period.Load];
        PeriodSolution ours = solution.Loads[period.Load].Period!;
        bool[] isEverCutOff = [.. load.Network.Nodes.Select((_, node) => ours.HourlyHeads.Any(heads => heads[node] is null))];
        var theirs = new PeriodLog(problem, period);
        long? unbalanced = null;
        bool hasHalted = false;
        using var session = new EpanetSession(library, InpLoadWriter.Write(design, load), load.Network, accuracy) { Start = EpanetStart.Warm };
        session.Solve();
        foreach (long seconds in session.Steps(period))
        {
            unbalanced ??= session.IsBalanced ? null : seconds;
            hasHalted |= session.HasHalted;
            double[] heads = [.. isEverCutOff.Select((isCutOff, node) => isCutOff ? double.NaN : session.Head(node))];
            double[] flows = [.. load.Network.Links.Select((_, link) => session.Flow(link))];
            theirs.Add(seconds, new(load, null, solution.Base.Work, heads, flows, 0, new Dictionary<int, DeviceState>()));
        }

        bool isWhole = theirs.Steps is [.., var last] && last.Seconds >= period.Seconds;
        double difference = HourlyDifference(load.Network, ours, theirs);
        LimitCheck[] missed = LimitChecks.Ranked(theirs.Checks(isWhole).Where(check => check.Margin < -PeriodTolerance && check.Kind != LimitKind.Taper));
        string? fault = !ours.Feasible ? null
            : !isWhole || unbalanced is not null ? $"EPANET does not converge at hour {Show.Time(unbalanced ?? theirs.Steps.LastOrDefault()?.Seconds ?? 0)}"
            : missed is [var worst, ..] ? $"in EPANET, at hour {Show.Time((long)worst.Time!.Value.TotalSeconds)}, {LimitRow.Of(worst, problem.Network.Units).Miss()}"
            : !problem.HasLimits && difference > PeriodTolerance ? $"EPANET's hourly heads differ by up to {Length(problem, difference)}"
            : null;
        double miss = hasHalted || session.HasHalted ? double.PositiveInfinity : missed.Select(check => -check.Margin).DefaultIfEmpty().Max();
        return new(fault, difference, ours.Feasible ? miss : 0);
    }

    public static EpanetScenarios Of(IncidentFamily family, EpanetLibrary library, Solution solution, TextFile design, double? accuracy)
    {
        SizingProblem problem = solution.Problem;
        Load load = problem.Loads[family.Load];
        using var session = new EpanetSession(library, InpLoadWriter.Steady(design, load), load.Network, accuracy);
        using EpanetSession? day = family.Day is null ? null : new(library, InpLoadWriter.Write(design, load), load.Network, accuracy) { Start = EpanetStart.Warm };
        IncidentSolution[] all = [.. solution.IncidentsOf(family.Kind)];
        string? fault = null;
        double largest = 0, miss = 0;
        int solved = 0;
        foreach (int member in new EpanetIncidents(session, family, load.Network).Solve(day))
        {
            IncidentSolution ours = all[member];
            solved++;
            if (ours.Checks.Count == 0 || (!ours.Passes && !(ours.Lowest >= 0)))
            {
                continue;
            }

            string where = $"with {ScenarioCaveats.Describe(ours)}";
            if (!session.IsBalanced)
            {
                fault ??= $"{where}, EPANET does not converge";
                miss = ours.Passes && session.HasHalted ? double.PositiveInfinity : miss;
                continue;
            }

            var theirs = IncidentReading.Of(family, ours.Incident, load.Network, solution.Work, session);
            double difference = theirs.DifferenceFrom(ours.Reading);
            largest = Math.Max(largest, difference);

            // After a day the limits decide, as they do in a period, since a switch that falls a second later can move a head by metres.
            double tolerance = day is null ? EpanetVerdict.Tolerance : PeriodTolerance;
            double deficit = theirs.Deficit(ours.Incident);
            double worst = Math.Max(deficit, Math.Max(theirs.Speeding, theirs.OverClass));
            miss = ours.Passes && worst > tolerance ? Math.Max(miss, worst) : miss;
            bool differs = difference > tolerance && (day is null || ours.Passes == deficit > 0);
            fault ??= differs && (day is null || Math.Abs(deficit) > tolerance) ? $"{where}, EPANET's pressures differ by {Length(problem, difference)}"
                : ours.Passes && theirs.Speeding > tolerance ? $"{where}, a pipe is too fast in EPANET"
                : ours.Passes && theirs.OverClass > tolerance ? $"{where}, a pipe has more pressure than its class bears in EPANET"
                : null;
        }

        IncidentSolution? unreached = all.Skip(solved).FirstOrDefault(ours => ours.Passes);
        fault ??= unreached is null ? null : $"EPANET's day does not converge as far as {ScenarioCaveats.Describe(unreached)}";
        return new(fault, largest, unreached is not null && day!.HasHalted ? double.PositiveInfinity : miss);
    }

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
