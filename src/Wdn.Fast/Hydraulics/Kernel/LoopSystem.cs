using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// The Newton system of the loop flows, one per lane. The passes give each strand's loss and slope, and get back what
/// to add to its flow. It runs from the plan's lists, or as <see cref="SystemCode"/> where that pays.
/// </summary>
internal sealed unsafe class LoopSystem<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FactorPlan plan;
    private readonly SystemCode? code;
    private readonly Aligned<TLanes> slots;
    private readonly Aligned<TLanes> dense;
    private readonly TLanes* drives, inverses, multipliers;

    public LoopSystem(KernelPlan kernel, bool compile)
    {
        plan = kernel.Plan.Factor;
        bool isCompiled = compile && plan.IsSmall && RuntimeFeature.IsDynamicCodeCompiled;
        code = isCompiled ? kernel.Code(TLanes.Register, sizeof(TLanes)) : null;

        // From the lists, the entries of LD are worked out again when needed, which halves the memory of a large factor.
        var places = new SystemSlots(plan);
        slots = new(isCompiled ? places.Length : places.Entries);
        dense = new(isCompiled ? 0 : plan.Size);
        Strands = slots.Start + SystemSlots.FirstStrand;
        drives = slots.Start + places.Drives;
        Values = slots.Start + places.Values;
        inverses = slots.Start + places.InversePivots;
        multipliers = slots.Start + places.Multipliers;
        slots.AssertHolds(multipliers, plan.Rows.Length);
        slots[SystemSlots.MinusOne] = LaneMath<TLanes, T>.Of(-1);

        // Rounding can wipe out a pivot where one pipe is far stiffer than its neighbours. A floor damps that step.
        slots[SystemSlots.PivotNoise] = LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? 2e-7 : 4e-16);
    }

    /// <summary>Each strand's loss and slope. <see cref="Solve"/> replaces the loss by the step.</summary>
    public TLanes* Strands { get; }

    /// <summary>Each loop's residual; after <see cref="Solve"/>, its step.</summary>
    public TLanes* Values { get; }

    [Conditional("DEBUG")]
    public void AssertIsStrand(TLanes* strand) =>
        Debug.Assert(strand >= Strands && strand + SystemSlots.StrandLength <= drives, "There is no such strand.");

    /// <summary>Takes the head that sources put across each loop.</summary>
    public void SetDrives(double[] heads)
    {
        Debug.Assert(heads.Length == plan.Size, "Each loop has a drive.");
        for (int loop = 0; loop < heads.Length; loop++)
        {
            drives[loop] = LaneMath<TLanes, T>.Of(0 - heads[loop]);
        }
    }

    /// <summary>Sums the losses round each loop, and returns the sum of the squares.</summary>
    [MethodImpl(Inline)]
    public TLanes Balance()
    {
        if (code is null)
        {
            BalanceFromLists();
        }
        else
        {
            code.Balance(slots.Start);
        }

        return SquaredResiduals();
    }

    [MethodImpl(Inline)]
    public TLanes SquaredResiduals()
    {
        // Two sums take turns, so that neither waits for the last addition.
        TLanes even = default, odd = default;
        for (TLanes* residual = Values, end = inverses; residual < end; residual++)
        {
            TLanes sum = TLanes.MultiplyAdd(*residual, *residual, even);
            even = odd;
            odd = sum;
        }

        return even + odd;
    }

    /// <summary>Over the first strands.</summary>
    [MethodImpl(Inline)]
    public TLanes SumOfSlopes(int strands)
    {
        TLanes even = default, odd = default;
        for (TLanes* slope = Strands + 1, end = slope + SystemSlots.StrandLength * strands; slope < end; slope += SystemSlots.StrandLength)
        {
            TLanes sum = *slope + even;
            even = odd;
            odd = sum;
        }

        return even + odd;
    }

    [MethodImpl(Inline)]
    public void ClearResiduals() => new Span<TLanes>(Values, plan.Size).Clear();

    /// <summary>Adds a loss to the residuals of the loops that run through it.</summary>
    [MethodImpl(Inline)]
    public void AddLoss(ReadOnlySpan<Signed> loops, TLanes loss)
    {
        foreach (Signed loop in loops)
        {
            Debug.Assert((uint)loop.Index < plan.Size, "There is no such loop.");
            Values[loop.Index] = TLanes.MultiplyAdd(loss, LaneMath<TLanes, T>.Of(loop.Sign), Values[loop.Index]);
        }
    }

    /// <summary>Factors the matrix and solves for the residuals times a scale, which is zero in lanes that are done.</summary>
    [MethodImpl(Inline)]
    public void Solve(TLanes scale)
    {
        slots[SystemSlots.StepScale] = scale;
        if (code is null)
        {
            SolveFromLists();
        }
        else
        {
            code.Solve(slots.Start);
        }
    }

    /// <summary>Replaces other residuals by their steps, with the factors of the last <see cref="Solve"/>.</summary>
    [MethodImpl(HotPass)]
    public void SolveAgain()
    {
        if (code is not null)
        {
            code.SolveAgain!(slots.Start);
            return;
        }

        TLanes* values = Values;
        int[] first = plan.FirstEntry;
        int[] rows = plan.Rows;
        for (int pivot = 0, entry = 0; pivot < plan.Size; pivot++)
        {
            for (int end = first[pivot + 1]; entry < end; entry++)
            {
                Debug.Assert(rows[entry] > pivot && rows[entry] < plan.Size, "An entry lies below the diagonal.");
                values[rows[entry]] = TLanes.MultiplyAdd(multipliers[entry], values[pivot], values[rows[entry]]);
            }
        }

        for (int pivot = plan.Size - 1, entry = rows.Length - 1; pivot >= 0; pivot--)
        {
            // The nearest row was solved last, so it comes last here too.
            TLanes sum = values[pivot] * inverses[pivot];
            for (int end = first[pivot]; entry >= end; entry--)
            {
                sum = TLanes.MultiplyAdd(multipliers[entry], values[rows[entry]], sum);
            }

            values[pivot] = sum;
        }
    }

    /// <summary>Gives each strand the steps of its loops.</summary>
    [MethodImpl(HotPass)]
    public void SpreadSteps()
    {
        if (code is not null)
        {
            code.SpreadSteps!(slots.Start);
            return;
        }

        for (int strand = 0; strand < plan.Strands; strand++)
        {
            Strands[SystemSlots.StrandLength * strand] = Gather(plan.StrandLoops[strand], Values, 1, default);
        }
    }

    [MethodImpl(Inline)]
    private TLanes Gather(ReadOnlySpan<Signed> terms, TLanes* values, nint pitch, TLanes sum)
    {
        foreach (Signed term in terms)
        {
            slots.AssertHolds(values + pitch * term.Index);
            sum = TLanes.MultiplyAdd(values[pitch * term.Index], LaneMath<TLanes, T>.Of(term.Sign), sum);
        }

        return sum;
    }

    [MethodImpl(HotPass)]
    private void BalanceFromLists()
    {
        for (int loop = 0; loop < plan.Size; loop++)
        {
            Values[loop] = Gather(plan.LoopStrands[loop], Strands, SystemSlots.StrandLength, drives[loop]);
        }
    }

    /// <summary>Each column gathers the updates of the earlier ones in a dense vector.</summary>
    [MethodImpl(HotPass)]
    private void SolveFromLists()
    {
        TLanes* work = dense.Start, slopes = Strands + 1, factor = multipliers;
        fixed (int* first = plan.FirstEntry, rows = plan.Rows, columns = plan.Columns)
        {
            for (int pivot = 0; pivot < plan.Size; pivot++)
            {
                TLanes assembled = default;
                foreach (Signed strand in plan.LoopStrands[pivot])
                {
                    assembled += slopes[SystemSlots.StrandLength * strand.Index];
                }

                for (int entry = first[pivot]; entry < first[pivot + 1]; entry++)
                {
                    work[rows[entry]] = Gather(plan.EntryStrands[entry], slopes, SystemSlots.StrandLength, default);
                }

                TLanes remainder = assembled;
                foreach (Signed left in plan.RowEntries[pivot])
                {
                    // An entry of LD is last needed in its own row, where it becomes the entry of L.
                    TLanes own = factor[left.Index];
                    TLanes multiplier = own * inverses[columns[left.Index]];
                    factor[left.Index] = multiplier;
                    remainder = TLanes.MultiplyAdd(multiplier, own, remainder);
                    for (nint entry = left.Index + 1, end = first[columns[left.Index] + 1]; entry < end; entry++)
                    {
                        TLanes* slot = work + rows[entry];
                        dense.AssertHolds(slot);
                        *slot = TLanes.MultiplyAdd(multiplier, factor[entry], *slot);
                    }
                }

                TLanes floor = assembled * slots[SystemSlots.PivotNoise];
                inverses[pivot] = slots[SystemSlots.MinusOne] / TLanes.Max(remainder, floor);
                Values[pivot] *= slots[SystemSlots.StepScale];
                for (int entry = first[pivot]; entry < first[pivot + 1]; entry++)
                {
                    factor[entry] = work[rows[entry]];
                }
            }
        }

        SolveAgain();
        SpreadSteps();
    }
}
