using System.Numerics;

namespace Wdn.Fast;

/// <param name="Target">The register width.</param>
/// <param name="Precision">The accuracy wanted; the lanes are double wherever the plan needs it.</param>
/// <param name="IsBusy">Whether it will solve enough designs to repay generating code for the network.</param>
/// <param name="Exponent">The power to which each miss of a limit is raised.</param>
internal sealed record SolverChoice(SimdTarget Target, Precision Precision, bool IsBusy = false, double Exponent = 1);

/// <summary>Solves one register's worth of designs: <see cref="Begin"/>, <see cref="Iterate"/> until false, <see cref="Finish"/>.</summary>
internal abstract unsafe class LaneSolver
{
    public abstract int Lanes { get; }

    /// <summary>The passes over the pipes that the last batch took.</summary>
    public int Passes { get; protected set; }

    public static LaneSolver Create(HydraulicPlan plan, SolverChoice choice) => choice.Precision == Precision.Search && !plan.NeedsDouble
        ? choice.Target.Create(new Factory<float>(plan, choice))
        : choice.Target.Create(new Factory<double>(plan, choice));

    public abstract void SetStart(FlowStart start);

    /// <param name="rows">The first lane's column of <see cref="DesignRows"/>, which must stay until the batch is finished.</param>
    public abstract void Begin(byte* rows);

    /// <summary>One Newton step. Returns false when every lane has converged, or it is time to give up.</summary>
    public abstract bool Iterate();

    /// <summary>Writes each lane's violation, and returns a bit for each lane that did not converge.</summary>
    public abstract uint Finish(double* violations, ExcessColumns excesses = default);

    /// <summary>A finished lane's head at each node; negative infinity where it is cut off.</summary>
    public abstract void ReadHeads(int lane, Span<double> heads);

    /// <summary>A finished lane's flows and ratios.</summary>
    public abstract void Capture(int lane, FlowStart into);

    [System.Runtime.CompilerServices.MethodImpl(Inline)]
    public uint Solve(byte* rows, double* violations, ExcessColumns excesses = default)
    {
        Begin(rows);
        while (Iterate())
        {
        }

        return Finish(violations, excesses);
    }

    private sealed class Factory<T>(HydraulicPlan plan, SolverChoice choice) : ILaneFactory<T, LaneSolver>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public LaneSolver Create<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T> => plan.Law.Create(new ForLanes<TLanes>(plan, choice));

        private sealed class ForLanes<TLanes>(HydraulicPlan plan, SolverChoice choice) : ILawFactory<TLanes, T, LaneSolver>
            where TLanes : unmanaged, ILanes<TLanes, T>
        {
            public LaneSolver Create<TLaw>()
                where TLaw : struct, ILossLaw<TLaw, TLanes, T> => new NewtonSolver<TLanes, T, TLaw>(plan, choice);
        }
    }
}
