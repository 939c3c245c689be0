using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>One design with a fire at one hydrant, solved in double precision, in SI units.</summary>
public sealed class FireSolution
{
    internal FireSolution(IncidentSolution solved) => Solved = solved;

    /// <summary>The ID of its junction.</summary>
    public string Hydrant => Solved.Id;

    /// <summary>When it starts; null unless the fires have times.</summary>
    public TimeSpan? Time => Solved.Time;

    /// <summary>The fire's flow.</summary>
    public double Flow => Solved.Incident.Flow;

    /// <summary>The pressure at the hydrant; null where it is cut off, or if the hydraulics did not converge.</summary>
    public double? Residual => double.IsFinite(Solved.Reading.Residual) ? Solved.Reading.Residual : null;

    /// <summary>The lowest pressure there, or at any junction that ever draws water; null likewise.</summary>
    public double? Lowest => Solved.Lowest;

    /// <summary>The ID of the junction that has it.</summary>
    public string LowestAt => Solved.LowestAt;

    /// <summary>Whether the hydraulics converged, no supply fails, and the fire's limits are met.</summary>
    public bool Passes => Solved.Passes;

    internal IncidentSolution Solved { get; }
}
