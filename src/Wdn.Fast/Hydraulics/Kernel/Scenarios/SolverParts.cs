using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>The ways in which a solve can begin. Those that move the flows take the demands that the <see cref="DemandPass{TLanes, T}"/> has drawn.</summary>
internal unsafe interface IScenarioSolver
{
    void Begin(byte* rows, int load);

    /// <summary>Puts every lane at the load's start, from which the caller may then operate it.</summary>
    void SetUp(byte* rows, int load);

    /// <summary>Begins after <see cref="SetUp"/>. Only the given lanes need converge.</summary>
    void BeginAsOperated(uint lanes, bool hasOwnSources);

    /// <summary>The same where every lane still has the load's own demands and sources, which the start's flows meet already.</summary>
    void BeginAtStart(uint lanes);

    /// <summary>Begins from the last solve, with the source heads and commands that the lanes now have.</summary>
    void Resume(uint lanes);
}

/// <summary>What periods and incidents use of a solver. None of it depends on the law of head loss.</summary>
internal sealed record SolverParts<TLanes, T>(
    KernelPlan Kernel,
    IScenarioSolver Solver,
    HeadPass<TLanes, T> Heads,
    LimitPass<TLanes, T> Limits,
    DemandPass<TLanes, T> Demands,
    StatusPass<TLanes, T>? Statuses,
    Aligned<TLanes> Edges)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One for each lane.</summary>
    public LaneNetwork<TLanes, T>[] Networks => field ??= [.. Enumerable.Range(0, TLanes.Count).Select(lane => new LaneNetwork<TLanes, T>(this, lane))];

    /// <summary>Completes a solve's heads, and returns what lost supply adds to each lane's violation.</summary>
    [MethodImpl(Inline)]
    public TLanes FinishHeads(LoadPlan load, ReadOnlySpan<uint> excused = default)
    {
        Heads.Descend(0, Kernel.Plan.Tree.Steps.Length);
        return LaneMath<TLanes, T>.Of(load.StrandedMiss) + (Statuses?.ExcuseCutOffNodes(load, excused) ?? default);
    }
}
