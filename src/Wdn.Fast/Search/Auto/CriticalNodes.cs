using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Watches a design go through its periods and incidents. It notes how much head each critical node then lacks or has to
/// spare, and by which way its water comes. That tells the search which pipes matter to which scenario, of whatever kind.
/// </summary>
internal sealed class CriticalNodes : IScenarioObserver
{
    /// <summary>In m. Tracing takes as long as solving, so a node whose pressure in an incident has moved less than this keeps its way.</summary>
    private const double LeastChange = 0.2;

    private readonly HydraulicPlan plan;
    private readonly Incident[] incidents;
    private readonly Catchment catchment;

    /// <summary>By scenario; null where that is no period.</summary>
    private readonly PeriodNodes?[] periods;

    /// <summary>Two for each incident: its hydrant, and the customer whose pressure is lower still. A burst has only its lowest customer.</summary>
    private readonly List<CriticalNode> ofIncidents = [];

    public CriticalNodes(CompiledProblem compiled)
    {
        plan = compiled.Plan;
        incidents = compiled.Incidents;
        catchment = new(plan.Graph);
        periods = new PeriodNodes?[plan.Scenarios.Length];
        foreach ((int index, Scenario scenario) in plan.Problem.Scenarios.Index())
        {
            periods[index] = scenario is Period ? new(plan, index) : null;
            foreach (Incident incident in (scenario as IncidentFamily)?.Incidents ?? [])
            {
                int number = ofIncidents.Count / 2;
                ofIncidents.AddRange(new(incident.Node, index, number), new(incident.Node, index, number));
            }
        }

        All = [.. periods.OfType<PeriodNodes>().SelectMany(period => period.All), .. ofIncidents];
    }

    public CriticalNode[] All { get; }

    public IReadOnlyList<CriticalNode> OfIncidents => ofIncidents;

    public bool IsTank(CriticalNode critical) => plan.Graph.IsFixed(critical.Node);

    public List<Passage> WayOf(CriticalNode critical)
    {
        if (critical.Moment is { } moment)
        {
            // A tank that never fills is best helped where it is joined.
            catchment.Trace(critical.Node, moment, critical.Way);
            if (critical.Way.Count == 0 && IsTank(critical) && plan.Graph.Adjacency.Leaving(critical.Node) is [var first, ..])
            {
                Link link = plan.Problem.Network.Links[plan.Graph.Edges[first.Index].Links[0]];
                catchment.Trace(link.From == critical.Node ? link.To : link.From, moment, critical.Way);
            }

            critical.Moment = null;
        }

        return critical.Way;
    }

    public void OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state) => periods[scenario]?.Note(timeline, state);

    [MethodImpl(HotPass)]
    public void OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state)
    {
        CriticalNode own = ofIncidents[2 * incident], other = ofIncidents[2 * incident + 1];
        bool isFire = incidents[incident].Kind == IncidentKind.Fire;
        double deficit = isFire ? reading.ResidualDeficit(incidents[incident]) : reading.LowestDeficit(incidents[incident]);
        own.Node = isFire ? own.Node : reading.LowestNode;

        // Room within a class is no head to spare, so only a miss of it counts.
        double inPipes = reading.OverClass > 0 ? Math.Max(reading.Speeding, reading.OverClass) : reading.Speeding;
        own.Deficit = reading.Unsupplied > 0 ? HeldFlow.MaxHead : Math.Max(deficit, inPipes);
        other.Node = reading.LowestNode;
        other.Deficit = other.Node == own.Node ? double.NegativeInfinity : reading.LowestDeficit(incidents[incident]);
        Retrace(own, hasWay: !reading.IsUnsolved, state);
        Retrace(other, hasWay: other.Node != own.Node, state);
    }

    private void Retrace(CriticalNode critical, bool hasWay, ISolvedState state)
    {
        if (!hasWay)
        {
            critical.Way.Clear();
            critical.Traced = (-1, 0);
        }
        else if (critical.Traced.Node != critical.Node || !(Math.Abs(critical.Traced.Deficit - critical.Deficit) < LeastChange))
        {
            catchment.Trace(critical.Node, state, critical.Way);
            critical.Traced = (critical.Node, critical.Deficit);
        }
    }
}
