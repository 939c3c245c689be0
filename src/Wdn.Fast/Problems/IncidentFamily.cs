namespace Wdn.Fast.Problems;

internal enum IncidentKind
{
    Fire,
    Burst,
}

/// <summary>One member of an <see cref="IncidentFamily"/>.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="Place">The junction of a fire, or the link that is shut for a burst.</param>
/// <param name="Pressure">What every customer, and the hydrant of a fire, must keep, in m.</param>
internal sealed record Incident(IncidentKind Kind, int Place, double Pressure)
{
    /// <summary>What a fire draws, in m³/s.</summary>
    public double Flow { get; init; }

    /// <summary>What the hydrant of a fire must keep, if that is more than <see cref="Pressure"/>.</summary>
    public double HydrantPressure { get; init; } = double.NegativeInfinity;

    /// <summary>When it starts, in the design's own day.</summary>
    public long Seconds { get; init; }

    /// <summary>The junction at which it happens: the hydrant, or the end of the link.</summary>
    public int Node { get; init; } = Place;

    /// <summary>The nodes that no design could reach during a burst, in rising order. They draw nothing, and need no pressure.</summary>
    public int[] CutOff { get; init; } = [];

    /// <summary>The name in results of an incident at a place.</summary>
    public static string Name(IncidentKind kind, string id) => kind == IncidentKind.Fire ? $"fire at {id}" : $"burst of {id}";

    public string IdIn(Network network) => Kind == IncidentKind.Fire ? network.Nodes[Place].Id : network.Links[Place].Id;
}

/// <summary>
/// A family of scenarios that differ in one thing each: a fire at each hydrant in turn, or a burst of each link. The members
/// share a load and the customers who must keep their pressure, so one register can solve a different member in each lane.
/// </summary>
/// <param name="Load">The index of the load that they come on top of.</param>
/// <param name="Incidents">The members, which are all of one kind.</param>
/// <param name="Customers">For each node, whether it must keep the pressure.</param>
internal sealed record IncidentFamily(int Load, Incident[] Incidents, bool[] Customers) : Scenario(Load)
{
    /// <summary>Checking one design then takes up to a minute.</summary>
    public const long MostIncidents = 1_000_000, MostIncidentsTimesLinks = 1_000_000_000;

    public IncidentKind Kind => Incidents[0].Kind;

    /// <summary>
    /// The run of the load that leads up to the members' times. Each starts from the tank levels and link states that the
    /// design has then. Null if all start at time zero.
    /// </summary>
    public Period? Day { get; init; }

    /// <summary>What results call its load, if not by that load's own name.</summary>
    public string? LoadName { get; init; }

    /// <summary>The highest velocity in any pipe, in m/s.</summary>
    public double MaxVelocity { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the members that fail even with the largest pipes are to be left out, which takes a solver.</summary>
    public bool IgnoresUnserved { get; init; }

    /// <summary>Whether that has been done.</summary>
    public bool IsServed { get; init; }

    /// <summary>Anyone who ever draws water is a customer: under the family's load, or at any time in the model.</summary>
    public static bool[] CustomersOf(Network load, Network model) => [.. load.Served().Zip((model with { IsRunning = true }).Served(), (now, ever) => now || ever)];

    /// <summary>The customers that must keep their pressure in one of the members.</summary>
    public IEnumerable<int> CustomersIn(Incident incident) => Enumerable.Range(0, Customers.Length).Where(node => Customers[node]).Except(incident.CutOff);

    public override long UsualSolves(Network network) => Incidents.Length + (Day?.UsualSolves(network) ?? 0);

    /// <summary>The same members at each of some times, the earliest first.</summary>
    /// <exception cref="ProblemException">The times do not fit the load, or make too many members.</exception>
    public IncidentFamily At(IReadOnlyList<TimeSpan> times, Load load)
    {
        long[] stops = [.. times.Select(time => (long)Math.Round(time.TotalSeconds)).DefaultIfEmpty().Distinct().Order()];
        long count = (long)Incidents.Length * stops.Length;
        ProblemException.Unless(stops[0] >= 0, "a time cannot be negative");
        ProblemException.Unless(
            count <= MostIncidents && count * load.Network.Links.Count <= MostIncidentsTimesLinks,
            $"there are {count} {Kind.ToString().ToLowerInvariant()}s in all; the limits are {MostIncidents}, and {MostIncidentsTimesLinks} when multiplied by the links; list fewer");
        if (stops is [0])
        {
            return this;
        }

        ProblemException.Unless(load.Case.Time == TimeSpan.Zero, $"load '{load.Name}' has a time of its own, so it has no day to take other times from");
        return this with
        {
            Incidents = [.. stops.SelectMany(seconds => Incidents.Select(incident => incident with { Seconds = seconds }))],
            Day = Period.Of(Load, load.Network, TimeSpan.FromSeconds(stops[^1]), TankEnd.Any) with { Stops = stops },
        };
    }

    /// <summary>The load with the limits that hold here. The minimum pressures are zero, because each incident has its own to add.</summary>
    public Load WithLimits(Load load) => load with
    {
        MinResilience = null,
        Pressures = [.. Customers.Select(isCustomer => isCustomer ? PressureLimits.None with { Minimum = 0 } : PressureLimits.None)],
        Pipes = [.. load.Network.Links.Select(link => link.Kind == LinkKind.Pipe ? PipeLimits.None with { MaxVelocity = MaxVelocity } : PipeLimits.None)],
    };

    /// <summary>A member that starts at time zero, as a steady load of its own.</summary>
    /// <param name="load">The family's load.</param>
    /// <param name="incident">The member.</param>
    public Load AsLoad(Load load, Incident incident)
    {
        Node[] nodes = [.. load.Network.Nodes];
        nodes[incident.Node] = nodes[incident.Node] with { Demand = nodes[incident.Node].Demand + incident.Flow };
        foreach (int node in incident.CutOff)
        {
            nodes[node] = nodes[node] with { Demand = 0 };
        }

        PressureLimits[] pressures = [.. nodes.Select(_ => PressureLimits.None)];
        foreach (int node in CustomersIn(incident))
        {
            pressures[node] = PressureLimits.None with { Minimum = incident.Pressure };
        }

        bool isFire = incident.Kind == IncidentKind.Fire;
        if (isFire)
        {
            pressures[incident.Node] = PressureLimits.None with { Minimum = Math.Max(incident.Pressure, incident.HydrantPressure) };
        }

        Network network = (load.Network with { Nodes = nodes }).Holding(isFire ? [] : new HashSet<int> { incident.Place }, LinkCommand.Closed);
        return WithLimits(load) with { Case = new(Incident.Name(incident.Kind, incident.IdIn(network))), Network = network, Pressures = pressures };
    }
}
