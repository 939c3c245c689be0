using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Results.Checks;

/// <summary>Follows the links of a solution in the directions in which they let water pass.</summary>
internal static class Feeding
{
    /// <summary>For each node, whether some way leads to it from a source or an inflow.</summary>
    public static bool[] FedNodes(LoadSolution solved)
    {
        Network network = solved.Load.Network;
        bool[] closed = network.AlwaysClosed();
        List<(int From, int To)> ways = [];
        foreach ((int index, Link link) in network.Links.Index().Where(link => !closed[link.Index]))
        {
            bool isSwitched = solved.Devices.TryGetValue(index, out DeviceState state);
            if ((link.Kind == LinkKind.Pipe && solved.Work[index].Bore.IsAbsent) || (isSwitched && state.Mode == DeviceMode.Shut))
            {
                continue;
            }

            bool isOneWay = link.HasCheckValve || link.Kind == LinkKind.Pump || (link.Kind is LinkKind.Prv or LinkKind.Psv && state.Command.Setting is not null);
            (int From, int To)[] both = isOneWay ? [(link.From, link.To)] : [(link.From, link.To), (link.To, link.From)];
            ways.AddRange(both.Where(way => !(link.HeedsTanks && network.Nodes[way.From].IsEmpty)));
        }

        ILookup<int, int> onward = ways.ToLookup(way => way.From, way => way.To);
        bool[] isFed = [.. network.Nodes.Select(node => node.IsSource || node.Demand < 0)];
        Stack<int> pending = new(Enumerable.Range(0, isFed.Length).Where(node => isFed[node]));
        while (pending.TryPop(out int node))
        {
            foreach (int next in onward[node].Where(next => !isFed[next]))
            {
                isFed[next] = true;
                pending.Push(next);
            }
        }

        return isFed;
    }
}
