using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Finds limits that provably no design meets. That the largest sizes miss a limit is no proof: in a loop, or between
/// sources, a smaller pipe can raise a head.
/// </summary>
internal static class Unattainable
{
    private const double Certainly = 1e-6;

    /// <summary>Each such limit, with the best value that any design could give.</summary>
    public static IEnumerable<LimitCheck> Limits(HydraulicPlan plan) =>
        from load in plan.Loads
        from check in Pressures(plan, load).Concat(Velocities(plan, load))
        where check.Margin < -Certainly
        orderby check.Margin
        select check with { Load = plan.Loads.Length > 1 ? load.Load.Name : null };

    /// <summary>
    /// Where nothing adds head, no node is higher than the point where water enters its loops, and a pipe in no loop
    /// loses at least what its best option loses.
    /// </summary>
    private static IEnumerable<LimitCheck> Pressures(HydraulicPlan plan, LoadPlan load)
    {
        Network network = load.Load.Network;
        double highestSource = network.Nodes.Max(node => node.FixedHead) ?? 0;
        if (network.Links.Any(link => link.Kind is LinkKind.Pump or LinkKind.Pbv or LinkKind.Gpv)
            || network.Nodes.Any(node => node.Demand < 0 || (node.Emitter > 0 && node.Elevation > highestSource)))
        {
            yield break;
        }

        double[] highest = [.. load.FixedHeads.Select(head => head + plan.Datum)];
        foreach (Signed step in plan.Tree.Steps)
        {
            int origin = plan.Graph.Adjacency.Origin(step);
            int vertex = plan.Graph.Adjacency.Destination(step);
            bool isLooped = plan.Loops.LoopsOf[step.Index].Length > 0;
            highest[vertex] = isLooped && plan.Graph.IsFixed(origin)
                ? highestSource
                : highest[origin] - (isLooped ? 0 : LeastLoss(plan, step.Index, load.TreeFlows[step.Index]));

            // A node without demand is excused if some design cuts it off.
            if (vertex < network.Nodes.Count && (network.Nodes[vertex].Demand > 0 || plan.Loops.StatusEdges.Length == 0))
            {
                Node node = network.Nodes[vertex];
                yield return new(LimitKind.MinPressure, node.Id, load.Load.Pressures[vertex].Minimum, highest[vertex] - node.Elevation);
            }
        }
    }

    private static double LeastLoss(HydraulicPlan plan, int bridge, double flow)
    {
        Edge edge = plan.Graph.Edges[bridge];
        double[] coefficients = new double[PipeLaw.MaxCoefficients];
        double LossIn(int link, int option)
        {
            plan.Sizing.Coefficients(link, option, coefficients);
            return plan.Law.Loss(coefficients, Math.Abs(flow) * plan.Sizing.Share(edge, link, option));
        }

        // However a flow is shared out, one of the parallel pipes carries at least its part, and all have the same loss.
        double Loss(int option) => edge.Links.Where(link => !plan.Sizing.BoreOf(link, option).IsAbsent).Select(link => LossIn(link, option)).DefaultIfEmpty(double.PositiveInfinity).Min();

        double least = edge.Kind == EdgeKind.Pipe ? Enumerable.Range(0, plan.Sizing.Options(edge)).Min(Loss) : 0;
        return double.IsFinite(least) ? least : 0;
    }

    private static IEnumerable<LimitCheck> Velocities(HydraulicPlan plan, LoadPlan load)
    {
        foreach (int bridge in plan.Loops.Bridges)
        {
            Edge edge = plan.Graph.Edges[bridge];
            int[] built = [.. Enumerable.Range(0, plan.Sizing.Options(edge)).Where(option => !plan.Sizing.IsAbsent(edge, option))];
            foreach (int link in edge.Links.Where(link => built.Length > 0 && double.IsFinite(load.Load.Pipes[link].MaxVelocity)))
            {
                double slowest = Math.Abs(load.TreeFlows[bridge]) * built.Min(option => plan.Sizing.VelocityPerFlow(edge, link, option));
                yield return new(LimitKind.MaxVelocity, load.Load.Network.Links[link].Id, load.Load.Pipes[link].MaxVelocity, slowest);
            }
        }
    }
}
