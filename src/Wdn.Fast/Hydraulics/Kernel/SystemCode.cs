using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// The routines of <see cref="LoopSystem{TLanes, T}"/>, unrolled for one network. Reading the lists costs more than the
/// arithmetic, and here they are gone. Each value gets the same operations in the same order, and so the same bits.
/// </summary>
/// <remarks>
/// Such code runs as fast as it can be fetched. So each column gathers its updates from the left, with its row of
/// multipliers in registers, which makes an update one instruction.
/// </remarks>
internal sealed class SystemCode
{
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
        Each(plan.Size, loop => code.Store(slots.Values + loop, Sum(plan.LoopSeries[loop], SystemSlots.Loss, isDriven(loop) ? slots.Drives + loop : null)));
        Balance = code.Finish();

        Each(plan.Size, Eliminate);
        Each(plan.Size, fromLast => Substitute(plan.Size - 1 - fromLast));
        Each(plan.AllSeries, Step);
        Solve = code.Finish();
        if (solvesAgain)
        {
            Each(plan.Size, Forward);
            Each(plan.Size, fromLast => Substitute(plan.Size - 1 - fromLast));
            SolveAgain = code.Finish();
            Each(plan.AllSeries, Step);
            SpreadSteps = code.Finish();
        }
    }

    public StraightCode.Routine Balance { get; }

    public StraightCode.Routine Solve { get; }

    public StraightCode.Routine? SolveAgain { get; }

    public StraightCode.Routine? SpreadSteps { get; }

    private void Each(int count, Action<int> write)
    {
        for (int index = 0; index < count; index++)
        {
            code.Begin();
            write(index);
        }
    }

    private void Eliminate(int pivot)
    {
        Operand diagonal = Sum([.. plan.LoopSeries[pivot].ToArray().Select(series => series with { Sign = 1 })], SystemSlots.Slope);
        Operand floor = code.Multiply(diagonal, code.Constant(SystemSlots.PivotNoise));
        Operand value = code.Multiply(code.Constant(SystemSlots.StepScale), code.Read(slots.Values + pivot));

        // An entry of LD is last needed in its own row, where it becomes the entry of -L.
        List<(int Column, Operand Multiplier)> row = [];
        foreach (Signed entry in plan.RowEntries[pivot])
        {
            int column = plan.Columns[entry.Index];
            Operand own = code.Hold(code.Read(slots.Entries + entry.Index));
            Operand multiplier = code.Multiply(own, code.Read(slots.InversePivots + column));
            code.Store(slots.Entries + entry.Index, multiplier);
            diagonal = code.MultiplyAdd(multiplier, own, diagonal);
            value = code.MultiplyAdd(multiplier, code.Read(slots.Values + column), value);
            row.Add((column, multiplier));
        }

        code.Store(slots.InversePivots + pivot, code.Divide(code.Constant(SystemSlots.MinusOne), code.Max(diagonal, floor)));
        code.Store(slots.Values + pivot, value);
        for (int entry = plan.FirstEntry[pivot]; entry < plan.FirstEntry[pivot + 1]; entry++)
        {
            Operand? sum = plan.EntrySeries[entry].IsEmpty ? null : Sum(plan.EntrySeries[entry], SystemSlots.Slope);
            foreach ((int column, Operand multiplier) in row)
            {
                if (plan.Entry(plan.Rows[entry], column) is >= 0 and int other)
                {
                    Operand below = code.Read(slots.Entries + other);
                    sum = sum is null ? code.Multiply(multiplier, below) : code.MultiplyAdd(multiplier, below, sum);
                }
            }

            code.Store(slots.Entries + entry, sum ?? code.Constant(SystemSlots.Zero));
        }
    }

    private void Forward(int pivot)
    {
        Operand value = code.Read(slots.Values + pivot);
        foreach (Signed entry in plan.RowEntries[pivot])
        {
            value = code.MultiplyAdd(code.Read(slots.Values + plan.Columns[entry.Index]), code.Read(slots.Entries + entry.Index), value);
        }

        code.Store(slots.Values + pivot, value);
    }

    /// <summary>The nearest row was solved last, so it comes last here too.</summary>
    private void Substitute(int pivot)
    {
        Operand value = code.Multiply(code.Read(slots.Values + pivot), code.Read(slots.InversePivots + pivot));
        for (int entry = plan.FirstEntry[pivot + 1] - 1; entry >= plan.FirstEntry[pivot]; entry--)
        {
            value = code.MultiplyAdd(code.Read(slots.Values + plan.Rows[entry]), code.Read(slots.Entries + entry), value);
        }

        code.Store(slots.Values + pivot, value);
    }

    private void Step(int series) => code.Store(SystemSlots.Loss(series), Sum(plan.SeriesLoops[series], loop => slots.Values + loop), isReadSoon: false);

    /// <summary>The signed sum of some slots.</summary>
    private Operand Sum(ReadOnlySpan<Signed> terms, Func<int, int> slotOf, int? start = null)
    {
        // Adding is the same either way round, so a first term that is subtracted can wait for the second.
        int lead = start is not null ? -1 : terms is [{ Sign: > 0 }, ..] ? 0 : terms is [_, { Sign: > 0 }, ..] ? 1 : -1;
        Operand sum = lead >= 0 ? code.Read(slotOf(terms[lead].Index)) : start is int slot ? code.Read(slot) : code.Constant(SystemSlots.Zero);
        for (int term = 0; term < terms.Length; term++)
        {
            sum = term == lead ? sum : code.Add(sum, code.Read(slotOf(terms[term].Index)), terms[term].Sign);
        }

        return sum;
    }
}
