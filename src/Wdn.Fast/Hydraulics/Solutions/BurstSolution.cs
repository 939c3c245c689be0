using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>One design with one link shut, solved in double precision, in SI units.</summary>
public sealed class BurstSolution
{
    internal BurstSolution(IncidentSolution solved) => Solved = solved;

    /// <summary>The ID of the link.</summary>
    public string Link => Solved.Id;

    /// <summary>When it bursts; null unless the bursts have times.</summary>
    public TimeSpan? Time => Solved.Time;

    /// <summary>The lowest pressure at a customer that some design could reach. Null if there is none, if one has no supply, or if the hydraulics did not converge.</summary>
    public double? Lowest => Solved.Lowest;

    /// <summary>The ID of the junction that has it, or that has no supply; null likewise.</summary>
    public string? LowestAt => Solved.Checks is [{ Kind: not LimitKind.PressureClass } pressure, ..] ? pressure.Id : null;

    /// <summary>The IDs of the customers that no design could reach. They are excused.</summary>
    public IReadOnlyList<string> CutOff => Solved.Harm.CutOff;

    /// <summary>How many of the other customers have too little pressure, or no supply.</summary>
    public int CustomersShort => Solved.Harm.CustomersShort;

    /// <summary>What the customers that are cut off or short would draw.</summary>
    public double DemandAffected => Solved.Harm.Demand;

    /// <summary>Whether the hydraulics converged, and every customer that is not excused keeps the pressure.</summary>
    public bool Passes => Solved.Passes;

    internal IncidentSolution Solved { get; }
}
