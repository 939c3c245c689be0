namespace Wdn.Fast.Problems;

internal enum IncidentKind
{
    Fire,
}

/// <summary>One member of an <see cref="IncidentFamily"/>.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="Place">The junction of a fire.</param>
/// <param name="Pressure">What the hydrant and every customer must keep, in m.</param>
internal sealed record Incident(IncidentKind Kind, int Place, double Pressure)
{
    /// <summary>What a fire draws, in m³/s.</summary>
    public double Flow { get; init; }

    public string IdIn(Network network) => network.Nodes[Place].Id;

    /// <summary>Its name in results.</summary>
    public static string Name(string id) => $"fire at {id}";
}

/// <summary>
/// A family of scenarios that differ in one thing each: a fire at each hydrant in turn. The members share a load and
/// the customers who must keep their pressure, so one register can solve a different member in each lane.
/// </summary>
/// <param name="Load">The index of the load that they come on top of.</param>
/// <param name="Incidents">The members, which are all of one kind.</param>
/// <param name="Customers">For each node, whether it must keep the pressure.</param>
internal sealed record IncidentFamily(int Load, Incident[] Incidents, bool[] Customers) : Scenario(Load)
{
    public IncidentKind Kind => Incidents[0].Kind;

    /// <summary>The highest velocity in any pipe, in m/s.</summary>
    public double MaxVelocity { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the members that fail even with the largest pipes are to be left out, which takes a solver.</summary>
    public bool IgnoresUnserved { get; init; }

    /// <summary>Whether that has been done.</summary>
    public bool IsServed { get; init; }

    public override long UsualSolves(Network network) => Incidents.Length;

    /// <summary>The load with the limits that hold here. The minimum pressures are zero, because each incident has its own to add.</summary>
    public Load WithLimits(Load load) => load with
    {
        MinResilience = null,
        Pressures = [.. Customers.Select(isCustomer => isCustomer ? PressureLimits.None with { Minimum = 0 } : PressureLimits.None)],
        Pipes = [.. load.Network.Links.Select(link => link.Kind == LinkKind.Pipe ? PipeLimits.None with { MaxVelocity = MaxVelocity } : PipeLimits.None)],
    };
}
