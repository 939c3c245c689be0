namespace Wdn.Fast.Problems;

/// <summary>Turns <see cref="FireFlows"/>, which go by IDs, into a family of scenarios.</summary>
internal static class Fires
{
    public const string Peak = "peak";

    /// <summary>In m³/s; some forty times the largest fire flow in any code.</summary>
    public const double MostFlow = 20;

    /// <exception cref="ProblemException">They do not fit the network.</exception>
    public static IncidentFamily Of(FireFlows given, IReadOnlyList<Load> loads, IdIndex ids)
    {
        int load = loads.Select(each => each.Name).ToList().FindIndex(name => name.Equals(given.Load, StringComparison.OrdinalIgnoreCase));
        ProblemException.Unless(load >= 0, $"the fires' load '{given.Load}' is not one of {string.Join(", ", loads.Select(each => each.Name).Append(Peak).Distinct())}");
        ProblemException.Unless(double.IsFinite(given.Pressure), "the fire pressure must be a number");
        ProblemException.Unless(given.MaxVelocity > 0, "the highest velocity in a fire must be above zero");

        Network network = loads[load].Network;
        bool[] customers = IncidentFamily.CustomersOf(network, loads[0].Network);
        bool[] reached = network.Supplied((network with { IsRunning = given.Times.Any(time => time > TimeSpan.Zero) }).AlwaysClosed());
        int Find(string id) => ids.Junctions.TryGetValue(id, out int node) ? node : throw new ProblemException($"the hydrant '{id}' is not a junction of the network");
        Incident Fire(int node, double flow) => new(IncidentKind.Fire, node, given.Pressure)
        {
            Flow = flow,
            HydrantPressure = given.HydrantPressures?.GetValueOrDefault(network.Nodes[node].Id, double.NegativeInfinity) ?? double.NegativeInfinity,
        };
        Incident[] fires = given.Hydrants is null
            ? [.. Enumerable.Range(0, customers.Length).Where(node => customers[node] && reached[node]).Select(node => Fire(node, given.Flow))]
            : [.. given.Hydrants.Select(hydrant => Fire(Find(hydrant.Key), hydrant.Value))];

        ProblemException.Unless(fires.Length > 0, $"there is no hydrant: list some{(given.Hydrants is null ? ", since no junction has a demand" : "")}");
        foreach (Incident fire in fires)
        {
            ProblemException.Unless(reached[fire.Place], $"no open link reaches the hydrant '{fire.IdIn(network)}'");
            ProblemException.Unless(fire.Flow is > 0 and <= MostFlow, $"the fire flow at '{fire.IdIn(network)}' must be above zero, and at most {MostFlow} m3/s");
        }

        HashSet<int> hydrants = [.. fires.Select(fire => fire.Place)];
        foreach ((string id, double pressure) in given.HydrantPressures ?? new Dictionary<string, double>())
        {
            ProblemException.Unless(hydrants.Contains(Find(id)) && double.IsFinite(pressure), $"a pressure at '{id}' must be a number, and that junction must be a hydrant");
        }

        var family = new IncidentFamily(load, fires, customers) { MaxVelocity = given.MaxVelocity, IgnoresUnserved = given.IgnoresUnserved };
        return family.At(given.Times, loads[load]);
    }
}
