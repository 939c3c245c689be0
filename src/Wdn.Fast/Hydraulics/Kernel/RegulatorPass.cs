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
    private const double LeastEffect = 1e-12;

    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly DevicePass<TLanes, T> devices;
    private readonly SwitchFlows<TLanes, T> switches;
    private readonly Aligned<TLanes> edges;
    private readonly Regulator[] regulators;
    private readonly Aligned<TLanes> responses, weights, effects, changes;
    private readonly double[] equations;
    private readonly int[] active;

    public RegulatorPass(HydraulicPlan plan, Aligned<TLanes> edges, LoopSystem<TLanes, T> system, SwitchFlows<TLanes, T> switches, DevicePass<TLanes, T> devices)
    {
        (this.plan, this.edges, this.system, this.switches, this.devices) = (plan, edges, system, switches, devices);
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
            return new Regulator(device, plan.Layout.LoopsOf[deviceEdges[device]], [.. path.Where(step => plan.Layout.LoopsOf[step.Index].Length > 0)], direct);
        })];
        int count = regulators.Length;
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
        responses.Span.Clear();
        changes.Span.Clear();
        for (int valve = 0; valve < count; valve++)
        {
            if (regulators[valve].Loops.Length > 0)
            {
                Scatter(regulators[valve].Loops, LaneMath<TLanes, T>.Of(1 / plan.Law.Exponent), responses.Start + valve * loops);
                system.SolveAgain(responses.Start + valve * loops);
            }
        }

        for (int valve = 0; valve < count; valve++)
        {
            WeighPath(regulators[valve].Path);
            for (int other = 0; other <= count; other++)
            {
                TLanes* steps = other < count ? responses.Start + other * loops : system.Values;
                TLanes effect = other < count ? LaneMath<TLanes, T>.Of(-regulators[valve].Direct[other]) : default;
                for (nint loop = 0; loop < loops; loop++)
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

        for (int valve = 0; valve < count; valve++)
        {
            for (nint loop = 0; loop < loops; loop++)
            {
                system.Values[loop] = TLanes.MultiplyAdd(changes.Start[valve], responses.Start[valve * loops + loop], system.Values[loop]);
            }
        }

        system.SpreadSteps();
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
    private void WeighPath(Signed[] path)
    {
        weights.Span.Clear();
        foreach (Signed step in path)
        {
            int slot = plan.Layout.LossOf[step.Index].Index;
            TLanes* record = edges.Start + slot - LaneLayout.Loss;

            // A pipe's slope is taken from a pure power law; the small error under other laws only slows convergence a little.
            TLanes slope = slot >= plan.Layout.FirstSwitch ? switches.Slopes[slot - plan.Layout.FirstSwitch]
                : LaneMath<TLanes, T>.Of(plan.Law.Exponent) * record[LaneLayout.Scale] * TLanes.Abs(record[LaneLayout.Loss])
                    / TLanes.Max(TLanes.Abs(record[LaneLayout.ScaledFlow]), LaneMath<TLanes, T>.Of(1e-30));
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
    /// <param name="Direct">For each regulator, its direction on that way, or zero.</param>
    private sealed record Regulator(int Device, Signed[] Loops, Signed[] Path, double[] Direct);
}
