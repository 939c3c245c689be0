using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>
/// The customers' bids for one arc, ranked as they stand at one loss. Sorting them would take too long, so they fall into a few
/// classes by their worth. Taking the classes in turn gives, for each flow, the sums of the prices of those who would have it.
/// One serves one thread.
/// </summary>
internal sealed class BidCurve(Market market)
{
    public const int Classes = 32;

    /// <summary>A class that is large beside those before it gets points in between, each this much further than the last.</summary>
    private const float LongestStride = 1.45f, ShortestFirstStride = 1 / 16f;
    private const int MostPoints = 10 * Classes;

    /// <summary>Neighbouring customers often fall in one class. They take turns among this many sums for it, so that none waits for the last.</summary>
    private const int Copies = 4;

    /// <summary>For each class, the sums of demand, demand × head price and demand × arc price. One more class takes the bids that are worth nothing.</summary>
    private readonly Vector128<float>[] sums = new Vector128<float>[Copies * (Classes + 1)];

    /// <summary>For each customer: what it adds to a sum at an arc price of zero, and what each unit of that price adds.</summary>
    private readonly (Vector128<float> Fixed, Vector128<float> PerArcPrice)[] terms = new (Vector128<float>, Vector128<float>)[market.Width];
    private readonly int[] classOf = new int[market.Width];
    private readonly Point[] points = new Point[MostPoints];
    private int count;

    /// <summary>From no flow to that of all who bid. Between two of them, the sums run straight.</summary>
    public ReadOnlySpan<Point> Points => points.AsSpan(0, count);

    /// <summary>One over the highest bid, which <see cref="ClassesOf"/> takes.</summary>
    public float Scale { get; private set; }

    /// <summary>The classes are finest near the highest bid. Bids that are worth nothing are past the last.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> ClassesOf(Vector<float> bids, float scale)
    {
        Vector<float> rank = Vector<float>.One - Vector.SquareRoot(Vector.ClampNative(bids * scale, default, Vector<float>.One));
        return Vector.ConditionalSelect(Vector.GreaterThan(bids, default), Vector.ConvertToInt32Native(rank * (Classes - 0.01f)), new(Classes));
    }

    /// <summary>Takes the prices of head that the next rankings will be given.</summary>
    [MethodImpl(HotPass)]
    public void Expect(ReadOnlySpan<float> headPrices)
    {
        for (int customer = 0; customer < terms.Length; customer++)
        {
            float demand = market.Demands[customer];
            terms[customer] = (Vector128.Create(demand, demand * headPrices[customer], 0, 0), Vector128.Create(0, 0, demand, 0));
        }
    }

    /// <summary>Ranks the bids  arc price − head price × loss.  Returns false if none is worth anything.</summary>
    [MethodImpl(HotPass)]
    public bool Rank(ReadOnlySpan<float> arcPrices, ReadOnlySpan<float> headPrices, float loss)
    {
        ReadOnlySpan<Vector<float>> ofArc = MemoryMarshal.Cast<float, Vector<float>>(arcPrices), ofHead = MemoryMarshal.Cast<float, Vector<float>>(headPrices);
        ReadOnlySpan<Vector<float>> demands = MemoryMarshal.Cast<float, Vector<float>>(market.Demands), weights = MemoryMarshal.Cast<float, Vector<float>>(market.Weights);
        Vector<float> highest = default, freeOfHead = default, freeOfArc = default;
        for (int part = 0; part < ofArc.Length; part++)
        {
            // A customer without a demand takes no room, so it is served whenever it bids.
            Vector<float> bids = ofArc[part] - ofHead[part] * loss;
            Vector<float> free = Vector.ConditionalSelect(Vector.GreaterThan(bids, default), weights[part] - demands[part], default);
            highest = Vector.MaxNative(highest, Vector.ConditionalSelect(Vector.GreaterThan(demands[part], default), bids, default));
            freeOfHead += free * ofHead[part];
            freeOfArc += free * ofArc[part];
        }

        float top = 0;
        for (int lane = 0; lane < Vector<float>.Count; lane++)
        {
            top = float.MaxNative(top, highest[lane]);
        }

        points[0] = new(0, Vector.Sum(freeOfHead), Vector.Sum(freeOfArc), -1, 0);
        if (top == 0 && points[0].OfArc == 0)
        {
            return false;
        }

        Scale = 1 / float.MaxNative(top, 1e-20f);
        Vector<int> copies = Vector<int>.Indices & new Vector<int>(Copies - 1);
        Span<Vector<int>> classes = MemoryMarshal.Cast<int, Vector<int>>(classOf.AsSpan());
        for (int part = 0; part < ofArc.Length; part++)
        {
            classes[part] = (ClassesOf(ofArc[part] - ofHead[part] * loss, Scale) << 2) | copies;
        }

        SumClasses(arcPrices);
        ListPoints();
        return true;
    }

    /// <summary>The point at any flow up to the last.</summary>
    /// <param name="flow">The flow.</param>
    /// <param name="near">The index of a point close to it.</param>
    [MethodImpl(Inline)]
    public Point At(float flow, int near)
    {
        int next = Math.Clamp(near, 1, count - 1);
        while (next > 1 && points[next - 1].Flow > flow)
        {
            next--;
        }

        while (next < count - 1 && points[next].Flow < flow)
        {
            next++;
        }

        ref Point low = ref points[next - 1], high = ref points[next];
        float part = (flow - low.Flow) / (high.Flow - low.Flow);
        float share = float.Lerp(low.Class == high.Class ? low.Share : 0, high.Share, part);
        return new(flow, float.Lerp(low.OfHead, high.OfHead, part), float.Lerp(low.OfArc, high.OfArc, part), high.Class, share);
    }

    [MethodImpl(HotPass)]
    private void SumClasses(ReadOnlySpan<float> arcPrices)
    {
        Span<Vector128<float>> own = sums;
        ReadOnlySpan<(Vector128<float> Fixed, Vector128<float> PerArcPrice)> all = terms.AsSpan(0, arcPrices.Length);
        ReadOnlySpan<int> classes = classOf.AsSpan(0, arcPrices.Length);
        own.Clear();
        for (int customer = 0; customer < arcPrices.Length; customer++)
        {
            own[classes[customer]] += Vector128.MultiplyAddEstimate(all[customer].PerArcPrice, Vector128.Create(arcPrices[customer]), all[customer].Fixed);
        }
    }

    [MethodImpl(HotPass)]
    private void ListPoints()
    {
        Point[] all = points;
        Point last = all[0];
        int next = 1;
        for (int index = 0; index < Classes; index++)
        {
            ReadOnlySpan<Vector128<float>> own = sums.AsSpan(Copies * index, Copies);
            Vector128<float> sum = own[0] + own[1] + (own[2] + own[3]);
            (float flow, float ofHead, float ofArc) = (sum[0], sum[1], sum[2]);
            float end = last.Flow + flow;
            if (end <= last.Flow)
            {
                continue;
            }

            for (float between = float.MaxNative(last.Flow * LongestStride, end * ShortestFirstStride); between * 1.1f < end; between *= LongestStride)
            {
                float share = (between - last.Flow) / flow;
                all[next++] = new(between, last.OfHead + share * ofHead, last.OfArc + share * ofArc, index, share);
            }

            all[next++] = last = new(end, last.OfHead + ofHead, last.OfArc + ofArc, index, 1);
        }

        count = next;
    }

    /// <summary>A flow, and those who would have it.</summary>
    /// <param name="Flow">The flow.</param>
    /// <param name="OfHead">What they together pay for each metre of loss.</param>
    /// <param name="OfArc">What they together pay for the arc.</param>
    /// <param name="Class">The last class among them.</param>
    /// <param name="Share">The part of that class's demand that is served.</param>
    public readonly record struct Point(float Flow, float OfHead, float OfArc, int Class, float Share);
}
