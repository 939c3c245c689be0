using Wdn.Fast.Networks;

namespace Wdn.Fast.Problems;

/// <param name="Node">Its junction.</param>
/// <param name="Flow">In m³/s.</param>
/// <param name="Pressure">What it and every junction with a demand must keep, in m.</param>
internal readonly record struct Hydrant(int Node, double Flow, double Pressure);

/// <summary>A problem's <see cref="FireFlows"/>, by index.</summary>
/// <param name="Load">The load that they come on top of.</param>
/// <param name="Hydrants">One for each fire.</param>
/// <param name="Served">For each node, whether it must keep the pressure in every fire.</param>
/// <param name="MaxVelocity">In m/s.</param>
internal sealed record Fires(int Load, Hydrant[] Hydrants, bool[] Served, double MaxVelocity)
{
    public const string Name = "fire", Peak = "peak";

    /// <summary>In m³/s; some forty times the largest fire flow in any code.</summary>
    public const double MostFlow = 20;

    /// <summary>Checking one design then takes up to a minute.</summary>
    public const long MostHydrantsTimesLinks = 1_000_000_000;

    /// <summary>Whether the hydrants that the largest pipes cannot serve have yet to be left out, which takes a solver.</summary>
    public bool IgnoresUnserved { get; init; }

    /// <exception cref="ProblemException">They do not fit the network.</exception>
    public static Fires Of(FireFlows given, IReadOnlyList<Load> loads, IdIndex ids)
    {
        int load = loads.Select(each => each.Name).ToList().FindIndex(name => name.Equals(given.Load, StringComparison.OrdinalIgnoreCase));
        ProblemException.Unless(load >= 0, $"the fires' load '{given.Load}' is not one of {string.Join(", ", loads.Select(each => each.Name).Append(Peak).Distinct())}");
        ProblemException.Unless(double.IsFinite(given.Pressure), "the fire pressure must be a number");
        ProblemException.Unless(given.MaxVelocity > 0, "the highest velocity in a fire must be above zero");

        Network network = loads[load].Network;
        bool[] served = [.. network.Served().Zip(loads[0].Network.Served(), (inLoad, atStart) => inLoad || atStart)];
        bool[] reached = network.Supplied((network with { IsRunning = false }).AlwaysClosed());
        int Find(string id) => ids.Junctions.TryGetValue(id, out int node) ? node : throw new ProblemException($"the hydrant '{id}' is not a junction of the network");
        Hydrant[] hydrants = given.Hydrants is null
            ? [.. Enumerable.Range(0, served.Length).Where(node => served[node] && reached[node]).Select(node => new Hydrant(node, given.Flow, given.Pressure))]
            : [.. given.Hydrants.Select(hydrant => new Hydrant(Find(hydrant.Key), hydrant.Value, given.Pressure))];

        ProblemException.Unless(hydrants.Length > 0, "there is no hydrant: list some, since no junction has a demand");
        ProblemException.Unless(
            (long)hydrants.Length * network.Links.Count <= MostHydrantsTimesLinks,
            $"hydrants times links are more than the limit of {MostHydrantsTimesLinks}; list fewer hydrants");
        foreach (Hydrant hydrant in hydrants.Where(hydrant => !(reached[hydrant.Node] && hydrant.Flow is > 0 and <= MostFlow)))
        {
            string id = network.Nodes[hydrant.Node].Id;
            throw new ProblemException(reached[hydrant.Node] ? $"the fire flow at '{id}' must be above zero, and at most {MostFlow} m3/s" : $"no open link reaches the hydrant '{id}'");
        }

        return new(load, hydrants, served, given.MaxVelocity) { IgnoresUnserved = given.IgnoresUnserved };
    }

    /// <summary>Their load with their limits. The pressures are zero, since each hydrant has its own to add.</summary>
    public Load Limits(Load under) => under with
    {
        MinResilience = null,
        Pressures = [.. Served.Select(isServed => isServed ? PressureLimits.None with { Minimum = 0 } : PressureLimits.None)],
        Pipes = [.. under.Network.Links.Select(link => link.Kind == LinkKind.Pipe ? PipeLimits.None with { MaxVelocity = MaxVelocity } : PipeLimits.None)],
    };
}
