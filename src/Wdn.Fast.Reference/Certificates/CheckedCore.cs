using Steps = (double Head, double Cost)[];

namespace Wdn.Fast.Reference.Certificates;

/// <summary>What is left of a network when the trees that hang from it are taken away. Its nodes and pipes keep their order.</summary>
internal sealed class CheckedCore
{
    private const int MostSteps = 1_000_000;

    private readonly CheckedNetwork network;
    private readonly double grid, top;
    private readonly double[] demands;

    /// <summary>For each node that is left, the pipes of its tree from the leaves inwards, each with its outer node.</summary>
    private readonly ILookup<int, (CheckedPipe Pipe, int Outer)> trees;

    /// <param name="network">The network.</param>
    /// <param name="grid">The steps of the trees' costs are moved down to multiples of this, unless it is zero.</param>
    public CheckedCore(CheckedNetwork network, double grid)
    {
        this.network = network;
        this.grid = grid;
        top = network.Heads.Select(range => range.High).DefaultIfEmpty().Max();
        demands = [.. network.Demands];
        List<CheckedPipe>[] pipesAt = [.. demands.Select(_ => new List<CheckedPipe>())];
        Array.ForEach(network.Pipes, pipe => Array.ForEach([pipe.From, pipe.To], node => pipesAt[node].Add(pipe)));

        List<(CheckedPipe Pipe, int Outer)> taken = [];
        int[] inwards = [.. Enumerable.Range(0, demands.Length)];
        for (int start = 0; start < demands.Length; start++)
        {
            for (int leaf = start; network.Sources[leaf] is null && pipesAt[leaf] is [var pipe]; leaf = inwards[leaf])
            {
                inwards[leaf] = pipe.From + pipe.To - leaf;
                demands[inwards[leaf]] += demands[leaf];
                pipesAt[leaf].Clear();
                pipesAt[inwards[leaf]].Remove(pipe);
                taken.Add((pipe, leaf));
            }
        }

        Enumerable.Reverse(taken).ToList().ForEach(branch => inwards[branch.Outer] = inwards[inwards[branch.Outer]]);
        Nodes = [.. Enumerable.Range(0, demands.Length).Where(node => inwards[node] == node)];
        int PlaceOf(int node) => Array.BinarySearch(Nodes, node);
        trees = taken.ToLookup(branch => PlaceOf(inwards[branch.Outer]));
        Pipes = [.. network.Pipes.Select(pipe => pipe with { From = PlaceOf(pipe.From), To = PlaceOf(pipe.To) }).Where(pipe => pipe.From >= 0 && pipe.To >= 0)];
        PipesAt = Pipes.Index().SelectMany(pipe => new[] { (Node: pipe.Item.From, pipe.Index, Sign: -1), (Node: pipe.Item.To, pipe.Index, Sign: 1) }).ToLookup(end => end.Node, end => (end.Index, end.Sign));
        RootsOf = taken.ToLookup(branch => branch.Pipe.Decision, branch => PlaceOf(inwards[branch.Outer]));
        Decided = [.. network.Pipes.Select(pipe => pipe.Decision)];
    }

    public CheckedNetwork Network => network;

    /// <summary>For each node that is left, its index in the network.</summary>
    public int[] Nodes { get; }

    public CheckedPipe[] Pipes { get; }

    /// <summary>For each node, its pipes. The sign is positive where a pipe's flow enters.</summary>
    public ILookup<int, (int Pipe, int Sign)> PipesAt { get; }

    /// <summary>For each decision, the nodes in whose trees it has a pipe.</summary>
    public ILookup<int, int> RootsOf { get; }

    /// <summary>The decisions that have any pipe.</summary>
    public HashSet<int> Decided { get; }

    public bool IsSource(int node) => network.Sources[Nodes[node]] is not null;

    /// <summary>With that of its tree.</summary>
    public double Demand(int node) => IsSource(node) ? 0 : demands[Nodes[node]];

    /// <summary>The least cost of a node's tree from each of some heads on, by rising head and falling cost.</summary>
    public Steps TreeCost(int root, Func<CheckedPipe, IEnumerable<CheckedOption>> optionsOf)
    {
        Dictionary<int, Steps> costs = [];
        Steps CostAt(int node) => costs.GetValueOrDefault(node) ?? [(network.Heads[node].Low, 0)];
        foreach ((CheckedPipe pipe, int outer) in trees[root])
        {
            IEnumerable<(double, double)> shifted =
                from option in optionsOf(pipe)
                where Math.Abs(demands[outer]) <= option.MaxFlow + 1e-12
                let loss = option.Law?.Invoke(demands[outer]).Loss ?? double.NegativeInfinity
                from step in CostAt(outer)
                where step.Head + loss <= top
                select (grid > 0 ? Math.Floor((step.Head + loss) / grid) * grid : step.Head + loss, step.Cost + option.Price);
            Steps own = Lowest(shifted), others = CostAt(pipe.From + pipe.To - outer);
            costs[pipe.From + pipe.To - outer] = Lowest(own.Concat(others).Select(step => (step.Head, At(own, step.Head) + At(others, step.Head))));
        }

        return CostAt(Nodes[root]);
    }

    private static double At(Steps steps, double head) =>
        ~Array.BinarySearch(steps, (head, double.PositiveInfinity)) is > 0 and int next ? steps[next - 1].Cost : double.PositiveInfinity;

    private static Steps Lowest(IEnumerable<(double Head, double Cost)> steps)
    {
        List<(double Head, double Cost)> kept = [];
        foreach ((double head, double cost) in steps.Order())
        {
            if (cost < (kept is [.., var last] ? last.Cost : double.PositiveInfinity))
            {
                kept.Add((head, cost));
            }
        }

        return kept.Count <= MostSteps ? [.. kept] : throw new InvalidDataException("the cost of a tree has too many steps");
    }
}
