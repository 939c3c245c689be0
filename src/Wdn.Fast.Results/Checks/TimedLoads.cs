using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Results.Checks;

/// <summary>
/// A load case with a time reads the patterns at that time, but has the tanks and the controls as at the start. This runs
/// the design's own day, and says where that has them otherwise.
/// </summary>
internal sealed class TimedLoads(Dictionary<long, OperatingState> states) : IScenarioObserver
{
    /// <summary>In m.</summary>
    private const double LeastDifference = 0.1;

    /// <summary>Links times solves, which is a few seconds. Later times are not looked at.</summary>
    private const long MostWork = 5_000_000;

    private readonly HashSet<long> reached = [];

    public static IEnumerable<string> Differences(Problem problem, IReadOnlyList<byte> design)
    {
        SizingProblem sizing = problem.Sizing;
        Network network = sizing.Network with { IsRunning = true };
        long latest = Math.Min(Period.Longest(network), MostWork / network.Links.Count * network.Operation.HydraulicStep);
        Load[] timed = [.. sizing.Loads.Where(load => SecondsOf(load) > 0 && SecondsOf(load) <= latest && load.Name != sizing.FamilyOf(IncidentKind.Fire)?.LoadName)];
        if (timed.Length == 0 || problem.Origin.PeriodFault is not null || (network.Operation.Tanks.Count == 0 && !network.Schedule.HasLaterControls))
        {
            return [];
        }

        long[] stops = [.. timed.Select(SecondsOf).Distinct().Order()];
        SizingProblem day = sizing.Through(TimeSpan.FromSeconds(stops[^1])).Changing<Period>(period => period with { Stops = stops });
        var observer = new TimedLoads(stops.ToDictionary(seconds => seconds, seconds => new OperatingState(network, seconds)));
        new CompiledProblem(day).CreateEvaluator(SolverChoice.Exact).WarmStartAt([.. design], default, observer);
        return [.. timed.Select(observer.Describe).OfType<string>()];
    }

    void IScenarioObserver.OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state)
    {
        if (states.TryGetValue(timeline.Seconds, out OperatingState? wanted) && reached.Add(timeline.Seconds))
        {
            wanted.Read(timeline, state);
        }
    }

    private static long SecondsOf(Load load) => (long)Math.Round(load.Case.Time.TotalSeconds);

    private string? Describe(Load load)
    {
        Network network = load.Network;
        OperatingState state = states[SecondsOf(load)];
        string Length(double metres) => $"{Show.Fixed(network.Units.Length.FromSi(Math.Abs(metres)), 2)} {network.Units.Length.Name}";
        IEnumerable<string> links =
            from told in state.Links
            let link = network.Links[told.Link]
            where told.Command != link.Command && !(told.Command.IsClosed && link.Command.IsClosed) && !load.Case.ClosedLinks.Contains(link.Id)
            select $"{Show.LinkKind(link.Kind)} {InputLog.Quote(link.Id)} {(told.Command.IsClosed ? "is closed" : link.Command.IsClosed ? "is open" : "has another setting")}";
        IEnumerable<string> tanks =
            from tank in state.Tanks
            let rise = tank.Head - network.Nodes[tank.Node].FixedHead!.Value
            where Math.Abs(rise) > LeastDifference
            orderby rise
            select $"tank {InputLog.Quote(network.Nodes[tank.Node].Id)} is {Length(rise)} {(rise < 0 ? "lower" : "higher")}";

        const int MostNamed = 4;
        string[] differences = reached.Contains(state.Seconds) ? [.. links, .. tanks] : ["the supply has failed already"];
        string more = differences.Length > MostNamed ? $", and {differences.Length - MostNamed} more differ" : "";
        return differences.Length == 0 ? null
            : $"load {InputLog.Quote(load.Name)} has the tanks and controls as at the start, but at {Show.Time(state.Seconds)} of this design's own day "
                + $"{string.Join(", ", differences.Take(MostNamed))}{more}; --period, --fire-at and --burst-at follow the day";
    }
}
