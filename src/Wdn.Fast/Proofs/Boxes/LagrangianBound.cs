using System.Runtime.InteropServices;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// The bound that multipliers give for a box. Take any y for each pipe's law, and any p for each junction's continuity. Adding those
/// multiples of the equations to the cost changes nothing for a solution, and lets each block be minimised by itself:
/// <code>
///   Σ pipes     the least of  price − (p at its end − p at its start) × flow − y × loss
/// + Σ vertices  p × demand + the least of  tree cost − (Σ y of the pipes in − Σ y of the pipes out) × head
/// </code>
/// One serves one thread.
/// </summary>
internal sealed class LagrangianBound(Equations equations, ProofLog log)
{
    /// <summary>The bound is lowered by this part of the terms that the multipliers add, which is far more than their rounding.</summary>
    private const double Margin = 1e-10;

    /// <summary>An interval is trimmed only by at least this part of it.</summary>
    private const double LeastTrim = 0.05;

    /// <summary>What is trimmed away must not touch the last point that stays. This is in m³/s, or in m.</summary>
    private const double Clearance = 1e-8;

    private readonly float[] multipliers = new float[equations.Blocks];
    private readonly double[] duals = new double[equations.Rows];
    private readonly double[] terms = new double[equations.Blocks];
    private readonly List<int> dear = [];
    private double total;

    /// <summary>The bound from a programme's dual values. They are first rounded as a certificate holds them.</summary>
    [MethodImpl(HotPass)]
    public double Of(Box box, DualSimplex programme)
    {
        equations.Round(programme.Duals, multipliers, duals);
        double sum = box.Relaxation.LoosePrice(box.Options), size = 0;
        for (int block = 0; block < terms.Length; block++)
        {
            Hull hull = programme.Hulls[block];
            (double perFlow, double perHead) = equations.Worth(block, duals);
            double ofDemand = duals[terms.Length + block] * equations.Sides[terms.Length + block];
            terms[block] = hull.Least(perFlow, perHead);
            sum += terms[block] + ofDemand;
            size += Math.Abs(ofDemand) + Math.Abs(perFlow) * hull.LargestFlow + Math.Abs(perHead) * hull.LargestHead;
            size += block < box.Pipes ? Math.Abs(multipliers[block]) * SizeOfHeads(box, block) : 0;
        }

        return total = sum - Margin * size;
    }

    /// <summary>Takes down the multipliers of the last bound.</summary>
    public void Log() => log.Write(ProofStep.Multipliers).Write<float>(multipliers);

    /// <summary>
    /// After a bound that is below a goal, takes away the options, flows and heads that would by themselves lift it to the goal.
    /// Returns whether there were any.
    /// </summary>
    [MethodImpl(HotPass)]
    public bool Trim(Box box, DualSimplex programme, double goal, Propagation propagation)
    {
        bool hasTrimmed = false;
        for (int block = 0; block < terms.Length; block++)
        {
            (double perFlow, double perHead) = equations.Worth(block, duals);
            double most = terms[block] + (goal - total);
            dear.Clear();
            Interval kept = block < box.Pipes
                ? FlowsWithin(programme.Hulls[block].Corners, perFlow, perHead, most)
                : HeadsWithin(box.TreeCosts[block - box.Pipes], box.Ranges[block], perHead, most);
            if (dear.Count > 0 && box.Relaxation.Pipes[block].Decision is >= 0 and int decision)
            {
                dear.ForEach(option => log.Write(ProofStep.DropOption).Write(block).Write(option));
                box.Drop(decision, CollectionsMarshal.AsSpan(dear));
                propagation.WakeDecision(decision);
                hasTrimmed = true;
            }

            if (TrimRange(box, block, kept))
            {
                propagation.Wake(block);
                hasTrimmed = true;
            }
        }

        return hasTrimmed;
    }

    private static double SizeOfHeads(Box box, int index)
    {
        Pipe pipe = box.Relaxation.Pipes[index];
        return Math.Abs(box.Ranges[box.Pipes + pipe.From].Low) + Math.Abs(box.Ranges[box.Pipes + pipe.To].Low);
    }

    /// <summary>The heads at which a vertex's term is at most some value.</summary>
    [MethodImpl(HotPass)]
    private static Interval HeadsWithin(StepFunction cost, Interval range, double perHead, double most)
    {
        Interval kept = Interval.Empty;
        for (int step = Math.Max(0, cost.StepAt(range.Low)); step < cost.Count && cost.Heads[step] <= range.High; step++)
        {
            double low = double.MaxNative(range.Low, cost.Heads[step]);
            double high = step + 1 < cost.Count ? double.MinNative(range.High, cost.Heads[step + 1]) : range.High;
            double crossing = (cost.Costs[step] - most) / perHead;
            var own = new Interval(perHead > 0 ? double.MaxNative(low, crossing) : low, perHead < 0 ? double.MinNative(high, crossing) : high);
            kept = own.IsEmpty || (perHead == 0 && cost.Costs[step] > most) ? kept : kept.With(own);
        }

        return kept;
    }

    /// <summary>The flows at which a pipe's term can be at most some value. It also lists the options under which it cannot.</summary>
    [MethodImpl(HotPass)]
    private Interval FlowsWithin(Corner[] corners, double perFlow, double perHead, double most)
    {
        Interval kept = Interval.Empty;
        for (int first = 0, end = 0; first < corners.Length; first = end)
        {
            while (end < corners.Length && corners[end].Option == corners[first].Option)
            {
                end++;
            }

            bool isDear = true;
            foreach (ref Corner inside in corners.AsSpan(first..end))
            {
                double room = most - (inside.Price - perFlow * inside.Flow - perHead * inside.Head);
                if (room < 0)
                {
                    continue;
                }

                // The hull is cut where the line to each corner that is too dear crosses the value.
                isDear = false;
                kept = kept.With(new(inside.Flow, inside.Flow));
                foreach (ref Corner outside in corners.AsSpan(first..end))
                {
                    double excess = outside.Price - perFlow * outside.Flow - perHead * outside.Head - most;
                    if (excess > 0 && !kept.Holds(outside.Flow))
                    {
                        double flow = double.Lerp(inside.Flow, outside.Flow, room / (room + excess));
                        kept = kept.With(new(flow, flow));
                    }
                }
            }

            if (isDear)
            {
                dear.Add(corners[first].Option);
            }
        }

        return kept;
    }

    /// <summary>The new ends are rounded outwards to floats, which halves what the log takes.</summary>
    private bool TrimRange(Box box, int block, Interval kept)
    {
        Interval before = box.Ranges[block];
        double least = LeastTrim * before.Width;
        float low = MathF.BitDecrement((float)(kept.Low - Clearance));
        float high = MathF.BitIncrement((float)(kept.High + Clearance));
        if (!kept.IsEmpty && low > before.Low + least)
        {
            log.Write(ProofStep.RaiseLow).Write(block).Write([low]);
            box.Ranges[block] = box.Ranges[block] with { Low = low };
        }

        if (!kept.IsEmpty && high < before.High - least)
        {
            log.Write(ProofStep.LowerHigh).Write(block).Write([high]);
            box.Ranges[block] = box.Ranges[block] with { High = high };
        }

        return box.Ranges[block] != before;
    }
}
