using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// Lets a design leave a pipe out without changing the loops.
/// <para>
/// An edge without loss stands in series with each such pipe. In the lanes where the pipe is absent, that edge holds its flow
/// at zero, as a shut valve does. See <see cref="HeldFlow"/>.
/// </para>
/// </summary>
internal sealed unsafe class OptionalPipePass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StatusFlows<TLanes, T> statuses;
    private readonly int[] edges;
    private readonly int[] rowOffsets;
    private readonly Start[][] starts;
    private readonly OptionTables<T> softStiffness;

    /// <summary>For each optional pipe, zero in the lanes where it is open.</summary>
    private readonly Aligned<TLanes> soft;
    private readonly T slopeScale;

    public OptionalPipePass(HydraulicPlan plan, StatusFlows<TLanes, T> statuses)
    {
        this.statuses = statuses;
        edges = plan.Loops.OptionalPipes;
        rowOffsets = [.. edges.Select(edge => DesignRows.Offset(plan.Graph.Edges[edge].Decision))];
        starts = [.. plan.Loads.Select(_ => new Start[edges.Length])];
        soft = new(edges.Length);
        slopeScale = T.CreateTruncating(1 / plan.Law.Exponent);
        softStiffness = new(edges.Length, plan.Problem.MostOptions);
        for (int pipe = 0; pipe < edges.Length; pipe++)
        {
            Edge edge = plan.Graph.Edges[edges[pipe]];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                softStiffness.Set(pipe, option, plan.Sizing.IsAbsent(edge, option) ? HeldFlow.SoftStiffness<T>(statuses.LoopsThrough(pipe)) : 0);
            }
        }
    }

    public void SetStart(FlowStart start)
    {
        for (int pipe = 0; pipe < edges.Length; pipe++)
        {
            starts[start.Load][pipe] = new(T.CreateTruncating(start.Flows[edges[pipe]]), T.CreateTruncating(start.OptionalPipeHeads[pipe]));
        }
    }

    public void Capture(int lane, FlowStart into)
    {
        for (int pipe = 0; pipe < edges.Length; pipe++)
        {
            into.Flows[edges[pipe]] = LaneMath<TLanes, T>.Lane(&statuses.SlotsOf(pipe)->Flow, lane);
            into.OptionalPipeHeads[pipe] = LaneMath<TLanes, T>.Lane(&statuses.SlotsOf(pipe)->Held, lane);
        }
    }

    [MethodImpl(HotPass)]
    public void Begin(byte* rows, int load, Supply supply)
    {
        Start[] from = starts[load];
        StatusSlots<TLanes>* slots = statuses.SlotsOf(0);
        for (int pipe = 0; pipe < edges.Length; pipe++, slots++)
        {
            TLanes stiffness = softStiffness.Pick<TLanes>(pipe, rows + rowOffsets[pipe]);
            soft[pipe] = stiffness;
            slots->Flow = TLanes.Broadcast(from[pipe].Flow);
            slots->Held = TLanes.IfLess(default, stiffness, TLanes.Broadcast(from[pipe].Held), default);
            Linearise(pipe, T.One);
            supply.SetShut(edges[pipe], TLanes.WhereLess(default, stiffness));
        }
    }

    /// <summary>Starts another solve from the last.</summary>
    [MethodImpl(HotPass)]
    public void Resume()
    {
        for (int pipe = 0; pipe < edges.Length; pipe++)
        {
            statuses.SlotsOf(pipe)->Push = default;
            Linearise(pipe, slopeScale);
        }
    }

    /// <summary>Takes the last step.</summary>
    /// <param name="live">The lanes that have not converged.</param>
    [MethodImpl(HotPass)]
    public void Advance(uint live)
    {
        StatusSums<TLanes> sums = *statuses.Sums;
        StatusSlots<TLanes>* slots = statuses.SlotsOf(0);
        TLanes* loss = statuses.LossOf(0), series = statuses.SeriesOf(0);
        for (int pipe = 0; pipe < edges.Length; pipe++, slots++, loss++, series += SystemSlots.SlotsPerSeries)
        {
            slots->Flow += series[0];
            var tangent = new HeldTangent<TLanes, T>(slots->Flow, slots->Held, soft[pipe], LaneMath<TLanes, T>.Of(HeldFlow.Stiffness), hasStepped: true);
            TLanes leak = TLanes.IfLess(default, tangent.Slope, tangent.Leak, default);
            slots->Held = TLanes.Select(live, tangent.Held, slots->Held);
            slots->Push = tangent.Slope * leak;
            *loss = TLanes.Select(live, tangent.Loss, *loss);
            series[0] = tangent.Loss;
            series[1] = tangent.Slope * TLanes.Broadcast(slopeScale);
            sums.SquaredLosses = StatusFlows<TLanes, T>.AddSquaredLoss(tangent.Loss, sums.SquaredLosses);
            sums.SquaredLeaks = TLanes.MultiplyAdd(leak, leak, sums.SquaredLeaks);
            statuses.NotePush(pipe);
        }

        *statuses.Sums = sums;
    }

    [MethodImpl(Inline)]
    private void Linearise(int pipe, T scale)
    {
        StatusSlots<TLanes>* slots = statuses.SlotsOf(pipe);
        var tangent = new HeldTangent<TLanes, T>(slots->Flow, slots->Held, soft[pipe], LaneMath<TLanes, T>.Of(HeldFlow.Stiffness), hasStepped: false);
        *statuses.LossOf(pipe) = tangent.Loss;
        statuses.SeriesOf(pipe)[0] = tangent.Loss;
        statuses.SeriesOf(pipe)[1] = tangent.Slope * TLanes.Broadcast(scale);
    }

    private readonly record struct Start(T Flow, T Held);
}
