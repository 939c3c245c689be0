namespace Wdn.Fast;

/// <summary>
/// Finds limits that provably no design meets. That the largest sizes miss a limit is no proof: in a loop, or between
/// sources, a smaller pipe can raise a head.
/// </summary>
internal static class Unattainable
{
    private const double Certainly = 1e-6;

    /// <summary>Each such limit, with the best value that any design could give.</summary>
    public static IEnumerable<LimitCheck> Limits(Problem problem) => Pressures(problem).Concat(Velocities(problem)).Where(check => check.Margin < -Certainly).OrderBy(check => check.Margin);

    /// <summary>
    /// Where nothing adds head, no node is higher than the point where water enters its loops, and a pipe in no loop
    /// loses at least what its best size loses.
    /// </summary>
    private static IEnumerable<LimitCheck> Pressures(Problem problem)
    {
        (HydraulicPlan plan, Network network) = (problem.Plan, problem.Network);
        bool addsHead = network.Links.Any(link => link.Kind is LinkKind.Pump or LinkKind.Pbv or LinkKind.Gpv) || network.Nodes.Any(node => node.Demand < 0 || (node.Emitter > 0 && node.Elevation > plan.Datum));
        double[] highest = [.. plan.Graph.FixedHeads.Select(head => head ?? double.NaN)], coefficients = new double[PipeLaw.MaxCoefficients];
        foreach (Signed step in addsHead ? [] : plan.Tree)
        {
            (Edge edge, int origin, int node) = (plan.Graph.Edges[step.Index], plan.Adjacency.Origin(step), plan.Adjacency.Destination(step));
            double Loss(int size)
            {
                plan.Coefficients(edge, size, coefficients);
                return plan.Law.Loss(coefficients, Math.Abs(plan.TreeFlows[step.Index]));
            }

            bool isLooped = plan.Layout.LoopsOf[step.Index].Length > 0;
            highest[node] = isLooped && plan.Graph.FixedHeads[origin] is not null ? plan.Datum
                : highest[origin] - (isLooped || edge.Kind != EdgeKind.Pipe ? 0 : Enumerable.Range(0, edge.Decision < 0 ? 1 : problem.Sizes.Count).Min(Loss));

            // A node without demand is excused if some design cuts it off.
            if (node < network.Nodes.Count && (network.Nodes[node].Demand > 0 || plan.Layout.Switches.Length == 0))
            {
                yield return new(LimitKind.MinPressure, network.Nodes[node].Id, problem.Limits[node].Minimum, highest[node] - network.Nodes[node].Elevation);
            }
        }
    }

    private static IEnumerable<LimitCheck> Velocities(Problem problem) =>
        from bridge in double.IsFinite(problem.MaxVelocity) ? problem.Plan.Layout.Bridges : []
        let edge = problem.Plan.Graph.Edges[bridge]
        let slowest = Math.Abs(problem.Plan.TreeFlows[bridge]) * problem.Plan.VelocityPerFlow(edge, problem.Sizes.Count - 1)
        select new LimitCheck(LimitKind.MaxVelocity, problem.Network.Links[edge.Links[0]].Id, problem.MaxVelocity, slowest);
}
