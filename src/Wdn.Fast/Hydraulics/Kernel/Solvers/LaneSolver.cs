using Wdn.Fast.Hydraulics.Kernel.Scenarios;
using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Solvers;

/// <summary>
/// Solves one register's worth of designs under one load: <see cref="Begin"/>, <see cref="Iterate"/> until false,
/// <see cref="Finish"/>. The loads take turns in the same memory, and each has a start of its own.
/// </summary>
internal abstract unsafe class LaneSolver
{
    public abstract int Lanes { get; }

    /// <summary>The passes over the pipes that the last batch took.</summary>
    public int Passes { get; protected set; }

    /// <summary>The lanes that have not converged.</summary>
    public uint Unsettled { get; protected set; }

    /// <summary>Null if the problem has only steady states.</summary>
    public PeriodLanes? Period { get; protected init; }

    /// <summary>Null if the problem has only steady states.</summary>
    public IncidentLanes? Incidents { get; protected init; }

    /// <summary>One for each lane; none if the problem has only steady states.</summary>
    public ILaneNetwork[] Networks { get; protected init; } = [];

    public static LaneSolver Create(KernelPlan plan, SolverChoice choice) => choice.Precision == Precision.Search && !plan.NeedsDouble
        ? choice.Target.Create(new Factory<float>(plan, choice))
        : choice.Target.Create(new Factory<double>(plan, choice));

    /// <summary>Replaces the start of one load.</summary>
    public abstract void SetStart(FlowStart start);

    /// <param name="rows">The first lane's column of <see cref="DesignRows"/>, which must stay until the batch is finished.</param>
    /// <param name="load">The load's index.</param>
    public abstract void Begin(byte* rows, int load);

    /// <summary>One Newton step. Returns false when every lane has converged, or it is time to give up.</summary>
    public abstract bool Iterate();

    /// <summary>Writes each lane's violation, and returns a bit for each lane that did not converge.</summary>
    /// <param name="violations">Has room for a register.</param>
    /// <param name="excesses">
    /// Empty, or takes the load's rows: the miss of its supply, and the amount by which each limit is exceeded.
    /// </param>
    public abstract uint Finish(double* violations, FloatRows excesses);

    /// <summary>Writes each finished lane's resilience; infinity if the load has no demand.</summary>
    public abstract void ReadResilience(double* values);

    /// <summary>Gives a meter each pump's flow and lift, once the heads are complete. The problem's pumping must be paid for.</summary>
    /// <param name="meter">The meter.</param>
    /// <param name="first">Which of its lanes takes this solver's first.</param>
    public abstract void ReadPumps(EnergyMeter meter, int first = 0);

    /// <summary>Writes the water that leaves a tank in a day, for each finished lane. The problem's pumping must be paid for.</summary>
    public abstract void ReadDailyOutflow(int node, double* volumes);

    /// <summary>Writes a row for each of the first finished lanes, with the head at each node; negative infinity where it is cut off.</summary>
    public abstract void ReadHeads(double** rows, int lanes);

    /// <summary>The same for the first lane. Empty heads are left alone.</summary>
    public void ReadHeads(Span<double> heads)
    {
        fixed (double* row = heads)
        {
            double* only = row;
            ReadHeads(&only, heads.IsEmpty ? 0 : 1);
        }
    }

    /// <summary>A finished lane's flows and ratios.</summary>
    public abstract void Capture(int lane, FlowStart into);

    [MethodImpl(Inline)]
    public uint Solve(byte* rows, int load, double* violations, FloatRows excesses = default)
    {
        Begin(rows, load);
        Settle();
        return Finish(violations, excesses);
    }

    /// <summary>Iterates to the end, and returns the lanes that have not converged.</summary>
    [MethodImpl(Inline)]
    public uint Settle()
    {
        while (Iterate())
        {
        }

        return Unsettled;
    }

    private sealed class Factory<T>(KernelPlan plan, SolverChoice choice) : ILaneFactory<T, LaneSolver>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public LaneSolver Create<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T> => plan.Plan.Law.Create(new ForLanes<TLanes>(plan, choice));

        private sealed class ForLanes<TLanes>(KernelPlan plan, SolverChoice choice) : ILawFactory<TLanes, T, LaneSolver>
            where TLanes : unmanaged, ILanes<TLanes, T>
        {
            public LaneSolver Create<TLaw>()
                where TLaw : struct, ILossLaw<TLaw, TLanes, T> => new NewtonSolver<TLanes, T, TLaw>(plan, choice);
        }
    }
}
