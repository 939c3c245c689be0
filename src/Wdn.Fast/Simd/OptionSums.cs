using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wdn.Fast.Simd;

/// <summary>
/// Sums a whole number for each decision's option, in all the designs of the <see cref="DesignRows"/> at once.
/// <para>
/// One instruction can look up a byte for every design, where a lookup of doubles serves only a few. So the numbers are kept
/// byte by byte, and each byte has a sum of its own. Those sums are exact, and so the same on every target.
/// </para>
/// </summary>
internal sealed unsafe class OptionSums
{
    public const int Bits = 8 * Bytes;

    private const int Bytes = 6, OptionsPerTable = 16;

    /// <summary>The sums of three bytes from so many tables fit an integer together.</summary>
    private const int TablesPerSum = 128;

    private readonly Aligned<Table> tables;
    private readonly double unit;

    /// <param name="numbers">For each decision and option, a number of at most <see cref="Bits"/> bits.</param>
    /// <param name="unit">What they count. It is a power of two.</param>
    public OptionSums(IReadOnlyList<ulong[]> numbers, double unit)
    {
        this.unit = unit;
        tables = new(numbers.Sum(options => (options.Length + OptionsPerTable - 1) / OptionsPerTable));
        Table* table = tables.Start - 1;
        for (int decision = 0; decision < numbers.Count; decision++)
        {
            for (int option = 0; option < numbers[decision].Length; option++)
            {
                if (option % OptionsPerTable == 0)
                {
                    *++table = new() { Row = DesignRows.Offset(decision), FirstOption = (byte)option };
                }

                for (int place = 0; place < Bytes; place++)
                {
                    table->Entries[place * OptionsPerTable + option % OptionsPerTable] = (byte)(numbers[decision][option] >> (8 * place));
                }
            }
        }
    }

    /// <param name="rows">The designs.</param>
    /// <param name="totals">One for each of <see cref="DesignRows.Width"/>.</param>
    public void AddTo(byte* rows, double* totals)
    {
        for (Table* first = tables.Start; first < tables.End; first += TablesPerSum)
        {
            Add(first, first + Math.Min(TablesPerSum, tables.End - first), rows, totals);
        }
    }

    /// <summary>Each half of the register looks in its own half of the table. An index from 16 up gives zero, once <see cref="Guard"/> has had it.</summary>
    [MethodImpl(Inline)]
    private static Vector256<byte> LookUp(Vector256<byte> table, Vector256<byte> indices) => Avx2.IsSupported
        ? Avx2.Shuffle(table, indices)
        : Vector256.Create(Vector128.Shuffle(table.GetLower(), indices.GetLower()), Vector128.Shuffle(table.GetUpper(), indices.GetUpper()));

    /// <summary>AVX2 gives zero only where an index has its highest bit set.</summary>
    [MethodImpl(Inline)]
    private static Vector256<byte> Guard(Vector256<byte> indices) => Avx2.IsSupported ? Avx2.AddSaturate(indices, Vector256.Create((byte)0x70)) : indices;

    [MethodImpl(Inline)]
    private static void Add(byte* entries, Vector256<byte> options, ref Vector256<ushort> both, ref Vector256<ushort> odd)
    {
        Vector256<byte> table = Avx2.IsSupported ? Avx2.BroadcastVector128ToVector256(entries) : Vector256.Create(Vector128.Load(entries));
        Vector256<ushort> found = LookUp(table, options).AsUInt16();
        both += found;
        odd += found >> 8;
    }

    [MethodImpl(Inline)]
    private static void Add(Vector128<int> counts, double unit, double* totals)
    {
        Vector256<double> widened = Avx.IsSupported
            ? Avx.ConvertToVector256Double(counts)
            : Vector256.Create(Vector128.ConvertToDouble(Vector128.WidenLower(counts)), Vector128.ConvertToDouble(Vector128.WidenUpper(counts)));
        (Vector256.Load(totals) + widened * unit).Store(totals);
    }

    /// <summary>Adds the sums of three bytes, from the lowest, for eight designs in each half of the row.</summary>
    [MethodImpl(HotPass)]
    private static void Add(Vector256<ushort> low, Vector256<ushort> middle, Vector256<ushort> high, double unit, double* totals)
    {
        Vector256<int> first = (Vector256.WidenLower(low) + (Vector256.WidenLower(middle) << 8) + (Vector256.WidenLower(high) << 16)).AsInt32();
        Vector256<int> second = (Vector256.WidenUpper(low) + (Vector256.WidenUpper(middle) << 8) + (Vector256.WidenUpper(high) << 16)).AsInt32();
        Add(first.GetLower(), unit, totals);
        Add(first.GetUpper(), unit, totals + 4);
        Add(second.GetLower(), unit, totals + 16);
        Add(second.GetUpper(), unit, totals + 20);
    }

    [MethodImpl(HotPass)]
    private void Add(Table* first, Table* end, byte* rows, double* totals)
    {
        // The sums take two designs in each 16 bits. This order puts the first eight of a half in the even bytes.
        Vector256<byte> order = Vector256.Create(Vector128.Create((byte)0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
        for (int place = 0; place < Bytes; place += 3)
        {
            Vector256<ushort> low = default, middle = default, high = default, oddLow = default, oddMiddle = default, oddHigh = default;
            for (Table* table = first; table < end; table++)
            {
                byte* entries = table->Entries + place * OptionsPerTable;
                Vector256<byte> options = Guard(LookUp(Vector256.Load(rows + table->Row), order) - Vector256.Create(table->FirstOption));
                Add(entries, options, ref low, ref oddLow);
                Add(entries + OptionsPerTable, options, ref middle, ref oddMiddle);
                Add(entries + 2 * OptionsPerTable, options, ref high, ref oddHigh);
            }

            double unitOfPlace = unit * (1L << (8 * place));
            Add(low - (oddLow << 8), middle - (oddMiddle << 8), high - (oddHigh << 8), unitOfPlace, totals);
            Add(oddLow, oddMiddle, oddHigh, unitOfPlace, totals + 8);
        }
    }

    /// <summary>Up to sixteen options of one decision: the lowest byte of each, then the next, and so on.</summary>
    private struct Table
    {
        public fixed byte Entries[Bytes * OptionsPerTable];
        public int Row;
        public byte FirstOption;
    }
}
