namespace Wdn.Fast.Problems;

/// <summary>A network that code adds to, node by node and pipe by pipe. What does not fit throws <see cref="ProblemException"/>.</summary>
internal sealed class NetworkDraft
{
    private readonly List<Node> nodes = [];
    private readonly List<Link> links = [];
    private readonly Dictionary<string, int> nodeIndices = [];
    private readonly HashSet<string> linkIds = [];

    public void AddNode(Node node)
    {
        ProblemException.Unless(nodes.Count < Network.MaxNodes, $"there are more than the limit of {Network.MaxNodes} nodes");
        ProblemException.Unless(double.IsFinite(node.Elevation + node.Demand), $"node '{node.Id}' needs finite numbers");
        ProblemException.Unless(!string.IsNullOrEmpty(node.Id) && nodeIndices.TryAdd(node.Id, nodes.Count), $"the node ID '{node.Id}' is empty or taken");
        nodes.Add(node);
    }

    public void AddPipe(string id, string from, string to, double length, Bore bore)
    {
        int Find(string node) => nodeIndices.TryGetValue(node, out int index) ? index : throw new ProblemException($"pipe '{id}' ends at '{node}', which has not been added");
        var pipe = new Link(id, LinkKind.Pipe, Find(from), Find(to)) { Length = length, Diameter = bore.Diameter, Roughness = bore.Roughness };
        bool isReal = ((double[])[length, bore.Diameter, bore.Roughness]).All(value => value is > 0 and < double.PositiveInfinity);
        ProblemException.Unless(links.Count < Network.MaxLinks, $"there are more than the limit of {Network.MaxLinks} links");
        ProblemException.Unless(isReal, $"pipe '{id}' needs a length, a diameter and a roughness above zero");
        ProblemException.Unless(from != to, $"pipe '{id}' starts and ends at the same node");
        ProblemException.Unless(!string.IsNullOrEmpty(id) && linkIds.Add(id), $"the pipe ID '{id}' is empty or taken");
        links.Add(pipe);
    }

    public Network Build() => new([.. nodes], [.. links], new("LPS"));
}
