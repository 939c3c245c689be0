namespace Wdn.Fast.Networks;

/// <summary>Finds a network's nodes and links by their IDs.</summary>
internal sealed class IdIndex(Network network)
{
    public Dictionary<string, int> Junctions =>
        field ??= network.Nodes.Index().Where(node => !node.Item.IsSource).ToDictionary(node => node.Item.Id, node => node.Index);

    public Dictionary<string, int> Links =>
        field ??= network.Links.Index().ToDictionary(link => link.Item.Id, link => link.Index);

    public Dictionary<string, int> Pipes =>
        field ??= Links.Where(link => network.Links[link.Value].Kind == LinkKind.Pipe).ToDictionary();
}
