using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads what a problem file says of the cost of pumping.</summary>
internal static class EnergyReader
{
    public static readonly string[] Keys = ["life", "discount", "energyPrice"];

    /// <summary>In percent. A lower rate was most likely meant as a fraction.</summary>
    private const double LeastLikelyDiscount = 0.25;

    /// <summary>The network, at the price that the keys give, if any.</summary>
    public static Network Priced(Network network, KeySet keys, InputLog log)
    {
        if (keys.Cell("energyPrice") is not { } cell || cell.Quantity("energyPrice", 1, Per("/kWh"), log) is not double price)
        {
            return network;
        }

        if (price is <= 0 or > Pumping.MostPrice)
        {
            log.Error(cell.Place, $"energyPrice {InputLog.Quote(cell.Text)} must be the price of a kWh, above zero and at most {Pumping.MostPrice:N0}");
        }
        else if (network.Pumping?.Pumps.Any(pump => pump.MeanPrice > 0) == true)
        {
            log.Note(cell.Place, "this price holds for every pump at every hour, in place of the prices and tariffs of the model's [ENERGY]");
        }

        return network with { Pumping = network.Pumping?.AtPrice(price) };
    }

    /// <summary>Null unless pumping is to be counted, or after an error.</summary>
    public static Life? Read(KeySet keys, InpModel model, InputLog log)
    {
        if (keys.Cell("life") is not { } cell)
        {
            if (keys["discount"] is { } idle)
            {
                log.Error(idle.Place, "discount goes with --life");
            }

            return null;
        }

        double? years = cell.Quantity("life", 1, unit => unit is "y" or "year" or "years" ? 1 : null, log);
        double? discount = Discount(keys.Cell("discount"), log);
        if (years is <= 0 or > Life.MostYears)
        {
            log.Error(cell.Place, $"life {InputLog.Quote(cell.Text)} must be a number of years above zero, and at most {Life.MostYears}");
            return null;
        }

        var energy = new InpEnergy(model.Document);
        foreach (InpRow row in model.Document.Rows("ENERGY").Where(row => !energy.IsSound(row)))
        {
            log.Error(row.Place, "EPANET cannot read this row of [ENERGY], and the cost of pumping depends on it");
        }

        return years is null || discount is null ? null : new(years.Value, discount.Value);
    }

    /// <summary>Says what the cost of pumping rests on.</summary>
    public static void Describe(SizingProblem problem, Life life, Place place, InputLog log)
    {
        if (problem.Network.Pumping is not { } pumping)
        {
            log.Note(place, "the model has no pump, so its life adds nothing to the cost");
            return;
        }

        string basis = problem.PeriodOf(0) is null ? "the load at time zero runs all year" : "the period repeats all year";
        string rate = life.Discount == 0 ? "without a discount" : $"at a discount of {NumberText.Write(Math.Round(100 * life.Discount, 9))}% a year";
        log.Note(place, $"pumping is paid for {NumberText.Write(life.Years)} years {rate}, which is {NumberText.Write(Math.Round(life.Annuity, 3))} times a year's cost; {basis}");
        if (Life.TanksToRefill(problem).Any())
        {
            log.Warn(place, "at one steady load the tanks never empty, so what flows out of them is charged for as if it were pumped; --period 24 gives the true cost");
        }

        string[] free = [.. pumping.Free.Select(pump => problem.Network.Links[pump.Link].Id)];
        if (free.Length > 0)
        {
            log.Warn(place, $"the model's [ENERGY] gives these pumps no price, so they run for nothing: {InputLog.List(free)}");
        }

        if (pumping.DemandCharge > 0)
        {
            log.Warn(place, $"as in EPANET's report, the demand charge of {NumberText.Write(pumping.DemandCharge)} for each kW is paid every day; divide a monthly charge by 30");
        }
    }

    private static Func<string, double?> Per(string unit) => given => given.Equals(unit, StringComparison.OrdinalIgnoreCase) ? 1 : null;

    /// <summary>As a fraction.</summary>
    private static double? Discount(Cell? cell, InputLog log)
    {
        double? percent = cell is null ? 0 : cell.Quantity("discount", 1, Per("%"), log, most: 100);
        if (percent is < 0 or > 100 * Life.MostDiscount)
        {
            log.Error(cell!.Place, $"discount {InputLog.Quote(cell.Text)} must be a percentage from 0 to 100");
            return null;
        }

        if (percent is > 0 and < LeastLikelyDiscount && !cell!.Text.Contains('%'))
        {
            log.Error(cell.Place, $"discount {InputLog.Quote(cell.Text)} may be a percentage or a fraction; write it with its sign, as in 4%");
            return null;
        }

        return percent / 100;
    }
}
