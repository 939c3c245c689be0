namespace Wdn.Fast.Problems;

/// <summary>Turns <see cref="PipeBursts"/>, which go by IDs, into a family of scenarios.</summary>
internal static class Bursts
{
    /// <summary>Finding who is cut off takes one search of the network for each link that bursts.</summary>
    public const long MostLinksTimesLinks = 250_000_000;

    /// <summary>Results name each customer that each burst cuts off.</summary>
    public const long MostCutOff = 5_000_000;

    /// <exception cref="ProblemException">They do not fit the network.</exception>
    public static IncidentFamily Of(PipeBursts given, Load load, IdIndex ids)
    {
        Network network = load.Network;
        int Find(string id) => ids.Links.TryGetValue(id, out int link) ? link : throw new ProblemException($"'{id}' cannot burst, because it is not a link of the network");
        int[] links = [.. given.Links?.Select(Find).Distinct() ?? Enumerable.Range(0, network.Links.Count)];
        ProblemException.Unless(links.Length > 0, "no link is left to burst");
        ProblemException.Unless(given.MinShare is >= 0 and <= 1, "the share to supply in a burst must be from 0 to 1");
        double pressure = given.MinShare > 0 ? Math.Max(given.Pressure, LoadMaker.PressureFor(given.MinShare, network)) : given.Pressure;
        ProblemException.Unless(double.IsFinite(pressure), "the burst pressure must be a number");
        ProblemException.Unless(
            (long)links.Length * network.Links.Count <= MostLinksTimesLinks,
            $"{links.Length} links burst, and the limit for a network of this size is {MostLinksTimesLinks / network.Links.Count}; list fewer");

        Incident[] bursts = [.. links.Select(link => new Incident(IncidentKind.Burst, link, pressure) { Node = network.Links[link].To })];
        var family = new IncidentFamily(0, bursts, IncidentFamily.CustomersOf(network, network)) { IgnoresUnserved = given.IgnoresUnserved };
        return family.At(given.Times, load);
    }

    /// <summary>The problem with a burst of each pipe that may be laid beside one that bursts.</summary>
    public static SizingProblem WithTwins(SizingProblem problem)
    {
        IEnumerable<Incident> AndTwin(Incident burst) => problem.TwinOf(burst.Place) is int twin ? [burst, burst with { Place = twin }] : [burst];
        return Changing(problem, family => family.Incidents.SelectMany(AndTwin).DistinctBy(burst => (burst.Place, burst.Seconds)));
    }

    /// <summary>The problem with the nodes that each of its bursts cuts off, whatever the design.</summary>
    /// <exception cref="ProblemException">There are too many of them.</exception>
    public static SizingProblem WithCutOff(SizingProblem problem) => Changing(problem, family =>
    {
        Network network = problem.Loads[family.Load].Network with { IsRunning = family.Day is not null };
        var reach = new Reach(problem, network);
        Dictionary<int, int[]> cutOff = [];
        long count = 0;
        foreach (int link in family.Incidents.Select(burst => burst.Place).Distinct())
        {
            cutOff[link] = reach.LostWithout(link);
            count += cutOff[link].Length;
            ProblemException.Unless(count <= MostCutOff, $"the bursts cut off more than the limit of {MostCutOff} nodes in all; leave the branches out of the list");
        }

        return family.Incidents.Select(burst => burst with { CutOff = cutOff[burst.Place] });
    });

    private static SizingProblem Changing(SizingProblem problem, Func<IncidentFamily, IEnumerable<Incident>> change) =>
        problem.Changing<IncidentFamily>(family => family.Kind == IncidentKind.Burst ? family with { Incidents = [.. change(family)] } : family);
}
