using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// The sparse LDLᵀ from lists, with its solves. Each column, once final, updates those to its right. An entry
/// gets its updates in the order of their columns, as in <see cref="SystemCode"/>, and so the same bits.
/// </summary>
internal sealed unsafe class PanelFactor<TLanes, T>(FactorPlan plan, SystemLists lists, Aligned<TLanes> slots)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Wide = SystemLists.WidePanel;

    private readonly TLanes* values = slots.Start + new SystemSlots(plan).Values;
    private readonly TLanes* inverses = slots.Start + new SystemSlots(plan).InversePivots;
    private readonly TLanes* entries = slots.Start + new SystemSlots(plan).Entries;

    /// <summary>What is left of each diagonal entry.</summary>
    private readonly Aligned<TLanes> pivots = new(plan.Size);

    /// <summary>The panel's entries of LD, row by row, while those of L take their places in the factor.</summary>
    private readonly Aligned<TLanes> unscaled = new((long)Wide * lists.LongestColumn);

    [MethodImpl(HotPass)]
    public void FactorAndForward()
    {
        TLanes scale = slots[SystemSlots.StepScale];
        for (nint loop = 0; loop < pivots.Length; loop++)
        {
            pivots[loop] = inverses[loop];
            values[loop] *= scale;
        }

        int* target = lists.Targets.Start;
        fixed (int* first = plan.FirstEntry, rows = plan.Rows)
        {
            foreach (Panel panel in lists.Panels)
            {
                target = panel.Width == 1 ? Narrow(panel.First, first, rows, target) : WidePanel(panel.First, first, rows, target);
            }
        }

        lists.Targets.AssertHolds(target, 0);
    }

    /// <summary>The forward solve alone, for further residuals.</summary>
    [MethodImpl(HotPass)]
    public void Forward()
    {
        int[] first = plan.FirstEntry, rows = plan.Rows;
        for (int pivot = 0, entry = 0; pivot < plan.Size; pivot++)
        {
            for (int end = first[pivot + 1]; entry < end; entry++)
            {
                values[rows[entry]] = TLanes.MultiplyAdd(entries[entry], values[pivot], values[rows[entry]]);
            }
        }
    }

    [MethodImpl(HotPass)]
    public void Substitute()
    {
        TLanes* solved = values, entry = entries + plan.Rows.Length;
        fixed (int* first = plan.FirstEntry, rows = plan.Rows)
        {
            int* row = rows + plan.Rows.Length;
            for (nint pivot = plan.Size - 1; pivot >= 0; pivot--)
            {
                // The nearest row was solved last, so it comes last here too.
                TLanes sum = solved[pivot] * inverses[pivot];
                for (int* end = rows + first[pivot]; row > end;)
                {
                    sum = TLanes.MultiplyAdd(*--entry, solved[*--row], sum);
                }

                solved[pivot] = sum;
            }
        }
    }

    [MethodImpl(Inline)]
    private TLanes Invert(nint pivot)
    {
        TLanes floor = inverses[pivot] * slots[SystemSlots.PivotNoise];
        return inverses[pivot] = slots[SystemSlots.MinusOne] / TLanes.Max(pivots[pivot], floor);
    }

    /// <summary>Turns an entry of LD into that of -L, and updates its row's pivot and value. Returns it as it was.</summary>
    [MethodImpl(Inline)]
    private TLanes Scale(TLanes* entry, nint row, TLanes inverse, TLanes value)
    {
        slots.AssertHolds(entry);
        TLanes own = *entry, multiplier = own * inverse;
        *entry = multiplier;
        pivots[row] = TLanes.MultiplyAdd(multiplier, own, pivots[row]);
        values[row] = TLanes.MultiplyAdd(multiplier, value, values[row]);
        return own;
    }

    [MethodImpl(Inline)]
    private int* Narrow(nint pivot, int* first, int* rows, int* target)
    {
        TLanes inverse = Invert(pivot), value = values[pivot];
        TLanes* all = entries, start = all + first[pivot], end = all + first[pivot + 1];
        int* row = rows + first[pivot];
        for (TLanes* entry = start; entry < end; entry++)
        {
            TLanes own = Scale(entry, *row++, inverse, value);
            for (TLanes* earlier = start; earlier < entry; earlier++)
            {
                TLanes* updated = all + *target++;
                *updated = TLanes.MultiplyAdd(*earlier, own, *updated);
            }
        }

        return target;
    }

    [MethodImpl(HotPass)]
    private int* WidePanel(nint pivot, int* first, int* rows, int* target)
    {
        TLanes* all = entries, kept = unscaled.Start;
        for (nint column = 0; column < Wide; column++)
        {
            // The column's first entries are in the panel's later rows, and the rest in the rows that all share.
            TLanes inverse = Invert(pivot + column), value = values[pivot + column];
            nint start = first[pivot + column], length = first[pivot + column + 1] - start, inside = Wide - 1 - column;
            for (nint position = 0; position < length; position++)
            {
                TLanes own = Scale(all + start + position, rows[start + position], inverse, value);
                for (nint earlier = 0; earlier < Math.Min(position, inside); earlier++)
                {
                    TLanes* updated = all + first[pivot + column + 1 + earlier] + (position - earlier - 1);
                    *updated = TLanes.MultiplyAdd(all[start + earlier], own, *updated);
                }

                if (position >= inside)
                {
                    unscaled[Wide * (position - inside) + column] = own;
                }
            }
        }

        nint shared = first[pivot + Wide] - first[pivot + Wide - 1];
        TLanes* a = all + first[pivot + 1] - shared, b = all + first[pivot + 2] - shared, c = all + first[pivot + 3] - shared, d = all + first[pivot + 4] - shared;
        for (nint column = 0; column < shared; column++)
        {
            TLanes ofA = a[column], ofB = b[column], ofC = c[column], ofD = d[column];
            for (TLanes* row = kept + Wide * (column + 1), end = kept + Wide * shared; row < end; row += Wide)
            {
                TLanes* updated = all + *target++;
                slots.AssertHolds(updated);
                TLanes sum = TLanes.MultiplyAdd(ofB, row[1], TLanes.MultiplyAdd(ofA, row[0], *updated));
                *updated = TLanes.MultiplyAdd(ofD, row[3], TLanes.MultiplyAdd(ofC, row[2], sum));
            }
        }

        return target;
    }
}
