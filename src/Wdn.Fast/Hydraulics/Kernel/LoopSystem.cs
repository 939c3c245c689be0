using System.Diagnostics;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// The Newton system of the loop flows, one per lane. The passes give each series' loss and slope, and get back what
/// to add to its flow. It runs from <see cref="SystemLists"/>, or as <see cref="SystemCode"/> where that pays.
/// </summary>
internal sealed unsafe class LoopSystem<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FactorPlan plan;
    private readonly SystemCode? code;
    private readonly SystemLists? lists;
    private readonly PanelFactor<TLanes, T>? factor;
    private readonly Aligned<TLanes> slots;
    private readonly TLanes* drives, inverses;

    public LoopSystem(KernelPlan kernel, bool compile)
    {
        plan = kernel.Plan.Factor;
        var places = new SystemSlots(plan);
        slots = new(places.Length);
        if (compile && plan.IsSmall && RuntimeFeature.IsDynamicCodeCompiled)
        {
            code = kernel.Code(TLanes.Register, sizeof(TLanes));
        }
        else
        {
            lists = kernel.Lists;
            factor = new(plan, lists, slots);
        }

        AllSeries = slots.Start + SystemSlots.FirstSeries;
        Values = slots.Start + places.Values;
        inverses = slots.Start + places.InversePivots;
        drives = slots.Start + places.Drives;
        slots[SystemSlots.MinusOne] = LaneMath<TLanes, T>.Of(-1);

        // Rounding can wipe out a pivot where one pipe is far stiffer than its neighbours. A floor damps that step.
        slots[SystemSlots.PivotNoise] = LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? 2e-7 : 4e-16);
    }

    /// <summary>Each series' loss and slope. <see cref="Solve"/> replaces the loss by the step.</summary>
    public TLanes* AllSeries { get; }

    /// <summary>Each loop's residual; after <see cref="Solve"/>, its step.</summary>
    public TLanes* Values { get; }

    [Conditional("DEBUG")]
    public void AssertIsSeries(TLanes* series) =>
        Debug.Assert(series >= AllSeries && series + SystemSlots.SlotsPerSeries <= Values, "There is no such series.");

    /// <summary>Takes the head that sources put across each loop.</summary>
    public void SetDrives(double[] heads)
    {
        Debug.Assert(heads.Length == plan.Size, "Each loop has a drive.");
        for (int loop = 0; loop < heads.Length; loop++)
        {
            drives[loop] = LaneMath<TLanes, T>.Of(0 - heads[loop]);
        }
    }

    /// <summary>The same from each lane's own heads, for the loops that have sources.</summary>
    [MethodImpl(HotPass)]
    public void SetDrives(SignedLists sourcesOf, int[] driven, TLanes* heads)
    {
        foreach (int loop in driven)
        {
            TLanes drive = default;
            foreach (Signed source in sourcesOf[loop])
            {
                drive = TLanes.MultiplyAdd(heads[source.Index], LaneMath<TLanes, T>.Of(-source.Sign), drive);
            }

            drives[loop] = drive;
        }
    }

    /// <summary>Sums the losses round each loop.</summary>
    [MethodImpl(Inline)]
    public void Balance()
    {
        if (code is null)
        {
            lists!.Balance.Add<TLanes, T>(slots);
        }
        else
        {
            code.Balance(slots.Start);
        }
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

    /// <summary>Over the first series.</summary>
    [MethodImpl(Inline)]
    public TLanes SumOfSlopes(int allSeries)
    {
        TLanes even = default, odd = default;
        for (TLanes* slope = AllSeries + 1, end = slope + SystemSlots.SlotsPerSeries * allSeries; slope < end; slope += SystemSlots.SlotsPerSeries)
        {
            TLanes sum = *slope + even;
            even = odd;
            odd = sum;
        }

        return even + odd;
    }

    /// <summary>The sum of the slopes round the easiest of a series' loops. A change of its flow moves no head by more than that allows.</summary>
    [MethodImpl(HotPass)]
    public TLanes SlopeRound(int series)
    {
        TLanes least = LaneMath<TLanes, T>.Of(double.PositiveInfinity);
        foreach (Signed loop in plan.SeriesLoops[series])
        {
            TLanes sum = default;
            foreach (Signed other in plan.LoopSeries[loop.Index])
            {
                sum += slots[SystemSlots.Slope(other.Index)];
            }

            least = TLanes.Min(least, sum);
        }

        return least;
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

    /// <summary>Replaces other residuals by the loops' steps, with the factors of the last <see cref="Solve"/>.</summary>
    [MethodImpl(HotPass)]
    public void SolveAgain()
    {
        if (code is null)
        {
            factor!.Forward();
            factor.Substitute();
        }
        else
        {
            code.SolveAgain!(slots.Start);
        }
    }

    /// <summary>Gives each series the steps of its loops.</summary>
    [MethodImpl(HotPass)]
    public void SpreadSteps()
    {
        if (code is null)
        {
            lists!.Spread.Add<TLanes, T>(slots);
        }
        else
        {
            code.SpreadSteps!(slots.Start);
        }
    }

    [MethodImpl(HotPass)]
    private void SolveFromLists()
    {
        lists!.Assemble.Add<TLanes, T>(slots);
        factor!.FactorAndForward();
        factor.Substitute();
        SpreadSteps();
    }
}
