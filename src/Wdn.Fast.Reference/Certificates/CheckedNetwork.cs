namespace Wdn.Fast.Reference.Certificates;

/// <summary>One option of one pipe, by the textbook's law. Where no pipe is laid, it has no law and carries nothing.</summary>
/// <param name="Price">Its part of the option's price.</param>
/// <param name="Law">The loss and its slope at a flow.</param>
/// <param name="ConvexFrom">The flow from which the loss is convex.</param>
internal sealed record CheckedOption(double Price, Func<double, (double Loss, double Slope)>? Law, double ConvexFrom)
{
    public double MaxFlow { get; init; }

    /// <summary>The flow that loses a head, by Newton's method within a bracket.</summary>
    public double FlowAt(double loss)
    {
        double wanted = Math.Abs(loss), low = 0, high = double.PositiveInfinity, flow = wanted is 0 or double.PositiveInfinity ? wanted : 0.01;
        for (int step = 0; step < 300 && flow is > 0 and < double.PositiveInfinity; step++)
        {
            (double own, double slope) = Law!(flow);
            if (Math.Abs(own - wanted) <= 1e-13 * wanted)
            {
                break;
            }

            (low, high) = own < wanted ? (flow, high) : (low, flow);
            double guess = flow * Math.Pow(wanted / own, own / (slope * flow));
            flow = guess > low && guess < high ? guess : Math.Min((low + high) / 2, 2 * flow);
        }

        return loss < 0 ? -flow : flow;
    }
}

internal sealed record CheckedPipe(int From, int To, int Decision, CheckedOption[] Options);

/// <summary>One steady load as the checker sees it: plain pipes, and a range of head for each node, measured from the highest source.</summary>
internal sealed class CheckedNetwork
{
    /// <summary>Limits are eased by a thousand times the miss that a design may have: by this in m, and by a tenth of it as a part.</summary>
    private const double Ease = 1e-6;

    /// <param name="problem">The problem.</param>
    /// <param name="load">Null for a proof that uses no hydraulics.</param>
    /// <exception cref="InvalidDataException">The load has more than plain pipes.</exception>
    public CheckedNetwork(SizingProblem problem, Load? load)
    {
        if (load is null)
        {
            return;
        }

        Network network = load.Network;
        Sources = [.. network.Nodes.Select(node => node.FixedHead)];
        int[] open = [.. Enumerable.Range(0, network.Links.Count).Where(link => !network.Links[link].Command.IsClosed)];
        int[] pipes = [.. open.Where(link => !LiftsAll(network, network.Links[link]))];
        bool hasOutlets = network.PressureDemand is not null || network.Nodes.Any(node => node.Emitter > 0 || node.Leak.Exists);
        bool hasDevices = pipes.Any(link => network.Links[link] is { Kind: not LinkKind.Pipe } or { HasCheckValve: true });
        if (hasOutlets || hasDevices || network.Controls.Count > 0 || network.Nodes.Any(node => node.IsFull || node.IsEmpty))
        {
            throw new InvalidDataException("it takes a network with pumps, valves or outlets for one of plain pipes");
        }

        bool[] supplied = network.Supplied([.. network.Links.Select(link => link.Command.IsClosed)]);
        List<int[]> bundles = [.. Bundles(problem, network, pipes.Where(link => supplied[network.Links[link].From])).OrderBy(bundle => bundle[0])];
        ILookup<int, double> lengths = bundles.ToLookup(bundle => bundle.Max(problem.DecisionOf), bundle => network.Links[bundle[0]].Length);
        Pipes = [.. bundles.Select(bundle => PipeOf(problem, load, bundle, lengths[bundle.Max(problem.DecisionOf)].Sum()))];

        HashSet<int> optional = [.. bundles.Where((_, pipe) => Pipes[pipe].Options.Any(option => option.Law is null)).SelectMany(bundle => bundle)];
        bool[] joined = network.Supplied([.. network.Links.Select((link, index) => link.Command.IsClosed || optional.Contains(index))]);
        Demands = [.. network.Nodes.Select((node, index) => Sources[index] is null ? node.Demand : 0)];
        IsSupplied = [.. network.Nodes.Select((node, index) => !node.IsSource && (joined[index] || node.Demand != 0))];
        Heads = RangesOf(load);
    }

    /// <summary>For each node, its given head; null at a junction.</summary>
    public double?[] Sources { get; } = [];

    public double[] Demands { get; } = [];

    /// <summary>For each junction, whether no feasible design cuts it off.</summary>
    public bool[] IsSupplied { get; } = [];

    public (double Low, double High)[] Heads { get; } = [];

    public CheckedPipe[] Pipes { get; } = [];

    /// <summary>Parallel pipes count as one if they follow one power law and at most one decision.</summary>
    private static IEnumerable<int[]> Bundles(SizingProblem problem, Network network, IEnumerable<int> pipes) =>
        from parallel in pipes.GroupBy(link => (Math.Min(network.Links[link].From, network.Links[link].To), Math.Max(network.Links[link].From, network.Links[link].To)))
        let isOneLaw = network.Formula != LossFormula.DarcyWeisbach && parallel.All(link => network.Links[link].MinorLoss == 0)
        let isOneDecision = parallel.Select(problem.DecisionOf).Except([-1]).Count() < 2
        from bundle in parallel.Chunk(isOneLaw && isOneDecision ? parallel.Count() : 1)
        select bundle;

    private static CheckedPipe PipeOf(SizingProblem problem, Load load, int[] links, double lengthOfDecision)
    {
        var physics = new Physics(load.Network, problem.Law);
        int decision = links.Max(problem.DecisionOf);
        CheckedOption Alone(int link, Bore bore)
        {
            Link pipe = load.Network.Links[link];
            double resistance = HeadLoss.Resistance(physics, pipe, bore);
            double turbulentFrom = load.Network.Formula == LossFormula.DarcyWeisbach ? 1000 * Math.PI * bore.Diameter * load.Network.Viscosity : 0;
            var own = new CheckedOption(0, flow => HeadLoss.Pipe(physics, pipe, bore, resistance, flow), turbulentFrom);
            return own with { MaxFlow = Math.Min(load.Pipes[link].MaxVelocity * bore.Area, own.FlowAt(load.Pipes[link].MaxHeadLoss * pipe.Length / 1000 + Ease)) * (1 + Ease / 10) };
        }

        CheckedOption OptionOf(int option)
        {
            // A model may mean no pipe by one so thin that it passes nothing.
            IEnumerable<CheckedOption> laid = links.Select(link => (link, problem.WorkOn(link, option).Bore)).Where(own => !own.Bore.IsAbsent)
                .Select(own => (own.link, own.Bore, Alone: Alone(own.link, own.Bore)))
                .Where(own => problem.DecisionOf(own.link) < 0 || own.Bore.Diameter >= 1e-3 || own.Alone.FlowAt(1) >= 1e-12).Select(own => own.Alone);
            double price = decision < 0 ? 0 : problem.Decisions[decision].Price(option) * load.Network.Links[links[0]].Length / lengthOfDecision;
            return Together([.. laid]) with { Price = price };
        }

        return new(load.Network.Links[links[0]].From, load.Network.Links[links[0]].To, decision, [.. Enumerable.Range(0, decision < 0 ? 1 : problem.Decisions[decision].Options.Count).Select(OptionOf)]);
    }

    /// <summary>Under one power law, each of some parallel pipes takes the same share of any flow.</summary>
    private static CheckedOption Together(CheckedOption[] laid)
    {
        if (laid.Length < 2)
        {
            return laid is [var only] ? only : new(0, null, 0);
        }

        double[] shares = [.. laid.Select(own => own.FlowAt(1) / laid.Sum(other => other.FlowAt(1)))];
        (double, double) Law(double flow) => laid[0].Law!(flow * shares[0]) is var (loss, slope) ? (loss, slope * shares[0]) : default;
        return new(0, Law, 0) { MaxFlow = laid.Zip(shares, (own, share) => own.MaxFlow / share).Min() };
    }

    /// <summary>Whether a link is a pump through which all water comes from the only source. Its outlet then becomes the source.</summary>
    private bool LiftsAll(Network network, Link link)
    {
        double demand = link.Kind == LinkKind.Pump ? network.Nodes.Sum(node => node.Demand) : 0;
        bool IsAtSource(Link other) => network.Nodes[other.From].IsSource || network.Nodes[other.To].IsSource;
        if (demand <= 0 || !network.Nodes[link.From].IsSource || network.Nodes.Count(node => node.IsSource) > 1 || network.Links.Count(IsAtSource) > 1)
        {
            return false;
        }

        Sources[link.To] = network.Nodes[link.From].FixedHead - HeadLoss.Pump(link.Pump!, link.Command.Setting ?? 1, demand).Loss;
        Sources[link.From] = null;
        return true;
    }

    /// <summary>No head is above that of every source and inflow, or below that of every source and demand. Those can differ from a source's by no more than all pipes could lose.</summary>
    private (double, double)[] RangesOf(Load load)
    {
        double datum = Sources.Max() ?? 0, lowest = Sources.Min() - datum ?? 0;
        (double Low, double High)[] limits = [.. load.Network.Nodes.Zip(load.Pressures, (node, own) => (node.Elevation + own.Minimum - datum, node.Elevation + own.Maximum - datum))];
        double AllLosses(double flow) => Pipes.Sum(pipe => pipe.Options.Max(option => option.Law?.Invoke(Math.Min(flow, option.MaxFlow)).Loss ?? 0)) * (1 + Ease / 10);
        double rise = AllLosses(Demands.Sum(demand => Math.Max(0, -demand))), fall = AllLosses(Demands.Sum(demand => Math.Max(0, demand)));
        double top = limits.Select((limit, node) => Demands[node] < 0 ? Math.Min(limit.High, rise) : 0).Append(0).Max();
        double bottom = limits.Select((limit, node) => Demands[node] > 0 ? Math.Max(limit.Low, lowest - fall) : lowest).Append(lowest).Min();
        (double, double) RangeOf((double Low, double High) limit, int node) => Sources[node] is double head ? (head - datum, head - datum)
            : IsSupplied[node] ? (Math.Max(bottom, limit.Low) - Ease, Math.Min(top, limit.High) + Ease)
            : (bottom - Ease, top + Ease);

        return [.. limits.Select(RangeOf)];
    }
}
