using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>A closed interval. It is empty if its ends are the wrong way round.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => !(Low <= High);

    public double Width => High - Low;

    public bool Holds(double value) => value >= Low && value <= High;

    [MethodImpl(Inline)]
    public Interval With(Interval other) => new(double.MinNative(Low, other.Low), double.MaxNative(High, other.High));

    /// <summary>Wider by a part of its own size, which covers the rounding of whatever gave it.</summary>
    [MethodImpl(Inline)]
    public Interval Padded(double part, double least) => new(Low - (part * Math.Abs(Low) + least), High + (part * Math.Abs(High) + least));
}

/// <summary>
/// A part of the designs and their solutions: some options for each decision, and an interval for each flow and each head.
/// The pipes and then the vertices are numbered together, as blocks.
/// </summary>
internal sealed class Box
{
    /// <summary>Flows are padded by this part of themselves, and by this much in m³/s. Heads are padded by as much, in m.</summary>
    public const double Padding = 1e-10, LeastPadding = 1e-11;

    /// <summary>Every design, and every solution that could be feasible.</summary>
    public Box(Relaxation relaxation)
    {
        Relaxation = relaxation;
        Options = new(relaxation.Options);
        TreeCosts = [.. relaxation.TreeCosts];
        Vertex[] vertices = relaxation.Vertices;
        Losses = [.. relaxation.Pipes.Select(pipe => new Interval(vertices[pipe.From].Lowest - vertices[pipe.To].Highest, vertices[pipe.From].Highest - vertices[pipe.To].Lowest))];

        // Water does not run in circles, so with one source no pipe carries more than all that goes in or out.
        double throughput = Math.Max(vertices.Sum(vertex => Math.Max(0, vertex.Demand)), vertices.Sum(vertex => Math.Max(0, -vertex.Demand)));
        double most = vertices.Count(vertex => vertex.IsSource) == 1 ? throughput : double.PositiveInfinity;
        Interval FlowOf(Pipe pipe, Interval loss)
        {
            double own = Math.Min(most, pipe.Choices.Max(choice => choice.Curve?.Flow(Math.Max(Math.Abs(loss.Low), Math.Abs(loss.High))) ?? 0));
            return new Interval(-own, own).Padded(Padding, LeastPadding);
        }

        Ranges = [.. relaxation.Pipes.Zip(Losses, FlowOf), .. vertices.Select(vertex => new Interval(vertex.Lowest, vertex.Highest))];
    }

    public Box(Box other)
    {
        Relaxation = other.Relaxation;
        Options = new(other.Options);
        TreeCosts = [.. other.TreeCosts];
        Losses = [.. other.Losses];
        Ranges = [.. other.Ranges];
    }

    public Relaxation Relaxation { get; }

    public OptionSet Options { get; }

    /// <summary>For each block: a pipe's flow, or a vertex's head.</summary>
    public Interval[] Ranges { get; }

    /// <summary>For each pipe, an interval that holds the difference of the heads at its ends. It follows those only in large steps.</summary>
    public Interval[] Losses { get; }

    /// <summary>For each vertex, the cost of its tree under the options that are left.</summary>
    public StepFunction[] TreeCosts { get; }

    public int Pipes => Losses.Length;

    /// <summary>Takes options away from a decision.</summary>
    public void Drop(int decision, ReadOnlySpan<int> options)
    {
        foreach (int option in options)
        {
            Options.Drop(decision, option);
        }

        foreach (int vertex in Relaxation.RootsOf(decision))
        {
            TreeCosts[vertex] = Relaxation.Trees.CostOf(Relaxation.NodeOf(vertex), Options);
        }
    }

    /// <summary>The flows that a pipe can have under one choice, within its own interval, its limits and the heads at its ends.</summary>
    /// <param name="pipe">Its index.</param>
    /// <param name="choice">The choice.</param>
    /// <param name="losses">The losses of those flows.</param>
    [MethodImpl(HotPass)]
    public Interval FlowsUnder(int pipe, in Choice choice, out Interval losses)
    {
        double low = double.MaxNative(Ranges[pipe].Low, -choice.MaxFlow);
        double high = double.MinNative(Ranges[pipe].High, choice.MaxFlow);
        losses = Losses[pipe];
        if (low > high || choice.Curve is not { } curve)
        {
            return new(low, high);
        }

        var own = new Interval(curve.Loss(low), curve.Loss(high)).Padded(Padding, LeastPadding);
        if (own.Low > losses.High || own.High < losses.Low)
        {
            return Interval.Empty;
        }

        var driven = new Interval(own.Low < losses.Low ? curve.Flow(losses.Low) : low, own.High > losses.High ? curve.Flow(losses.High) : high).Padded(Padding, LeastPadding);
        losses = new(double.MaxNative(own.Low, losses.Low), double.MinNative(own.High, losses.High));
        return new(double.MaxNative(low, driven.Low), double.MinNative(high, driven.High));
    }

    /// <summary>The bound without any multiplier: every pipe at its cheapest, and every tree under its highest head.</summary>
    [MethodImpl(HotPass)]
    public double LeastCost()
    {
        double sum = Relaxation.LoosePrice(Options);
        foreach (Pipe pipe in Relaxation.Pipes)
        {
            sum += Relaxation.LeastPrice(pipe, Options);
        }

        for (int vertex = 0; vertex < TreeCosts.Length; vertex++)
        {
            Interval head = Ranges[Pipes + vertex];
            sum += head.IsEmpty ? double.PositiveInfinity : TreeCosts[vertex].At(head.High);
        }

        return sum;
    }
}
