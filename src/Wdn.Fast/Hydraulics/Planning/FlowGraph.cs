namespace Wdn.Fast;

internal enum EdgeKind
{
    /// <summary>One pipe, or several in parallel folded into one.</summary>
    Pipe,

    /// <summary>In series with a pipe that may be sized "no pipe": shut in those lanes, without loss in the others.</summary>
    Gate,

    /// <summary>A pump, a valve, or what lets a pipe close: a check valve, a full or empty tank, a control.</summary>
    Device,

    Emitter,
}

/// <summary>An edge of the flow graph.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="From">The vertex that a positive flow leaves.</param>
/// <param name="To">The vertex that it enters.</param>
/// <param name="Links">The links that it stands for, the sized one first. The first gives the direction.</param>
/// <param name="Decision">The position in a design that sizes it, or -1.</param>
internal sealed record Edge(EdgeKind Kind, int From, int To, List<int> Links, int Decision);

/// <summary>
/// The network as the solver sees it: what is closed for good is gone, parallel pipes are folded, and each edge
/// follows one law. The first vertices are the network's nodes.
/// </summary>
internal sealed class FlowGraph
{
    /// <summary>A pipe of this scale passes 1e-11 m³/s under 100 m of head. Models use such pipes to mean none.</summary>
    private const double PlaceholderScale = 1e12;

    private readonly Problem problem;
    private readonly PipeLaw law;

    public FlowGraph(Problem problem, PipeLaw law)
    {
        (this.problem, this.law) = (problem, law);
        Network network = problem.Network;
        int[] decisions = [.. network.Links.Select(_ => -1)];
        foreach ((int decision, int link) in problem.SizedPipes.Index())
        {
            decisions[link] = decision;
        }

        bool[] closed = network.AlwaysClosed();
        Supplied = network.Supplied(closed);
        FixedHeads = [.. network.Nodes.Select(node => node.FixedHead)];
        CloseSparePlaceholders(closed, decisions);
        AddLinks([.. Enumerable.Range(0, closed.Length).Where(link => !closed[link] && Supplied[network.Links[link].From])], decisions);
        foreach ((int index, Node node) in network.Nodes.Index().Where(node => node.Item.Emitter > 0 && Supplied[node.Index]))
        {
            Edges.Add(new(EdgeKind.Emitter, index, AddVertex(node.Elevation), [], -1));
        }
    }

    public List<Edge> Edges { get; } = [];

    /// <summary>For each vertex, its head if it is a source.</summary>
    public List<double?> FixedHeads { get; }

    /// <summary>For each node, whether it is in the graph.</summary>
    public bool[] Supplied { get; }

    public double Demand(int vertex) => vertex < Supplied.Length ? problem.Network.Nodes[vertex].Demand : 0;

    /// <summary>A member's diameter when the edge's decision takes a size; zero where there is no pipe.</summary>
    public double Diameter(Edge edge, int member, int size)
    {
        Link pipe = problem.Network.Links[edge.Links[member]];
        double diameter = member == 0 && edge.Decision >= 0 ? problem.Sizes[size].Diameter : pipe.Diameter;
        return member == 0 && edge.Decision >= 0 && IsPlaceholder(pipe, diameter) ? 0 : diameter;
    }

    private bool IsPlaceholder(Link pipe, double diameter) => diameter == 0 || (diameter < 1e-3 && law.Scale(pipe, diameter) > PlaceholderScale);

    private int AddVertex(double? fixedHead = null)
    {
        FixedHeads.Add(fixedHead);
        return FixedHeads.Count - 1;
    }

    /// <summary>Keeps only the placeholders that are some node's last way to a source.</summary>
    private void CloseSparePlaceholders(bool[] closed, int[] decisions)
    {
        IReadOnlyList<Link> links = problem.Network.Links;
        var joined = new DisjointSets(Supplied.Length + 1);
        int Vertex(int node) => FixedHeads[node] is null ? node : Supplied.Length;
        bool Placeholder(int link) => links[link].Kind == LinkKind.Pipe && decisions[link] < 0 && IsPlaceholder(links[link], links[link].Diameter);
        foreach (int link in Enumerable.Range(0, links.Count).Where(link => !closed[link]).OrderBy(Placeholder))
        {
            closed[link] = !joined.Join(Vertex(links[link].From), Vertex(links[link].To)) && Placeholder(link);
        }
    }

    private void AddLinks(int[] open, int[] decisions)
    {
        Network network = problem.Network;
        HashSet<int> controlled = [.. network.Controls.Select(control => control.Link)];
        Dictionary<(int, int), int> foldable = [];

        // Fixed pipes come first, so that a sized one finds the pipe that it duplicates.
        foreach (int index in open.OrderBy(link => decisions[link] >= 0))
        {
            (Link link, int decision) = (network.Links[index], decisions[index]);
            bool atTankLimit = network.Nodes[link.From] is { IsFull: true } or { IsEmpty: true } || network.Nodes[link.To] is { IsFull: true } or { IsEmpty: true };
            bool isDevice = link.Kind != LinkKind.Pipe || link.HasCheckValve || atTankLimit || controlled.Contains(index);
            (int, int) ends = (Math.Min(link.From, link.To), Math.Max(link.From, link.To));

            // Folding needs a pure power law, and would hide the second pipe's velocity.
            bool folds = !isDevice && law.CoefficientCount == 1 && double.IsInfinity(problem.MaxVelocity);
            if (folds && foldable.TryGetValue(ends, out int twin) && Edges[twin].Decision < 0)
            {
                Edges[twin] = new(EdgeKind.Pipe, link.From, link.To, [index, .. Edges[twin].Links], decision);
                continue;
            }

            List<EdgeKind> series = link.Kind == LinkKind.Pipe ? [EdgeKind.Pipe] : [];
            if (decision >= 0 && IsPlaceholder(link, problem.Sizes[0].Diameter))
            {
                series.Add(EdgeKind.Gate);
            }

            if (isDevice)
            {
                series.Add(EdgeKind.Device);
            }

            if (folds && decision < 0)
            {
                foldable[ends] = Edges.Count;
            }

            for (int part = 0, from = link.From; part < series.Count; from = Edges[^1].To, part++)
            {
                Edges.Add(new(series[part], from, part == series.Count - 1 ? link.To : AddVertex(), [index], decision));
            }
        }
    }
}
