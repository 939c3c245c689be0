using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Subnetworks;

/// <summary>
/// Makes up small lacks of pressure, in any number of places at once. For each short node it takes a size up where, on
/// the water's way there, that buys the missing head most cheaply. A pipe that runs too fast takes a size up too,
/// and one that has too much pressure takes a higher class.
/// </summary>
internal sealed class Mender(SizingTables tables, NeighbourEvaluator evaluator, Survey[] surveys)
{
    private const int MostRounds = 30;

    /// <summary>A wider pipe draws more water, and so gains less than it seems to. Each round aims this much further past a lack.</summary>
    private const double ExcessPerRound = 0.3;

    /// <summary>A fall across a valve of more than this, in m, is throttling, which would take up any gain before it.</summary>
    private const double Throttling = 0.01;

    /// <summary>For each edge that has grown in this round, the head that it should gain.</summary>
    private readonly Dictionary<int, double> gains = [];
    private readonly List<Signed> way = [];

    /// <summary>Returns a feasible design, which the surveys then show; or null if it found none below a cost.</summary>
    public Scored? Mend(byte[] design, double costToBeat)
    {
        for (int round = 0; round < MostRounds && tables.Problem.Cost(design) < costToBeat; round++)
        {
            if (evaluator.WarmStartAt(design) is not { } scored || double.IsInfinity(scored.Violation))
            {
                return null;
            }

            Array.ForEach(surveys, survey => survey.Read(evaluator));
            if (scored.IsFeasible)
            {
                return scored;
            }

            design = [.. design.Select((option, decision) => tables.Ladders[decision].Bearing(option))];
            for (int load = 0; load < surveys.Length; load++)
            {
                gains.Clear();
                SlowDown(design, scored.Design, load);
                RaiseHeads(design, scored.Design, surveys[load], 1 + ExcessPerRound * round);
            }

            if (design.AsSpan().SequenceEqual(scored.Design))
            {
                return null;
            }
        }

        return null;
    }

    private void SlowDown(byte[] design, byte[] solved, int load)
    {
        for (int edge = 0; edge < tables.DecisionOf.Length; edge++)
        {
            int decision = tables.DecisionOf[edge];
            int corridor = tables.Corridors.Of[edge];
            if (decision >= 0 && corridor >= 0 && Math.Abs(surveys[load].Flows[edge]) > tables.Corridors.MostFlow(corridor, solved[decision], load))
            {
                Grow(design, solved, edge, surveys[load]);
            }
        }
    }

    private void RaiseHeads(byte[] design, byte[] solved, Survey survey, double excess)
    {
        foreach (int node in Enumerable.Range(0, survey.Heads.Length).Where(node => survey.Spare(node) < 0).OrderBy(survey.Spare))
        {
            survey.Tree.PathTo(node, way);
            int throttled = way.FindIndex(step => IsThrottling(step, survey));
            if (throttled >= 0)
            {
                way.RemoveRange(throttled, way.Count - throttled);
            }

            double deficit = -survey.Spare(node) * excess - way.Sum(step => gains.GetValueOrDefault(step.Index));
            while (deficit > 0 && Cheapest(solved, deficit, survey) is int edge)
            {
                deficit -= Grow(design, solved, edge, survey);
            }
        }
    }

    private bool IsThrottling(Signed step, Survey survey)
    {
        Edge edge = tables.Plan.Graph.Edges[step.Index];
        return tables.Plan.Graph.MayRegulate(edge) && survey.Heads[edge.From] - survey.Heads[edge.To] > Throttling;
    }

    /// <summary>The edge of the way that has not grown yet, and gives the most of a lack for its price.</summary>
    private int? Cheapest(byte[] solved, double deficit, Survey survey)
    {
        int? best = null;
        double mostWorth = 0;
        foreach (Signed step in way)
        {
            int decision = tables.DecisionOf[step.Index];
            if (decision >= 0 && tables.IsLive[decision] && !gains.ContainsKey(step.Index))
            {
                Decision prices = tables.Problem.Decisions[decision];
                double price = prices.Price(tables.Ladders[decision].Step(solved[decision], 1)) - prices.Price(solved[decision]);
                double worth = Math.Min(Gain(solved, step.Index, survey), deficit) / Math.Max(price, SizingProblem.CostSlack);
                best = worth > mostWorth ? step.Index : best;
                mostWorth = Math.Max(mostWorth, worth);
            }
        }

        return best;
    }

    private double Grow(byte[] design, byte[] solved, int edge, Survey survey)
    {
        int decision = tables.DecisionOf[edge];
        design[decision] = tables.Ladders[decision].Step(solved[decision], 1);
        return gains[edge] = Gain(solved, edge, survey);
    }

    /// <summary>The head that a size up would save, if the flow stayed as it is.</summary>
    private double Gain(byte[] solved, int edge, Survey survey)
    {
        int decision = tables.DecisionOf[edge];
        int corridor = tables.Corridors.Of[edge];
        byte larger = tables.Ladders[decision].Step(solved[decision], 1);
        double saved = tables.Corridors.Resistance(corridor, solved[decision]) - tables.Corridors.Resistance(corridor, larger);
        return saved * Math.Pow(Math.Abs(survey.Flows[edge]), tables.Plan.Law.Exponent);
    }
}
