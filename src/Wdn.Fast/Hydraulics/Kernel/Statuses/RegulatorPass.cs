using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>Finds the changes of loss with which the active valves take their misses away, in the linearised network.</summary>
internal unsafe interface IValveSystem<TLanes>
    where TLanes : unmanaged
{
    /// <param name="active">For each valve, the lanes in which it regulates.</param>
    /// <param name="values">Each valve's miss goes in, zero where it is not active; and what to add to its loss comes out.</param>
    void Solve(ReadOnlySpan<uint> active, TLanes* values);
}

/// <summary>Finds the losses with which active PRVs and PSVs hold their pressures.</summary>
/// <remarks>
/// Each valve adds an unknown, its loss, and an equation, its pressure. In the loop matrix these would break the
/// symmetry, so they are solved beside it. The Newton step is first taken with the losses as they are. What the
/// pressures would then miss gives the changes of loss, and the loops' response to those is added to the step.
/// </remarks>
internal sealed unsafe class RegulatorPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double MostSquaredGain = 1e6;

    private readonly LoopSystem<TLanes, T> system;
    private readonly StatusFlows<TLanes, T> statuses;
    private readonly Regulator[] regulators;
    private readonly ModeReview<TLanes, T>[] valves;
    private readonly IValveSystem<TLanes> valveSystem;
    private readonly int firstStatusEdge;
    private readonly T exponent;
    private readonly uint[] active;
    private readonly Aligned<TLanes> changes;

    /// <summary>The loops' steps with the losses as they were.</summary>
    private readonly Aligned<TLanes> steps;

    /// <summary>See <see cref="SquaredGain"/>.</summary>
    private readonly Aligned<TLanes> gain = new(1);
    private readonly double[] startGains;

    public RegulatorPass(HydraulicPlan plan, LoopSystem<TLanes, T> system, StatusFlows<TLanes, T> statuses, DevicePass<TLanes, T> devices)
    {
        this.system = system;
        this.statuses = statuses;
        regulators = plan.Regulation.Valves;
        valves = [.. regulators.Select(regulator => devices.ReviewOf(regulator.Device))];
        valveSystem = plan.Regulation.Heads is { } graph ? new SparseValveSystem<TLanes, T>(plan, graph, system) : new DenseValveSystem<TLanes, T>(plan, system);
        firstStatusEdge = plan.Loops.PipeSeries.Length;
        exponent = T.CreateTruncating(plan.Law.Exponent);
        active = new uint[valves.Length];
        changes = new(valves.Length);
        steps = new(plan.Factor.Size);
        startGains = new double[plan.Loads.Length];
    }

    /// <summary>
    /// The squared change of loss that a squared miss took when it was last corrected, and at least one. Near a tank, a
    /// millimetre of a valve's pressure can be worth a decimetre elsewhere.
    /// </summary>
    public TLanes SquaredGain => gain[0];

    public void SetStart(FlowStart start) => startGains[start.Load] = start.SquaredValveGain;

    public void Capture(int lane, FlowStart into) => into.SquaredValveGain = LaneMath<TLanes, T>.Lane(gain.Start, lane);

    [MethodImpl(Inline)]
    public void Begin(int load) => gain[0] = LaneMath<TLanes, T>.Of(startGains[load]);

    /// <summary>See <see cref="ModeReview{TLanes, T}.TryRegulating"/>. Returns the lanes in which a valve does.</summary>
    [MethodImpl(HotPass)]
    public uint TryRegulating(uint solved, in TLanes tolerance)
    {
        uint tried = 0;
        for (int valve = 0; valve < valves.Length; valve++)
        {
            tried |= regulators[valve].Loops.Length > 0 ? valves[valve].TryRegulating(solved, tolerance) : 0;
        }

        return tried;
    }

    /// <summary>The sum of the squares by which the active valves miss their pressures.</summary>
    [MethodImpl(HotPass)]
    public TLanes SquaredMiss()
    {
        TLanes sum = default;
        foreach (ModeReview<TLanes, T> valve in valves)
        {
            TLanes miss = TLanes.Select(valve.Lanes.Active, valve.Miss, default);
            sum = TLanes.MultiplyAdd(miss, miss, sum);
        }

        return sum;
    }

    /// <summary>Changes the valves' losses in these lanes, and the steps that the matrix has just given to go with them.</summary>
    [MethodImpl(HotPass)]
    public void Correct(uint live)
    {
        uint needed = 0;
        for (int valve = 0; valve < valves.Length; valve++)
        {
            active[valve] = valves[valve].Lanes.Active & live;
            needed |= regulators[valve].IsOnBranch ? 0 : active[valve];
        }

        if (needed == 0)
        {
            return;
        }

        TLanes squaredMiss = default;
        for (int valve = 0; valve < valves.Length; valve++)
        {
            changes[valve] = active[valve] == 0 ? default : TLanes.Select(active[valve], MissAfterStep(valve), default);
            squaredMiss = TLanes.MultiplyAdd(changes[valve], changes[valve], squaredMiss);
        }

        new Span<TLanes>(system.Values, (int)steps.Length).CopyTo(steps.Span);
        valveSystem.Solve(active, changes.Start);
        TLanes ratio = ApplyChanges() / squaredMiss;
        uint isKnown = needed & TLanes.WhereLess(default, ratio);
        gain[0] = TLanes.Select(isKnown, LaneMath<TLanes, T>.Clamp(ratio, LaneMath<TLanes, T>.Of(1), LaneMath<TLanes, T>.Of(MostSquaredGain)), gain[0]);
    }

    [MethodImpl(Inline)]
    private TLanes MissAfterStep(int valve)
    {
        TLanes miss = valves[valve].Miss;
        foreach (Signed on in regulators[valve].Path)
        {
            TLanes* series = system.AllSeries + SystemSlots.SlotsPerSeries * on.Index;
            TLanes push = on.Index < firstStatusEdge ? default : statuses.SlotsOf(on.Index - firstStatusEdge)->Push;
            TLanes addedLoss = TLanes.MultiplyAdd(series[0], series[1] * TLanes.Broadcast(exponent), push);
            miss = TLanes.MultiplyAdd(addedLoss, LaneMath<TLanes, T>.Of(-on.Sign), miss);
        }

        return miss;
    }

    /// <summary>Returns the sum of their squares.</summary>
    [MethodImpl(HotPass)]
    private TLanes ApplyChanges()
    {
        TLanes squares = default;
        TLanes lowest = LaneMath<TLanes, T>.Of(-HeldFlow.MaxHead), highest = LaneMath<TLanes, T>.Of(HeldFlow.MaxHead);
        system.ClearResiduals();
        for (int valve = 0; valve < valves.Length; valve++)
        {
            if (active[valve] != 0 && !regulators[valve].IsOnBranch)
            {
                StatusSlots<TLanes>* slots = valves[valve].Lanes.Slots;
                uint isNumber = TLanes.WhereLess(LaneMath<TLanes, T>.Of(-1), TLanes.Abs(changes[valve]));
                TLanes held = TLanes.Select(active[valve] & isNumber, LaneMath<TLanes, T>.Clamp(slots->Held + changes[valve], lowest, highest), slots->Held);

                // The matrix holds slopes divided by the law's exponent, so the change is divided too.
                TLanes change = held - slots->Held;
                system.AddLoss(regulators[valve].Loops, change / TLanes.Broadcast(exponent));
                squares = TLanes.MultiplyAdd(change, change, squares);
                slots->Held = held;
            }
        }

        system.SolveAgain();
        TLanes* values = system.Values;
        for (nint loop = 0; loop < steps.Length; loop++)
        {
            values[loop] += steps[loop];
        }

        system.SpreadSteps();
        return squares;
    }
}
