using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Subnetworks;

/// <summary>
/// A subnetwork as a problem of its own. Each pipe that leaves it becomes a demand of that pipe's present flow, and the
/// node where it leaves must keep the head that the nodes beyond need. That is exact for the present design, and a good
/// guess for designs near it.
/// </summary>
internal sealed class SubnetworkProblem
{
    /// <summary>The part of the head to spare beyond it that a subnetwork may spend. Others may be spending it too.</summary>
    private const double RoomShare = 0.7;

    /// <summary>In m: what float may see the present design miss by, and how far any inflow's node may rise.</summary>
    private const double Rounding = 0.002, LeastRise = 0.2;

    /// <summary>An inflow that brings less than this part of a node's water sets it no limit.</summary>
    private const double LeastFeed = 0.1;

    private readonly SizingTables tables;
    private readonly Subnetwork subnetwork;
    private readonly Dictionary<int, int> nodeOf;

    /// <summary>The whole network's links that it has, and what those that are not free have become.</summary>
    private readonly SortedDictionary<int, Bore> links = [];

    public SubnetworkProblem(SizingTables tables, Subnetwork subnetwork, byte[] design, Survey[] surveys)
    {
        this.tables = tables;
        this.subnetwork = subnetwork;
        nodeOf = subnetwork.Nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        FindLinks(design);

        SizingProblem whole = tables.Problem;
        Dictionary<int, int> linkOf = links.Keys.Index().ToDictionary(link => link.Item, link => link.Index);
        Decision[] decisions = [.. subnetwork.Decisions.Select(decision => whole.Decisions[decision])];
        Dictionary<int, int> twins = decisions.SelectMany(decision => decision.Pipes).Where(pipe => whole.TwinOf(pipe) is not null)
            .ToDictionary(pipe => linkOf[pipe], pipe => linkOf[whole.TwinOf(pipe)!.Value]);
        Decision Renumbered(Decision decision) =>
            new(decision.Name, [.. decision.Pipes.Select(pipe => linkOf[pipe])], decision.Options, decision.Quantity) { Narrowing = decision.Narrowing };
        Problem = new([.. decisions.Select(Renumbered)], [.. surveys.Select(LoadOf)], twins, whole.Law) { AllowsNarrower = whole.AllowsNarrower };
    }

    public SizingProblem Problem { get; }

    /// <summary>The flows of the cut pipes must not depend on the pressure, so every demand is fixed at what it gets now.</summary>
    private static Node AsSupplied(Network network, int index, Survey survey)
    {
        Node node = network.Nodes[index];
        return network.PressureDemand is { } driven && node.Demand > 0 ? node with { Demand = node.Demand * driven.ShareAt(survey.Heads[index] - node.Elevation) } : node;
    }

    private void FindLinks(byte[] design)
    {
        SizingProblem whole = tables.Problem;
        foreach (int link in subnetwork.Decisions.SelectMany(whole.LinksOf))
        {
            links[link] = whole.Network.Links[link].Bore;
        }

        foreach (int node in subnetwork.Nodes)
        {
            foreach (Signed step in tables.Graph.Leaving(node))
            {
                Edge edge = tables.Plan.Graph.Edges[step.Index];
                foreach (int link in IsCut(edge) ? [] : edge.Links)
                {
                    Bore bore = whole.WorkOn(link, edge.Decision < 0 ? 0 : design[edge.Decision]).Bore;
                    if (whole.Network.Links[link].Kind != LinkKind.Pipe || !bore.IsAbsent)
                    {
                        links.TryAdd(link, bore);
                    }
                }
            }
        }
    }

    private bool IsCut(Edge edge) =>
        edge.Links.Count > 0 && tables.Problem.Network.Links[edge.Links[0]] is var link && !(nodeOf.ContainsKey(link.From) && nodeOf.ContainsKey(link.To));

    /// <summary>A node's limits, with what a cut pipe that leaves it adds to them.</summary>
    private PressureLimits Narrowed(PressureLimits limits, int node, Signed cut, Survey survey)
    {
        double pressure = survey.Heads[node] - survey.Load.Network.Nodes[node].Elevation;
        double lowest = pressure - RoomShare * survey.RoomAlong(cut) - Rounding;

        // An inflow that is taken as given would push against any head, but the real one stops at the head that drives it.
        Link pipe = tables.Problem.Network.Links[tables.Plan.Graph.Edges[cut.Index].Links[0]];
        double drive = Math.Abs(survey.Heads[pipe.From] - survey.Heads[pipe.To]);
        bool feeds = -cut.Sign * survey.Flows[cut.Index] > LeastFeed * survey.Tree.Inflow[node];
        double highest = feeds ? pressure + drive / 2 + LeastRise : double.PositiveInfinity;
        return double.IsFinite(drive) ? new(Math.Max(limits.Minimum, lowest), Math.Min(limits.Maximum, highest)) : limits;
    }

    private Load LoadOf(Survey survey)
    {
        Load whole = survey.Load;
        Node[] nodes = [.. subnetwork.Nodes.Select(node => AsSupplied(whole.Network, node, survey))];
        PressureLimits[] pressures = [.. subnetwork.Nodes.Select(node => whole.Pressures[node])];
        foreach ((int index, int node) in subnetwork.Nodes.Index().Where(node => !nodes[node.Index].IsSource))
        {
            foreach (Signed step in tables.Graph.Leaving(node))
            {
                if (IsCut(tables.Plan.Graph.Edges[step.Index]))
                {
                    nodes[index] = nodes[index] with { Demand = nodes[index].Demand + step.Sign * survey.Flows[step.Index] };
                    pressures[index] = Narrowed(pressures[index], node, step, survey);
                }
            }
        }

        Link Moved(Link link, Bore bore) => link with { From = nodeOf[link.From], To = nodeOf[link.To], Diameter = bore.Diameter, Roughness = bore.Roughness };
        Network network = whole.Network with { Nodes = nodes, Links = [.. links.Select(link => Moved(whole.Network.Links[link.Key], link.Value))], Schedule = new(), PressureDemand = null };
        return new(whole.Case, network, pressures, [.. links.Keys.Select(link => whole.Pipes[link])]);
    }
}
