using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// Reads where a programme's solution is no real one: it mixes options, lies off a pipe's curve, or lies between two steps of a
/// tree's cost. Each such place gives a split that cuts it off. One serves one thread.
/// </summary>
internal sealed class SplitFinder
{
    private const double LeastWeight = 1e-8;

    /// <summary>In m, and as a part of the throughput. A solution that is nearer than these to a pipe's curve is on it.</summary>
    private const double LossTolerance = 1e-7, FlowTolerance = 1e-7;

    /// <summary>A flow is cut at least this part of its interval away from either end.</summary>
    private const double LeastPart = 0.15;

    /// <summary>In m. A head is cut this far below a step, so that the left side does not have the step.</summary>
    private const double BelowStep = 1e-7;

    private readonly Relaxation relaxation;
    private readonly Equations equations;
    private readonly double costScale;

    /// <summary>For each pipe, the first of those that are in series with it. Their flows fix each other, so one split does for all.</summary>
    private readonly int[] seriesOf;

    /// <summary>For each decision that has a pipe here: its pipes, and the rank of each option by what it carries.</summary>
    private readonly (int Decision, int[] Pipes, int[] Ranks)[] decisions;

    /// <summary>For each block, the corners that have a weight.</summary>
    private readonly List<(Corner Corner, double Weight)>[] mixes;

    public SplitFinder(Relaxation relaxation, Equations equations, double costScale)
    {
        this.relaxation = relaxation;
        this.equations = equations;
        this.costScale = costScale;
        mixes = [.. Enumerable.Range(0, equations.Blocks).Select(_ => new List<(Corner, double)>())];
        var series = new DisjointSets(relaxation.Pipes.Length);
        foreach (Signed[] pair in relaxation.PipesAt.Where((own, vertex) => own.Length == 2 && !relaxation.Vertices[vertex].IsSource))
        {
            series.Join(pair[0].Index, pair[1].Index);
        }

        seriesOf = [.. Enumerable.Range(0, relaxation.Pipes.Length).Select(series.Find)];
        IEnumerable<IGrouping<int, int>> decided = Enumerable.Range(0, seriesOf.Length).GroupBy(pipe => relaxation.Pipes[pipe].Decision).Where(pipes => pipes.Key >= 0);
        decisions = [.. decided.Select(pipes => (pipes.Key, pipes.ToArray(), RanksOf(pipes)))];
    }

    /// <summary>How many kinds of split there are: one for each block, and one for each decision.</summary>
    public static int Keys(Relaxation relaxation) => relaxation.Pipes.Length + relaxation.Vertices.Length + relaxation.Problem.Decisions.Count;

    /// <summary>The splits that cut a solved programme's solution off. There are none if it is a real one.</summary>
    [MethodImpl(HotPass)]
    public List<Split> Find(Box box, DualSimplex programme)
    {
        Array.ForEach(mixes, mix => mix.Clear());
        for (int row = 0; row < programme.Basis.Length; row++)
        {
            if (!programme.Basis[row].IsBarred && programme.Weights[row] > LeastWeight)
            {
                mixes[programme.Basis[row].Corner.Block].Add((programme.Basis[row].Corner, programme.Weights[row]));
            }
        }

        List<Split> splits = [];
        foreach ((int decision, int[] pipes, int[] ranks) in decisions)
        {
            AddOptionSplit(splits, decision, pipes, ranks);
        }

        for (int block = box.Pipes; block < mixes.Length; block++)
        {
            AddHeadSplit(splits, box, block);
        }

        AddFlowSplits(splits, box, programme);
        return splits;
    }

    /// <summary>The design that is nearest to the solution that was last read.</summary>
    public byte[] Design(Box box)
    {
        byte[] design = [.. Enumerable.Range(0, box.Options.Decisions).Select(decision => (byte)box.Options.Cheapest(decision))];
        for (int vertex = 0; vertex < relaxation.Vertices.Length; vertex++)
        {
            relaxation.Trees.Choose(relaxation.NodeOf(vertex), Mean(box.Pipes + vertex).Head + BelowStep / 2, box.Options, design);
        }

        foreach ((int decision, int[] pipes, _) in decisions.Where(decision => mixes[decision.Pipes[0]].Count > 0))
        {
            design[decision] = mixes[pipes[0]].MaxBy(part => part.Weight).Corner.Option;
        }

        return design;
    }

    /// <summary>Parts one option of a design from the others of its decision. Splits of this kind end at single designs, whatever else fails.</summary>
    public Split Isolate(Box box, byte[] design)
    {
        int decision = decisions.Select(own => own.Decision).Concat(Enumerable.Range(0, design.Length)).First(box.Options.IsOpen);
        int chosen = box.Options[decision][design[decision]] ? design[decision] : box.Options.Cheapest(decision);
        return new OptionSplit(decision, option => option == chosen, box.Options[decision].Length, mixes.Length + decision, 0, 1, 1);
    }

    private int[] RanksOf(IEnumerable<int> pipes)
    {
        int options = relaxation.Pipes[pipes.First()].Choices.Length;
        double Carried(int option) => pipes.Sum(pipe => relaxation.Pipes[pipe].Choices[option].Curve?.Flow(1) ?? 0);
        int[] rising = [.. Enumerable.Range(0, options).OrderBy(Carried)];
        return [.. Enumerable.Range(0, options).Select(option => Array.IndexOf(rising, option))];
    }

    [MethodImpl(HotPass)]
    private (double Flow, double Head, double Price) Mean(int block)
    {
        double flow = 0, head = 0, price = 0, total = double.Epsilon;
        foreach ((Corner corner, double weight) in CollectionsMarshal.AsSpan(mixes[block]))
        {
            flow += weight * corner.Flow;
            head += weight * corner.Head;
            price += weight * corner.Price;
            total += weight;
        }

        return (flow / total, head / total, price / total);
    }

    /// <summary>The mean distance of a block's corners from their mean price.</summary>
    private double PriceSpread(int block)
    {
        double mean = Mean(block).Price, spread = 0;
        foreach ((Corner corner, double weight) in CollectionsMarshal.AsSpan(mixes[block]))
        {
            spread += weight * Math.Abs(corner.Price - mean);
        }

        return spread;
    }

    /// <summary>The pipes of a group may each have one option, and still not the same.</summary>
    [MethodImpl(HotPass)]
    private void AddOptionSplit(List<Split> splits, int decision, int[] pipes, int[] ranks)
    {
        int lowest = int.MaxValue, highest = -1;
        double total = 0, sumOfRanks = 0;
        foreach (int pipe in pipes)
        {
            foreach ((Corner corner, double weight) in CollectionsMarshal.AsSpan(mixes[pipe]))
            {
                lowest = Math.Min(lowest, ranks[corner.Option]);
                highest = Math.Max(highest, ranks[corner.Option]);
                total += weight;
                sumOfRanks += weight * ranks[corner.Option];
            }
        }

        if (lowest < highest)
        {
            splits.Add(SplitAfter(Math.Clamp((int)(sumOfRanks / total), lowest, highest - 1), decision, pipes, ranks));
        }
    }

    private OptionSplit SplitAfter(int rank, int decision, int[] pipes, int[] ranks)
    {
        double above = pipes.Average(pipe => mixes[pipe].Sum(part => ranks[part.Corner.Option] > rank ? part.Weight : 0));
        return new(decision, option => ranks[option] <= rank, ranks.Length, mixes.Length + decision, pipes.Sum(PriceSpread) / 10, above, Math.Max(1 - above, LeastWeight));
    }

    private void AddHeadSplit(List<Split> splits, Box box, int block)
    {
        StepFunction cost = box.TreeCosts[block - box.Pipes];
        double spread = cost.Count > 1 ? PriceSpread(block) : 0;
        int next = spread > LeastWeight * costScale ? cost.StepAt(Mean(block).Head) + 1 : cost.Count;
        if (next < cost.Count && cost.Heads[next] - BelowStep is var at && at > box.Ranges[block].Low && at < box.Ranges[block].High)
        {
            splits.Add(new RangeSplit(block, at, block, spread / 10, spread));
        }
    }

    /// <summary>A series is cut at the pipe that is furthest from its curve, and is rated by all of its pipes.</summary>
    [MethodImpl(HotPass)]
    private void AddFlowSplits(List<Split> splits, Box box, DualSimplex programme)
    {
        var ofSeries = new (double Sum, double Largest, int Pipe)[seriesOf.Length];
        for (int pipe = 0; pipe < seriesOf.Length; pipe++)
        {
            double gap = GapOf(pipe, box, programme);
            ref (double Sum, double Largest, int Pipe) own = ref ofSeries[seriesOf[pipe]];
            own = gap > own.Largest ? (own.Sum + gap, gap, pipe) : own with { Sum = own.Sum + gap };
        }

        foreach ((double sum, _, int pipe) in ofSeries.Where(series => series.Sum > 0))
        {
            // A cut near zero is made at zero, where the curve turns from concave to convex.
            Interval range = box.Ranges[pipe];
            double least = LeastPart * range.Width;
            double at = Math.Clamp(Mean(pipe).Flow, range.Low + least, range.High - least);
            bool isNearZero = Math.Abs(at) < least && Math.Min(-range.Low, range.High) > range.Width / 10;
            splits.Add(new RangeSplit(pipe, isNearZero ? 0 : at, seriesOf[pipe], sum, sum));
        }
    }

    /// <summary>About what it would cost to put a pipe on its curve at its mean flow; zero if it is there.</summary>
    [MethodImpl(HotPass)]
    private double GapOf(int index, Box box, DualSimplex programme)
    {
        Pipe pipe = relaxation.Pipes[index];
        (double flow, double loss, _) = Mean(index);
        double trueLoss = 0, spread = 0;
        foreach ((Corner corner, double weight) in CollectionsMarshal.AsSpan(mixes[index]))
        {
            trueLoss += weight * (pipe.Choices[corner.Option].Curve?.Loss(flow) ?? corner.Head);
            spread += weight * Math.Abs(corner.Flow - flow);
        }

        double miss = Math.Abs(trueLoss - loss);
        double leastFlow = FlowTolerance * equations.Throughput;
        if (mixes[index].Count == 0 || box.Ranges[index].Width < leastFlow || (miss < LossTolerance && spread < leastFlow))
        {
            return 0;
        }

        (double perFlow, double perHead) = equations.Worth(index, programme.Duals);
        ReadOnlySpan<bool> allowed = box.Options[pipe.Decision];
        double least = double.MaxValue;
        for (int option = 0; option < allowed.Length; option++)
        {
            Choice choice = pipe.Choices[option];
            least = allowed[option] ? Math.Min(least, choice.Price - perFlow * flow - perHead * (choice.Curve?.Loss(flow) ?? loss)) : least;
        }

        return Math.Abs(least - programme.Duals[index]) + (miss + LossTolerance) * (Math.Abs(perHead) + costScale / 100);
    }
}
