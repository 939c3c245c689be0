using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>What one option makes of a pipe.</summary>
/// <param name="Price">The pipe's part of the option's price.</param>
/// <param name="Curve">Null where no pipe is laid, so that any head can stand across it.</param>
/// <param name="MaxFlow">The most that it may carry within its limits on velocity and on head loss.</param>
internal readonly record struct Choice(double Price, LossCurve? Curve, double MaxFlow);

/// <summary>One pipe, or several parallel ones that share their flow in a fixed ratio.</summary>
/// <param name="From">The node that a positive flow leaves.</param>
/// <param name="To">The node that it enters.</param>
/// <param name="Decision">The decision that changes it, or -1.</param>
/// <param name="Choices">One for each option of that.</param>
internal sealed record Pipe(int From, int To, int Decision, Choice[] Choices);

/// <summary>A node, with the range in which its head must lie. Heads are measured from the highest source.</summary>
/// <param name="IsSource">Whether its head is given, and its outflow free.</param>
/// <param name="Demand">Negative for an inflow.</param>
/// <param name="Lowest">The lowest head.</param>
/// <param name="Highest">The highest head.</param>
/// <param name="IsAlwaysSupplied">Whether it is joined to a source in every feasible design.</param>
internal sealed record Vertex(bool IsSource, double Demand, double Lowest, double Highest, bool IsAlwaysSupplied);

/// <summary>One steady load on a network of plain pipes, with its limits eased a little, so that every design that we accept meets them here.</summary>
internal sealed record GravityNetwork(Vertex[] Vertices, Pipe[] Pipes)
{
    /// <summary>
    /// Limits on head are eased by the first, in m, and those on pipes by the second, as a part of them. We accept a miss of
    /// 1e-9, and solve to 2e-8 m. The checker eases them by a tenth of this, so its ranges lie within ours.
    /// </summary>
    private const double HeadMargin = 1e-5, PipeMargin = 1e-6;

    /// <summary>Stands for a network that cannot be bounded. It rules nothing out.</summary>
    public static GravityNetwork None { get; } = new([], []);

    /// <summary>What keeps a network from being bounded, in words; null if nothing does.</summary>
    public static string? Obstacle(Network network)
    {
        int? feeder = FeederOf(network);
        Link[] open = [.. network.Links.Where((link, index) => !link.Command.IsClosed && index != feeder)];
        return open.Any(link => link.Kind == LinkKind.Pump) ? "pumps"
            : open.Any(link => link.Kind != LinkKind.Pipe || link.HasCheckValve) ? "valves"
            : network.Controls.Count > 0 ? "controls on pressure"
            : network.Nodes.Any(node => node.IsFull || node.IsEmpty) ? "a full or an empty tank"
            : network.PressureDemand is not null || network.Nodes.Any(node => node.Emitter > 0 || node.Leak.Exists) ? "outflows that depend on the pressure"
            : null;
    }

    /// <param name="plan">The problem.</param>
    /// <param name="load">One without an obstacle.</param>
    public static GravityNetwork Of(HydraulicPlan plan, Load load)
    {
        double?[] sources = [.. load.Network.Nodes.Select(node => node.FixedHead)];
        if (FeederOf(load.Network) is int feeder)
        {
            // All water passes through that pump, so it lifts it to the same head in every design.
            SizingProblem alone = plan.Problem with { Loads = [load], Scenarios = [new SteadyState(0)] };
            Link pump = load.Network.Links[feeder];
            sources[pump.From] = null;
            sources[pump.To] = new CompiledProblem(alone).Solve(alone.LargestDesign()).Heads[pump.To];
        }

        if (sources.Max() is null)
        {
            return None;
        }

        List<int[]> bundles = Bundles(plan.Problem, load.Network);
        Pipe[] pipes = PipesOf(plan, load, bundles);
        bool[] mayBeAbsent = [.. load.Network.Links.Select(link => link.Command.IsClosed)];
        foreach (int link in bundles.Where((_, index) => pipes[index].Choices.Any(choice => choice.Curve is null)).SelectMany(bundle => bundle))
        {
            mayBeAbsent[link] = true;
        }

        return new(VerticesOf(load, sources, pipes, load.Network.Supplied(mayBeAbsent)), pipes);
    }

    /// <summary>The pump that is the only link at the only source, if there is such a one.</summary>
    private static int? FeederOf(Network network)
    {
        if (Enumerable.Range(0, network.Nodes.Count).Where(node => network.Nodes[node].IsSource).ToArray() is not [int source])
        {
            return null;
        }

        (int Index, Link Link)[] atSource = [.. network.Links.Index().Where(link => link.Item.From == source || link.Item.To == source)];
        bool isFeeder = atSource is [(_, { Kind: LinkKind.Pump, Command.IsClosed: false } pump)] && pump.From == source;
        return isFeeder && network.Nodes.Sum(node => node.Demand) > 0 ? atSource[0].Index : null;
    }

    /// <summary>The links of each pipe, in the order of their first. Parallel links make one pipe if they follow one power law and one decision.</summary>
    private static List<int[]> Bundles(SizingProblem problem, Network network)
    {
        bool[] supplied = network.Supplied([.. network.Links.Select(link => link.Command.IsClosed)]);
        IReadOnlyList<Link> links = network.Links;
        bool IsOpenPipe(int link) => links[link] is { Kind: LinkKind.Pipe, Command.IsClosed: false } && supplied[links[link].From];
        bool CanMerge(IEnumerable<int> parallel) => network.Formula != LossFormula.DarcyWeisbach
            && parallel.All(link => links[link].MinorLoss == 0)
            && parallel.Select(problem.DecisionOf).Where(decision => decision >= 0).Distinct().Count() <= 1;

        return
        [
            .. Enumerable.Range(0, links.Count).Where(IsOpenPipe)
                .GroupBy(link => (Math.Min(links[link].From, links[link].To), Math.Max(links[link].From, links[link].To)))
                .SelectMany(parallel => CanMerge(parallel) ? [[.. parallel]] : parallel.Chunk(1))
                .OrderBy(bundle => bundle[0]),
        ];
    }

    /// <summary>A decision's price is shared among its pipes by their lengths.</summary>
    private static Pipe[] PipesOf(HydraulicPlan plan, Load load, List<int[]> bundles)
    {
        IReadOnlyList<Link> links = load.Network.Links;
        int DecisionOf(int[] bundle) => bundle.Max(plan.Problem.DecisionOf);
        Dictionary<int, double> lengths = bundles.GroupBy(DecisionOf).ToDictionary(own => own.Key, own => own.Sum(bundle => links[bundle[0]].Length));
        Pipe PipeOf(int[] bundle)
        {
            Link link = links[bundle[0]];
            int index = DecisionOf(bundle);
            Decision? decision = index < 0 ? null : plan.Problem.Decisions[index];
            Choice ChoiceOf(int option) => Choose(plan, load, bundle, option) with { Price = decision?.Price(option) * (link.Length / lengths[index]) ?? 0 };
            return new(link.From, link.To, index, [.. Enumerable.Range(0, decision?.Options.Count ?? 1).Select(ChoiceOf)]);
        }

        return [.. bundles.Select(PipeOf)];
    }

    /// <summary>Parallel links have one loss, so the limits of each come to a highest loss for all.</summary>
    private static Choice Choose(HydraulicPlan plan, Load load, int[] bundle, int option)
    {
        List<LossCurve> curves = [];
        double highestLoss = double.PositiveInfinity;
        foreach (int link in bundle.Where(link => !plan.Sizing.BoreOf(link, option).IsAbsent))
        {
            Bore bore = plan.Sizing.BoreOf(link, option);
            PipeLimits limits = load.Pipes[link];
            curves.Add(new(plan.Law, load.Network, load.Network.Links[link], bore));
            double atFullSpeed = double.IsFinite(limits.MaxVelocity) ? curves[^1].Loss(limits.MaxVelocity * bore.Area) : double.PositiveInfinity;
            highestLoss = Math.Min(highestLoss, Math.Min(atFullSpeed, limits.MaxHeadLoss * load.Network.Links[link].Length / 1000));
        }

        LossCurve? curve = curves.Count == 0 ? null : LossCurve.SideBySide(curves);
        return new(0, curve, curve?.Flow(highestLoss * (1 + PipeMargin) + HeadMargin) ?? 0);
    }

    /// <summary>
    /// The highest head of all is at a source or an inflow, and the lowest at a source or a demand. Above the highest source
    /// only the inflows' water runs, which limits how far the head can rise there; and likewise below the lowest.
    /// </summary>
    private static Vertex[] VerticesOf(Load load, double?[] sources, Pipe[] pipes, bool[] alwaysJoined)
    {
        IReadOnlyList<Node> nodes = load.Network.Nodes;
        double datum = sources.Max()!.Value;
        double lowestSource = sources.Min()!.Value - datum;
        double MostLoss(double flow) => pipes.Sum(pipe => pipe.Choices.Max(choice => choice.Curve?.Loss(Math.Min(flow, choice.MaxFlow)) ?? 0));
        double Least(int node) => nodes[node].Elevation + load.Pressures[node].Minimum - datum;
        double Most(int node) => nodes[node].Elevation + load.Pressures[node].Maximum - datum;

        int[] junctions = [.. Enumerable.Range(0, nodes.Count).Where(node => sources[node] is null)];
        int[] inflows = Array.FindAll(junctions, node => nodes[node].Demand < 0);
        int[] demands = Array.FindAll(junctions, node => nodes[node].Demand > 0);
        double ceiling = (1 + PipeMargin) * MostLoss(-inflows.Sum(node => nodes[node].Demand));
        double floor = lowestSource - (1 + PipeMargin) * MostLoss(demands.Sum(node => nodes[node].Demand));
        double top = inflows.Select(node => Math.Min(Most(node), ceiling)).Append(0).Max();
        double bottom = demands.Select(node => Math.Max(Least(node), floor)).Append(lowestSource).Min();

        Vertex VertexOf(Node node, int index)
        {
            if (sources[index] is double head)
            {
                return new(IsSource: true, 0, head - datum, head - datum, IsAlwaysSupplied: true);
            }

            // A junction without a demand is excused from its limits where a design cuts it off.
            bool isSupplied = !node.IsSource && (alwaysJoined[index] || node.Demand != 0);
            double lowest = isSupplied ? Math.Max(bottom, Least(index)) : bottom;
            double highest = isSupplied ? Math.Min(top, Most(index)) : top;
            return new(IsSource: false, node.Demand, lowest - HeadMargin, highest + HeadMargin, isSupplied);
        }

        return [.. nodes.Select(VertexOf)];
    }
}
