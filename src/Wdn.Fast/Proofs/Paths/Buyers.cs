using System.Runtime.InteropServices;

namespace Wdn.Fast.Proofs.Paths;

/// <summary>
/// Finds the cheapest path of each of some customers, by Bellman and Ford's method with one customer in each lane. One serves one thread.
/// </summary>
/// <param name="market">The network.</param>
/// <param name="into">For each vertex, the arcs by which a path may reach it.</param>
/// <param name="first">The first of its customers, at the start of a register.</param>
/// <param name="width">How many it has, in whole registers.</param>
internal sealed class Buyers(Market market, int[][] into, int first, int width)
{
    private const float Far = 1e30f;

    private readonly Arcs arcs = market.Arcs;
    private readonly float[] distances = new float[market.Arcs.Relaxation.Vertices.Length * width];

    /// <summary>For each vertex, the turn at which its distances last fell, and that at which it last looked at its neighbours.</summary>
    private readonly int[] changedAt = new int[market.Arcs.Relaxation.Vertices.Length], lookedAt = new int[market.Arcs.Relaxation.Vertices.Length];

    /// <param name="arcPrices">A row for each arc.</param>
    /// <param name="headPrices">For each customer. A lower source counts as further away, by the worth of the head that it lacks.</param>
    [MethodImpl(HotPass)]
    public void FindPaths(float[] arcPrices, float[] headPrices)
    {
        distances.AsSpan().Fill(Far);
        for (int vertex = 0; vertex < changedAt.Length; vertex++)
        {
            bool isSource = arcs.Relaxation.Vertices[vertex].IsSource;
            changedAt[vertex] = isSource ? 1 : 0;
            lookedAt[vertex] = 0;
            for (int lane = 0; isSource && lane < width; lane++)
            {
                distances[vertex * width + lane] = -headPrices[first + lane] * (float)arcs.Relaxation.Vertices[vertex].Highest;
            }
        }

        // Sweeps go outwards and inwards in turn, until one changes nothing.
        for (int turn = 1, before = 0, sweep = 0; turn > before; sweep++)
        {
            before = turn;
            for (int index = 0; index < market.Order.Length; index++)
            {
                int vertex = market.Order[sweep % 2 == 0 ? index : ^(index + 1)];
                bool hasFallen = false;
                foreach (int arc in into[vertex])
                {
                    hasFallen |= changedAt[arcs.Tails[arc]] > lookedAt[vertex] && Relax(vertex, arc, arcPrices);
                }

                lookedAt[vertex] = turn;
                changedAt[vertex] = hasFallen ? ++turn : changedAt[vertex];
            }
        }
    }

    /// <summary>Adds an amount to a customer's entry for each arc of its path, and returns the source at which that starts.</summary>
    [MethodImpl(HotPass)]
    public int MarkPath(int customer, float[] arcPrices, float[] marks, float amount)
    {
        // Where prices are lost in the rounding of a distance, a path can seem to go round in a circle.
        int vertex = arcs.Customers[customer].Vertex, previous = -1;
        for (int steps = 0; steps < into.Length && into[vertex].Length > 0; steps++)
        {
            int cheapest = into[vertex][0];
            float least = float.MaxValue;
            foreach (int arc in into[vertex])
            {
                float distance = distances[arcs.Tails[arc] * width + customer - first] + arcPrices[arc * market.Width + customer];
                if (distance < least && arcs.Tails[arc] != previous)
                {
                    least = distance;
                    cheapest = arc;
                }
            }

            marks[cheapest * market.Width + customer] += amount;
            previous = vertex;
            vertex = arcs.Tails[cheapest];
        }

        return vertex;
    }

    /// <summary>Returns whether an arc gave any customer a shorter way.</summary>
    [MethodImpl(Inline)]
    private bool Relax(int vertex, int arc, float[] arcPrices)
    {
        Span<Vector<float>> own = MemoryMarshal.Cast<float, Vector<float>>(distances.AsSpan(vertex * width, width));
        ReadOnlySpan<Vector<float>> before = MemoryMarshal.Cast<float, Vector<float>>(distances.AsSpan(arcs.Tails[arc] * width, width))[..own.Length];
        ReadOnlySpan<Vector<float>> prices = MemoryMarshal.Cast<float, Vector<float>>(arcPrices.AsSpan(arc * market.Width + first, width))[..own.Length];
        Vector<int> isShorter = default;
        for (int part = 0; part < own.Length; part++)
        {
            Vector<float> distance = before[part] + prices[part];
            isShorter |= Vector.LessThan(distance, own[part]);
            own[part] = Vector.MinNative(distance, own[part]);
        }

        return isShorter != default;
    }
}
