namespace Wdn.Fast.Search.Auto;

/// <summary>A design with its cost and violation. Feasible ones come before all others, and those by their violation.</summary>
internal sealed record Scored(byte[] Design, double Cost, double Violation)
{
    /// <summary>What a metre of violation adds to the merit, as a part of the cost. It is about what descents pay to mend a tank's level.</summary>
    private const double Penalty = 0.05;

    public bool IsFeasible => Violation == 0;

    /// <summary>Ranks the designs that descents have yet to mend. Lower is better.</summary>
    public double Merit => Cost * (1 + Penalty * Violation);

    public static bool Precedes(double cost, double violation, Scored other) =>
        violation == 0 && other.IsFeasible ? cost < other.Cost - SizingProblem.CostSlack : violation < 0.9999 * other.Violation;

    public bool Beats(Scored? other) => other is null || Precedes(Cost, Violation, other);
}
