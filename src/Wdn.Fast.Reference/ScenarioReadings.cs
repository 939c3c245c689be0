using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Reference;

/// <summary>What a link is doing, in any solver's own units. Only its changes are compared between solvers.</summary>
internal readonly record struct LinkState(bool IsClosed, double? Setting)
{
    public static LinkState Of(IOperatedNetwork network, int link) => new(network.Status(link) == LinkStatus.Closed, network.Command(link).Setting);
}

/// <summary>What a solver made of one design's run through time.</summary>
internal sealed class PeriodReadings(Network network)
{
    private readonly int[] operated = [.. network.Operated().Index().Where(link => link.Item).Select(link => link.Index)];
    private readonly SortedList<long, LinkState[]> states = [];

    public Network Network => network;

    /// <summary>The heads at the whole hours at which it was solved, and at its end.</summary>
    public SortedList<long, double[]> Heads { get; } = [];

    /// <summary>Whether the run ended because a customer was cut off.</summary>
    public bool HasLostSupply { get; set; }

    public void Add(long seconds, bool isEnd, Func<int, double> head, Func<int, LinkState> state)
    {
        // A run that is made again replaces the one before.
        if (seconds == 0)
        {
            states.Clear();
            Heads.Clear();
        }

        states[seconds] = Array.ConvertAll(operated, link => state(link));
        if (seconds % Operation.Hour == 0 || isEnd)
        {
            Heads[seconds] = [.. Enumerable.Range(0, network.Nodes.Count).Select(head)];
        }
    }

    /// <summary>
    /// When a switch first falls on the other side of a step than in another run; null if none does. That step may be one
    /// that both runs make, another link's switch, or a test of the rules. From then on the runs may differ by any amount.
    /// </summary>
    public long? FirstStepAcrossSwitch(PeriodReadings other)
    {
        bool IsRuleStep(long seconds) => network.Operation.Rules.Count > 0 && seconds % network.Operation.RuleStep == 0;
        foreach (((long ours, int[] ourLinks), (long theirs, int[] theirLinks)) in Switches(other).Zip(other.Switches(this)))
        {
            if (!ourLinks.SequenceEqual(theirLinks) || (ours != theirs && (IsRuleStep(ours) || IsRuleStep(theirs))))
            {
                return Math.Min(ours, theirs);
            }
        }

        return null;
    }

    /// <summary>The links that switch at each step, leaving out the steps without any that another run lacks.</summary>
    private IEnumerable<(long Seconds, int[] Links)> Switches(PeriodReadings other) =>
        from step in states.Skip(1).Zip(states.Values)
        let links = operated.Where((_, index) => step.First.Value[index] != step.Second[index]).ToArray()
        where links.Length > 0 || other.states.ContainsKey(step.First.Key)
        select (step.First.Key, links);
}

/// <summary>What a solver made of one design's periods and incidents, so that it can be held against another solver.</summary>
/// <param name="problem">The problem.</param>
/// <param name="design">The design's place among those that are checked.</param>
internal sealed class ScenarioReadings(SizingProblem problem, int design)
{
    /// <summary>The reference solver takes milliseconds for an incident, so each design is checked on this many, and the next on others.</summary>
    private const int IncidentsEach = 24;

    private readonly int stride = (problem.Incidents.Count() + IncidentsEach - 1) / IncidentsEach;

    /// <summary>By the index of the scenario.</summary>
    public Dictionary<int, PeriodReadings> Periods { get; } = [];

    /// <summary>By the number of the incident.</summary>
    public Dictionary<int, IncidentReading> Incidents { get; } = [];

    /// <summary>Whether the slow solvers are asked about an incident.</summary>
    public bool Samples(int incident) => incident % stride == design % stride;

    public void AddStep(int scenario, Period period, long seconds, Func<int, double> head, Func<int, LinkState> state)
    {
        PeriodReadings run = Periods[scenario] = Periods.GetValueOrDefault(scenario) ?? new(problem.Loads[period.Load].Network);
        run.Add(seconds, isEnd: seconds >= period.Seconds, head, state);
    }
}
