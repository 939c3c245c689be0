using System.Diagnostics;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>
/// Bounds a network of any size by the prices of paths. It first brings the prices as far as they go. The bound is then weakest
/// where a pipe sells in both directions by turns, so it branches on such directions. It needs a network without inflows.
/// </summary>
internal sealed class PathProof : IProofMethod
{
    private const long MostBytes = 400L << 20;

    /// <summary>The rate falls from the first to the last over the rounds of the root, or over its time if that is shorter.</summary>
    private const float FirstRate = 0.06f, LastRate = 0.004f;

    /// <summary>Where time allows only some of the root's rounds, the steps are longer in proportion, up to this factor.</summary>
    private const float MostHaste = 5;

    /// <summary>A child starts from its parent's prices, and needs fewer and smaller steps.</summary>
    private const float FirstChildRate = 0.025f;

    /// <summary>Threads wait for each other twice in a round, which pays only if each has this many prices to work on.</summary>
    private const int PricesPerThread = 20_000;

    /// <summary>Working out a bound takes about as long as this many rounds. That time is kept back at the end.</summary>
    private const int RoundsPerBound = 60;

    private readonly Arcs arcs;
    private readonly Incumbent incumbent;
    private readonly OpenNodes<Node> open;
    private Node root;
    private bool isBranching;

    public PathProof(Arcs arcs, Incumbent incumbent, bool keepsProof)
    {
        this.arcs = arcs;
        this.incumbent = incumbent;
        Tree = new(arcs.Relaxation, keepsProof);
        open = new(incumbent, Tree, MostBytes / (sizeof(float) * (arcs.Count + 1L) * (arcs.Customers.Length + 2)));
        root = new(new bool[arcs.Count], null, [], Tree.Root);
    }

    public int RootRounds { get; init; } = 4000;

    public int ChildRounds { get; init; } = 400;

    public string Name => "priced paths";

    public Relaxation Relaxation => arcs.Relaxation;

    public ProofTree Tree { get; }

    public double Bound => Volatile.Read(ref isBranching) ? open.Bound : root.Proof.Bound;

    public long Nodes => 1 + open.Expanded;

    public bool IsFull => open.IsFull;

    private Market Market => field ??= new(arcs, incumbent.Cutoff);

    public void Advance(Deadline deadline, int threads)
    {
        if (!isBranching && PriceRoot(deadline, threads))
        {
            open.Add(root);
            Volatile.Write(ref isBranching, true);
        }

        // Each thread has three tables of prices, and those of two children.
        long mostThreads = MostBytes / (5 * sizeof(float) * (arcs.Count + 1L) * (arcs.Customers.Length + Vector<float>.Count));
        open.Work(deadline, (int)Math.Clamp(mostThreads, 1, threads), (_, node) => Expand(node, deadline));
    }

    /// <summary>The rate some part of the way from a first one to the last.</summary>
    private static float Rate(float first, double part) => first * MathF.Pow(LastRate / first, (float)part);

    /// <summary>Returns whether the root's prices have had all their rounds.</summary>
    private bool PriceRoot(Deadline deadline, int threads)
    {
        if (!CanServeAll(root.IsBarred))
        {
            root = Unserved(root.IsBarred);
            Tree.Root.Next = [root.Proof];
            return true;
        }

        var ascent = new PriceAscent(Market, root.IsBarred, root.Prices);
        var clock = Stopwatch.StartNew();
        int sharing = Math.Clamp(arcs.Count * Market.Width / PricesPerThread, 1, Math.Min(threads, Market.Width / Vector<float>.Count));
        double part = 0;
        int rounds = 0;

        // A long run stops on the way, so that there is a bound to show.
        foreach (double stop in deadline.Left > TimeSpan.FromSeconds(20) ? [0.15, 1] : (double[])[1])
        {
            ascent.Run(sharing, round =>
            {
                TimeSpan keptBack = clock.Elapsed * RoundsPerBound / (round + RoundsPerBound);
                double ofTime = clock.Elapsed / (clock.Elapsed + deadline.Left - keptBack);
                rounds = round;
                part = Math.Max((double)round / RootRounds, deadline.IsOver || deadline.Left <= keptBack ? 1 : ofTime);
                float haste = (float)Math.Clamp(part * RootRounds / (round + 1), 1, MostHaste);
                return part < stop ? haste * Rate(FirstRate, part) : null;
            });

            Node priced = Priced(ascent, root.IsBarred, double.NegativeInfinity, threads);
            root = priced.Proof.Bound > root.Proof.Bound ? priced : root;
            Tree.Root.Next = root.Proof == Tree.Root ? [] : [root.Proof];
            if (part >= 1)
            {
                break;
            }
        }

        return rounds >= RootRounds;
    }

    private Node[]? Expand(Node node, Deadline deadline)
    {
        float TwoWayTraffic(int pipe) => Math.Min(node.Traffic[2 * pipe], node.Traffic[2 * pipe + 1]) * MathF.Sqrt(Market.Lengths[pipe] + 0.5f);
        int chosen = Enumerable.Range(0, node.Traffic.Length / 2).DefaultIfEmpty(-1).MaxBy(pipe => pipe < 0 ? 0 : TwoWayTraffic(pipe));
        if (chosen < 0 || !(TwoWayTraffic(chosen) > 1e-6 * arcs.TotalDemand))
        {
            return null;
        }

        Node forward = Child(node, 2 * chosen + 1, deadline);
        Node backward = Child(node, 2 * chosen, deadline);
        Tree.Split(node.Proof, Tree.NewLog().Write(ProofStep.SplitDirection).Write(chosen).Take(), forward.Proof, backward.Proof);
        return [forward, backward];
    }

    private Node Child(Node parent, int barredArc, Deadline deadline)
    {
        bool[] isBarred = [.. parent.IsBarred];
        isBarred[barredArc] = true;
        if (!CanServeAll(isBarred))
        {
            return Unserved(isBarred);
        }

        var ascent = new PriceAscent(Market, isBarred, parent.Prices);
        ascent.Run(threads: 1, round => round < ChildRounds && !deadline.IsOver ? Rate(FirstChildRate, (double)round / ChildRounds) : null);
        return deadline.IsOver ? parent with { IsBarred = isBarred, Traffic = TrafficWithout(parent, barredArc), Proof = new([], parent.Proof.Bound) } : Priced(ascent, isBarred, parent.Proof.Bound, threads: 1);
    }

    private static float[] TrafficWithout(Node node, int barredArc) => [.. node.Traffic.Select((flow, arc) => arc == barredArc ? 0 : flow)];

    private bool CanServeAll(bool[] isBarred)
    {
        double[] distances = arcs.Distances(_ => 0, arc => isBarred[arc] ? double.PositiveInfinity : 1);
        return arcs.Customers.All(customer => double.IsFinite(distances[customer.Vertex]) && customer.Corners.Length > 0);
    }

    /// <summary>A customer without a path pays an infinite price for one, whatever the arcs cost.</summary>
    private Node Unserved(bool[] isBarred)
    {
        var free = new PathPrices(new float[arcs.Customers.Length], new float[arcs.Count * arcs.Customers.Length]);
        return new(isBarred, null, [], new(Steps(free), double.PositiveInfinity));
    }

    private Node Priced(PriceAscent ascent, bool[] isBarred, double boundSoFar, int threads)
    {
        PathPrices prices = ascent.Prices();
        double bound = PathBound.Of(arcs, prices, isBarred, incumbent.Cutoff, threads);
        return new(isBarred, prices, ascent.Traffic, bound > boundSoFar ? new(Steps(prices), bound) : new([], boundSoFar));
    }

    private byte[] Steps(PathPrices prices)
    {
        ProofLog log = Tree.NewLog().Write(ProofStep.Prices).Write(arcs.Customers.Length);
        Array.ForEach(arcs.Customers, customer => log.Write(customer.Vertex));
        return log.Write<float>(prices.OfHead).Write<float>(prices.OfArcs).Take();
    }

    /// <summary>The designs whose water runs in none of some directions.</summary>
    /// <param name="IsBarred">For each arc, whether it is one of those.</param>
    /// <param name="Prices">The best that were found.</param>
    /// <param name="Traffic">See <see cref="PriceAscent.Traffic"/>.</param>
    /// <param name="Proof">Its steps.</param>
    private sealed record Node(bool[] IsBarred, PathPrices? Prices, float[] Traffic, ProofNode Proof) : IOpenNode;
}
