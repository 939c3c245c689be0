using System.Numerics;
using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>The two further ways to begin a solve, each with the demands that its <see cref="DemandPass{TLanes, T}"/> has drawn.</summary>
internal unsafe interface IShiftingSolver
{
    void Begin(byte* rows, int load);

    /// <summary>From the load's start. Only the given lanes need converge.</summary>
    void BeginShifted(byte* rows, int load, uint lanes);

    /// <summary>From the last solve, with the source heads and commands that the lanes now have.</summary>
    void Resume(uint lanes);
}

/// <summary>What periods and fires use of a solver. None of it depends on the law.</summary>
internal sealed record SolverParts<TLanes, T>(
    KernelPlan Kernel,
    IShiftingSolver Solver,
    Aligned<TLanes> Edges,
    HeadPass<TLanes, T> Heads,
    LimitPass<TLanes, T> Limits,
    DemandPass<TLanes, T> Demands,
    StatusPass<TLanes, T>? Statuses)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>;
