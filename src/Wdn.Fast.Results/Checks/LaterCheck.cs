using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Results.Checks;

/// <summary>How a design does at the model's own times that it was not sized for.</summary>
/// <param name="Under">period, for the model's own; or peak, for its pattern step with the most demand.</param>
/// <param name="Hours">How long the run was, or when the peak is.</param>
/// <param name="Holds">Whether the base load's limits hold there, and no supply fails; null if that could not be found out.</param>
/// <param name="FirstMiss">What fails first.</param>
/// <param name="Text">The same in words, with what to do.</param>
internal sealed record LaterCheck(string Under, double Hours, bool? Holds, LimitRow? FirstMiss, string Text)
{
    /// <summary>Links times solves, which is a quarter of a minute. A longer period is cut short.</summary>
    private const long MostWork = 20_000_000;

    /// <summary>In m. A tank that ends less than this below its start is not named.</summary>
    private const double LeastFall = 0.01;

    /// <summary>Null if the model has no time beyond those of the problem.</summary>
    public static LaterCheck? Of(Problem problem, IReadOnlyList<byte> design)
    {
        SizingProblem sizing = problem.Sizing;
        Network network = sizing.Network;
        try
        {
            if (network.Operation.Duration > (sizing.PeriodOf(0)?.Seconds ?? 0))
            {
                ProblemException.Unless(problem.Origin.PeriodFault is null, problem.Origin.PeriodFault ?? "");
                return Through(sizing, [.. design]);
            }

            return sizing.PeriodOf(0) is null && network.Schedule.Peak() is > 0 and double peak ? AtPeak(sizing, [.. design], (long)peak) : null;
        }
        catch (ProblemException fault)
        {
            return new(Period.Name, 0, null, null, $"it could not be checked at the model's later times: {fault.Message}");
        }
    }

    public string Sentence() => Show.Sentence(Text);

    /// <summary>A design can get through a run by draining its tanks, and would then fail on the next day.</summary>
    private static string TankEnds(PeriodSolution run)
    {
        Network network = run.Log.Network;
        if (network.Operation.Tanks.Count == 0)
        {
            return "";
        }

        double[] falls = [.. run.Log.Steps[0].Levels.Zip(run.Log.Steps[^1].Levels, (start, end) => start - end)];
        int worst = Array.IndexOf(falls, falls.Max());
        string id = InputLog.Quote(network.Nodes[network.Operation.Tanks[worst].Node].Id);
        string fall = $"{Show.Fixed(network.Units.Length.FromSi(falls[worst]), 2)} {network.Units.Length.Name}";
        return ", if the tanks' end levels are ignored" + (falls[worst] > LeastFall ? $": tank {id} ends {fall} below its start" : "");
    }

    private static Solution Solve(SizingProblem problem, byte[] design) =>
        new CompiledProblem(problem.AllowedDrop is double drop ? Today.Ease(problem, drop).Problem : problem).Solve(design);

    private static LaterCheck? Through(SizingProblem sizing, byte[] design)
    {
        Network network = sizing.Network;
        long own = network.Operation.Duration;
        long affordable = Math.Max(Operation.Day, MostWork / network.Links.Count * network.Operation.HydraulicStep / Operation.Hour * Operation.Hour);
        long seconds = Math.Min(own, Math.Min(affordable, Period.Longest(network)));
        if (seconds <= sizing.PeriodOf(0)?.Seconds)
        {
            return null;
        }

        PeriodSolution run = Solve(sizing.Through(TimeSpan.FromSeconds(seconds)), design).Period!;
        double hours = (double)seconds / Operation.Hour;
        string span = $"{(seconds < own ? $"the first {Show.Hours(seconds)} h of " : "")}the model's own {Show.Hours(own)} h";
        if (run.Feasible)
        {
            return new(Period.Name, hours, true, null, $"it also holds through {span}{TankEnds(run)}");
        }

        LimitRow? miss = run.FirstMiss is { } first ? LimitRow.Of(first, network.Units) : null;
        long when = miss?.Seconds ?? run.Log.Steps.LastOrDefault()?.Seconds ?? 0;
        long wanted = Math.Min(own, Math.Max(1, (when + Operation.Day - 1) / Operation.Day) * Operation.Day);
        string cause = miss?.Miss() ?? "the hydraulics stop converging";
        return new(Period.Name, hours, false, miss, $"it fails at hour {Show.Time(when)} of {span}, when {cause}; size it with --period {Show.Hours(wanted)}");
    }

    private static LaterCheck AtPeak(SizingProblem sizing, byte[] design, long peak)
    {
        Solution solved = Solve(sizing.Under(new(Fires.Peak) { Time = TimeSpan.FromSeconds(peak) }), design);
        double hours = (double)peak / Operation.Hour;
        string when = $"at the peak of the model's demands, at hour {Show.Time(peak)}";
        if (solved.Feasible)
        {
            return new(Fires.Peak, hours, true, null, $"it also holds {when}");
        }

        LimitRow? miss = LimitRow.First(solved.Checks, sizing.Network.Units) is { } worst ? worst with { Seconds = peak } : null;
        string cause = miss?.Miss() ?? "the hydraulics do not converge";
        long cycle = Math.Min((long)sizing.Network.Schedule.Cycle, Period.Longest(sizing.Network));
        return new(Fires.Peak, hours, false, miss, $"it fails {when}, when {cause}; size it with --period {Show.Hours(cycle)}");
    }
}
