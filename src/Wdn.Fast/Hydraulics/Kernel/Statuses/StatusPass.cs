using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// The part of a Newton step that only networks with optional pipes, devices or outlets have.
/// <para>
/// Such a link follows one of several laws: it may be open, shut or regulating. Which law holds depends on the solution, and
/// the solution depends on the laws. So each lane keeps its present modes and takes Newton steps under them. Once its heads
/// are near an answer, the modes are reviewed against those heads. A lane has converged when its loops balance and a review
/// changes nothing. Reviewing sooner would make links switch on heads that mean nothing yet.
/// </para>
/// </summary>
internal sealed unsafe class StatusPass<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Modes are reviewed once the heads are this near their answer, in m, and every so many passes in case they never get there.</summary>
    private const double ReviewBelow = 0.05;
    private const int ReviewEvery = 12;
    private const int PassesForLeaks = 4;
    private const double ExcuseMargin = 1e-6;
    private const int FirstCautiousPass = 50;

    /// <summary>Outlets that hold and let go on rough heads can do so in a cycle. From this pass on, they let go only near an answer.</summary>
    private const int FirstPatientPass = 12;
    private const double RunawayError = HeldFlow.MaxHead / 10;

    private readonly HydraulicPlan plan;
    private readonly LoopSystem<TLanes, T> system;
    private readonly HeadPass<TLanes, T> heads;
    private readonly StatusFlows<TLanes, T> statuses;
    private readonly OptionalPipePass<TLanes, T>? optionalPipes;
    private readonly DevicePass<TLanes, T> devices;
    private readonly OutletPass<TLanes, T>? outlets;
    private readonly RegulatorPass<TLanes, T>? regulators;
    private readonly Supply supply;
    private readonly (int Step, ModeReview<TLanes, T> Valve)[] branchValves;

    /// <summary>Whether the heads are only wanted to a search's tolerance.</summary>
    private readonly bool isRough;

    /// <summary>A leak counts as if it met at least this slope, so that what is left of it is taken for no flow.</summary>
    private readonly T leastLeakSlope;

    /// <summary>The pass of each lane's last review.</summary>
    private readonly Aligned<TLanes> lastReview = new(1);

    /// <summary>The lanes whose heads were near their answer in the last pass.</summary>
    private uint wasNear;

    public StatusPass(KernelPlan kernel, Aligned<TLanes> edges, LoopSystem<TLanes, T> system, HeadPass<TLanes, T> heads, Precision precision, double tolerance)
    {
        plan = kernel.Plan;
        this.system = system;
        this.heads = heads;
        supply = new(plan);
        statuses = new(kernel, edges, system);
        optionalPipes = plan.Loops.OptionalPipes.Length > 0 ? new(plan, statuses) : null;
        devices = new(kernel, statuses, heads, system, supply);
        outlets = plan.Loops.Outlets.Length > 0 ? new(kernel, statuses, tolerance) : null;
        isRough = precision == Precision.Search;
        leastLeakSlope = T.CreateTruncating(isRough ? 1e6 : HeldFlow.Stiffness);

        Regulator[] valves = plan.Regulation.Valves;
        branchValves = [.. valves.Where(valve => valve.IsOnBranch).OrderBy(valve => valve.BranchStep).Select(valve => (valve.BranchStep, devices.ReviewOf(valve.Device)))];
        regulators = branchValves.Length < valves.Length ? new(plan, system, statuses, devices) : null;
    }

    public DeviceLanes<TLanes, T>[] Devices => devices.Devices;

    /// <summary>After <see cref="ExcuseCutOffNodes"/>, the lanes in which water reaches a vertex.</summary>
    public uint Reached(int vertex) => supply.Reached(vertex);

    [MethodImpl(Inline)]
    public TLanes FlowOf(int index)
    {
        int device = index - plan.Loops.OptionalPipes.Length;
        return device < 0 ? statuses.SlotsOf(index)->Flow : device < Devices.Length ? Devices[device].Flow : outlets!.FlowOf(index);
    }

    /// <summary>Says in which lanes a burst has shut a plain pipe.</summary>
    [MethodImpl(Inline)]
    public void SetShut(int edge, uint lanes) => supply.SetShut(edge, lanes);

    public void SetStart(FlowStart start)
    {
        optionalPipes?.SetStart(start);
        devices.SetStart(start);
        outlets?.SetStart(start);
        regulators?.SetStart(start);
    }

    public void Capture(int lane, FlowStart into)
    {
        optionalPipes?.Capture(lane, into);
        devices.Capture(lane, into);
        outlets?.Capture(lane, into);
        regulators?.Capture(lane, into);
    }

    [MethodImpl(Inline)]
    public void Begin(byte* rows, int load)
    {
        optionalPipes?.Begin(rows, load, supply);
        devices.Begin(load);
        outlets?.Begin(load);
        regulators?.Begin(load);
        lastReview[0] = default;
    }

    /// <summary>Starts another solve from the last.</summary>
    [MethodImpl(HotPass)]
    public void Resume()
    {
        optionalPipes?.Resume();
        foreach (DeviceLanes<TLanes, T> device in Devices)
        {
            device.Resume();
        }

        lastReview[0] = default;
    }

    /// <summary>Gives the outlets the demands that have been drawn, before those are turned into flows.</summary>
    /// <param name="drawn">See <see cref="DemandPlan"/>.</param>
    /// <param name="slopeScale">What the first step has the slopes multiplied by.</param>
    [MethodImpl(Inline)]
    public void TakeDemands(Aligned<TLanes> drawn, T slopeScale)
    {
        outlets?.TakeDemands(drawn);
        outlets?.Linearise(slopeScale);
    }

    /// <summary>Moves the edges with a status in the tree along their tangents to other flows.</summary>
    /// <param name="flows">See <see cref="DemandPlan"/>.</param>
    /// <param name="inTree">The edges with a status that are in the tree, each with the slot of its flow.</param>
    /// <param name="exponent">What their series' slopes are divided by.</param>
    [MethodImpl(HotPass)]
    public void MoveAlongTangents(Aligned<TLanes> flows, (int StatusEdge, Signed Flow)[] inTree, double exponent)
    {
        foreach ((int index, Signed slot) in inTree)
        {
            TLanes* series = statuses.SeriesOf(index);
            TLanes change = TLanes.MultiplyAdd(flows[slot.Index], LaneMath<TLanes, T>.Of(slot.Sign), default(TLanes) - FlowOf(index));
            statuses.SlotsOf(index)->Flow += change;
            *statuses.LossOf(index) = series[0] = TLanes.MultiplyAdd(change, series[1] * LaneMath<TLanes, T>.Of(exponent), series[0]);
        }
    }

    /// <summary>Lets the regulators answer a change of demands in its first step.</summary>
    [MethodImpl(Inline)]
    public void Anticipate()
    {
        if (regulators is not null)
        {
            Descend();
        }
    }

    /// <summary>Completes the Newton system, and returns each lane's squared imbalance: infinite where a mode has just changed.</summary>
    /// <param name="pass">The number of the pass.</param>
    /// <param name="live">The lanes that have not converged.</param>
    /// <param name="allowed">The squared imbalance below which a lane has converged, which the losses of the edges with a status add to.</param>
    /// <param name="allowedPerLoss">What a squared loss adds.</param>
    [MethodImpl(HotPass)]
    public TLanes Advance(int pass, uint live, ref TLanes allowed, T allowedPerLoss)
    {
        statuses.StartPass();
        optionalPipes?.Advance(live);
        uint switched = devices.Advance(live);
        uint waiting = outlets?.Advance(live, pass < FirstPatientPass ? live : live & wasNear) ?? 0;

        // The loss of an edge with a status is one rounded number, where a series' is a sum of many.
        allowed = TLanes.MultiplyAdd(statuses.Sums->SquaredLosses, TLanes.Broadcast(allowedPerLoss) * LaneMath<TLanes, T>.Of(1.0 / 16), allowed);
        TLanes imbalance = Balance(out TLanes ofLeaks);
        TLanes near = TLanes.Max(allowed, LaneMath<TLanes, T>.Of(ReviewBelow * ReviewBelow));
        wasNear = TLanes.WhereLess(imbalance, near);
        if (!devices.CanSwitch)
        {
            return TLanes.Select(waiting, LaneMath<TLanes, T>.Of(double.PositiveInfinity), TLanes.Select(live, imbalance + ofLeaks, default));
        }

        // Most passes are too far from the answer for the heads to be of use, unless regulators need them.
        switched |= waiting;
        uint overdue = live & TLanes.WhereLess(lastReview[0], LaneMath<TLanes, T>.Of(pass - ReviewEvery + 0.5));
        if (regulators is not null || (overdue | (live & wasNear)) != 0)
        {
            Descend();
        }

        TLanes ofValves = regulators is null ? default : regulators.SquaredMiss();

        // A fresh leak can turn a still valve's flow round. But one into nodes that are cut off never ends without a review.
        TLanes squaredError = imbalance + ofLeaks + ofValves;
        uint isPatient = TLanes.WhereLess(LaneMath<TLanes, T>.Of(pass - PassesForLeaks + 0.5), lastReview[0]);
        uint due = (live & ~switched & TLanes.WhereLess(TLanes.Select(isPatient, squaredError, imbalance + ofValves), near)) | overdue;
        imbalance = isRough && regulators is not null ? TLanes.MultiplyAdd(ofValves, regulators.SquaredGain, imbalance + ofLeaks) : squaredError;
        uint changed = due == 0 ? 0 : Review(pass, due, due & ~switched & TLanes.WhereLess(imbalance, allowed), squaredError);

        // The step that follows is then already one in the new modes.
        if (changed != 0)
        {
            Balance(out _);
            Descend();
        }

        return TLanes.Select(switched | changed, LaneMath<TLanes, T>.Of(double.PositiveInfinity), TLanes.Select(live, imbalance, default));
    }

    /// <summary>After the loop system is solved.</summary>
    [MethodImpl(Inline)]
    public void Regulate(uint live) => regulators?.Correct(live);

    /// <summary>In the first lanes' rows of heads, marks the nodes that have none.</summary>
    [MethodImpl(HotPass)]
    public void BlankCutOffNodes(double** rows, int lanes)
    {
        for (int zone = 1; supply.AnyCutOff && zone < plan.Zones.Nodes.Length; zone++)
        {
            for (uint cutOff = ~supply.ReachedZone(zone) & ((1u << lanes) - 1); cutOff != 0; cutOff &= cutOff - 1)
            {
                double* row = rows[BitOperations.TrailingZeroCount(cutOff)];
                foreach (int node in plan.Zones.Nodes[zone])
                {
                    row[node] = double.NegativeInfinity;
                }
            }
        }
    }

    /// <summary>
    /// A node that is cut off has no head to judge, so it is given one within its limits. If it has a demand, the
    /// returned violation counts it as a very large miss. It also counts a PSV that gave way, which EPANET cannot solve.
    /// </summary>
    /// <param name="loadPlan">The load.</param>
    /// <param name="excused">Empty, or for each node the lanes in which it may be cut off.</param>
    [MethodImpl(HotPass)]
    public TLanes ExcuseCutOffNodes(LoadPlan loadPlan, ReadOnlySpan<uint> excused = default)
    {
        TLanes violation = loadPlan.HasLimits ? devices.ForcedMiss() : default;
        devices.TraceSupply();
        Load load = loadPlan.Load;
        for (int zone = 1; supply.AnyCutOff && zone < plan.Zones.Nodes.Length; zone++)
        {
            uint cutOff = ~supply.ReachedZone(zone);
            foreach (int node in cutOff == 0 ? [] : plan.Zones.Nodes[zone])
            {
                double highest = load.Pressures[node].Maximum - ExcuseMargin;
                double lowest = Math.Min(load.Pressures[node].Minimum + ExcuseMargin, highest);
                double head = load.Network.Nodes[node].Elevation + Math.Clamp(0, lowest, highest) - plan.Datum;
                *heads.HeadAt(node) = TLanes.Select(cutOff, LaneMath<TLanes, T>.Of(head), *heads.HeadAt(node));
                uint lost = !loadPlan.Customers[node] ? 0 : excused.IsEmpty ? cutOff : cutOff & ~excused[node];
                violation += TLanes.Select(lost, LaneMath<TLanes, T>.Of(HeldFlow.MaxHead), default);
            }
        }

        return violation;
    }

    /// <summary>Sets the loops' residuals, and returns their squares. The leaks' squared effect on the heads comes on top.</summary>
    [MethodImpl(Inline)]
    private TLanes Balance(out TLanes ofLeaks)
    {
        system.Balance();
        TLanes imbalance = system.SquaredResiduals();
        ofLeaks = default;
        if (!statuses.AnyPushes)
        {
            return imbalance;
        }

        // A leak moves no head by more than the pipes' slopes allow. Where it has no way round, it upsets no loop at all.
        statuses.AddPushes();
        TLanes slope = TLanes.Max(system.SumOfSlopes(plan.Loops.PipeSeries.Length) * LaneMath<TLanes, T>.Of(plan.Law.Exponent), TLanes.Broadcast(leastLeakSlope));
        ofLeaks = TLanes.Min(system.SquaredResiduals(), statuses.Sums->SquaredLeaks * slope * slope);
        return imbalance;
    }

    /// <summary>Works out the heads that devices and controls look at.</summary>
    [MethodImpl(HotPass)]
    private void Descend()
    {
        int done = 0;
        foreach ((int step, ModeReview<TLanes, T> valve) in branchValves)
        {
            heads.Descend(done, step);
            valve.SettleBranch();
            done = step;
        }

        heads.Descend(done, plan.Tree.WatchedSteps);
    }

    /// <summary>Returns the lanes in which a mode changed.</summary>
    [MethodImpl(Inline)]
    private uint Review(int pass, uint due, uint balanced, TLanes squaredError)
    {
        devices.TraceSupply();
        lastReview[0] = TLanes.Select(due, LaneMath<TLanes, T>.Of(pass), lastReview[0]);

        // Modes that cannot all hold may keep the error large for ever, so in the end it excuses nothing. But a valve
        // whose loss has run away must go first, and alone: every other head is wrong because of it.
        bool isCautious = pass >= FirstCautiousPass;
        TLanes error = TLanes.Sqrt(squaredError);
        if (isCautious)
        {
            error = TLanes.IfLess(error, LaneMath<TLanes, T>.Of(RunawayError), TLanes.Min(error, LaneMath<TLanes, T>.Of(ReviewBelow)), error);
        }

        TLanes tolerance = error + error + LaneMath<TLanes, T>.Of(typeof(T) == typeof(float) ? 1e-4 : 1e-7);
        uint changed = devices.Review(due, tolerance, isCautious);
        if ((balanced & ~changed) != 0 && isRough && regulators is not null)
        {
            changed |= regulators.TryRegulating(balanced & ~changed, tolerance);
        }

        return (balanced & ~changed) == 0 ? changed : changed | devices.Conclude(balanced & ~changed);
    }
}
