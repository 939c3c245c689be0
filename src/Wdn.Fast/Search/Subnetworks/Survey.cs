using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Subnetworks;

/// <summary>One solved design under one load: the ways of its water, and the head that can be spared along them.</summary>
internal sealed class Survey(SizingTables tables, int load)
{
    /// <summary>For each vertex, how far its head may fall before some node that it feeds is short.</summary>
    private readonly double[] room = new double[tables.Graph.Vertices];

    public Load Load => tables.Problem.Loads[load];

    public FlowTree Tree { get; } = new(tables.Plan.Graph);

    /// <summary>By edge.</summary>
    public double[] Flows { get; } = new double[tables.Plan.Graph.Edges.Count];

    /// <summary>By node.</summary>
    public double[] Heads { get; } = new double[tables.Plan.Graph.Nodes];

    /// <summary>Takes the evaluator's last warm start.</summary>
    public void Read(NeighbourEvaluator evaluator)
    {
        evaluator.Flows(load).CopyTo(Flows, 0);
        evaluator.Heads(load).CopyTo(Heads);
        Tree.Trace(Flows);
    }

    /// <summary>By how much a node's pressure is above its minimum. One that is cut off has no limit.</summary>
    public double Spare(int node) =>
        double.IsFinite(Heads[node]) ? Heads[node] - Load.Network.Nodes[node].Elevation - Load.Pressures[node].Minimum : double.PositiveInfinity;

    public void FindRoom()
    {
        for (int vertex = 0; vertex < room.Length; vertex++)
        {
            room[vertex] = vertex < Heads.Length ? Math.Max(0, Spare(vertex)) : double.PositiveInfinity;
        }

        foreach (int vertex in Tree.FromDownstream)
        {
            foreach (Signed step in tables.Graph.Leaving(vertex))
            {
                room[vertex] = Math.Min(room[vertex], RoomAlong(step));
            }
        }
    }

    /// <summary>How far the head at a step's start may fall, for the nodes past it. They feel that in the share of their water that it brings.</summary>
    public double RoomAlong(Signed step)
    {
        double flow = step.Sign * Flows[step.Index];
        int next = tables.Graph.Destination(step);
        return flow > 0 && !tables.Plan.Graph.IsFixed(next) ? room[next] * Tree.Inflow[next] / flow : double.PositiveInfinity;
    }
}
