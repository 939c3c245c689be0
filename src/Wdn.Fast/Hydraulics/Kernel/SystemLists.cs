using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A run of columns that are eliminated together, because they have the same rows below them.</summary>
internal readonly record struct Panel(int First, int Width);

/// <summary>The routines of <see cref="LoopSystem{TLanes, T}"/> as lists, for any size of network and any lanes. Shared by all threads.</summary>
internal sealed class SystemLists
{
    /// <summary>A wide panel updates each later entry once, with the products of all its columns.</summary>
    public const int WidePanel = 4;

    /// <summary>With fewer rows below it, a wide panel would not repay its loops.</summary>
    private const int LeastWideRows = 6;

    private readonly FactorPlan plan;

    /// <param name="plan">The system.</param>
    /// <param name="isDriven">Whether sources put a head across a loop under any load.</param>
    public SystemLists(FactorPlan plan, Predicate<int> isDriven)
    {
        this.plan = plan;
        var slots = new SystemSlots(plan);
        SumTerm[] Drive(int loop) => isDriven(loop) ? [new(slots.Drives + loop, 1)] : [];
        Balance = new(Enumerable.Range(0, plan.Size).Select(loop => (slots.Values + loop, (SumTerm[])[.. Drive(loop), .. Terms(plan.LoopSeries[loop], SystemSlots.Loss)])));
        Assemble = new(Enumerable.Range(0, plan.Size).SelectMany(column => SumsOf(column, slots)));
        Spread = new(Enumerable.Range(0, plan.AllSeries).Select(series => (SystemSlots.Loss(series), Terms(plan.SeriesLoops[series], loop => slots.Values + loop))));
        Panels = [.. FindPanels()];
        Targets = new([.. Panels.SelectMany(TargetsOf)]);
        LongestColumn = Enumerable.Range(0, plan.Size).Select(Length).DefaultIfEmpty().Max();
    }

    public SumTable Balance { get; }

    /// <summary>Sums the slopes into the matrix. The diagonal goes where the inverse pivots will be.</summary>
    public SumTable Assemble { get; }

    public SumTable Spread { get; }

    public Panel[] Panels { get; }

    /// <summary>The entries that the factorisation updates, in its order.</summary>
    public Aligned<int> Targets { get; }

    public int LongestColumn { get; }

    private static SumTerm[] Terms(ReadOnlySpan<Signed> terms, Func<int, int> slotOf) =>
        Array.ConvertAll(terms.ToArray(), term => new SumTerm(slotOf(term.Index), term.Sign));

    private IEnumerable<(int, SumTerm[])> SumsOf(int column, SystemSlots slots)
    {
        yield return (slots.InversePivots + column, Array.ConvertAll(Terms(plan.LoopSeries[column], SystemSlots.Slope), term => term with { Sign = 1 }));
        for (int entry = plan.FirstEntry[column]; entry < plan.FirstEntry[column + 1]; entry++)
        {
            yield return (slots.Entries + entry, Terms(plan.EntrySeries[entry], SystemSlots.Slope));
        }
    }

    private int Length(int column) => plan.FirstEntry[column + 1] - plan.FirstEntry[column];

    private IEnumerable<Panel> FindPanels()
    {
        // A column's rows are among those of its first row's column, so if they are as many, they are the same.
        bool LeadsOn(int column) => Length(column) > LeastWideRows && plan.Rows[plan.FirstEntry[column]] == column + 1 && Length(column + 1) == Length(column) - 1;
        for (int first = 0; first < plan.Size;)
        {
            int width = Enumerable.Range(first, WidePanel - 1).All(LeadsOn) ? WidePanel : 1;
            yield return new(first, width);
            first += width;
        }
    }

    private IEnumerable<int> TargetsOf(Panel panel)
    {
        if (panel.Width == 1)
        {
            return plan.TargetsOf(panel.First);
        }

        // Within the panel, the columns line up and need no list.
        int last = panel.First + panel.Width - 1;
        int[] rows = plan.Rows[plan.FirstEntry[last]..plan.FirstEntry[last + 1]];
        return rows.SelectMany((column, position) => rows.Skip(position + 1).Select(row => plan.Entry(row, column)));
    }
}
