namespace Wdn.Fast.Simd;

/// <summary>A slot that is added to a sum, or subtracted from it.</summary>
internal readonly record struct SumTerm(int Slot, float Sign);

/// <summary>
/// Sets some slots of an array of lanes to signed sums of others. Such sums are short and of every length, so one after
/// another they would spend their time on mispredicted branches. Here those of one length come in runs.
/// </summary>
internal sealed unsafe class SumTable
{
    /// <summary>Only so many neighbours are sorted together, since they share the cache.</summary>
    private const int Stretch = 512;

    private readonly Aligned<Run> runs;

    /// <summary>For each sum, its target and then its terms.</summary>
    private readonly Aligned<SumTerm> terms;

    /// <param name="sums">No target may be a term.</param>
    public SumTable(IEnumerable<(int Target, SumTerm[] Terms)> sums)
    {
        List<Run> allRuns = [];
        List<SumTerm> allTerms = [];
        foreach (var alike in sums.Chunk(Stretch).SelectMany(stretch => stretch.GroupBy(sum => sum.Terms.Length)))
        {
            allRuns.Add(new(alike.Count(), alike.Key));
            foreach ((int target, SumTerm[] own) in alike)
            {
                allTerms.Add(new(target, 0));
                allTerms.AddRange(own);
            }
        }

        runs = new([.. allRuns]);
        terms = new([.. allTerms]);
    }

    [MethodImpl(HotPass)]
    public void Add<TLanes, T>(Aligned<TLanes> memory)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SumTerm* term = terms.Start;
        for (Run* run = runs.Start, lastRun = runs.End; run < lastRun; run++)
        {
            nint length = run->Length;
            for (int count = run->Count; count > 0; count--)
            {
                nint target = term++->Slot;
                TLanes sum = default;
                for (SumTerm* end = term + length; term < end; term++)
                {
                    TLanes sign = TLanes.Broadcast(typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>(term->Sign) : Unsafe.BitCast<double, T>(term->Sign));
                    sum = TLanes.MultiplyAdd(memory[term->Slot], sign, sum);
                }

                memory[target] = sum;
            }
        }
    }

    private readonly record struct Run(int Count, int Length);
}
