using System.Diagnostics;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Prices a batch of designs. Always in double: a float cannot tell costs a few units apart.</summary>
internal sealed unsafe class PriceTable : ILaneFactory<double, PriceTable.Pricer>
{
    private readonly OptionTables<double> prices;
    private readonly Aligned<Entry> entries;

    private PriceTable(SizingProblem problem, (double[] UnitPrices, double Quantity)[] decisions)
    {
        // Most decisions share a list of options, and so a table, which then stays in the cache.
        Dictionary<double[], int> tables = [];
        foreach ((double[] UnitPrices, double Quantity) decision in decisions)
        {
            tables.TryAdd(decision.UnitPrices, tables.Count);
        }

        prices = new(tables.Count, problem.MostOptions);
        foreach ((double[] unitPrices, int table) in tables)
        {
            foreach ((int option, double price) in unitPrices.Index())
            {
                prices.Set(table, option, price);
            }
        }

        // An odd last decision is paired with a spare row and a quantity of zero.
        entries = new(problem.Decisions.Count + problem.Decisions.Count % 2);
        foreach ((int index, (double[] UnitPrices, double Quantity) decision) in decisions.Index())
        {
            entries[index] = new(decision.Quantity, (nint)tables[decision.UnitPrices] * prices.Stride);
        }
    }

    /// <summary>Writes the costs of the first designs of the rows, and may write all <see cref="DesignRows.Width"/>.</summary>
    public delegate void Pricer(byte* rows, int designs, double* costs);

    public static PriceTable Of(SizingProblem problem) => new(problem, [.. problem.Decisions.Select(decision => (decision.UnitPrices, decision.Quantity))]);

    /// <summary>A table that sums what a design's barred options add to its violation, as if that were their price.</summary>
    public static PriceTable OfBarredOptions(SizingProblem problem)
    {
        Dictionary<string, double[]> shared = [];
        double[] Penalties(Decision decision)
        {
            bool[] barred = decision.Narrowing ?? [];
            string key = string.Concat(barred.Select(isBarred => isBarred ? '1' : '0'));
            shared.TryAdd(key, [.. barred.Select(isBarred => isBarred ? Narrowing.Penalty : 0)]);
            return shared[key];
        }

        return new(problem, [.. problem.Decisions.Select(decision => (Penalties(decision), 1.0))]);
    }

    Pricer ILaneFactory<double, Pricer>.Create<TLanes>() => Price<TLanes>;

    [MethodImpl(HotPass)]
    private void Price<TLanes>(byte* rows, int designs, double* costs)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double* tables = prices.Values.Start;
        int options = prices.Options;
        for (int lane = 0; lane < designs; lane += 2 * TLanes.Count)
        {
            // Two registers of designs and two decisions a turn make four sums, which hides the latency of each.
            TLanes even = default, odd = default, nextEven = default, nextOdd = default;
            byte* row = rows + DesignRows.Offset(0) + lane;
            for (Entry* pair = entries.Start, end = entries.End; pair < end; pair += 2, row += 2 * DesignRows.Width)
            {
                double* first = tables + pair[0].Table, second = tables + pair[1].Table;
                prices.Values.AssertHolds(first, options);
                prices.Values.AssertHolds(second, options);
                TLanes firstQuantity = TLanes.Broadcast(pair[0].Quantity), secondQuantity = TLanes.Broadcast(pair[1].Quantity);
                even = TLanes.MultiplyAdd(TLanes.Pick(first, options, row), firstQuantity, even);
                nextEven = TLanes.MultiplyAdd(TLanes.Pick(first, options, row + TLanes.Count), firstQuantity, nextEven);
                odd = TLanes.MultiplyAdd(TLanes.Pick(second, options, row + DesignRows.Width), secondQuantity, odd);
                nextOdd = TLanes.MultiplyAdd(TLanes.Pick(second, options, row + DesignRows.Width + TLanes.Count), secondQuantity, nextOdd);
            }

            Debug.Assert(lane + 2 * TLanes.Count <= DesignRows.Width, "The costs have room for a whole row.");
            Unsafe.WriteUnaligned(costs + lane, even + odd);
            Unsafe.WriteUnaligned(costs + lane + TLanes.Count, nextEven + nextOdd);
        }
    }

    /// <summary>A decision's quantity, and where its unit prices start.</summary>
    private readonly record struct Entry(double Quantity, nint Table);
}
