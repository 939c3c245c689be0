using System.Runtime.InteropServices;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>Prices a batch of designs. A float cannot tell costs a few units apart, so the prices are summed as whole numbers of a small unit.</summary>
internal sealed unsafe class PriceTable
{
    /// <summary>The most by which the price of one decision is rounded.</summary>
    private const double MostRounding = 1.0 / (1 << 21);

    /// <summary>The prices' leading bits; and where the dearest is beyond any real pipe, the bits that follow.</summary>
    private readonly List<OptionSums> parts = [];

    /// <param name="prices">For each decision and option. They are used up.</param>
    private PriceTable(double[][] prices)
    {
        double Dearest() => prices.Select(options => options.Max()).DefaultIfEmpty().Max();
        for (double dearest = Dearest(); dearest > 0; dearest = Dearest())
        {
            double unit = Math.ScaleB(1, Math.ILogB(Math.Max(dearest, MostRounding)) + 1 - OptionSums.Bits);
            parts.Add(new([.. prices.Select(options => TakeUnits(options, unit))], unit));
            if (unit <= MostRounding)
            {
                break;
            }
        }
    }

    public static PriceTable Of(SizingProblem problem) => new([.. problem.Decisions.Select(decision => Array.ConvertAll(decision.UnitPrices, price => decision.Quantity * price))]);

    /// <summary>A table that sums what a design's barred options add to its violation, as if that were their price.</summary>
    public static PriceTable OfBarredOptions(SizingProblem problem) =>
        new([.. problem.Decisions.Select(decision => Array.ConvertAll(decision.Narrowing ?? [false], isBarred => isBarred ? Narrowing.Penalty : 0))]);

    /// <summary>Writes a cost for each of the <see cref="DesignRows.Width"/> designs.</summary>
    [MethodImpl(Inline)]
    public void Price(byte* rows, double* costs)
    {
        new Span<double>(costs, DesignRows.Width).Clear();
        foreach (OptionSums part in CollectionsMarshal.AsSpan(parts))
        {
            part.AddTo(rows, costs);
        }
    }

    /// <summary>Returns the whole units in each price, and leaves the remainder.</summary>
    private static ulong[] TakeUnits(double[] prices, double unit)
    {
        ulong[] counts = new ulong[prices.Length];
        for (int option = 0; option < prices.Length; option++)
        {
            counts[option] = (ulong)(prices[option] / unit);
            prices[option] -= counts[option] * unit;
        }

        return counts;
    }
}
