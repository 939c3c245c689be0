using Wdn.Fast.Search;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>A part of the designs that a proof has not ruled out yet.</summary>
internal interface IOpenNode
{
    /// <summary>Its last steps so far, which hold its bound.</summary>
    ProofNode Proof { get; }
}

/// <summary>The open nodes of a branch and bound. Threads take the one with the lowest bound, since only that can raise the bound of all.</summary>
/// <param name="incumbent">A node whose bound reaches its goal is closed.</param>
/// <param name="tree">The proof.</param>
/// <param name="most">How many nodes there is memory for.</param>
internal sealed class OpenNodes<TNode>(Incumbent incumbent, ProofTree tree, long most)
    where TNode : class, IOpenNode
{
    private readonly PriorityQueue<TNode, double> waiting = new();
    private readonly List<TNode> inHand = [];

    /// <summary>The lowest bound of the nodes that could not be split.</summary>
    private double stuck = double.PositiveInfinity;
    private bool hasFailed;

    /// <summary>The lowest bound of any node; infinity once all are closed. Any thread may read it.</summary>
    public double Bound
    {
        get
        {
            lock (waiting)
            {
                return inHand.Select(node => node.Proof.Bound).Append(stuck).Append(LowestWaiting).Min();
            }
        }
    }

    /// <summary>How many nodes have been worked on.</summary>
    public long Expanded { get; private set; }

    /// <summary>Whether it has stopped for want of memory.</summary>
    public bool IsFull => waiting.Count > most || tree.IsFull;

    private double LowestWaiting => waiting.TryPeek(out _, out double bound) ? bound : double.PositiveInfinity;

    public void Add(TNode node)
    {
        if (node.Proof.Bound < incumbent.Goal)
        {
            waiting.Enqueue(node, node.Proof.Bound);
        }
    }

    /// <summary>Works until the time is over, or nothing is left that would raise the bound.</summary>
    /// <param name="deadline">When to stop.</param>
    /// <param name="threads">How many work.</param>
    /// <param name="expand">Takes a thread's index and a node. It returns the nodes that take its place, or null if it can do no more with it.</param>
    public void Work(Deadline deadline, int threads, Func<int, TNode, TNode[]?> expand) => Workers.Run(threads, thread =>
    {
        while (Take(deadline) is { } node)
        {
            try
            {
                Replace(node, expand(thread, node));
            }
            catch
            {
                // The other threads must not wait for this node.
                hasFailed = true;
                Replace(node, null);
                throw;
            }
        }
    });

    private TNode? Take(Deadline deadline)
    {
        lock (waiting)
        {
            while (!deadline.IsOver && !IsFull && !hasFailed)
            {
                if (LowestWaiting < Math.Min(stuck, incumbent.Goal))
                {
                    Expanded++;
                    inHand.Add(waiting.Dequeue());
                    return inHand[^1];
                }

                if (inHand.Count == 0)
                {
                    break;
                }

                Monitor.Wait(waiting);
            }

            return null;
        }
    }

    private void Replace(TNode node, TNode[]? others)
    {
        lock (waiting)
        {
            stuck = others is null ? Math.Min(stuck, node.Proof.Bound) : stuck;
            Array.ForEach(others ?? [], Add);
            inHand.Remove(node);
            Monitor.PulseAll(waiting);
        }
    }
}
