using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>All that one load adds to the topology that the loads share.</summary>
internal sealed class LoadPlan
{
    public LoadPlan(Load load, FlowGraph graph, SupplyTree tree, LoopPlan loops, double datum)
    {
        Load = load;
        Network network = load.Network;
        FixedHeads = HeadsOf(network, graph, datum);
        TreeFlows = tree.Flows(network.Nodes);
        HasLimits = load.HasLimits;
        StrandedMiss = HeldFlow.MaxHead * network.Nodes.Where((node, index) => node.Demand != 0 && !graph.Supplied[index]).Count();
        Customers = loops.StatusEdges.Length > 0 ? network.Customers() : [];

        double Drive(Signed step) => FixedHeads[graph.Adjacency.Origin(step)] - FixedHeads[graph.Adjacency.Destination(step)];
        SeriesDrives = [.. loops.AllSeries.Select(series => series.Edges.Sum(Drive))];

        ILookup<int, PressureControl> controls = network.Controls.ToLookup(control => control.Link);
        ILookup<int, LinkCommand> later = network.LaterCommands.ToLookup(command => command.Link, command => command.Command);
        bool[] operated = network.Operated();
        Device OnLink(int link) => new(network, network.Links[link], [.. controls[link]], later[link]) { IsOperated = operated[link] || graph.CanBeOut[link] };
        Devices = [.. loops.DeviceEdges.Select(edge => OnLink(graph.Edges[edge].Links[0]))];
    }

    public Load Load { get; }

    public bool HasLimits { get; }

    /// <summary>What the demands that no link can reach add to every design's violation.</summary>
    public double StrandedMiss { get; }

    /// <summary>For each node, whether it must not be cut off. Empty if nothing can shut.</summary>
    public bool[] Customers { get; }

    /// <summary>For each vertex with a fixed head, that head less the datum; zero for the others.</summary>
    public double[] FixedHeads { get; }

    /// <summary>For each edge, its flow if the tree alone met the demands.</summary>
    public double[] TreeFlows { get; }

    /// <summary>For each series, the head that fixed vertices at its ends put across it.</summary>
    public double[] SeriesDrives { get; }

    /// <summary>One for each of <see cref="LoopPlan.DeviceEdges"/>.</summary>
    public Device[] Devices { get; }

    private static double[] HeadsOf(Network network, FlowGraph graph, double datum)
    {
        double[] heads = new double[graph.Vertices];
        for (int node = 0; node < graph.Nodes; node++)
        {
            heads[node] = network.Nodes[node].FixedHead - datum ?? 0;
        }

        foreach (Edge outlet in graph.Edges.Where(edge => edge.IsOutlet))
        {
            heads[outlet.To] = network.Nodes[outlet.From].Elevation - datum;
        }

        return heads;
    }
}
