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

    public double PresentValue(double dailyCost) => dailyCost * DaysPerYear * Annuity;

    /// <summary>Refuses a problem in which pumping is free, or in which a search could save energy by living off the tanks.</summary>
    /// <exception cref="ProblemException">It is such a problem.</exception>
    public static void Check(SizingProblem problem, bool isForSizing)
    {
        Network network = problem.Network;
        if (network.Pumping is not { } pumping)
        {
            return;
        }

        string[] free = [.. pumping.Pumps.Where(pump => pump.MeanPrice == 0).Select(pump => network.Links[pump.Link].Id)];
        ProblemException.Unless(free.Length < pumping.Pumps.Count, "the model's [ENERGY] gives no price, so its pumping would be free; give one with --energy-price");
        if (isForSizing && network.Operation.Tanks.Count > 0)
        {
            const string Cause = "a design could save energy by draining the tanks";
            ProblemException.Unless(problem.PeriodOf(0) is not null, $"without a period, {Cause}; add --period 24");
            ProblemException.Unless(problem.PeriodOf(0)!.TankEnd != TankEnd.Any, $"{Cause}; give --tank-end start or model");
        }
    }
}
