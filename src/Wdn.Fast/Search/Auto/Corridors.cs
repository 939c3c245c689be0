using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// The places where a decision sets a resistance: each is one of its pipes, with whatever lies beside it and shares its
/// flow. A draft sizes them as wholes.
/// </summary>
internal sealed class Corridors
{
    private const double NoPipeResistance = 1e30;

    private readonly int stride;
    private readonly int[] first;
    private readonly float[] resistances;
    private readonly Load[] loads;
    private readonly double[]?[] mostFlows;

    public Corridors(HydraulicPlan plan, int[] live)
    {
        SizingProblem problem = plan.Problem;
        stride = problem.MostOptions;
        Of = [.. plan.Graph.Edges.Select(_ => -1)];
        first = new int[problem.Decisions.Count + 1];
        List<(int Decision, int[] Links)> corridors = Find(plan, live);
        Count = corridors.Count;

        resistances = new float[Count * stride];
        loads = [.. plan.Scenarios.Select(scenario => scenario.Load)];
        mostFlows = [.. loads.Select(load => load.Pipes.Any(pipe => double.IsFinite(pipe.MaxVelocity)) ? new double[Count * stride] : null)];
        foreach ((int corridor, (int decision, int[] links)) in corridors.Index())
        {
            for (int option = 0; option <= problem.HighestOptions[decision]; option++)
            {
                Fill(plan, links, option, corridor * stride + option);
            }
        }
    }

    public int Count { get; }

    /// <summary>For each edge, its corridor, or -1.</summary>
    public int[] Of { get; }

    /// <summary>A decision's corridors run from its first to the next decision's.</summary>
    public int First(int decision) => first[decision];

    /// <summary>Roughly the loss per flow to the law's power.</summary>
    public float Resistance(int corridor, int option) => resistances[corridor * stride + option];

    /// <summary>The most that it can carry within a scenario's limits on velocity.</summary>
    public double MostFlow(int corridor, int option, int scenario) => mostFlows[scenario]?[corridor * stride + option] ?? double.PositiveInfinity;

    private List<(int Decision, int[] Links)> Find(HydraulicPlan plan, int[] live)
    {
        SizingProblem problem = plan.Problem;
        IReadOnlyList<Edge> edges = plan.Graph.Edges;
        (int, int) Ends(int edge)
        {
            Link link = problem.Network.Links[edges[edge].Links[0]];
            return (Math.Min(link.From, link.To), Math.Max(link.From, link.To));
        }

        ILookup<int, int> byDecision = Enumerable.Range(0, edges.Count).Where(edge => edges[edge].Kind == EdgeKind.Pipe).ToLookup(edge => edges[edge].Decision);
        Dictionary<(int, int), int[]> fixedBetween = byDecision[-1].GroupBy(Ends).ToDictionary(pipes => pipes.Key, pipes => pipes.ToArray());
        List<(int, int[])> corridors = [];
        foreach (int decision in live)
        {
            foreach (IGrouping<(int, int), int> own in byDecision[decision].GroupBy(Ends))
            {
                int[] members = [.. own, .. fixedBetween.Remove(own.Key, out int[]? beside) ? beside : []];
                Array.ForEach(members, edge => Of[edge] = corridors.Count);
                corridors.Add((decision, [.. members.SelectMany(edge => edges[edge].Links)]));
                first[decision + 1]++;
            }
        }

        for (int decision = 1; decision < first.Length; decision++)
        {
            first[decision] += first[decision - 1];
        }

        return corridors;
    }

    private void Fill(HydraulicPlan plan, int[] links, int option, int at)
    {
        double total = 0;
        foreach (int link in links)
        {
            total += plan.Sizing.Conductance(link, option);
        }

        resistances[at] = (float)Math.Min(NoPipeResistance, Math.Pow(1 / total, plan.Law.Exponent));
        for (int load = 0; load < mostFlows.Length; load++)
        {
            if (mostFlows[load] is not { } flows)
            {
                continue;
            }

            flows[at] = double.PositiveInfinity;
            foreach (int link in links.Where(link => plan.Sizing.Conductance(link, option) > 0))
            {
                double own = loads[load].Pipes[link].MaxVelocity * plan.Sizing.BoreOf(link, option).Area;
                flows[at] = Math.Min(flows[at], own * total / plan.Sizing.Conductance(link, option));
            }
        }
    }
}
