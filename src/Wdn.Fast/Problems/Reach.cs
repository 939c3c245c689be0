namespace Wdn.Fast.Problems;

/// <summary>
/// Finds the nodes that depend on one link for their water, under every design. A node is lost in one of two ways. No
/// chain of open links may join it to a reservoir or tank any more. Or there may be such a chain, but it runs backwards
/// through a pump, a check valve or a regulator, or starts at a tank that is empty.
/// </summary>
internal sealed class Reach
{
    /// <summary>In m. Models draw a pipe thinner than this to mean that there is none.</summary>
    private const double LeastDiameter = 1e-3;

    private readonly Search joined, fed;

    /// <param name="problem">Says which pipes some design has.</param>
    /// <param name="network">Its network under one load, which runs if links may get later commands.</param>
    public Reach(SizingProblem problem, Network network)
    {
        bool[] closed = network.AlwaysClosed();
        ILookup<int, LinkCommand> later = network.LaterCommands.ToLookup(each => each.Link, each => each.Command);
        int Options(int link) => problem.DecisionOf(link) < 0 ? 1 : problem.Decisions[problem.DecisionOf(link)].Options.Count;
        bool CanBeBuilt(int link) => Enumerable.Range(0, Options(link)).Any(option => problem.WorkOn(link, option).Bore.Diameter >= LeastDiameter);
        bool IsOpen(int link) => !closed[link] && (network.Links[link].Kind != LinkKind.Pipe || CanBeBuilt(link));
        bool AlwaysRegulates(int link) => later[link].Append(network.Links[link].Command).All(command => command.IsClosed || command.Setting is not null);
        bool IsOneWay(int link) => network.Links[link] is { HasCheckValve: true } or { Kind: LinkKind.Pump }
            || (network.Links[link].Kind is LinkKind.Prv or LinkKind.Psv && AlwaysRegulates(link));

        int[] open = [.. Enumerable.Range(0, closed.Length).Where(IsOpen)];
        Way[] forward = [.. open.Select(link => new Way(link, network.Links[link].From, network.Links[link].To))];
        Way[] back = [.. forward.Select(way => new Way(way.Link, way.To, way.From))];
        HashSet<int> inflows = [.. network.Schedule.Demands.Where(demand => network.IsRunning && demand.Pattern.Any(factor => demand.Value * factor < 0)).Select(demand => demand.Index)];
        bool GivesWater(Node node, int index) => node.IsSource || node.Demand < 0 || inflows.Contains(index);
        bool IsDry(Way way) => network.Nodes[way.From].IsEmpty && !network.IsRunning && network.Links[way.Link].HeedsTanks;
        IEnumerable<Way> allowed = forward.Concat(back.Where(way => !IsOneWay(way.Link))).Where(way => !IsDry(way));
        joined = new([.. network.Nodes.Select(node => node.IsSource)], [.. forward, .. back]);
        fed = new([.. network.Nodes.Select(GivesWater)], [.. allowed]);
    }

    /// <summary>The junctions that are reached with a link, and not without it.</summary>
    public int[] LostWithout(int link) => [.. joined.LostWithout(link).Union(fed.LostWithout(link)).Order()];

    /// <summary>A link, in one direction in which water may pass.</summary>
    private readonly record struct Way(int Link, int From, int To);

    private sealed class Search
    {
        private readonly int[] starts;
        private readonly Way[][] leaving;
        private readonly bool[] reachedWithAll;

        /// <summary>The links by which the search first came to some node. No other link can be the only way to one.</summary>
        private readonly HashSet<int> taken = [];

        public Search(bool[] isStart, Way[] ways)
        {
            ILookup<int, Way> byOrigin = ways.ToLookup(way => way.From);
            starts = [.. Enumerable.Range(0, isStart.Length).Where(node => isStart[node])];
            leaving = [.. isStart.Select((_, node) => byOrigin[node].ToArray())];
            reachedWithAll = Run(without: -1, taken);
        }

        public IEnumerable<int> LostWithout(int link)
        {
            bool[] reached = taken.Contains(link) ? Run(link, null) : reachedWithAll;
            return reached == reachedWithAll ? [] : Enumerable.Range(0, reached.Length).Where(node => reachedWithAll[node] && !reached[node]);
        }

        private bool[] Run(int without, HashSet<int>? used)
        {
            bool[] reached = new bool[leaving.Length];
            Array.ForEach(starts, node => reached[node] = true);
            for (Queue<int> pending = new(starts); pending.TryDequeue(out int node);)
            {
                foreach (Way way in leaving[node])
                {
                    if (way.Link != without && !reached[way.To])
                    {
                        reached[way.To] = true;
                        used?.Add(way.Link);
                        pending.Enqueue(way.To);
                    }
                }
            }

            return reached;
        }
    }
}
