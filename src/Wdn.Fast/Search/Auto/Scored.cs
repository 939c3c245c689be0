namespace Wdn.Fast.Search.Auto;

/// <summary>A design with its cost and violation. Feasible ones come before all others, and those by their violation.</summary>
internal sealed record Scored(byte[] Design, double Cost, double Violation)
{
    public bool IsFeasible => Violation == 0;

    public static bool Precedes(double cost, double violation, Scored other) =>
        violation == 0 && other.IsFeasible ? cost < other.Cost - SizingProblem.CostSlack : violation < 0.9999 * other.Violation;

    public bool Beats(Scored? other) => other is null || Precedes(Cost, Violation, other);
}
