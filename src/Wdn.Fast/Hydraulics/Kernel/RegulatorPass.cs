using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// Finds the losses with which active PRVs and PSVs hold their pressures.
/// </summary>
/// <remarks>
/// Each valve adds an unknown, its loss, and an equation, its pressure. In the loop matrix these would break the
/// symmetry, so they are solved beside it. The factored matrix gives the loops' response to a metre of loss at each
/// valve. Summed along the tree's way to each regulated node, the responses give every valve's effect on every
/// pressure. A small dense system then gives the changes of loss that meet all settings, and the responses times those
/// changes are added to the Newton step.
/// </remarks>
internal sealed unsafe class RegulatorPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A valve that cannot move its pressure gets this much effect, so its loss runs to a limit and its mode changes.</summary>
    private const double LeastEffect = 1e-7;

    private readonly HydraulicPlan plan;
    private readonly LaneLayout layout;
    private readonly LoopSystem<TLanes, T> system;
    private readonly DevicePass<TLanes, T> states;
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly PipeSlope<TLanes> pipeSlope;
    private readonly Device[] devices;
    private readonly Regulator[] regulators;
    private readonly int loops;

    /// <summary>The valves that can move a flow. The others only lower the heads behind them.</summary>
    private readonly int[] inLoops;

    /// <summary>For each valve, each loop's step for a metre of its loss.</summary>
    private readonly Aligned<TLanes> responses;

    /// <summary>For each loop, how much one regulated head rises with its step.</summary>
    private readonly Aligned<TLanes> weights;

    /// <summary>For each regulated head, its rise for each valve's loss, and last for the Newton step.</summary>
    private readonly Aligned<TLanes> effects;

    /// <summary>For each valve, what is added to its loss.</summary>
    private readonly Aligned<TLanes> changes;

    private readonly double[] equations;
    private readonly int[] active;

    public RegulatorPass(
        KernelPlan kernel, PipeSlope<TLanes> pipeSlope, LoopSystem<TLanes, T> system, SwitchFlows<TLanes, T> switches, DevicePass<TLanes, T> states)
    {
        plan = kernel.Plan;
        layout = kernel.Layout;
        this.pipeSlope = pipeSlope;
        this.system = system;
        this.switches = switches;
        this.states = states;
        devices = plan.Loads[0].Devices;
        regulators = Regulator.All(plan);
        loops = plan.Factor.Size;

        int count = regulators.Length;
        inLoops = [.. Enumerable.Range(0, count).Where(valve => regulators[valve].Loops.Length > 0)];
        responses = new((long)count * loops);
        weights = new(loops);
        effects = new(count * (count + 1));
        changes = new(count);
        equations = new double[count * (count + 1)];
        active = new int[count];
    }

    /// <summary>The sum of the squares by which a lane's active valves miss their pressures.</summary>
    public double SquaredMiss(int lane)
    {
        double sum = 0;
        foreach (Regulator regulator in regulators)
        {
            double miss = Miss(regulator, lane);
            sum += miss * miss;
        }

        return sum;
    }

    /// <summary>Changes the valves' losses in these lanes, and the steps that the matrix has just given to go with them.</summary>
    [MethodImpl(HotPass)]
    public void Correct(uint lanes)
    {
        FindResponses();
        for (int valve = 0; valve < regulators.Length; valve++)
        {
            WeighPath(regulators[valve]);
            FindEffects(valve);
        }

        changes.Span.Clear();
        for (; lanes != 0; lanes &= lanes - 1)
        {
            SolveLane(BitOperations.TrailingZeroCount(lanes));
        }

        AddResponses();
    }

    [MethodImpl(Inline)]
    private void Scatter(Signed[] through, TLanes value, TLanes* values)
    {
        foreach (Signed loop in through)
        {
            Debug.Assert((uint)loop.Index < loops, "There is no such loop.");
            values[loop.Index] = loop.Sign > 0 ? values[loop.Index] + value : values[loop.Index] - value;
        }
    }

    [MethodImpl(Inline)]
    private TLanes* ResponseTo(int valve)
    {
        TLanes* response = responses.Start + (nint)valve * loops;
        responses.AssertHolds(response, loops);
        return response;
    }

    [MethodImpl(Inline)]
    private TLanes* EffectsOn(int valve)
    {
        TLanes* row = effects.Start + valve * (regulators.Length + 1);
        effects.AssertHolds(row, regulators.Length + 1);
        return row;
    }

    private double Miss(Regulator regulator, int lane)
    {
        Device device = devices[regulator.Device];
        ref DeviceState state = ref states.State(regulator.Device, lane);
        return device.IsRegulating(state) ? states.Head(device.RegulatedNode, lane) - device.RegulatedHead(state) : 0;
    }

    [MethodImpl(HotPass)]
    private void FindResponses()
    {
        // The matrix holds slopes divided by the law's exponent, so the metre is divided too.
        TLanes metre = LaneMath<TLanes, T>.Of(1 / plan.Law.Exponent);
        foreach (int valve in inLoops)
        {
            TLanes* response = ResponseTo(valve);
            new Span<TLanes>(response, loops).Clear();
            Scatter(regulators[valve].Loops, metre, response);
            system.SolveAgain(response);
        }
    }

    [MethodImpl(HotPass)]
    private void WeighPath(Regulator regulator)
    {
        foreach (int loop in regulator.Crossed)
        {
            weights[loop] = default;
        }

        TLanes exponent = LaneMath<TLanes, T>.Of(plan.Law.Exponent);
        foreach (Signed step in regulator.Path)
        {
            int slot = layout.LossOf[step.Index].Index;
            TLanes slope = slot >= layout.FirstSwitch ? switches.Slopes[slot - layout.FirstSwitch] : exponent * pipeSlope(slot - LaneLayout.Loss);
            Scatter(plan.Loops.LoopsOf[step.Index], slope * LaneMath<TLanes, T>.Of(-step.Sign), weights.Start);
        }
    }

    /// <summary>Fills one valve's row of the effects, from the weights of its path.</summary>
    [MethodImpl(HotPass)]
    private void FindEffects(int valve)
    {
        Regulator regulator = regulators[valve];
        TLanes* row = EffectsOn(valve);
        for (int other = 0; other < regulators.Length; other++)
        {
            TLanes direct = LaneMath<TLanes, T>.Of(-regulator.Direct[other]);
            row[other] = regulators[other].Loops.Length > 0 ? AddWeighted(direct, regulator.Crossed, ResponseTo(other)) : direct;
        }

        row[regulators.Length] = AddWeighted(default, regulator.Crossed, system.Values);
    }

    [MethodImpl(Inline)]
    private TLanes AddWeighted(TLanes sum, int[] crossed, TLanes* steps)
    {
        foreach (int loop in crossed)
        {
            sum = TLanes.MultiplyAdd(weights[loop], steps[loop], sum);
        }

        return sum;
    }

    [MethodImpl(HotPass)]
    private void SolveLane(int lane)
    {
        int count = 0;
        for (int valve = 0; valve < regulators.Length; valve++)
        {
            int device = regulators[valve].Device;
            if (devices[device].IsRegulating(states.State(device, lane)))
            {
                active[count++] = valve;
            }
        }

        Span2D<double> rows = new(equations, count, count + 1);
        for (int row = 0; row < count; row++)
        {
            TLanes* effect = EffectsOn(active[row]);
            Regulator regulator = regulators[active[row]];
            for (int column = 0; column < count; column++)
            {
                rows[row, column] = ((double*)(effect + active[column]))[lane];
            }

            rows[row, row] += devices[regulator.Device].ThrottlingRaisesHead ? LeastEffect : -LeastEffect;
            rows[row, count] = -Miss(regulator, lane) - ((double*)(effect + regulators.Length))[lane];
        }

        DenseSystem.Solve(rows);
        for (int row = 0; row < count; row++)
        {
            ref DeviceState state = ref states.State(regulators[active[row]].Device, lane);
            double change = rows[row, count];
            double loss = double.IsNaN(change) ? state.Held : Math.Clamp(state.Held + change, -HeldFlow.MaxHead, HeldFlow.MaxHead);
            ((double*)(changes.Start + active[row]))[lane] = loss - state.Held;
            state.Held = loss;
        }
    }

    [MethodImpl(HotPass)]
    private void AddResponses()
    {
        TLanes* steps = system.Values;
        foreach (int valve in inLoops)
        {
            TLanes* response = ResponseTo(valve);
            TLanes change = changes[valve];
            for (nint loop = 0; loop < loops; loop++)
            {
                steps[loop] = TLanes.MultiplyAdd(change, response[loop], steps[loop]);
            }
        }

        if (inLoops.Length > 0)
        {
            system.SpreadSteps();
        }
    }
}
