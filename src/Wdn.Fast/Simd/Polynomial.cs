namespace Wdn.Fast.Simd;

/// <summary>Fits polynomials on a mantissa's range, [1, 2].</summary>
internal static class Polynomial
{
    /// <summary>Interpolates at the Chebyshev nodes, which is within a small factor of the best fit. Lowest power first.</summary>
    public static double[] Fit(Func<double, double> function, int degree)
    {
        double[] nodes = [.. Enumerable.Range(0, degree + 1).Select(node => 1.5 - 0.5 * Math.Cos(Math.PI * (node + 0.5) / (degree + 1)))];
        double[] terms = [.. nodes.Select(function)];
        for (int order = 1; order <= degree; order++)
        {
            for (int node = degree; node >= order; node--)
            {
                terms[node] = (terms[node] - terms[node - 1]) / (nodes[node] - nodes[node - order]);
            }
        }

        // From Newton's divided differences to plain powers.
        for (int node = degree - 1; node >= 0; node--)
        {
            for (int power = node; power < degree; power++)
            {
                terms[power] -= nodes[node] * terms[power + 1];
            }
        }

        return terms;
    }
}

/// <summary>A polynomial of degree 5 or more. The low terms are fields, so that a pass keeps them in registers.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Polynomial<TLanes, T>(T* terms)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TLanes c0 = TLanes.Broadcast(terms[0]), c1 = TLanes.Broadcast(terms[1]), c2 = TLanes.Broadcast(terms[2]);
    private readonly TLanes c3 = TLanes.Broadcast(terms[3]), c4 = TLanes.Broadcast(terms[4]), c5 = TLanes.Broadcast(terms[5]);
    private readonly T* terms = terms;

    /// <summary>Degree 5 in float and 11 in double.</summary>
    [MethodImpl(Inline)]
    public TLanes At(TLanes x) => Low(x, typeof(T) == typeof(float) ? c5 : TLanes.MultiplyAdd(High(x, TLanes.Broadcast(terms[11])), x, c5));

    /// <summary>Degree 6 in float and 12 in double.</summary>
    [MethodImpl(Inline)]
    public TLanes AtHigherDegree(TLanes x) =>
        Low(x, TLanes.MultiplyAdd(typeof(T) == typeof(float) ? TLanes.Broadcast(terms[6]) : High(x, Next(TLanes.Broadcast(terms[12]), x, 11)), x, c5));

    [MethodImpl(Inline)]
    private TLanes Low(TLanes x, TLanes sum) =>
        TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, x, c4), x, c3), x, c2), x, c1), x, c0);

    [MethodImpl(Inline)]
    private TLanes High(TLanes x, TLanes sum) => Next(Next(Next(Next(Next(sum, x, 10), x, 9), x, 8), x, 7), x, 6);

    [MethodImpl(Inline)]
    private TLanes Next(TLanes sum, TLanes x, int power) => TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(terms[power]));
}
