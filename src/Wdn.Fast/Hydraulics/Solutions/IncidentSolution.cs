using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>One design in one incident, solved in double precision, in SI units.</summary>
internal sealed class IncidentSolution
{
    public IncidentSolution(Network network, Incident incident, IncidentReading reading, LimitCheck? fastest, bool isTimed)
    {
        Time = isTimed ? TimeSpan.FromSeconds(incident.Seconds) : null;
        Incident = incident;
        Reading = reading;
        Id = incident.IdIn(network);
        LowestAt = network.Nodes[reading.LowestNode].Id;
        LimitCheck pressure = Lowest is double lowest && reading.Unsupplied == 0
            ? new(LimitKind.MinPressure, LowestAt, incident.Pressure, lowest)
            : new(LimitKind.Supply, Id, incident.Flow, 0);
        LimitCheck[] checks = double.IsInfinity(reading.Unsupplied) ? [] : fastest is { } velocity ? [pressure, velocity] : [pressure];
        Checks = [.. checks.Select(check => check with { Load = Incident.Name(Id), Time = Time })];
    }

    public Incident Incident { get; }

    public IncidentReading Reading { get; }

    /// <summary>The ID of the incident's place.</summary>
    public string Id { get; }

    /// <summary>Null if its family has no day.</summary>
    public TimeSpan? Time { get; }

    public double? Lowest => double.IsFinite(Reading.Lowest) ? Reading.Lowest : null;

    public string LowestAt { get; }

    public double Violation => Reading.Violation(Incident);

    public bool Passes => Violation <= Solution.Tolerance;

    /// <summary>Its lowest pressure or its lost supply, and its highest velocity if that has a limit.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>For each place, its incident at the time that is the worst: one that fails, and then the one with the least to spare.</summary>
    public static IEnumerable<IncidentSolution> WorstAtEachPlace(IEnumerable<IncidentSolution> all) =>
        all.GroupBy(solved => solved.Incident.Place, (_, times) => times.MaxBy(solved => (solved.Violation, solved.Incident.Pressure - solved.Reading.Lowest))!);
}
