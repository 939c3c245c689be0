using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>Some steps of a proof, and the bound that holds after them for the designs that have come this way.</summary>
internal sealed class ProofNode(byte[] steps, double bound)
{
    public byte[] Steps => steps;

    public double Bound => bound;

    /// <summary>Nothing; or the steps that follow; or the two sides of a split, which the last of these steps is.</summary>
    public ProofNode[] Next { get; set; } = [];
}

/// <summary>The steps of one proof, from which its certificate is written.</summary>
/// <param name="relaxation">What the proof works on.</param>
/// <param name="isKept">Whether a certificate is wanted. Otherwise no step is kept.</param>
internal sealed class ProofTree(Relaxation relaxation, bool isKept)
{
    /// <summary>As text, a certificate is a third larger than this, and must stay within what we read.</summary>
    private const long MostBytes = 120 << 20;

    private long bytes;

    public ProofNode Root { get; } = new([], double.NegativeInfinity);

    public bool IsFull => Interlocked.Read(ref bytes) > MostBytes;

    public ProofLog NewLog() => new(isKept);

    /// <summary>Puts some steps after a node, and returns their own.</summary>
    public ProofNode Continue(ProofNode node, byte[] steps, double bound)
    {
        var next = new ProofNode(steps, bound);
        Link(node, next);
        return next;
    }

    public void Split(ProofNode node, byte[] split, ProofNode left, ProofNode right) => Link(Continue(node, split, node.Bound), left, right);

    /// <summary>Only as much of the proof as a bound needs; null if it was not kept.</summary>
    public byte[]? Write(double bound)
    {
        using var output = new MemoryStream();
        output.Write(NewLog().Write(relaxation.Scenario + 1).Write([relaxation.Trees.Grid]).Take());
        var pending = new Stack<ProofNode>([Root]);
        while (pending.TryPop(out ProofNode? node))
        {
            output.Write(node.Steps);
            ProofNode[] next = node.Bound >= bound ? [] : node.Next;
            output.Write(next.Length == 0 ? [(byte)ProofStep.End] : []);
            Array.ForEach([.. next.Reverse()], pending.Push);
        }

        return isKept ? output.ToArray() : null;
    }

    private void Link(ProofNode node, params ProofNode[] next)
    {
        node.Next = isKept ? next : [];
        Interlocked.Add(ref bytes, next.Sum(each => (long)each.Steps.Length));
    }
}
