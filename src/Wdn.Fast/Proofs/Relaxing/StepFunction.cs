using System.Runtime.InteropServices;

namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>The least that a tree of pipes can cost, against the head at its root. Below its first step, no sizes will do.</summary>
/// <param name="Heads">Where each step begins, rising.</param>
/// <param name="Costs">The cost from there on, falling.</param>
internal sealed record StepFunction(double[] Heads, double[] Costs)
{
    public int Count => Heads.Length;

    /// <summary>The least head that will do; infinity if none will.</summary>
    public double LeastHead => Count > 0 ? Heads[0] : double.PositiveInfinity;

    /// <summary>The lower envelope of some steps, which may come in any order.</summary>
    public static StepFunction Lowest(List<double> heads, List<double> costs)
    {
        CollectionsMarshal.AsSpan(heads).Sort(CollectionsMarshal.AsSpan(costs));
        int kept = 0;
        for (int step = 0; step < heads.Count; step++)
        {
            if (kept == 0 || costs[step] < costs[kept - 1])
            {
                kept -= kept > 0 && heads[step] == heads[kept - 1] ? 1 : 0;
                heads[kept] = heads[step];
                costs[kept++] = costs[step];
            }
        }

        return new([.. heads[..kept]], [.. costs[..kept]]);
    }

    /// <summary>The step that holds at a head; -1 below the first.</summary>
    public int StepAt(double head) => Array.BinarySearch(Heads, head) is var found && found >= 0 ? found : ~found - 1;

    public double At(double head) => StepAt(head) is >= 0 and int step ? Costs[step] : double.PositiveInfinity;

    /// <summary>The cost of two trees with one root.</summary>
    public StepFunction Plus(StepFunction other)
    {
        double least = Math.Max(LeastHead, other.LeastHead);
        List<double> heads = [.. Heads.Concat(other.Heads).Where(head => head >= least)];
        return Lowest(heads, heads.ConvertAll(head => At(head) + other.At(head)));
    }

    /// <summary>The corners of its convex hull from below, between two heads. Only those can be the least of the cost plus a multiple of the head.</summary>
    public List<(double Head, double Cost)> Corners(double low, double high)
    {
        List<(double Head, double Cost)> corners = [];
        for (int step = Math.Max(0, StepAt(low)); step < Count && Heads[step] <= high && low <= high; step++)
        {
            (double head, double cost) = (Math.Max(low, Heads[step]), Costs[step]);
            while (corners is [.., var before, var last] && (last.Head - before.Head) * (cost - before.Cost) <= (last.Cost - before.Cost) * (head - before.Head))
            {
                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add((head, cost));
        }

        if (corners is [.., var end] && end.Head < high)
        {
            corners.Add((high, end.Cost));
        }

        return corners;
    }
}
