using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>A PRV or PSV, with the way from a source to the node whose pressure it holds.</summary>
/// <param name="Device">Its index among the devices.</param>
/// <param name="Loops">The loops through the valve.</param>
/// <param name="Path">The looped edges on the tree's way to the regulated node.</param>
/// <param name="Crossed">The loops through those edges.</param>
/// <param name="Direct">For each regulator, its direction on that way, or zero.</param>
internal sealed record Regulator(int Device, Signed[] Loops, Signed[] Path, int[] Crossed, double[] Direct)
{
    /// <summary>A further load can close a valve but not give it a setting, so the base load has them all.</summary>
    public static Regulator[] All(HydraulicPlan plan)
    {
        Device[] devices = plan.Loads[0].Devices;
        int[] edges = plan.Loops.DeviceEdges;
        Signed[][] loopsOf = plan.Loops.LoopsOf;
        Adjacency graph = plan.Graph.Adjacency;
        int[] valves = [.. Enumerable.Range(0, devices.Length).Where(device => devices[device].RegulatedNode >= 0)];
        Dictionary<int, Signed> arrivals = plan.Tree.Steps.ToDictionary(graph.Destination);

        Regulator Describe(int device)
        {
            List<Signed> path = [];
            for (int vertex = devices[device].RegulatedNode; arrivals.TryGetValue(vertex, out Signed step); vertex = graph.Origin(step))
            {
                path.Add(step);
            }

            double[] direct = [.. valves.Select(other => (double)path.Find(step => step.Index == edges[other]).Sign)];
            Signed[] looped = [.. path.Where(step => loopsOf[step.Index].Length > 0)];
            int[] crossed = [.. looped.SelectMany(step => loopsOf[step.Index]).Select(loop => loop.Index).Distinct()];
            return new(device, loopsOf[edges[device]], looped, crossed, direct);
        }

        return [.. valves.Select(Describe)];
    }
}
