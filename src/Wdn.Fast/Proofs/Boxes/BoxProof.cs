using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// Branch and bound on flows, heads and options. The narrower a <see cref="Box"/>, the closer the hulls of its pipes lie to
/// their curves, so its bound comes to the cost of its cheapest feasible design. This proves small networks optimal.
/// </summary>
internal sealed class BoxProof : IProofMethod
{
    private const long MostBytes = 600L << 20;

    /// <summary>The first splits shape the whole tree, so more are tried for each of the first nodes.</summary>
    private const int FirstNodes = 100, TrialsAtFirst = 8;

    private readonly Incumbent incumbent;
    private readonly OpenNodes<BoxNode> open;
    private readonly Pseudocosts pseudocosts;
    private readonly double costScale;

    public BoxProof(Relaxation relaxation, Incumbent incumbent, bool keepsProof)
    {
        this.incumbent = incumbent;
        Relaxation = relaxation;
        Tree = new(relaxation, keepsProof);
        costScale = Math.Max(1e-6, incumbent.Cutoff / 1000);
        pseudocosts = new(SplitFinder.Keys(relaxation), costScale);

        var whole = new Box(relaxation);
        long bytesEach = 400 + 128L * whole.Ranges.Length + relaxation.Problem.Decisions.Sum(decision => decision.Options.Count);
        open = new(incumbent, Tree, MostBytes / bytesEach);
        open.Add(new(whole, null, Tree.Continue(Tree.Root, [], whole.LeastCost())));
    }

    /// <summary>A box is enumerated if its designs come to no more links than this, which is about the work of some splits.</summary>
    public double LinksToEnumerate { get; init; } = 40_000;

    public string Name => Relaxation.Scenario < 0 ? "enumeration" : "branch and bound";

    public Relaxation Relaxation { get; }

    public ProofTree Tree { get; }

    public double Bound => open.Bound;

    public long Nodes => open.Expanded;

    public bool IsFull => open.IsFull;

    public void Advance(Deadline deadline, int threads)
    {
        // Each thread has two dense inverses.
        long bytesEach = 1 + 64 * (long)Math.Pow(Relaxation.Pipes.Length + Relaxation.Vertices.Length, 2);
        var workers = new BoxWorker?[Math.Clamp(MostBytes / 2 / bytesEach, 1, threads)];
        open.Work(deadline, workers.Length, (thread, node) =>
        {
            BoxWorker worker = workers[thread] ??= new(Relaxation, incumbent, Tree, pseudocosts, costScale, LinksToEnumerate);
            return worker.Expand(node, open.Expanded < FirstNodes ? TrialsAtFirst : 1, deadline);
        });
    }
}
