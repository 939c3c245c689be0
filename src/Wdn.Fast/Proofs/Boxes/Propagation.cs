using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// Narrows a box by its equations, one block at a time. A pipe's law ties its options and its flow to the heads at its ends,
/// and a junction's continuity ties its pipes' flows together. The log takes each block that narrowed anything, so that
/// the checker can go the same way. One serves one thread.
/// </summary>
internal sealed class Propagation(Relaxation relaxation, ProofLog log)
{
    /// <summary>An interval is narrowed only by at least this part of it, or the steps could shrink for ever.</summary>
    private const double LeastGain = 0.025, LeastGainByContinuity = 0.002;
    private const int MostTurnsEach = 40;

    private readonly int pipes = relaxation.Pipes.Length;
    private readonly Queue<int> due = [];
    private readonly bool[] isDue = new bool[relaxation.Pipes.Length + relaxation.Vertices.Length];
    private readonly ILookup<int, int> pipesOfDecision = relaxation.Pipes.Index().ToLookup(pipe => pipe.Item.Decision, pipe => pipe.Index);
    private readonly List<int> impossible = [];
    private bool hasChanged;

    /// <summary>Says that a block's interval has changed, so that it and its neighbours are due.</summary>
    [MethodImpl(HotPass)]
    public void Wake(int block)
    {
        Queue(block);
        if (block < pipes)
        {
            Queue(pipes + relaxation.Pipes[block].From);
            Queue(pipes + relaxation.Pipes[block].To);
            return;
        }

        foreach (Signed pipe in relaxation.PipesAt[block - pipes])
        {
            Queue(pipe.Index);
        }
    }

    /// <summary>Says that a decision has lost options.</summary>
    public void WakeDecision(int decision)
    {
        foreach (int block in pipesOfDecision[decision].Concat(relaxation.RootsOf(decision).Select(vertex => pipes + vertex)))
        {
            Queue(block);
        }
    }

    /// <summary>Works through the blocks that are due. Returns false if the box has turned out to be empty.</summary>
    [MethodImpl(HotPass)]
    public bool Run(Box box)
    {
        bool isPossible = true;
        for (int turn = 0; isPossible && turn < MostTurnsEach * isDue.Length && due.TryDequeue(out int block); turn++)
        {
            isDue[block] = false;
            hasChanged = false;
            isPossible = block < pipes ? ApplyLaw(box, block) : ApplyContinuity(box, block - pipes);
            if (hasChanged || !isPossible)
            {
                log.Write(ProofStep.Tighten).Write(block);
            }
        }

        due.Clear();
        Array.Clear(isDue);
        return isPossible;
    }

    [MethodImpl(Inline)]
    private void Queue(int block)
    {
        if (!isDue[block])
        {
            isDue[block] = true;
            due.Enqueue(block);
        }
    }

    [MethodImpl(HotPass)]
    private bool ApplyLaw(Box box, int index)
    {
        Pipe pipe = relaxation.Pipes[index];
        Interval from = box.Ranges[pipes + pipe.From], to = box.Ranges[pipes + pipe.To];
        box.Losses[index] = Narrowed(box.Losses[index], Difference(from, to), LeastGain);

        Interval flows = Interval.Empty, losses = Interval.Empty;
        ReadOnlySpan<bool> allowed = box.Options[pipe.Decision];
        impossible.Clear();
        for (int option = 0; option < allowed.Length; option++)
        {
            if (!allowed[option])
            {
                continue;
            }

            Interval own = box.FlowsUnder(index, pipe.Choices[option], out Interval ownLosses);
            if (own.IsEmpty)
            {
                impossible.Add(option);
                continue;
            }

            flows = flows.With(own);
            losses = losses.With(ownLosses);
        }

        if (flows.IsEmpty)
        {
            return false;
        }

        if (impossible.Count > 0)
        {
            box.Drop(pipe.Decision, CollectionsMarshal.AsSpan(impossible));
            WakeDecision(pipe.Decision);
            hasChanged = true;
        }

        return Narrow(box, index, flows, LeastGain)
            && Narrow(box, pipes + pipe.From, Difference(to, new(-losses.High, -losses.Low)), LeastGain)
            && Narrow(box, pipes + pipe.To, Difference(from, losses), LeastGain);
    }

    /// <summary>Each pipe brings the demand, less what the others bring. The vertex also needs the head that its tree does.</summary>
    [MethodImpl(HotPass)]
    private bool ApplyContinuity(Box box, int vertex)
    {
        bool isPossible = Narrow(box, pipes + vertex, new(box.TreeCosts[vertex].LeastHead, double.PositiveInfinity), 0);
        Signed[] own = relaxation.Vertices[vertex].IsSource ? [] : relaxation.PipesAt[vertex];
        double demand = relaxation.Vertices[vertex].Demand;
        foreach (Signed pipe in own)
        {
            var inflow = new Interval(demand, demand);
            foreach (Signed other in own)
            {
                inflow = other.Index == pipe.Index ? inflow : Difference(inflow, Times(box.Ranges[other.Index], other.Sign));
            }

            isPossible = isPossible && Narrow(box, pipe.Index, Times(inflow, pipe.Sign), LeastGainByContinuity);
        }

        return isPossible;
    }

    [MethodImpl(Inline)]
    private static Interval Times(Interval interval, int sign) => sign > 0 ? interval : new(-interval.High, -interval.Low);

    [MethodImpl(Inline)]
    private static Interval Difference(Interval first, Interval second) => new Interval(first.Low - second.High, first.High - second.Low).Padded(Box.Padding, Box.LeastPadding);

    [MethodImpl(Inline)]
    private static Interval Narrowed(Interval present, Interval within, double leastGain)
    {
        double least = leastGain * present.Width + Box.Padding;
        return new(within.Low > present.Low + least ? within.Low : present.Low, within.High < present.High - least ? within.High : present.High);
    }

    [MethodImpl(Inline)]
    private bool Narrow(Box box, int block, Interval within, double leastGain)
    {
        Interval present = box.Ranges[block];
        if (present.IsEmpty || within.Low > present.High || within.High < present.Low)
        {
            return false;
        }

        box.Ranges[block] = Narrowed(present, within, leastGain);
        if (box.Ranges[block] != present)
        {
            hasChanged = true;
            Wake(block);
        }

        return true;
    }
}
