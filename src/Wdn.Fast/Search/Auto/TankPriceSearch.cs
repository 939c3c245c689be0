namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Finds the tanks' prices of head by trial. A pump that is switched by its tank's level fills it in cycles, and a wider main
/// only moves the cycle along. So the level at the end of the period does not rise with the price: it rises and falls like the teeth of a saw.
/// Neither a price that follows the deficit nor a descent gets from one tooth to the next. This tries many prices in the
/// lanes, each with the design that it gives, and keeps the best.
/// </summary>
/// <param name="tables">The problem.</param>
/// <param name="evaluator">Its last warm start gives the flows.</param>
/// <param name="prices">The construction's.</param>
/// <param name="resize">Gives a design the sizes that are cheapest at the present prices.</param>
/// <param name="random">The thread's.</param>
internal sealed class TankPriceSearch(SizingTables tables, NeighbourEvaluator evaluator, HeadPrices prices, Action<byte[]> resize, SeededRandom random)
{
    private const int Trials = 16, BatchesPerTank = 6;

    /// <summary>The flows are held through a sweep, and traced anew for the next.</summary>
    private const int Sweeps = 3;

    private readonly Merit merit = new(tables);
    private readonly byte[] designs = new byte[Trials * tables.Decisions];
    private readonly double[] costs = new double[Trials], violations = new double[Trials];
    private readonly double[][] tried = new double[Trials][];

    /// <summary>The best design met, which may miss its limits by a little.</summary>
    /// <param name="start">The last warm start.</param>
    public Scored Run(Scored start)
    {
        Scored best = start;
        for (int sweep = 0; sweep < Sweeps && evaluator.WarmStartAt(Sweep(best.Design)) is { } exact; sweep++)
        {
            best = merit.Of(exact) < merit.Of(best) ? exact : best;
            prices.UpdateJunctions();
        }

        return best;
    }

    /// <summary>Returns the best trial, and leaves the prices at those that gave it.</summary>
    private byte[] Sweep(byte[] design)
    {
        double[] kept = prices.Save();
        double least = double.PositiveInfinity;
        for (int batch = 0; batch < BatchesPerTank * tables.Problem.Network.Operation.Tanks.Count && SolveTrials(design, kept); batch++)
        {
            for (int trial = 0; trial < Trials; trial++)
            {
                var solved = new Scored(designs.AsSpan(trial * design.Length, design.Length).ToArray(), costs[trial], violations[trial]);
                if (merit.Of(solved) < least)
                {
                    least = merit.Of(solved);
                    design = solved.Design;
                    kept = tried[trial];
                }
            }
        }

        prices.Restore(kept);
        return design;
    }

    /// <summary>Returns false if the budget did not cover them.</summary>
    private bool SolveTrials(byte[] design, double[] kept)
    {
        for (int trial = 0; trial < Trials; trial++)
        {
            // Tanks feed each other, so a third of the trials vary more than one price.
            prices.Restore(kept);
            do
            {
                prices.Vary(random);
            }
            while (random.Next(3) == 0);

            byte[] resized = [.. design];
            resize(resized);
            resized.CopyTo(designs, trial * design.Length);
            tried[trial] = prices.Save();
        }

        return evaluator.Evaluate(designs, costs, violations, excesses: default);
    }
}
