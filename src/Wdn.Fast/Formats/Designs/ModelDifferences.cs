namespace Wdn.Fast.Formats.Designs;

/// <summary>Holds an edited copy of a model against the model.</summary>
internal sealed class ModelDifferences
{
    private readonly Network model;
    private readonly Network copy;
    private readonly Dictionary<string, Link> links;
    private readonly Dictionary<string, string> doubled = [];

    /// <param name="model">The problem's network.</param>
    /// <param name="modelLinks">How many of its links its model has.</param>
    /// <param name="copy">The edited model.</param>
    public ModelDifferences(Network model, int modelLinks, Network copy)
    {
        this.model = model;
        this.copy = copy;
        links = model.Links.Take(modelLinks).ToDictionary(link => link.Id);
        ILookup<(string, string), Link> between = links.Values.Where(link => link.Kind == LinkKind.Pipe).ToLookup(link => Ends(model, link));
        foreach (Link added in copy.Links.Where(link => link.Kind == LinkKind.Pipe && !links.ContainsKey(link.Id)))
        {
            // Of several old pipes between the same nodes, the one that it is named after.
            IEnumerable<Link> alike = between[Ends(copy, added)].Where(old => IsNear(old.Length, added.Length));
            if (alike.MaxBy(old => added.Id.AsSpan().CommonPrefixLength($"{old.Id}_")) is { } beside)
            {
                doubled[added.Id] = beside.Id;
            }
        }
    }

    /// <summary>For a pipe that only the copy has, the model's pipe with the same ends and length; else null.</summary>
    public string? Doubled(string id) => doubled.GetValueOrDefault(id);

    /// <summary>The nodes and links that differ in something that is no part of a design.</summary>
    public IEnumerable<string> BesidePipes()
    {
        Dictionary<string, Node> nodes = model.Nodes.ToDictionary(node => node.Id);
        bool IsSameNode(Node node) => nodes.TryGetValue(node.Id, out Node? own)
            && IsNear(own.Elevation, node.Elevation) && IsNear(own.Demand, node.Demand) && IsNear(own.FixedHead ?? 0, node.FixedHead ?? 0)
            && IsNear(own.Emitter, node.Emitter) && IsNear(own.Leak.Fixed, node.Leak.Fixed) && IsNear(own.Leak.Growing, node.Leak.Growing);
        bool IsSameLink(Link link) => !links.TryGetValue(link.Id, out Link? own) ? link.Kind == LinkKind.Pipe
            : own.Kind == link.Kind && Ends(model, own) == Ends(copy, link) && IsNear(own.Length, link.Length) && IsNear(own.MinorLoss, link.MinorLoss)
                && (link.Kind == LinkKind.Pipe || own.Command == link.Command);

        return
        [
            .. copy.Nodes.Where(node => !IsSameNode(node)).Select(node => node.Id),
            .. copy.Links.Where(link => !IsSameLink(link)).Select(link => link.Id),
            .. links.Keys.Except(copy.Links.Select(link => link.Id)),
        ];
    }

    private static bool IsNear(double first, double second) => Math.Abs(first - second) <= 1e-6 * Math.Abs(first);

    private static (string, string) Ends(Network network, Link link)
    {
        string from = network.Nodes[link.From].Id, to = network.Nodes[link.To].Id;
        return string.CompareOrdinal(from, to) < 0 ? (from, to) : (to, from);
    }
}
