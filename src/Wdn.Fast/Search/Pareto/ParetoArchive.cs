using System.Runtime.InteropServices;

namespace Wdn.Fast.Search.Pareto;

/// <summary>Points of which none is both as cheap and as resilient as another, by rising cost.</summary>
internal sealed class ParetoArchive
{
    private readonly List<FrontPoint> points = [];

    /// <summary>The points' figures again, side by side for the search of each candidate's place.</summary>
    private readonly List<double> costs = [], resiliences = [];

    public ParetoArchive(IEnumerable<FrontPoint>? given = null) => AddRange(given ?? []);

    public IReadOnlyList<FrontPoint> Points => points;

    public int Count => points.Count;

    public FrontPoint this[int index] => points[index];

    /// <summary>The last point that costs no more than this; -1 if there is none.</summary>
    [MethodImpl(Inline)]
    public int IndexAt(double cost)
    {
        ReadOnlySpan<double> rising = CollectionsMarshal.AsSpan(costs);
        double limit = cost + SizingProblem.CostSlack;
        int last = -1;
        for (int left = rising.Length; left > 0; left /= 2)
        {
            // Without a branch, which would be mispredicted half of the time.
            int half = (left + 1) / 2;
            last += half & -Unsafe.BitCast<bool, byte>(rising[last + half] <= limit);
        }

        return last;
    }

    /// <summary>The first point with so much resilience; failing that, the last.</summary>
    public int IndexReaching(double resilience) => Math.Min(Count - 1, resiliences.BinarySearch(resilience) is var found && found < 0 ? ~found : found);

    /// <summary>The point with the most resilience less its cost at a price.</summary>
    [MethodImpl(HotPass)]
    public int IndexOfBest(double price)
    {
        int best = 0;
        double highest = double.NegativeInfinity;
        for (int index = 0; index < Count; index++)
        {
            double worth = resiliences[index] - price * costs[index];
            if (worth > highest)
            {
                best = index;
                highest = worth;
            }
        }

        return best;
    }

    /// <summary>The most that this much money buys; negative infinity if it buys nothing.</summary>
    [MethodImpl(Inline)]
    public double ResilienceAt(double cost) => IndexAt(cost) is >= 0 and int index ? resiliences[index] : double.NegativeInfinity;

    /// <summary>Takes a point unless another is as good, and drops those that it is as good as.</summary>
    [MethodImpl(HotPass)]
    public void Add(FrontPoint point)
    {
        if (!(point.Resilience > ResilienceAt(point.Cost)))
        {
            return;
        }

        int first = IndexAt(point.Cost - 2 * SizingProblem.CostSlack) + 1;
        int end = first;
        while (end < Count && resiliences[end] <= point.Resilience)
        {
            end++;
        }

        Replace(points, first, end, point);
        Replace(costs, first, end, point.Cost);
        Replace(resiliences, first, end, point.Resilience);
    }

    public void AddRange(IEnumerable<FrontPoint> more)
    {
        foreach (FrontPoint point in more)
        {
            Add(point);
        }
    }

    public void CopyFrom(ParetoArchive other)
    {
        Clear();
        points.AddRange(other.points);
        costs.AddRange(other.costs);
        resiliences.AddRange(other.resiliences);
    }

    /// <summary>The area under the front, from its cheapest point up to a cost, and above a resilience.</summary>
    public double Hypervolume(double highestCost, double leastResilience)
    {
        double area = 0, below = leastResilience;
        foreach (FrontPoint point in points.Where(point => point.Cost < highestCost && point.Resilience > leastResilience))
        {
            area += (highestCost - point.Cost) * (point.Resilience - below);
            below = point.Resilience;
        }

        return area;
    }

    /// <summary>
    /// Drops, one after another, the point for which the resilience that it adds, times the part of the next point's cost
    /// that it saves, is least. A percent of cost then counts alike everywhere. The two ends stay.
    /// </summary>
    [MethodImpl(HotPass)]
    public void Thin(int most)
    {
        if (Count <= most)
        {
            return;
        }

        int[] before = [.. Enumerable.Range(-1, Count)], after = [.. Enumerable.Range(1, Count)];
        bool[] isDropped = new bool[Count];
        double Area(int index) => (1 - costs[index] / costs[after[index]]) * (resiliences[index] - resiliences[before[index]]);
        var queue = new PriorityQueue<int, double>(Enumerable.Range(1, Count - 2).Select(index => (index, Area(index))));
        for (int left = Count; left > most && queue.TryDequeue(out int index, out double area);)
        {
            // A point's area only grows as its neighbours go, so it is enough to look again when its turn comes.
            if (Area(index) > area)
            {
                queue.Enqueue(index, Area(index));
                continue;
            }

            isDropped[index] = true;
            after[before[index]] = after[index];
            before[after[index]] = before[index];
            left--;
        }

        FrontPoint[] kept = [.. points.Where((_, index) => !isDropped[index])];
        Clear();
        points.AddRange(kept);
        costs.AddRange(kept.Select(point => point.Cost));
        resiliences.AddRange(kept.Select(point => point.Resilience));
    }

    [MethodImpl(Inline)]
    private static void Replace<T>(List<T> list, int first, int end, T item)
    {
        if (first == end)
        {
            list.Insert(first, item);
            return;
        }

        list[first] = item;
        list.RemoveRange(first + 1, end - first - 1);
    }

    private void Clear()
    {
        points.Clear();
        costs.Clear();
        resiliences.Clear();
    }
}
