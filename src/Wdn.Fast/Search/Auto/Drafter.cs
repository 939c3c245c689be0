using System.Runtime.CompilerServices;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// Drafts a whole design by putting a price on head. Each node's price rises while it lacks pressure, and is passed
/// upstream with the water; each decision then takes the option that is cheapest with its loss at that price. Large
/// pipes are cheap for what they carry, so the flows gather into trunks. A round costs one evaluation at any size of
/// network.
/// </summary>
internal sealed class Drafter
{
    /// <summary>A draft takes a random number of rounds, which varies how far its flows have gathered.</summary>
    private const int MostRounds = 17;

    /// <summary>In these last rounds prices only rise and pipes only grow, until the design is feasible.</summary>
    private const int MendingRounds = 40;

    /// <summary>The most that chance moves a decision's price of head in the first rounds, as a part of it.</summary>
    private const double Noise = 0.7;

    /// <summary>The head is first priced at this part of the cost of a middle-sized design.</summary>
    private const double OpeningShare = 0.2;

    private readonly SizingTables tables;
    private readonly Prober prober;
    private readonly FlowTree tree;
    private readonly SeededRandom random;
    private readonly HeadPrices[] loads;
    private readonly double[] bias;
    private readonly bool[] isPriced;
    private readonly double[] totals = new double[Decision.MaxOptions];

    public Drafter(SizingTables tables, Prober prober, FlowTree tree, SeededRandom random)
    {
        this.tables = tables;
        this.prober = prober;
        this.tree = tree;
        this.random = random;
        double middling = tables.Problem.Decisions.Zip(tables.Ladders, (decision, ladder) => decision.Price(ladder[ladder.Count / 2])).Sum();
        loads = [.. tables.Problem.Loads.Select(load => new HeadPrices(tables, load, OpeningShare * middling / tables.Loads))];
        bias = new double[tables.Decisions];
        isPriced = new bool[tables.Corridors.Count];
    }

    /// <summary>Null if the budget covered no round.</summary>
    /// <param name="leastRounds">Higher for a caller that can afford only a few drafts.</param>
    /// <param name="mends">Whether to go on until the design is feasible.</param>
    public Scored? Draft(int leastRounds, bool mends)
    {
        int rounds = leastRounds + random.Next(MostRounds + 1 - leastRounds);
        byte[] design = Open();
        Scored? best = null;
        for (int round = 0; round < rounds + (mends ? MendingRounds : 1); round++)
        {
            if (prober.Anchor(design) is not { } scored)
            {
                break;
            }

            // The early rounds only prepare the prices, so the first of the mending is the first that counts.
            if (round <= rounds || scored.Beats(best))
            {
                best = scored;
            }

            bool isMending = round >= rounds;
            if (isMending && scored.IsFeasible)
            {
                break;
            }

            Reprice(isFirst: round == 0, isMending);
            design = [.. design];
            Resize(design, Noise * Math.Max(0, 1 - 1.5 * round / rounds), onlyGrow: isMending);
        }

        return best;
    }

    /// <summary>Resets the prices, and draws a design from the upper half of each ladder.</summary>
    private byte[] Open()
    {
        byte[] design = [.. tables.Ladders.Select(ladder => ladder.Cheapest)];
        foreach (int decision in tables.Live)
        {
            Ladder ladder = tables.Ladders[decision];
            design[decision] = ladder[ladder.Count - 1 - random.Next((ladder.Count + 1) / 2)];
            bias[decision] = 2 * random.NextDouble() - 1;
        }

        Array.ForEach(loads, load => load.Reset());
        return design;
    }

    private void Reprice(bool isFirst, bool isMending)
    {
        Array.Clear(isPriced);
        for (int load = 0; load < loads.Length; load++)
        {
            // The heads of a random design say nothing of what head is worth.
            if (!isFirst)
            {
                loads[load].Update(prober.Heads(load), isMending);
            }

            loads[load].PassUpstream(tree, prober.Flows(load), isPriced);
        }
    }

    [MethodImpl(HotPass)]
    private void Resize(byte[] design, double noise, bool onlyGrow)
    {
        foreach (int decision in tables.Live)
        {
            int first = tables.Corridors.First(decision);
            int end = tables.Corridors.First(decision + 1);
            if (!isPriced.AsSpan(first..end).Contains(true))
            {
                continue;
            }

            Ladder ladder = tables.Ladders[decision];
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
        for (int load = 0; load < loads.Length; load++)
        {
            for (int corridor = firstCorridor; corridor < endCorridor; corridor++)
            {
                double flow = loads[load].Flows[corridor];
                double weight = loads[load].Prices[corridor] * priceFactor * Math.Pow(flow, tables.Plan.Law.Exponent);
                for (int rung = 0; rung < ladder.Count; rung++)
                {
                    totals[rung] += weight * tables.Corridors.Resistance(corridor, ladder[rung]);
                    if (flow > tables.Corridors.MostFlow(corridor, ladder[rung], load))
                    {
                        lowestRung = Math.Max(lowestRung, rung + 1);
                    }
                }
            }
        }

        int best = ladder.Count - 1;
        for (int rung = best - 1; rung >= lowestRung; rung--)
        {
            best = totals[rung] < totals[best] ? rung : best;
        }

        return best;
    }
}
