namespace Wdn.Fast.Problems;

/// <summary>Turns load cases, which go by IDs and differences, into whole loads.</summary>
/// <param name="model">The network at time zero.</param>
/// <param name="ids">Its IDs.</param>
/// <param name="limits">The limits that every load starts from.</param>
internal sealed class LoadMaker(Network model, IdIndex ids, IReadOnlyList<Limit> limits)
{
    private readonly bool[] served = model.Served(), everServed = (model with { IsRunning = true }).Served();

    /// <exception cref="ProblemException">The case does not fit the model.</exception>
    public Load Make(LoadCase loadCase)
    {
        Network network = ReferenceEquals(loadCase, Load.Base) ? model : Change(loadCase);
        PressureLimits[] pressures = [.. network.Nodes.Select(_ => PressureLimits.None)];
        PipeLimits[] pipes = [.. network.Links.Select(_ => PipeLimits.None)];
        double[] shares = new double[pressures.Length];
        bool[] isCustomer = loadCase.Period is null ? served : everServed;
        double? minResilience = null;
        foreach (Limit limit in limits.Concat(loadCase.Limits))
        {
            Check(limit);
            if (limit.Kind == LimitKind.MinResilience)
            {
                minResilience = double.IsFinite(limit.Value) ? limit.Value : null;
            }
            else if (limit.Kind == LimitKind.MinShare)
            {
                NodesOf(limit with { AtDemandsOnly = true }, network, isCustomer).ToList().ForEach(node => shares[node] = Math.Max(0, limit.Value));
            }
            else if (limit.IsOnNodes)
            {
                SetOnNodes(limit, NodesOf(limit, network, isCustomer), pressures);
            }
            else
            {
                SetOnPipes(limit, pipes);
            }
        }

        foreach ((int node, double share) in shares.Index().Where(node => node.Item > 0))
        {
            pressures[node] = pressures[node] with { Minimum = Math.Max(pressures[node].Minimum, PressureFor(share, network)) };
        }

        int crossed = Array.FindIndex(pressures, node => node.Minimum > node.Maximum);
        if (crossed >= 0)
        {
            string id = network.Nodes[crossed].Id;
            throw new ProblemException($"the minimum pressure at '{id}' is above the maximum") { Node = id };
        }

        var load = new Load(loadCase, network, pressures, pipes) { MinShare = shares.DefaultIfEmpty().Max() };
        return Resilience.IsDefined(load) ? load with { MinResilience = minResilience } : load;
    }

    /// <summary>The least pressure at which a customer gets a share of its demand.</summary>
    /// <exception cref="ProblemException">The network's demands do not depend on the pressure.</exception>
    public static double PressureFor(double share, Network network) => network.PressureDemand?.PressureFor(share)
        ?? throw new ProblemException("a minimum share needs pressure-driven demand; give the model's [OPTIONS] the rows DEMAND MODEL PDA and REQUIRED PRESSURE");

    /// <summary>The load with time going on from it. Its case then changes the demands of every hour, and not only those at time zero.</summary>
    public static Load Running(Load load)
    {
        Network network = load.Network;
        LoadCase changes = load.Case;
        if (network.IsRunning || ReferenceEquals(changes, Load.Base))
        {
            return load with { Network = network with { IsRunning = true } };
        }

        Dictionary<string, int> junctions = new IdIndex(network).Junctions;
        HashSet<int> replaced = [.. changes.Demands.Keys.Select(id => junctions[id])];
        double scale = network.Schedule.DemandMultiplier * changes.Multiplier;
        List<Patterned> demands = [.. network.Schedule.Demands.Where(demand => !replaced.Contains(demand.Index)).Select(demand => demand with { Value = demand.Value * scale })];
        HashSet<int> patterned = [.. demands.Select(demand => demand.Index)];
        demands.AddRange(changes.ExtraDemands.Select(extra => new Patterned(junctions[extra.Key], extra.Value, [])).Where(extra => patterned.Contains(extra.Index)));

        // Every other junction keeps the demand that it has at time zero.
        demands.AddRange(junctions.Values.Except(patterned).Select(node => new Patterned(node, network.Nodes[node].Demand, [])));
        return load with { Network = network with { IsRunning = true, Schedule = network.Schedule with { Demands = demands, DemandMultiplier = 1 } } };
    }

    /// <summary>One of a problem's loads as it would be on the model's own demands, with the limits that it has now.</summary>
    public static Load WithoutGrowth(SizingProblem problem, Load load)
    {
        if (problem.Network.Growth == 1)
        {
            return load;
        }

        Network model = problem.Network.Grown(1 / problem.Network.Growth);
        Load remade = load with { Network = ReferenceEquals(load.Case, Load.Base) ? model : new LoadMaker(model, new(model), []).Change(load.Case) };
        return load.Network.IsRunning ? Running(remade) : remade;
    }

    private static void Check(Limit limit)
    {
        ProblemException.Unless(Enum.IsDefined(limit.Kind) && limit.Kind is not (LimitKind.Supply or LimitKind.TankLevel or LimitKind.Operation or LimitKind.PressureClass), $"{limit.Kind} is no limit that can be set");
        ProblemException.Unless(limit.Kind != LimitKind.MinResilience || limit.At is null, "resilience is that of the whole network, and holds at no one place");
        bool isValid = limit.Kind switch
        {
            LimitKind.MinPressure => limit.Value < double.PositiveInfinity,
            LimitKind.MaxPressure => limit.Value > double.NegativeInfinity,
            LimitKind.Taper => limit.Value >= 0,
            LimitKind.MinResilience or LimitKind.MinShare => limit.Value <= 1,
            _ => limit.Value > 0,
        };
        ProblemException.Unless(isValid, $"no design can keep {limit.Kind} at {limit.Value}");
    }

    private static void SetOnNodes(Limit limit, IEnumerable<int> nodes, PressureLimits[] pressures)
    {
        foreach (int node in nodes)
        {
            pressures[node] = limit.Kind == LimitKind.MinPressure
                ? pressures[node] with { Minimum = limit.Value }
                : pressures[node] with { Maximum = limit.Value };
        }
    }

    private static int Find(Dictionary<string, int> known, string id, string kind) =>
        known.TryGetValue(id, out int index) ? index : throw new ProblemException($"'{id}' is not a {kind} of the network");

    private Network Change(LoadCase loadCase)
    {
        ProblemException.Unless(loadCase.Time >= TimeSpan.Zero, "the time cannot be negative");
        ProblemException.Unless(double.IsFinite(loadCase.Multiplier) && loadCase.Multiplier >= 0, "the multiplier cannot be negative");
        Network network = model.At(loadCase.Time.TotalSeconds);
        double[] demands = [.. network.Nodes.Select(node => node.Demand * loadCase.Multiplier)];
        foreach ((string id, double demand) in loadCase.Demands)
        {
            demands[Find(ids.Junctions, id, "junction")] = demand;
        }

        foreach ((string id, double demand) in loadCase.ExtraDemands)
        {
            demands[Find(ids.Junctions, id, "junction")] += demand;
        }

        ProblemException.Unless(demands.All(double.IsFinite), "a demand is not a finite number");
        HashSet<int> closed = [.. loadCase.ClosedLinks.Select(id => Find(ids.Links, id, "link"))];
        Node[] nodes = [.. network.Nodes.Zip(demands, (node, demand) => node.Demand == demand ? node : node with { Demand = demand })];
        return network.Holding(closed, LinkCommand.Closed) with { Nodes = nodes, IsRunning = false };
    }

    /// <summary>Where a limit holds. A customer whose pattern is at zero in this load still needs pressure.</summary>
    private IEnumerable<int> NodesOf(Limit limit, Network network, bool[] isCustomer) =>
        (limit.At?.Select(id => Find(ids.Junctions, id, "junction")) ?? ids.Junctions.Values)
            .Where(node => !limit.AtDemandsOnly || network.Nodes[node].Demand > 0 || isCustomer[node]);

    private void SetOnPipes(Limit limit, PipeLimits[] pipes)
    {
        foreach (int pipe in limit.At?.Select(id => Find(ids.Pipes, id, "pipe")) ?? ids.Pipes.Values)
        {
            pipes[pipe] = limit.Kind switch
            {
                LimitKind.MaxVelocity => pipes[pipe] with { MaxVelocity = limit.Value },
                LimitKind.MaxHeadLoss => pipes[pipe] with { MaxHeadLoss = limit.Value },
                _ => pipes[pipe] with { Taper = limit.Value },
            };
        }
    }
}
