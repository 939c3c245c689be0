using System.Runtime.CompilerServices;

namespace Wdn.Fast.Search.Auto;

/// <summary>What <see cref="HeadPrices"/> is to a load, for a period and fires: a price for each need, passed along its own way.</summary>
internal sealed class NeedPrices(SizingTables tables, CriticalNodes survey, double budget)
{
    /// <summary>In m: the scale on which a tank's level is judged.</summary>
    private const double TankScale = 2, LeastTankDeficit = 0.25;

    /// <summary>A tank stands for a whole zone. Together they start at the price of all junctions, divided by this.</summary>
    private const double TankDiscount = 3;

    private readonly double headToSpend = HeadPrices.HeadToSpend(tables, tables.Problem.Loads[0]);
    private readonly double[] prices = new double[survey.All.Length];

    /// <summary>For each corridor, what a unit of resistance costs in lost head, over all needs.</summary>
    public double[] Weights { get; } = new double[tables.Corridors.Count];

    /// <summary>For each corridor, the most that it carries for a need of the period.</summary>
    public double[] PeriodFlows { get; } = new double[tables.Corridors.Count];

    public double[] FireFlows { get; } = new double[tables.Corridors.Count];

    public void Reset()
    {
        int tanks = survey.All.Count(survey.IsTank);
        foreach ((int index, CriticalNode critical) in survey.All.Index())
        {
            prices[index] = budget / headToSpend / (survey.IsTank(critical) ? tanks * TankDiscount : prices.Length - tanks);
        }
    }

    public void Update(bool isMending)
    {
        foreach ((int index, CriticalNode critical) in survey.All.Index())
        {
            // A millimetre in a tank can be as dear as metres at a junction, so any lack there counts as large.
            double deficit = survey.IsTank(critical) && critical.Deficit > 0 ? Math.Max(critical.Deficit, LeastTankDeficit) : critical.Deficit;
            prices[index] = HeadPrices.Adjust(prices[index], deficit, survey.IsTank(critical) ? TankScale : headToSpend, isMending);
        }
    }

    public void DoubleAll()
    {
        foreach (ref double price in prices.AsSpan())
        {
            price *= 2;
        }
    }

    /// <param name="isPriced">Is set for each corridor that a price reaches.</param>
    [MethodImpl(HotPass)]
    public void PassUpstream(bool[] isPriced)
    {
        Array.Clear(Weights);
        Array.Clear(PeriodFlows);
        Array.Clear(FireFlows);
        for (int index = 0; index < prices.Length; index++)
        {
            CriticalNode critical = survey.All[index];
            double[] most = critical.Hydrant < 0 ? PeriodFlows : FireFlows;
            foreach (Passage passage in survey.WayOf(critical))
            {
                if (tables.Corridors.Of[passage.Edge] is >= 0 and int corridor)
                {
                    Weights[corridor] += prices[index] * passage.Share * Math.Pow(passage.Flow, tables.Plan.Law.Exponent);
                    most[corridor] = Math.Max(most[corridor], passage.Flow);
                    isPriced[corridor] = true;
                }
            }
        }
    }
}
