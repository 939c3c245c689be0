using System.Diagnostics;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// The routines of <see cref="LoopSystem{TLanes, T}"/>, unrolled for one network. Reading the index lists costs more
/// than the arithmetic, and here they are gone. The operations and their order are the same, and so are the bits.
/// </summary>
internal sealed class SystemCode
{
    private const int Sum = 0, Kept = 1;

    private readonly FactorPlan plan;
    private readonly SystemSlots slots;
    private readonly StraightCode code;

    /// <param name="plan">The system.</param>
    /// <param name="isDriven">Whether sources put a head across a loop under any load.</param>
    /// <param name="solvesAgain">Whether the factors are used for further residuals.</param>
    /// <param name="code">The generator.</param>
    public SystemCode(FactorPlan plan, Predicate<int> isDriven, bool solvesAgain, StraightCode code)
    {
        this.plan = plan;
        this.code = code;
        slots = new(plan);
        for (int loop = 0; loop < plan.Size; loop++)
        {
            Residual(loop, isDriven(loop));
        }

        Balance = code.Finish();
        for (int pivot = 0; pivot < plan.Size; pivot++)
        {
            Eliminate(pivot);
        }

        SubstituteAll();
        StepAll();
        Solve = code.Finish();
        if (solvesAgain)
        {
            for (int pivot = 0; pivot < plan.Size; pivot++)
            {
                code.Begin();
                code.Load(slots.Values + pivot);
                Forward(pivot);
            }

            SubstituteAll();
            SolveAgain = code.Finish();
            StepAll();
            SpreadSteps = code.Finish();
        }
    }

    public StraightCode.Routine Balance { get; }

    public StraightCode.Routine Solve { get; }

    public StraightCode.Routine? SolveAgain { get; }

    public StraightCode.Routine? SpreadSteps { get; }

    private void SubstituteAll()
    {
        for (int pivot = plan.Size - 1; pivot >= 0; pivot--)
        {
            Substitute(pivot);
        }
    }

    private void StepAll()
    {
        for (int strand = 0; strand < plan.Strands; strand++)
        {
            Step(strand);
        }
    }

    private void Residual(int loop, bool isDriven)
    {
        code.Begin();
        Gather(plan.LoopStrands[loop], SystemSlots.Loss, isDriven ? slots.Drives + loop : null);
        code.Store(slots.Values + loop);
    }

    private void Eliminate(int pivot)
    {
        Signed[] left = [.. plan.RowEntries[pivot]];
        code.Begin();
        Gather([.. plan.LoopStrands[pivot].ToArray().Select(strand => strand with { Sign = 1 })], SystemSlots.Slope);
        code.SetLocal(Kept);
        code.GetLocal(Kept);
        Accumulate(left.Select(entry => (slots.Multipliers + entry.Index, slots.Entries + entry.Index)));
        code.Load(SystemSlots.MinusOne);
        code.GetLocal(Sum);
        code.GetLocal(Kept);
        code.Load(SystemSlots.PivotNoise);
        code.Multiply();
        code.Max();
        code.Divide();
        code.SetLocal(Kept);
        StoreLocal(slots.InversePivots + pivot, Kept);

        for (int entry = plan.FirstEntry[pivot]; entry < plan.FirstEntry[pivot + 1]; entry++)
        {
            int row = plan.Rows[entry];
            Gather(plan.EntryStrands[entry], SystemSlots.Slope);
            Accumulate(left.Select(own => (Own: own.Index, Other: plan.Entry(row, plan.Columns[own.Index]))).Where(pair => pair.Other >= 0)
                .Select(pair => (slots.Multipliers + pair.Own, slots.Entries + pair.Other)));
            StoreLocal(slots.Entries + entry, Sum);
            code.GetLocal(Sum);
            code.GetLocal(Kept);
            code.Multiply();
            code.Store(slots.Multipliers + entry);
        }

        Product(slots.Values + pivot, SystemSlots.StepScale);
        Forward(pivot);
    }

    private void Forward(int pivot)
    {
        Accumulate(plan.RowEntries[pivot].ToArray().Select(entry => (slots.Multipliers + entry.Index, slots.Values + plan.Columns[entry.Index])));
        StoreLocal(slots.Values + pivot, Sum);
    }

    private void Substitute(int pivot)
    {
        code.Begin();
        Product(slots.Values + pivot, slots.InversePivots + pivot);
        IEnumerable<int> entries = Enumerable.Range(plan.FirstEntry[pivot], plan.FirstEntry[pivot + 1] - plan.FirstEntry[pivot]).Reverse();
        Accumulate(entries.Select(entry => (slots.Multipliers + entry, slots.Values + plan.Rows[entry])));
        StoreLocal(slots.Values + pivot, Sum);
    }

    private void Step(int strand)
    {
        code.Begin();
        Gather(plan.StrandLoops[strand], loop => slots.Values + loop);
        code.Store(SystemSlots.Loss(strand));
    }

    /// <summary>Pushes the signed sum of some slots.</summary>
    private void Gather(ReadOnlySpan<Signed> terms, Func<int, int> slotOf, int? start = null)
    {
        bool startsWithTerm = start is null && terms is [{ Sign: > 0 }, ..];
        code.Load(startsWithTerm ? slotOf(terms[0].Index) : start ?? SystemSlots.Zero);
        foreach (Signed term in terms[(startsWithTerm ? 1 : 0)..])
        {
            code.Load(slotOf(term.Index));
            code.Add(term.Sign);
        }
    }

    /// <summary>Adds products to the pushed value, and leaves the total in <see cref="Sum"/>.</summary>
    private void Accumulate(IEnumerable<(int Left, int Right)> products)
    {
        code.SetLocal(Sum);
        foreach ((int left, int right) in products)
        {
            Debug.Assert(left < slots.Length && right < slots.Length, "A slot is outside the system.");
            code.Load(left);
            code.Load(right);
            code.GetLocal(Sum);
            code.MultiplyAdd();
            code.SetLocal(Sum);
        }
    }

    private void Product(int left, int right)
    {
        code.Load(left);
        code.Load(right);
        code.Multiply();
    }

    private void StoreLocal(int slot, int local)
    {
        code.GetLocal(local);
        code.Store(slot);
    }
}
