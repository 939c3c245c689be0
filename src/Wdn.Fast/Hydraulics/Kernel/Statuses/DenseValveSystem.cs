using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// For a few valves. The factored matrix gives the loops' response to a metre of loss at each. Summed along the tree's
/// way to each regulated node, the responses give every valve's effect on every pressure: a small dense system.
/// </summary>
/// <remarks>
/// Its leading minors are the same network with only some valves regulating, so the pivots are positive in any order,
/// or zero where a valve cannot move its pressure. No lane needs an order of its own.
/// </remarks>
internal sealed unsafe class DenseValveSystem<TLanes, T> : IValveSystem<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LoopSystem<TLanes, T> system;
    private readonly SignedLists loopsOf;
    private readonly Regulator[] regulators;
    private readonly double exponent;

    /// <summary>The valves that are active in some lane, and each valve's place among them.</summary>
    private readonly int[] working, placeOf;

    /// <summary>For each valve, and each loop that its way crosses, how much its head rises with the loop's step.</summary>
    private readonly Aligned<TLanes> weights;
    private readonly int[] firstWeight;
    private readonly Aligned<TLanes> matrix;

    public DenseValveSystem(HydraulicPlan plan, LoopSystem<TLanes, T> system)
    {
        this.system = system;
        loopsOf = plan.Factor.SeriesLoops;
        regulators = plan.Regulation.Valves;
        exponent = plan.Law.Exponent;
        int count = regulators.Length;
        working = new int[count];
        placeOf = new int[count];
        firstWeight = new int[count + 1];
        for (int valve = 0; valve < count; valve++)
        {
            firstWeight[valve + 1] = firstWeight[valve] + regulators[valve].Crossed.Length;
        }

        weights = new(firstWeight[count]);
        matrix = new((long)count * (count + 1));
    }

    /// <summary>A valve that cannot move its pressure gets this much effect, so its loss runs to a limit and its mode changes.</summary>
    private static double LeastEffect => typeof(T) == typeof(float) ? 1e-6 : 1e-7;

    [MethodImpl(HotPass)]
    public void Solve(ReadOnlySpan<uint> active, TLanes* values)
    {
        int count = 0;
        for (int valve = 0; valve < regulators.Length; valve++)
        {
            placeOf[valve] = active[valve] == 0 ? -1 : count;
            if (active[valve] != 0)
            {
                working[count++] = valve;
                Weigh(valve);
            }
        }

        FindEffects(count);
        for (int row = 0; row < count; row++)
        {
            // Throttling lowers a PRV's pressure and raises a PSV's. In a lane where a valve is idle, its change is zero.
            uint lanes = active[working[row]];
            TLanes sign = LaneMath<TLanes, T>.Of(regulators[working[row]].RaisesHead ? 1 : -1);
            TLanes* entries = Row(row, count);
            for (int column = 0; column < count; column++)
            {
                entries[column] = TLanes.Select(lanes & active[working[column]], sign * entries[column], default);
            }

            entries[count] = default(TLanes) - sign * values[working[row]];
        }

        Eliminate(count);
        for (int row = 0; row < count; row++)
        {
            values[working[row]] = Row(row, count)[count];
        }
    }

    [MethodImpl(Inline)]
    private TLanes* Row(int row, int count)
    {
        TLanes* start = matrix.Start + (nint)row * (count + 1);
        matrix.AssertHolds(start, count + 1);
        return start;
    }

    /// <summary>The weights hold slopes, and the responses their inverses, so the law's exponent cancels.</summary>
    [MethodImpl(HotPass)]
    private void Weigh(int valve)
    {
        Regulator regulator = regulators[valve];
        TLanes* byLoop = system.Values;
        foreach (int loop in regulator.Crossed)
        {
            byLoop[loop] = default;
        }

        foreach (Signed on in regulator.Path)
        {
            system.AddLoss(loopsOf[on.Index], system.AllSeries[SystemSlots.SlotsPerSeries * on.Index + 1] * LaneMath<TLanes, T>.Of(-on.Sign));
        }

        for (int crossed = 0; crossed < regulator.Crossed.Length; crossed++)
        {
            weights[firstWeight[valve] + crossed] = byLoop[regulator.Crossed[crossed]];
        }
    }

    /// <summary>Fills the matrix with the rise of each row's head for a metre of each column's loss.</summary>
    [MethodImpl(HotPass)]
    private void FindEffects(int count)
    {
        TLanes* response = system.Values;
        for (int column = 0; column < count; column++)
        {
            Signed[] loops = regulators[working[column]].Loops;
            if (loops.Length > 0)
            {
                system.ClearResiduals();
                system.AddLoss(loops, LaneMath<TLanes, T>.Of(1));
                system.SolveAgain();
            }

            for (int row = 0; row < count; row++)
            {
                TLanes effect = default;
                TLanes* weight = weights.Start + firstWeight[working[row]];
                foreach (int loop in loops.Length > 0 ? regulators[working[row]].Crossed : [])
                {
                    effect = TLanes.MultiplyAdd(*weight++, response[loop], effect);
                }

                Row(row, count)[column] = effect;
            }
        }

        for (int row = 0; row < count; row++)
        {
            foreach (Signed passed in regulators[working[row]].Upstream)
            {
                if (placeOf[passed.Index] >= 0)
                {
                    Row(row, count)[placeOf[passed.Index]] -= LaneMath<TLanes, T>.Of(passed.Sign);
                }
            }
        }
    }

    /// <summary>Gauss-Jordan elimination. The last column goes in as the right-hand side, and comes out as the solution.</summary>
    [MethodImpl(HotPass)]
    private void Eliminate(int count)
    {
        for (int pivot = 0; pivot < count; pivot++)
        {
            TLanes* own = Row(pivot, count);
            TLanes inverse = LaneMath<TLanes, T>.Of(1) / TLanes.Max(own[pivot], LaneMath<TLanes, T>.Of(LeastEffect));
            for (int column = pivot + 1; column <= count; column++)
            {
                own[column] *= inverse;
            }

            for (int row = 0; row < count; row++)
            {
                TLanes* other = Row(row, count);
                TLanes multiplier = default(TLanes) - other[pivot];
                for (int column = pivot + 1; row != pivot && column <= count; column++)
                {
                    other[column] = TLanes.MultiplyAdd(multiplier, own[column], other[column]);
                }
            }
        }
    }
}
