namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>
/// The trees that hang from a network's loops and sources. The flow in each of their pipes is known, so a whole tree comes
/// to a <see cref="StepFunction"/> of the head at its root. That is exact, except that it leaves out the highest pressures.
/// </summary>
internal sealed class PendantTrees
{
    private const int MostSteps = 20_000, MostStepsInAll = 10_000_000;
    private const double FinestGrid = 1.0 / 1024, Coarsening = 8;

    /// <summary>In m³/s. A sum of demands that should be zero may be off by this much.</summary>
    private const double FlowMargin = 1e-11;

    private readonly GravityNetwork network;
    private readonly double top;

    /// <summary>For each root, the pipes of its tree from the leaves inwards, each with its inner and its outer node.</summary>
    private readonly ILookup<int, Branch> branches;
    private readonly ILookup<int, int> rootsOfDecision;

    public PendantTrees(GravityNetwork network, OptionSet options)
    {
        this.network = network;
        top = network.Vertices.Select(vertex => vertex.Highest).DefaultIfEmpty().Max();
        Demands = [.. network.Vertices.Select(vertex => vertex.Demand)];
        IsFolded = new bool[network.Vertices.Length];
        List<Branch> all = Prune();
        int[] rootOf = [.. Enumerable.Range(0, network.Vertices.Length)];
        foreach (Branch branch in Enumerable.Reverse(all))
        {
            rootOf[branch.Outer] = rootOf[branch.Inner];
        }

        branches = all.ToLookup(branch => rootOf[branch.Outer]);
        rootsOfDecision = all.Select(branch => (branch.Pipe.Decision, Root: rootOf[branch.Outer])).Distinct().ToLookup(each => each.Decision, each => each.Root);
        while (!Fits(options))
        {
            Grid = Math.Max(FinestGrid, Coarsening * Grid);
        }
    }

    /// <summary>For each node, its own demand and that of all that hangs from it.</summary>
    public double[] Demands { get; }

    /// <summary>For each node, whether it is in a tree and is not its root.</summary>
    public bool[] IsFolded { get; }

    /// <summary>In m. Where the exact functions have too many steps, each step is moved down to a multiple of this. Otherwise it is zero.</summary>
    public double Grid { get; }

    /// <summary>The roots of the trees in which a decision has a pipe.</summary>
    public IEnumerable<int> RootsOf(int decision) => rootsOfDecision[decision];

    public StepFunction CostOf(int root, OptionSet options) => Fold(root, options, int.MaxValue)![root];

    /// <summary>Gives the decisions of a tree the options that are cheapest under a head at its root.</summary>
    public void Choose(int root, double head, OptionSet options, byte[] design)
    {
        Dictionary<int, StepFunction> costs = Fold(root, options, int.MaxValue)!;
        Dictionary<int, double> heads = new() { [root] = head };
        foreach (Branch branch in branches[root].Reverse())
        {
            double HeadUnder(int option) => heads[branch.Inner] - LossOf(branch, branch.Pipe.Choices[option]) + 1e-9;
            int chosen = options.Of(branch.Pipe.Decision).MinBy(option => branch.Pipe.Choices[option].Price + costs[branch.Outer].At(HeadUnder(option)));
            heads[branch.Outer] = HeadUnder(chosen);
            if (branch.Pipe.Decision >= 0)
            {
                design[branch.Pipe.Decision] = (byte)chosen;
            }
        }
    }

    /// <summary>Takes away the junctions that have one pipe, until none is left.</summary>
    private List<Branch> Prune()
    {
        ILookup<int, Pipe> pipesAt = network.Pipes.SelectMany(pipe => (int[])[pipe.From, pipe.To], (pipe, node) => (pipe, node)).ToLookup(end => end.node, end => end.pipe);
        int[] degrees = [.. network.Vertices.Select((_, node) => pipesAt[node].Count())];
        bool IsLeaf(int node) => degrees[node] == 1 && !network.Vertices[node].IsSource;

        List<Branch> all = [];
        var leaves = new Queue<int>(Enumerable.Range(0, degrees.Length).Where(IsLeaf));
        while (leaves.TryDequeue(out int leaf))
        {
            Pipe pipe = pipesAt[leaf].First(pipe => !IsFolded[pipe.From] && !IsFolded[pipe.To]);
            int inner = pipe.From + pipe.To - leaf;
            all.Add(new(pipe, inner, leaf));
            IsFolded[leaf] = true;
            Demands[inner] += Demands[leaf];
            degrees[inner]--;
            if (IsLeaf(inner))
            {
                leaves.Enqueue(inner);
            }
        }

        return all;
    }

    private bool Fits(OptionSet options)
    {
        long steps = 0;
        foreach (int root in branches.Select(tree => tree.Key))
        {
            steps += Fold(root, options, MostSteps)?.Values.Sum(cost => (long)cost.Count) ?? int.MaxValue;
            if (steps > MostStepsInAll)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The cost of what hangs from each node of a tree; null if one has too many steps.</summary>
    private Dictionary<int, StepFunction>? Fold(int root, OptionSet options, int mostSteps)
    {
        IEnumerable<int> nodes = branches[root].Select(branch => branch.Outer).Append(root);
        Dictionary<int, StepFunction> costs = nodes.ToDictionary(node => node, node => new StepFunction([network.Vertices[node].Lowest], [0]));
        foreach (Branch branch in branches[root])
        {
            costs[branch.Inner] = costs[branch.Inner].Plus(SeenFromInner(branch, costs[branch.Outer], options));
            if (costs[branch.Inner].Count > mostSteps)
            {
                return null;
            }
        }

        return costs;
    }

    /// <summary>cost(H) = the least, over the options, of  price + outer cost(H − loss).</summary>
    private StepFunction SeenFromInner(Branch branch, StepFunction outer, OptionSet options)
    {
        List<double> heads = [], costs = [];
        foreach (Choice choice in options.Of(branch.Pipe.Decision).Select(option => branch.Pipe.Choices[option]))
        {
            double loss = LossOf(branch, choice);
            for (int step = 0; step < outer.Count && outer.Heads[step] + loss <= top; step++)
            {
                double head = outer.Heads[step] + loss;
                heads.Add(Grid > 0 ? Math.Floor(head / Grid) * Grid : head);
                costs.Add(outer.Costs[step] + choice.Price);
            }
        }

        return StepFunction.Lowest(heads, costs);
    }

    /// <summary>Infinite if the pipe may not carry its flow. Where none is laid and none is needed, the nodes behind it may have any head.</summary>
    private double LossOf(Branch branch, Choice choice) =>
        Math.Abs(Demands[branch.Outer]) > choice.MaxFlow + FlowMargin ? double.PositiveInfinity : choice.Curve?.Loss(Demands[branch.Outer]) ?? double.NegativeInfinity;

    private sealed record Branch(Pipe Pipe, int Inner, int Outer);
}
