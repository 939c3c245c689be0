using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>One design in one incident, solved in double precision, in SI units.</summary>
internal sealed class IncidentSolution
{
    /// <summary>In m³/s. A customer who draws nothing just now still misses a limit if cut off.</summary>
    private const double LeastDemand = 1e-9;

    public IncidentSolution(Network network, Incident incident, IncidentReading reading, LimitCheck[] inPipes, BurstHarm harm, bool isTimed)
    {
        Harm = harm;
        Time = isTimed ? TimeSpan.FromSeconds(incident.Seconds) : null;
        Incident = incident;
        Reading = reading;
        Id = incident.IdIn(network);
        LowestAt = network.Nodes[reading.LowestNode].Id;
        Node dry = network.Nodes[harm.Unsupplied ?? incident.Node];
        LimitCheck tighter = reading.ResidualDeficit(incident) > reading.LowestDeficit(incident)
            ? new(LimitKind.MinPressure, Id, incident.HydrantPressure, reading.Residual)
            : new(LimitKind.MinPressure, LowestAt, incident.Pressure, reading.Lowest);
        LimitCheck pressure = Lowest is not null && reading.Unsupplied == 0
            ? tighter
            : new(LimitKind.Supply, dry.Id, incident.Kind == IncidentKind.Fire ? incident.Flow : Math.Max(dry.Demand, LeastDemand), 0);
        bool hasNoCustomers = reading.Lowest >= IncidentReading.NotNeeded && reading.Unsupplied == 0;
        LimitCheck[] checks = double.IsInfinity(reading.Unsupplied) ? [] : hasNoCustomers ? inPipes : [pressure, .. inPipes];
        Checks = [.. checks.Select(check => check with { Load = Name, Time = Time })];
    }

    public Incident Incident { get; }

    public IncidentReading Reading { get; }

    /// <summary>The ID of the incident's place.</summary>
    public string Id { get; }

    /// <summary>Its name in results.</summary>
    public string Name => Incident.Name(Incident.Kind, Id);

    /// <summary>None in a fire.</summary>
    public BurstHarm Harm { get; }

    /// <summary>Null if its family has no day.</summary>
    public TimeSpan? Time { get; }

    public double? Lowest => Reading.Lowest is > double.NegativeInfinity and < IncidentReading.NotNeeded && Harm.Unsupplied is null ? Reading.Lowest : null;

    public string LowestAt { get; }

    public double Violation => Reading.Violation(Incident);

    public bool Passes => Violation <= Solution.Tolerance;

    /// <summary>Its lowest pressure or its lost supply, and then the tightest of each limit on the pipes.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>For each place, its incident at the time that is the worst: one that fails, and then the one with the least to spare.</summary>
    public static IEnumerable<IncidentSolution> WorstAtEachPlace(IEnumerable<IncidentSolution> all) =>
        all.GroupBy(solved => solved.Incident.Place, (_, times) => times.MaxBy(solved => (solved.Violation, solved.Reading.Deficit(solved.Incident), solved.Harm.Demand))!);
}
