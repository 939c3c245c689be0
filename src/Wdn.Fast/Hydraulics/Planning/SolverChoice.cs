namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>What a caller can choose of a solver.</summary>
/// <param name="Target">The register width.</param>
/// <param name="Precision">The accuracy wanted; the lanes are double wherever the plan needs it.</param>
/// <param name="IsBusy">Whether it will solve enough designs to repay generating code for the network.</param>
/// <param name="Exponent">The power to which each miss of a limit is raised.</param>
internal sealed record SolverChoice(SimdTarget Target, Precision Precision, bool IsBusy = false, double Exponent = 1)
{
    /// <summary>Whether no period may live on water that EPANET's rounding invents; see <see cref="Periods.TankLevels.Start"/>.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Whether a design whose tanks fill to the top is run again with their rounding flipped. A confirmation tries more roundings anyway.</summary>
    public bool FlipsRounding { get; init; }

    /// <summary>Whether it serves a search, to which a design with a barred option must look infeasible; see <see cref="Narrowing"/>.</summary>
    public bool Searches { get; init; }

    /// <summary>Whether a period goes on after a supply has failed, although that adds nothing to the violation.</summary>
    public bool RunsToEnd { get; init; }

    /// <summary>
    /// Whether its answers are the ones that are reported. Each design then starts cold and owes nothing to any other,
    /// so a search and a report agree to the bit, however a period magnifies a difference. It also looks for knife edges.
    /// </summary>
    public bool Confirms { get; init; }

    /// <summary>Scalar is the fastest for one design, and gives the same bits as any other target.</summary>
    public static SolverChoice Exact { get; } = Confirming(SimdTarget.Scalar);

    public static SolverChoice Confirming(SimdTarget target, bool isBusy = false) => new(target, Precision.Full, isBusy) { Confirms = true };
}
