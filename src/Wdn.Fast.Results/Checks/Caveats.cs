using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Results.Checks;

/// <summary>Plain words on what a solution has that no limit may cover, but that an engineer must know.</summary>
internal sealed class Caveats(LoadSolution solved, ProblemOrigin origin, string prefix)
{
    /// <summary>In m/s. Mains are seldom run at half of this.</summary>
    private const double VeryFast = 5;

    /// <summary>In m. No distribution network has more.</summary>
    public const double VeryHigh = 250;

    /// <summary>In m. Less than this below zero is rounding.</summary>
    public const double LeastSuction = 1e-3;

    private readonly Network network = solved.Load.Network;

    public static string[] Of(Solution solution, ProblemOrigin origin)
    {
        const int MostLoads = 10;
        IEnumerable<string[]> ofLoads = solution.Loads
            .Select(load => new Caveats(load, origin, solution.Loads.Count > 1 ? $"under load {InputLog.Quote(load.Name)}, " : "").All().ToArray());
        return [.. ofLoads.Where(caveats => caveats.Length > 0).Take(MostLoads).SelectMany(caveats => caveats), .. ScenarioCaveats.Of(solution)];
    }

    /// <summary>A way out, if only nodes without customers miss their minimum; else null.</summary>
    public static string? Hint(Solution solution)
    {
        HashSet<string> idle = [.. solution.Problem.Network.Nodes.Where(node => node is { Demand: <= 0, Emitter: 0 }).Select(node => node.Id)];
        bool IsIdle(LimitCheck check) => check.Kind == LimitKind.MinPressure && idle.Contains(check.Id);
        return solution.Missed.Any() && solution.Missed.All(IsIdle) && !solution.Loads.Any(load => load.ForcedValves.Any())
            ? "only junctions without a demand miss the minimum pressure, as the inlets of pumps and the outlets of tanks do; "
                + "--min-pressure-at demand leaves them out"
            : null;
    }

    /// <summary>Names the customers that get less than their demand, which a low limit on pressure allows.</summary>
    public static IEnumerable<string> Short(Delivery? delivery, Network network, string prefix) =>
        network.PressureDemand is not null && DeliveryRow.Of(delivery, network)?.Short is [var worst, ..] all
            ? [$"{prefix}too little pressure for the full demand at {Show.Count(all.Length, "customer")}, down to {Show.Share(worst.Value)} of it: {InputLog.List(all.Select(each => each.Key))}"]
            : [];

    private IEnumerable<string> All() =>
        solved.Converged ? [.. ForcedValves(), .. BlindControls(), .. CutOff(), .. Unfed(), .. Short(solved.Delivery, network, prefix), .. Extremes()] : Unconverged();

    private string About(int link, string text) =>
        $"{origin.PlaceOf(link)}: {prefix}{Show.LinkKind(network.Links[link].Kind)} {InputLog.Quote(network.Links[link].Id)} {text}";

    private IEnumerable<string> Unconverged()
    {
        int[] restless = [.. solved.Devices.Where(device => device.Value.Switches >= Device.ManySwitches).Select(device => device.Key).Order()];
        string cause = restless.Length > 0
            ? $"because these kept switching: {InputLog.List(restless.Select(link => network.Links[link].Id))}"
            : "though no device kept switching; look for extreme sizes, and for valves whose loss jumps";
        yield return $"{prefix}the hydraulics did not converge, {cause}";

        foreach (int link in restless.Take(8))
        {
            yield return network.Links[link].Pump is PumpCurve.Piecewise { Points: [{ X: > 0 }, ..] }
                ? About(link, "shuts off above the head of its curve's first point, as in EPANET, "
                    + "yet must give less than that point's flow; add a point at no flow")
                : About(link, network.Controls.Any(control => control.Link == link) ? "kept switching; its controls may undo each other" : "kept switching");
        }
    }

    private IEnumerable<string> ForcedValves() => solved.Devices.Keys.Order()
        .Where(link => solved.Devices[link].Mode == DeviceMode.Forced)
        .Select(valve => About(valve, "cannot hold its pressure, and is open because its flow has no other way; EPANET 2.3 may give no sound heads there"));

    private IEnumerable<string> BlindControls() =>
        from control in network.Controls.Where(control => solved.Heads[control.Node] is null).DistinctBy(control => control.Link).Take(8)
        let node = InputLog.Quote(network.Nodes[control.Node].Id)
        select About(control.Link, $"has a control on junction {node}, which is cut off; EPANET gives that a head through the closed links, and may act on it");

    private IEnumerable<string> CutOff()
    {
        string[] ids = [.. solved.Checks.Where(check => check.Kind == LimitKind.Supply).Select(check => check.Id)];
        if (ids.Length > 0)
        {
            yield return $"{prefix}{Show.Count(ids.Length, "junction")} with a demand and no supply, because links have closed: {InputLog.List(ids)}";
        }
    }

    /// <summary>Junctions that have a head only because a check valve or the like stands open with nothing to shut it.</summary>
    private IEnumerable<string> Unfed()
    {
        bool[] isFed = solved.Devices.Count > 0 ? Feeding.FedNodes(solved) : [];
        string[] ids = [.. Enumerable.Range(0, isFed.Length)
            .Where(node => !isFed[node] && solved.Heads[node] is not null)
            .Select(node => network.Nodes[node].Id)];
        if (ids.Length > 0)
        {
            yield return $"{prefix}water can leave {Show.Count(ids.Length, "junction")} but not get there, so EPANET may give other heads: {InputLog.List(ids)}";
        }
    }

    private IEnumerable<string> Extremes()
    {
        (string Id, double Value)[] pressures = [.. network.Nodes.Index()
            .Where(node => !node.Item.IsSource && solved.Heads[node.Index] is not null)
            .Select(node => (node.Item.Id, solved.Pressure(node.Index)!.Value))];
        IEnumerable<(string Id, double Value)> velocities =
            network.Links.Index().Where(link => link.Item.Kind == LinkKind.Pipe).Select(pipe => (pipe.Item.Id, solved.Velocity(pipe.Index)));
        string?[] extremes =
        [
            Extreme("negative pressure at", "junction", pressures.Where(node => node.Value < -LeastSuction), network.Units.Pressure),
            Extreme("very high pressure at", "junction", pressures.Where(node => node.Value > VeryHigh), network.Units.Pressure),
            Extreme("very high velocity in", "pipe", velocities.Where(pipe => pipe.Value > VeryFast), network.Units.Velocity),
        ];
        return extremes.OfType<string>();
    }

    private string? Extreme(string what, string noun, IEnumerable<(string Id, double Value)> places, Unit unit)
    {
        if (places.OrderByDescending(place => Math.Abs(place.Value)).ToArray() is not [var worst, ..] all)
        {
            return null;
        }

        string reach = $"{(worst.Value < 0 ? "down" : "up")} to {Show.Fixed(unit.FromSi(worst.Value), 2)} {unit.Name}";
        return $"{prefix}{what} {Show.Count(all.Length, noun)}, {reach}: {InputLog.List(all.Select(place => place.Id))}";
    }
}
