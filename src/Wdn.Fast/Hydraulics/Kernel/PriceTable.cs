using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>Prices a batch of designs. Always in double: a float cannot tell costs a few units apart.</summary>
internal sealed unsafe class PriceTable(Problem problem) : ILaneFactory<double, PriceTable.Pricer>
{
    private readonly Aligned<double> prices = new([.. problem.Sizes.Select(size => size.CostPerMetre)]);
    private readonly Aligned<double> lengths = new([.. problem.SizedPipes.Select(link => problem.Network.Links[link].Length)]);

    /// <summary>Writes the costs of the first designs of the rows, and may write all <see cref="DesignRows.Width"/>.</summary>
    public delegate void Pricer(byte* rows, int designs, double* costs);

    Pricer ILaneFactory<double, Pricer>.Create<TLanes>() => Price<TLanes>;

    [MethodImpl(HotPass)]
    private void Price<TLanes>(byte* rows, int designs, double* costs)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double* table = prices.Start, end = lengths.End;
        int sizes = (int)prices.Length;
        for (int lane = 0; lane < designs; lane += 2 * TLanes.Count)
        {
            // Two registers of designs and two pipes a turn make four sums, which hides the latency of each.
            // An odd last pipe is paired with a spare row and a length of zero.
            TLanes even = default, odd = default, nextEven = default, nextOdd = default;
            byte* row = rows + DesignRows.Offset(0) + lane;
            for (double* length = lengths.Start; length < end; length += 2, row += 2 * DesignRows.Width)
            {
                TLanes first = TLanes.Broadcast(length[0]), second = TLanes.Broadcast(length[1]);
                even = TLanes.MultiplyAdd(TLanes.Pick(table, sizes, row), first, even);
                nextEven = TLanes.MultiplyAdd(TLanes.Pick(table, sizes, row + TLanes.Count), first, nextEven);
                odd = TLanes.MultiplyAdd(TLanes.Pick(table, sizes, row + DesignRows.Width), second, odd);
                nextOdd = TLanes.MultiplyAdd(TLanes.Pick(table, sizes, row + DesignRows.Width + TLanes.Count), second, nextOdd);
            }

            Unsafe.WriteUnaligned(costs + lane, even + odd);
            Unsafe.WriteUnaligned(costs + lane + TLanes.Count, nextEven + nextOdd);
        }
    }
}
