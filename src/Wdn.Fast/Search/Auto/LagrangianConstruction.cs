namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Builds a whole design by Lagrangian relaxation, which puts a price on head. Each node's price rises while it lacks
/// pressure, and is passed upstream with the water. Each decision then takes the option that is cheapest with its loss at
/// that price. Large pipes are cheap for what they carry, so the flows gather into trunks. A round costs one evaluation at
/// any size of network.
/// </summary>
internal sealed class LagrangianConstruction
{
    /// <summary>A draft takes a random number of rounds, which varies how far its flows have gathered.</summary>
    private const int MostRounds = 17;

    /// <summary>In these last rounds prices only rise and pipes only grow, until the design is feasible.</summary>
    private const int MendingRounds = 40;

    /// <summary>Where tanks carry one step's errors into the next, prices take longer to settle.</summary>
    private const int FurtherRounds = 15;

    /// <summary>
    /// A tank's level also depends on pipes that its own water does not pass, since they take other flows off its mains.
    /// So after this many rounds of mending that have not halved the violation, the price of every critical node rises.
    /// </summary>
    private const int MostIdleRounds = 5;

    /// <summary>The most that chance moves a decision's price of head in the first rounds, as a part of it.</summary>
    private const double Noise = 0.7;

    private readonly SizingTables tables;
    private readonly NeighbourEvaluator evaluator;
    private readonly FlowTree tree;
    private readonly SeededRandom random;
    private readonly HeadPrices prices;
    private readonly double[] bias;
    private readonly double[] totals = new double[Decision.MaxOptions];
    private int drafts;

    public LagrangianConstruction(SizingTables tables, NeighbourEvaluator evaluator, FlowTree tree, SeededRandom random)
    {
        this.tables = tables;
        this.evaluator = evaluator;
        this.tree = tree;
        this.random = random;
        prices = new(tables, evaluator, tables.WorthOfHead());
        bias = new double[tables.Decisions];
    }

    /// <summary>Null if the budget covered no round.</summary>
    /// <param name="leastRounds">Higher for a caller that can afford only a few drafts.</param>
    /// <param name="mends">Whether to go on until the design is feasible.</param>
    /// <param name="thrift">Above zero, it also pays to lose less power than the limits allow; see <see cref="HeadPrices.Reset"/>.</param>
    public Scored? Draft(int leastRounds, bool mends, double thrift = 0)
    {
        int rounds = leastRounds + random.Next(MostRounds + 1 - leastRounds) + (tables.Problem.IsSteady ? 0 : FurtherRounds);
        byte[] design = Open(thrift);
        bool hasTanks = tables.HasMovingTanks;

        // Mending is the surer way to a first answer, and in a large network the quicker one. Until there is an answer, the two ways take turns.
        bool isTurnOfMending = drafts++ % 2 == (tables.IsLarge ? 0 : 1) && double.IsInfinity(evaluator.Tally.BestCost);
        bool triesTankPrices = mends && tables.SeeksTankCycles && !isTurnOfMending;
        Scored? best = null;
        int bestRound = 0;
        for (int round = 0; round < rounds + (mends ? MendingRounds : 1); round++)
        {
            if (evaluator.WarmStartAt(design) is not { } scored)
            {
                break;
            }

            // The early rounds only prepare the prices, so the first of the mending is the first that counts.
            if (round <= rounds || (hasTanks ? scored.Violation <= best!.Violation / 2 : scored.Beats(best)))
            {
                best = scored;
                bestRound = round;
            }

            bool isMending = round >= rounds;
            if (isMending && triesTankPrices)
            {
                return new TankPriceSearch(tables, evaluator, prices, ResizeAtPrices, random).Run(scored);
            }

            if (isMending && scored.IsFeasible)
            {
                break;
            }

            if (hasTanks && isMending && round >= bestRound + MostIdleRounds)
            {
                prices.DoubleCriticalPrices();
            }

            // The heads of a random design say nothing of what head is worth.
            if (round > 0)
            {
                prices.Update(isMending);
            }

            prices.PassUpstream(tree);
            design = [.. design];
            Resize(design, Noise * Math.Max(0, 1 - 1.5 * round / rounds), onlyGrow: isMending);
        }

        return best;
    }

    /// <summary>Resets the prices, and draws a design from the upper half of each ladder.</summary>
    private byte[] Open(double thrift)
    {
        byte[] design = [.. tables.Ladders.All.Select(ladder => ladder.Cheapest)];
        foreach (int decision in tables.Live)
        {
            Ladder ladder = tables.Ladders[decision];
            design[decision] = ladder[ladder.Count - 1 - random.Next((ladder.Count + 1) / 2)];
            bias[decision] = 2 * random.NextDouble() - 1;
        }

        prices.Reset(thrift);
        return design;
    }

    private void ResizeAtPrices(byte[] design)
    {
        prices.PassUpstream(tree);
        Resize(design, noise: 0, onlyGrow: false);
    }

    [MethodImpl(HotPass)]
    private void Resize(byte[] design, double noise, bool onlyGrow)
    {
        foreach (int decision in tables.Live)
        {
            Ladder ladder = tables.Ladders[decision];
            design[decision] = ladder.Bearing(design[decision]);
            int first = tables.Corridors.First(decision);
            int end = tables.Corridors.First(decision + 1);
            if (!prices.IsPriced.AsSpan(first..end).Contains(true))
            {
                continue;
            }

            int rung = BestRung(decision, first, end, 1 + noise * bias[decision]);
            if (!onlyGrow || rung > ladder.RungOf(design[decision]))
            {
                design[decision] = ladder[rung];
            }
        }
    }

    /// <summary>The rung with the least price plus worth of the head lost, among those that keep the limits on velocity.</summary>
    [MethodImpl(Inline)]
    private int BestRung(int decision, int firstCorridor, int endCorridor, double priceFactor)
    {
        Ladder ladder = tables.Ladders[decision];
        for (int rung = 0; rung < ladder.Count; rung++)
        {
            totals[rung] = tables.Problem.Decisions[decision].Price(ladder[rung]);
        }

        int lowestRung = 0;
        for (int corridor = firstCorridor; corridor < endCorridor; corridor++)
        {
            AddLosses(ladder, corridor, prices.Weights[corridor] * priceFactor);
            for (int scenario = 0; scenario < prices.Flows.Length; scenario++)
            {
                lowestRung = Math.Max(lowestRung, SlowEnough(ladder, corridor, prices.Flows[scenario][corridor], scenario));
            }
        }

        int best = ladder.Count - 1;
        for (int rung = best - 1; rung >= lowestRung; rung--)
        {
            best = totals[rung] < totals[best] ? rung : best;
        }

        return best;
    }

    [MethodImpl(Inline)]
    private void AddLosses(Ladder ladder, int corridor, double weight)
    {
        for (int rung = 0; rung < ladder.Count; rung++)
        {
            totals[rung] += weight * tables.Corridors.Resistance(corridor, ladder[rung]);
        }
    }

    /// <summary>The rung above the highest that would carry a flow too fast.</summary>
    [MethodImpl(Inline)]
    private int SlowEnough(Ladder ladder, int corridor, double flow, int scenario)
    {
        int rung = ladder.Count;
        while (rung > 0 && flow <= tables.Corridors.MostFlow(corridor, ladder[rung - 1], scenario))
        {
            rung--;
        }

        return rung;
    }
}
