namespace Wdn.Fast.Problems;

/// <summary>The years for which pumping is paid for, at the end of each.</summary>
/// <param name="Years">How many.</param>
/// <param name="Discount">The yearly rate, as a fraction.</param>
internal sealed record Life(double Years, double Discount)
{
    public const double MostYears = 200, MostDiscount = 1;

    private const double DaysPerYear = 365;

    /// <summary>The present value of one unit a year.</summary>
    public double Annuity { get; } = Discount == 0 ? Years : (1 - Math.Pow(1 + Discount, -Years)) / Discount;

    public double PresentValue(double dailyCost) => dailyCost * (DaysPerYear * Annuity);

    /// <summary>
    /// The tanks whose outflow under a steady load is paid for, each with its head. A design could otherwise save energy by
    /// living off them. As in a period, a model that is only run, with no limits, may do as it likes with its tanks.
    /// </summary>
    public static IEnumerable<(int Node, double Head)> TanksToRefill(SizingProblem problem) =>
        from node in problem.Network.Nodes.Index()
        where node.Item.Kind == NodeKind.Tank && problem is { MeteredScenario: 0, HasLimits: true }
        select (node.Index, node.Item.FixedHead!.Value);

    /// <summary>Refuses a problem in which pumping is free, or in which a search could drain the tanks for nothing.</summary>
    /// <exception cref="ProblemException">It is such a problem.</exception>
    public static void Check(SizingProblem problem, bool isForSizing)
    {
        Network network = problem.Network;
        if (network.Pumping is not { } pumping)
        {
            return;
        }

        ProblemException.Unless(pumping.Free.Count() < pumping.Pumps.Count, "the model's [ENERGY] gives no price, so its pumping would be free; give one with --energy-price");
        ProblemException.Unless(
            !isForSizing || network.Operation.Tanks.Count == 0 || problem.PeriodOf(0)?.TankEnd != TankEnd.Any,
            "a design could save energy by draining the tanks; give --tank-end start or model");
    }
}
