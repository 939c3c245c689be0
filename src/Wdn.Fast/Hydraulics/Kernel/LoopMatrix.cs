using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>The Newton system of the loop flows, one per lane, with its factorisation in place.</summary>
internal sealed unsafe class LoopMatrix<TLanes, T>(FactorPlan plan)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> slots = new(plan.Slots);
    private readonly Aligned<TLanes> steps = new(plan.Size);
    private readonly Aligned<TLanes> work = new(plan.HasTargets ? 0 : plan.Size);
    private readonly int size = plan.Size;

    /// <summary>Each loop's imbalance of head, followed by the matrix.</summary>
    public TLanes* Residuals => slots.Start;

    public TLanes* Diagonal => slots.Start + size;

    /// <summary>After <see cref="Solve"/>, what to take off each loop's flow.</summary>
    public TLanes* Steps => steps.Start;

    private TLanes* Entries => slots.Start + 2 * size;

    [MethodImpl(HotPass)]
    public void Clear()
    {
        for (TLanes* slot = slots.Start, end = slots.End; slot < end; slot++)
        {
            *slot = default;
        }
    }

    [MethodImpl(Inline)]
    public TLanes SquaredResidual()
    {
        TLanes sum = default;
        for (TLanes* residual = Residuals, end = Diagonal; residual < end; residual++)
        {
            sum = TLanes.MultiplyAdd(*residual, *residual, sum);
        }

        return sum;
    }

    /// <summary>Factors the matrix and solves for the residuals times a scale, which is zero in lanes that are done.</summary>
    [MethodImpl(HotPass)]
    public void Solve(TLanes scale)
    {
        // Rounding can wipe out a pivot where one pipe is far stiffer than its neighbours. A floor damps that step.
        TLanes noise = LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? 2e-7 : 4e-16);
        TLanes* floors = Steps, diagonal = Diagonal, residuals = Residuals;
        for (nint loop = 0, count = size; loop < count; loop++)
        {
            floors[loop] = diagonal[loop] * noise;
            residuals[loop] *= scale;
        }

        if (plan.HasTargets)
        {
            FactorByTargets();
        }
        else
        {
            FactorByRows();
            Forward(residuals);
        }

        Backward(residuals, Steps);
    }

    /// <summary>Solves another right-hand side in place, with the factors of the last <see cref="Solve"/>.</summary>
    public void SolveAgain(TLanes* values)
    {
        Forward(values);
        Backward(values, values);
    }

    /// <summary>Each column updates the later ones and the right-hand side. The diagonal is left inverted, and the entries unscaled.</summary>
    [MethodImpl(HotPass)]
    private void FactorByTargets()
    {
        TLanes* matrix = slots.Start, diagonal = Diagonal, floors = Steps, column = Entries;
        int* first = plan.FirstEntry.Start, rows = plan.Rows.Start, target = plan.Targets.Start;
        TLanes one = LaneMath<TLanes, T>.Of(1);
        for (nint pivot = 0, count = size; pivot < count; pivot++)
        {
            TLanes inverse = diagonal[pivot] = one / TLanes.Max(diagonal[pivot], floors[pivot]), residual = matrix[pivot];
            nint length = first[pivot + 1] - first[pivot];
            for (nint below = 0; below < length; below++)
            {
                TLanes entry = column[below], multiplier = entry * inverse;
                nint row = rows[below];
                diagonal[row] = TLanes.MultiplySubtract(multiplier, entry, diagonal[row]);
                matrix[row] = TLanes.MultiplySubtract(multiplier, residual, matrix[row]);
                for (TLanes* above = column, end = column + below; above < end; above++, target++)
                {
                    TLanes* slot = matrix + *target;
                    *slot = TLanes.MultiplySubtract(multiplier, *above, *slot);
                }
            }

            column += length;
            rows += length;
        }
    }

    /// <summary>Each column gathers the updates of the earlier ones in a dense vector.</summary>
    [MethodImpl(HotPass)]
    private void FactorByRows()
    {
        TLanes* diagonal = Diagonal, entries = Entries, dense = work.Start;
        int* first = plan.FirstEntry.Start, rows = plan.Rows.Start;
        (int Row, int Column, int Entry)* left = plan.RowEntries.Start;
        for (int pivot = 0; pivot < size; pivot++)
        {
            for (int entry = first[pivot]; entry < first[pivot + 1]; entry++)
            {
                dense[rows[entry]] = entries[entry];
            }

            TLanes remainder = diagonal[pivot];
            for (; left->Row == pivot; left++)
            {
                TLanes multiplier = entries[left->Entry] * diagonal[left->Column];
                remainder = TLanes.MultiplySubtract(multiplier, entries[left->Entry], remainder);
                for (nint entry = left->Entry + 1, end = first[left->Column + 1]; entry < end; entry++)
                {
                    TLanes* slot = dense + rows[entry];
                    *slot = TLanes.MultiplySubtract(multiplier, entries[entry], *slot);
                }
            }

            diagonal[pivot] = LaneMath<TLanes, T>.Of(1) / TLanes.Max(remainder, Steps[pivot]);
            for (int entry = first[pivot]; entry < first[pivot + 1]; entry++)
            {
                entries[entry] = dense[rows[entry]];
            }
        }
    }

    [MethodImpl(HotPass)]
    private void Forward(TLanes* values)
    {
        TLanes* diagonal = Diagonal, entries = Entries;
        int* first = plan.FirstEntry.Start, rows = plan.Rows.Start;
        for (nint pivot = 0, entry = 0, count = size; pivot < count; pivot++)
        {
            TLanes value = values[pivot] * diagonal[pivot];
            for (nint end = first[pivot + 1]; entry < end; entry++)
            {
                TLanes* slot = values + rows[entry];
                *slot = TLanes.MultiplySubtract(entries[entry], value, *slot);
            }
        }
    }

    [MethodImpl(HotPass)]
    private void Backward(TLanes* values, TLanes* solution)
    {
        TLanes* diagonal = Diagonal, entries = Entries;
        int* first = plan.FirstEntry.Start, rows = plan.Rows.Start;
        for (nint pivot = size - 1, entry = first[size] - 1; pivot >= 0; pivot--)
        {
            // The nearest row was solved last, so it comes last here too.
            TLanes sum = values[pivot];
            for (nint end = first[pivot]; entry >= end; entry--)
            {
                sum = TLanes.MultiplySubtract(entries[entry], solution[rows[entry]], sum);
            }

            solution[pivot] = sum * diagonal[pivot];
        }
    }
}
