using System.Runtime.InteropServices;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>A corner of a block's hull, which is a column of the linear programme.</summary>
/// <param name="Flow">A pipe's flow; zero at a vertex.</param>
/// <param name="Head">A pipe's loss, or a vertex's head.</param>
/// <param name="Price">Of the pipe's option, or of the vertex's tree.</param>
/// <param name="Block">The block.</param>
/// <param name="Option">The pipe's option.</param>
/// <param name="IsExact">Whether it is a point of the law itself, which stays valid as long as it lies in the box.</param>
internal readonly record struct Corner(double Flow, double Head, double Price, int Block, byte Option, bool IsExact);

/// <summary>
/// Points whose convex hull holds all that one block can do within a box. A convex stretch of a pipe's curve lies between its chord
/// and its tangents, so its ends and the crossings of a few tangents enclose it. The error falls with the square of the stretch.
/// It does not change, so programmes can share it.
/// </summary>
internal sealed class Hull
{
    private const int MostSegments = 3;

    /// <summary>A stretch gets one segment for each such part of its highest flow.</summary>
    private const double SegmentShare = 0.13;

    private readonly Interval range, losses;
    private readonly bool[] allowed = [];
    private readonly StepFunction? treeCost;

    /// <param name="box">The box.</param>
    /// <param name="block">The block.</param>
    /// <param name="scratch">Is overwritten.</param>
    [MethodImpl(HotPass)]
    public Hull(Box box, int block, List<Corner> scratch)
    {
        range = box.Ranges[block];
        scratch.Clear();
        if (block < box.Pipes)
        {
            losses = box.Losses[block];
            allowed = [.. box.Options[box.Relaxation.Pipes[block].Decision]];
            AddPipe(box, block, scratch);
        }
        else
        {
            treeCost = box.TreeCosts[block - box.Pipes];
            foreach ((double head, double cost) in treeCost.Corners(range.Low, range.High))
            {
                scratch.Add(new(0, head, cost, block, 0, IsExact: true));
            }
        }

        Corners = [.. scratch];
        Registers = new Vector<double>[3 * ((Corners.Length + Vector<double>.Count - 1) / Vector<double>.Count)];
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(Registers.AsSpan());
        for (int index = 0; index < lanes.Length / 3; index++)
        {
            ref Corner corner = ref Corners[Math.Min(index, Corners.Length - 1)];
            int place = index + 2 * (index - index % Vector<double>.Count);
            lanes[place] = corner.Flow;
            lanes[place + Vector<double>.Count] = corner.Head;
            lanes[place + 2 * Vector<double>.Count] = corner.Price;
            LargestFlow = double.MaxNative(LargestFlow, Math.Abs(corner.Flow));
            LargestHead = double.MaxNative(LargestHead, Math.Abs(corner.Head));
        }
    }

    /// <summary>Those of one option stand together.</summary>
    public Corner[] Corners { get; }

    /// <summary>The same in lanes: a register of flows, one of heads and one of prices, and so on. Spare lanes repeat the last corner.</summary>
    public Vector<double>[] Registers { get; }

    public double LargestFlow { get; }

    public double LargestHead { get; }

    /// <summary>Whether a box would give the same hull.</summary>
    [MethodImpl(Inline)]
    public bool IsOf(Box box, int block) => range == box.Ranges[block] && (block < box.Pipes
        ? losses == box.Losses[block] && box.Options[box.Relaxation.Pipes[block].Decision].SequenceEqual(allowed)
        : ReferenceEquals(treeCost, box.TreeCosts[block - box.Pipes]));

    /// <summary>Whether a corner of an earlier hull of this block is known to lie within this one.</summary>
    public bool Holds(in Corner corner) => corner.IsExact && (treeCost is null
        ? allowed[corner.Option] && range.Holds(corner.Flow) && losses.Padded(1e-8, 1e-8).Holds(corner.Head)
        : range.Holds(corner.Head) && treeCost.At(corner.Head) <= corner.Price);

    /// <summary>The least of  price − perFlow × flow − perHead × head;  infinity if it has no corner.</summary>
    [MethodImpl(HotPass)]
    public double Least(double perFlow, double perHead)
    {
        var least = new Vector<double>(double.PositiveInfinity);
        for (int first = 0; first < Registers.Length; first += 3)
        {
            least = Vector.MinNative(least, Registers[first + 2] - perFlow * Registers[first] - perHead * Registers[first + 1]);
        }

        double lowest = least[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            lowest = double.MinNative(lowest, least[lane]);
        }

        return lowest;
    }

    [MethodImpl(HotPass)]
    private void AddPipe(Box box, int block, List<Corner> corners)
    {
        Choice[] choices = box.Relaxation.Pipes[block].Choices;
        for (int option = 0; option < choices.Length; option++)
        {
            Interval flows = allowed[option] ? box.FlowsUnder(block, choices[option], out _) : Interval.Empty;
            if (flows.IsEmpty)
            {
                continue;
            }

            var still = new Corner(0, 0, choices[option].Price, block, (byte)option, IsExact: true);
            if (choices[option].Curve is not { } curve)
            {
                corners.AddRange(still with { Head = losses.Low }, still with { Head = losses.High });
                continue;
            }

            AddSide(new(corners, still, Sign: -1), curve, Math.Max(0, -flows.High), -flows.Low);
            AddSide(new(corners, still, Sign: 1), curve, Math.Max(0, flows.Low), flows.High);
        }
    }

    /// <summary>Encloses a curve between two flows of one direction.</summary>
    [MethodImpl(HotPass)]
    private static void AddSide(Side side, LossCurve curve, double low, double high)
    {
        if (low > high)
        {
            return;
        }

        double loss = curve.Loss(low, out double slope);
        side.Add(low, loss, isExact: true);
        if (low < curve.ConvexFrom)
        {
            // All that is known of the curve here is that it rises, so it gets a rectangle.
            double end = Math.Min(high, curve.ConvexFrom);
            side.Add(end, loss, isExact: false);
            loss = curve.Loss(end, out slope);
            side.Add(low, loss, isExact: false);
            side.Add(end, loss, isExact: true);
            low = end;
        }

        if (low == high)
        {
            return;
        }

        int segments = Math.Clamp((int)Math.Ceiling((high - low) / high / SegmentShare), 1, MostSegments);
        double flow = low;
        for (int segment = 1; segment <= segments; segment++)
        {
            // The segments grow with the flow, since the error that matters is the one beside the loss itself.
            double part = (double)segment / segments;
            double next = segment == segments ? high : double.Lerp(low, high, part * double.Lerp(1, part, 0.75 * (high - low) / high));
            double nextLoss = curve.Loss(next, out double nextSlope);

            // Rounding can misplace the crossing of two tangents that are nearly one. Below both of them, any point will do.
            double width = next - flow;
            double along = nextSlope > slope ? Math.Clamp((nextSlope * width - (nextLoss - loss)) / (nextSlope - slope), 0, width) : 0;
            side.Add(flow + along, Math.Min(loss + slope * along, nextLoss - nextSlope * (width - along)), isExact: false);
            (flow, loss, slope) = (next, nextLoss, nextSlope);
        }

        side.Add(high, loss, isExact: true);
    }

    /// <summary>Takes the corners of one option in one direction of flow.</summary>
    private readonly record struct Side(List<Corner> Corners, Corner Still, int Sign)
    {
        [MethodImpl(Inline)]
        public void Add(double flow, double loss, bool isExact) => Corners.Add(Still with { Flow = Sign * flow, Head = Sign * loss, IsExact = isExact });
    }
}
