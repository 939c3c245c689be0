namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>
/// The network as the solver sees it under every load: what is always closed is gone, parallel pipes are folded, and
/// each edge follows one law. The first vertices are the network's nodes.
/// </summary>
internal sealed class FlowGraph
{
    private readonly SizingProblem problem;
    private readonly Network network;
    private readonly PipeSizing sizing;
    private readonly List<Edge> edges = [];
    private readonly List<bool> isFixed;

    public FlowGraph(SizingProblem problem, PipeSizing sizing)
    {
        this.problem = problem;
        this.sizing = sizing;
        network = problem.Network;
        isFixed = [.. network.Nodes.Select(node => node.IsSource)];

        HashSet<int> cutOff = [];
        CanBurst = new bool[network.Links.Count];
        foreach (Incident burst in problem.FamilyOf(IncidentKind.Burst)?.Incidents ?? [])
        {
            CanBurst[burst.Place] = true;
            cutOff.UnionWith(burst.CutOff);
        }

        CanBeOut = [.. network.Links.Select((link, index) => CanBurst[index] || (cutOff.Contains(link.From) && cutOff.Contains(link.To)))];

        bool[] closed = ClosedUnderEveryLoad();
        Supplied = network.Supplied(closed);
        CloseSparePlaceholders(closed);
        IEnumerable<int> open = Enumerable.Range(0, closed.Length).Where(link => !closed[link] && Supplied[network.Links[link].From]);
        bool[] hasStatus = LinksWithStatus();
        foreach (List<int> bundle in Pair(Bundle(open, hasStatus), hasStatus))
        {
            AddSeries(bundle, hasStatus[bundle[0]]);
        }

        EdgeOf = [.. closed.Select(_ => -1)];
        foreach ((int index, Edge edge) in edges.Index().Reverse())
        {
            EdgeOf[edge.Links[0]] = index;
        }

        AddOutlets();
        Adjacency = new(isFixed.Count, [.. edges.Select(edge => (edge.From, edge.To))]);
    }

    public IReadOnlyList<Edge> Edges => edges;

    public Adjacency Adjacency { get; }

    /// <summary>For each node, whether it is in the graph.</summary>
    public bool[] Supplied { get; }

    /// <summary>For each link, the first of its edges; -1 if it is closed for good, or folded into another pipe.</summary>
    public int[] EdgeOf { get; }

    /// <summary>For each link, whether a burst shuts it. Such a pipe is never folded with another.</summary>
    public bool[] CanBurst { get; }

    /// <summary>For each link, whether a burst shuts it, or may cut off both of its ends.</summary>
    public bool[] CanBeOut { get; }

    /// <summary>How many of the vertices are the network's nodes.</summary>
    public int Nodes => Supplied.Length;

    public int Vertices => isFixed.Count;

    /// <summary>Whether a vertex has a given head: a source, or the open air behind an outlet.</summary>
    public bool IsFixed(int vertex) => isFixed[vertex];

    /// <summary>Whether a link's edge may hold its flow, under a law far stiffer than a pipe's.</summary>
    public bool CanShut(int edge) => edges[edge].Kind is EdgeKind.OptionalPipe or EdgeKind.Device;

    /// <summary>Whether an edge is an outlet that may hold its flow. An emitter that lets water back in never does.</summary>
    public bool IsBoundedOutlet(int edge) => edges[edge].IsOutlet && !(edges[edge].Kind == EdgeKind.Emitter && network.EmittersTakeBackflow);

    /// <summary>Whether an edge is a PRV or a PSV.</summary>
    public bool MayRegulate(Edge edge) => edge.Kind == EdgeKind.Device && network.Links[edge.Links[0]].Kind is LinkKind.Prv or LinkKind.Psv;

    private bool[] ClosedUnderEveryLoad()
    {
        bool[] closed = network.AlwaysClosed();
        foreach (bool[] inLoad in problem.Loads.Skip(1).Select(load => load.Network.AlwaysClosed()))
        {
            for (int link = 0; link < closed.Length; link++)
            {
                closed[link] &= inLoad[link];
            }
        }

        return closed;
    }

    /// <summary>For each link, whether it needs a device.</summary>
    private bool[] LinksWithStatus()
    {
        bool IsAtLimit(int node) => network.Nodes[node].IsFull || network.Nodes[node].IsEmpty;
        bool[] hasStatus = [.. network.Links.Select(link => link.Kind != LinkKind.Pipe || link.HasCheckValve || IsAtLimit(link.From) || IsAtLimit(link.To))];
        foreach (PressureControl control in network.Controls)
        {
            hasStatus[control.Link] = true;
        }

        foreach (Load load in problem.Loads)
        {
            bool[] operated = load.Network.Operated();
            for (int link = 0; link < hasStatus.Length; link++)
            {
                hasStatus[link] |= operated[link] || load.Network.Links[link].Command.IsClosed;
            }
        }

        return hasStatus;
    }

    /// <summary>Keeps only the placeholders that are some node's last way to a source.</summary>
    private void CloseSparePlaceholders(bool[] closed)
    {
        IReadOnlyList<Link> links = network.Links;
        var joined = new DisjointSets(Nodes + 1);
        int Vertex(int node) => isFixed[node] ? Nodes : node;
        bool IsPlaceholder(int link) =>
            links[link].Kind == LinkKind.Pipe && problem.DecisionOf(link) < 0 && sizing.IsPlaceholder(link, links[link].Bore);

        foreach (int link in Enumerable.Range(0, links.Count).Where(link => !closed[link]).OrderBy(IsPlaceholder))
        {
            bool isNeeded = joined.Join(Vertex(links[link].From), Vertex(links[link].To));
            closed[link] = !isNeeded && IsPlaceholder(link);
        }
    }

    /// <summary>Groups the links that fold into one edge: parallel plain pipes, with at most one decided pipe and its twin.</summary>
    private List<List<int>> Bundle(IEnumerable<int> open, bool[] hasStatus)
    {
        List<List<int>> bundles = [];
        Dictionary<(int, int), List<int>> undecided = [];
        Dictionary<int, List<int>> awaitingTwin = [];

        // Fixed pipes come first and twins last, so that each pipe finds the one that it doubles.
        int Turn(int link) => problem.DecisionOf(link) < 0 ? 0 : problem.BesideOf(link) is null ? 1 : 2;
        foreach (int index in open.OrderBy(Turn))
        {
            Link link = network.Links[index];
            bool folds = !hasStatus[index] && !CanBurst[index] && HasFixedShare(index);
            if (folds && awaitingTwin.TryGetValue(index, out List<int>? doubled))
            {
                doubled.Add(index);
                continue;
            }

            (int, int) ends = (Math.Min(link.From, link.To), Math.Max(link.From, link.To));
            if (!folds || !undecided.Remove(ends, out List<int>? bundle))
            {
                bundle = [];
                bundles.Add(bundle);
            }

            bundle.Insert(0, index);
            if (folds && problem.DecisionOf(index) < 0)
            {
                undecided[ends] = bundle;
            }
            else if (folds && problem.TwinOf(index) is int twin)
            {
                awaitingTwin[twin] = bundle;
            }
        }

        return bundles;
    }

    /// <summary>Only where the loss is one power of the flow do parallel pipes share it in a fixed ratio.</summary>
    private bool HasFixedShare(int link) => network.Formula != LossFormula.DarcyWeisbach && network.Links[link].MinorLoss == 0;

    /// <summary>Joins parallel plain pipes that did not fold, two by two. A taper goes by fixed shares, so it leaves them apart.</summary>
    private List<List<int>> Pair(List<List<int>> bundles, bool[] hasStatus)
    {
        if (problem.Loads.Any(load => load.Pipes.Any(pipe => double.IsFinite(pipe.Taper))))
        {
            return bundles;
        }

        Dictionary<(int, int), List<int>> unpaired = [];
        foreach (List<int> bundle in bundles.Where(bundle => bundle is [int link] && !hasStatus[link] && !CanBurst[link]))
        {
            Link link = network.Links[bundle[0]];
            (int, int) ends = (Math.Min(link.From, link.To), Math.Max(link.From, link.To));
            if (unpaired.TryGetValue(ends, out List<int>? first) && CanPair(first[0], bundle[0]))
            {
                first.Add(bundle[0]);
                bundle.Clear();
                unpaired.Remove(ends);
            }
            else if (!CanBeAbsent(new(EdgeKind.Pipe, link.From, link.To, bundle, problem.DecisionOf(bundle[0]))))
            {
                unpaired[ends] = bundle;
            }
        }

        return bundles.FindAll(bundle => bundle.Count > 0);
    }

    /// <summary>An edge follows one decision at most.</summary>
    private bool CanPair(int first, int twin) => problem.DecisionOf(first) < 0 || problem.DecisionOf(first) == problem.DecisionOf(twin);

    private bool CanBeAbsent(Edge edge) => edge.Decision >= 0 && Enumerable.Range(0, sizing.Options(edge)).Any(option => sizing.IsAbsent(edge, option));

    /// <summary>Adds a bundle's pipe, the edge that leaves it out, and its device, as far as it has them, one after another.</summary>
    private void AddSeries(List<int> bundle, bool hasStatus)
    {
        Link link = network.Links[bundle[0]];
        var whole = new Edge(EdgeKind.Pipe, link.From, link.To, bundle, bundle.Max(problem.DecisionOf)) { IsPair = bundle.Count > 1 && !bundle.TrueForAll(HasFixedShare) };
        List<EdgeKind> kinds = link.Kind == LinkKind.Pipe ? [EdgeKind.Pipe] : [];
        if (CanBeAbsent(whole))
        {
            kinds.Add(EdgeKind.OptionalPipe);
        }

        if (hasStatus)
        {
            kinds.Add(EdgeKind.Device);
        }

        int from = link.From;
        foreach (EdgeKind kind in kinds)
        {
            int to = kind == kinds[^1] ? link.To : AddVertex(hasFixedHead: false);
            edges.Add(whole with { Kind = kind, From = from, To = to });
            from = to;
        }
    }

    private void AddOutlets()
    {
        bool[] mayDraw = NodesThatMayDraw();
        foreach ((int index, Node node) in network.Nodes.Index().Where(node => Supplied[node.Index]))
        {
            (EdgeKind Kind, bool Exists)[] outlets = [(EdgeKind.Emitter, node.Emitter > 0), (EdgeKind.Leak, node.Leak.Exists), (EdgeKind.Shortfall, mayDraw[index])];
            edges.AddRange(outlets.Where(outlet => outlet.Exists).Select(outlet => new Edge(outlet.Kind, index, AddVertex(hasFixedHead: true), [], -1)));
        }
    }

    /// <summary>For each node, whether it has a pressure-driven demand under some load, at some time, or in a fire.</summary>
    private bool[] NodesThatMayDraw()
    {
        bool[] mayDraw = new bool[Nodes];
        if (network.PressureDemand is null)
        {
            return mayDraw;
        }

        IEnumerable<int> Drawing(Network loaded) => Enumerable.Range(0, Nodes).Where(node => loaded.Nodes[node].Demand > 0)
            .Concat(loaded.Schedule.Demands.Where(demand => loaded.IsRunning && demand.Pattern.DefaultIfEmpty(1).Any(factor => demand.Value * factor > 0)).Select(demand => demand.Index));
        IEnumerable<int> hydrants = problem.FamilyOf(IncidentKind.Fire)?.Incidents.Select(fire => fire.Node) ?? [];
        foreach (int node in problem.Loads.SelectMany(load => Drawing(load.Network)).Concat(hydrants))
        {
            mayDraw[node] = true;
        }

        return mayDraw;
    }

    private int AddVertex(bool hasFixedHead)
    {
        isFixed.Add(hasFixedHead);
        return isFixed.Count - 1;
    }
}
