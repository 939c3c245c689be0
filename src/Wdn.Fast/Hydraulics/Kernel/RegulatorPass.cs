using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;

namespace Wdn.Fast;

/// <summary>
/// Finds the losses with which active PRVs and PSVs hold their pressures. Each adds an unknown and an equation that
/// would make the loop matrix unsymmetric, so they are solved beside it, from its response to each valve's loss.
/// </summary>
internal sealed unsafe class RegulatorPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A valve that cannot move its pressure gets this much effect, so its loss runs to a limit and its mode changes.</summary>
    private const double LeastEffect = 1e-7;

    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly DevicePass<TLanes, T> devices;
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly PipeSlope<TLanes> pipeSlope;
    private readonly Regulator[] regulators;
    private readonly Aligned<TLanes> responses, weights, effects, changes;
    private readonly double[] equations;
    private readonly int[] active;

    /// <summary>The valves that can move a flow. The others only lower the heads behind them.</summary>
    private readonly int[] inLoops;

    public RegulatorPass(HydraulicPlan plan, PipeSlope<TLanes> pipeSlope, LoopSystem<TLanes, T> system, SwitchFlows<TLanes, T> switches, DevicePass<TLanes, T> devices)
    {
        (this.plan, this.pipeSlope, this.system, this.switches, this.devices) = (plan, pipeSlope, system, switches, devices);
        int[] deviceEdges = plan.Layout.Switches[^plan.Devices.Length..];
        int[] valves = [.. Enumerable.Range(0, deviceEdges.Length).Where(device => plan.Devices[device].RegulatedNode >= 0)];
        Dictionary<int, Signed> arrivals = valves.Length > 0 ? plan.Tree.ToDictionary(plan.Adjacency.Destination) : [];
        regulators = [.. valves.Select(device =>
        {
            List<Signed> path = [];
            for (int vertex = plan.Devices[device].RegulatedNode; arrivals.TryGetValue(vertex, out Signed step); vertex = plan.Adjacency.Origin(step))
            {
                path.Add(step);
            }

            double[] direct = [.. valves.Select(other => (double)path.Find(step => step.Index == deviceEdges[other]).Sign)];
            Signed[] looped = [.. path.Where(step => plan.Layout.LoopsOf[step.Index].Length > 0)];
            int[] crossed = [.. looped.SelectMany(step => plan.Layout.LoopsOf[step.Index]).Select(loop => loop.Index).Distinct()];
            return new Regulator(device, plan.Layout.LoopsOf[deviceEdges[device]], looped, crossed, direct);
        })];
        int count = regulators.Length;
        inLoops = [.. Enumerable.Range(0, count).Where(valve => regulators[valve].Loops.Length > 0)];
        (responses, weights, effects, changes) = (new((long)count * plan.Factor.Size), new(plan.Factor.Size), new(count * (count + 1)), new(count));
        (equations, active) = (new double[count * (count + 1)], new int[count]);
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
        (int count, nint loops) = (regulators.Length, plan.Factor.Size);
        changes.Span.Clear();
        foreach (int valve in inLoops)
        {
            new Span<TLanes>(responses.Start + valve * loops, (int)loops).Clear();
            Scatter(regulators[valve].Loops, LaneMath<TLanes, T>.Of(1 / plan.Law.Exponent), responses.Start + valve * loops);
            system.SolveAgain(responses.Start + valve * loops);
        }

        for (int valve = 0; valve < count; valve++)
        {
            WeighPath(regulators[valve]);
            for (int other = 0; other <= count; other++)
            {
                TLanes* steps = other < count ? responses.Start + other * loops : system.Values;
                TLanes effect = other < count ? LaneMath<TLanes, T>.Of(-regulators[valve].Direct[other]) : default;
                foreach (int loop in other == count || regulators[other].Loops.Length > 0 ? regulators[valve].Crossed : [])
                {
                    effect = TLanes.MultiplyAdd(weights.Start[loop], steps[loop], effect);
                }

                effects.Start[valve * (count + 1) + other] = effect;
            }
        }

        for (; lanes != 0; lanes &= lanes - 1)
        {
            SolveLane(BitOperations.TrailingZeroCount(lanes));
        }

        foreach (int valve in inLoops)
        {
            for (nint loop = 0; loop < loops; loop++)
            {
                system.Values[loop] = TLanes.MultiplyAdd(changes.Start[valve], responses.Start[valve * loops + loop], system.Values[loop]);
            }
        }

        if (inLoops.Length > 0)
        {
            system.SpreadSteps();
        }
    }

    [MethodImpl(Inline)]
    private static void Scatter(Signed[] loops, TLanes value, TLanes* values)
    {
        foreach (Signed loop in loops)
        {
            values[loop.Index] = loop.Sign > 0 ? values[loop.Index] + value : values[loop.Index] - value;
        }
    }

    private double Miss(Regulator regulator, int lane)
    {
        Device device = plan.Devices[regulator.Device];
        ref DeviceState state = ref devices.State(regulator.Device, lane);
        return device.IsRegulating(state) ? devices.Head(device.RegulatedNode, lane) - device.RegulatedHead(state) : 0;
    }

    /// <summary>How much the head at the end of a path from a source rises for each loop's step.</summary>
    [MethodImpl(HotPass)]
    private void WeighPath(Regulator regulator)
    {
        foreach (int loop in regulator.Crossed)
        {
            weights.Start[loop] = default;
        }

        foreach (Signed step in regulator.Path)
        {
            int slot = plan.Layout.LossOf[step.Index].Index;
            TLanes slope = slot >= plan.Layout.FirstSwitch ? switches.Slopes[slot - plan.Layout.FirstSwitch] : LaneMath<TLanes, T>.Of(plan.Law.Exponent) * pipeSlope(slot - LaneLayout.Loss);
            Scatter(plan.Layout.LoopsOf[step.Index], slope * LaneMath<TLanes, T>.Of(-step.Sign), weights.Start);
        }
    }

    [MethodImpl(HotPass)]
    private void SolveLane(int lane)
    {
        int count = 0;
        for (int valve = 0; valve < regulators.Length; valve++)
        {
            if (plan.Devices[regulators[valve].Device].IsRegulating(devices.State(regulators[valve].Device, lane)))
            {
                active[count++] = valve;
            }
        }

        Span2D<double> rows = new(equations, count, count + 1);
        for (int row = 0; row < count; row++)
        {
            TLanes* effect = effects.Start + active[row] * (regulators.Length + 1);
            Regulator regulator = regulators[active[row]];
            for (int column = 0; column < count; column++)
            {
                rows[row, column] = ((double*)(effect + active[column]))[lane];
            }

            rows[row, row] += plan.Devices[regulator.Device].ThrottlingRaisesHead ? LeastEffect : -LeastEffect;
            rows[row, count] = -Miss(regulator, lane) - ((double*)(effect + regulators.Length))[lane];
        }

        DenseSystem.Solve(rows);
        for (int row = 0; row < count; row++)
        {
            ref DeviceState state = ref devices.State(regulators[active[row]].Device, lane);
            double loss = double.IsNaN(rows[row, count]) ? state.Held : Math.Clamp(state.Held + rows[row, count], -HeldFlow.MaxHead, HeldFlow.MaxHead);
            ((double*)(changes.Start + active[row]))[lane] = loss - state.Held;
            state.Held = loss;
        }
    }

    /// <param name="Device">Its index among the devices.</param>
    /// <param name="Loops">The loops through the valve.</param>
    /// <param name="Path">The looped edges on the tree's way to the regulated node.</param>
    /// <param name="Crossed">The loops through those edges.</param>
    /// <param name="Direct">For each regulator, its direction on that way, or zero.</param>
    private sealed record Regulator(int Device, Signed[] Loops, Signed[] Path, int[] Crossed, double[] Direct);
}
