using System.Runtime.InteropServices;
using Wdn.Fast.Formats;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>What EPANET makes of one file at time zero, as a user who opens it would see.</summary>
/// <param name="Code">EPANET's: zero, a warning up to 100, or an error.</param>
/// <param name="Messages">Its errors and warnings, in its own words.</param>
/// <param name="Heads">In m, for each node of the network that was asked about; empty after an error.</param>
/// <param name="Flows">In m³/s, for each of its links; zero for one that the file lacks.</param>
internal sealed record EpanetRun(int Code, IReadOnlyList<string> Messages, double[] Heads, double[] Flows)
{
    private const int Unbalanced = 1, NodeHead = 10, LinkFlow = 8;

    public bool HasAnswer => Heads.Length > 0;

    public bool IsBalanced => HasAnswer && Code != Unbalanced;

    /// <summary>Whether its statuses had settled too. A later warning hides that one's code, so only the message tells.</summary>
    public bool IsStable => IsBalanced && !Messages.Any(message => message.Contains("Maximum trials", StringComparison.Ordinal));

    /// <param name="library">The toolkit.</param>
    /// <param name="model">The file, which EPANET gets byte for byte.</param>
    /// <param name="network">Its nodes and links.</param>
    /// <param name="accuracy">Null keeps the model's own.</param>
    public static unsafe EpanetRun Of(EpanetLibrary library, TextFile model, Network network, double? accuracy)
    {
        using var project = new EpanetProject(library, model, accuracy, isQuiet: false);
        int code = project.OpenCode;
        double[] heads = [];
        double[] flows = [];
        if (!EpanetLibrary.IsError(code))
        {
            CLong time;
            library.InitH(project.Handle, 0);
            code = library.RunH(project.Handle, &time);
        }

        if (!EpanetLibrary.IsError(code))
        {
            heads = [.. network.Nodes.Select(node => network.Units.Length.ToSi(library.NodeValue(project.Handle, project.NodeIndex(node.Id), NodeHead)))];
            flows = [.. network.Links.Select(link => network.Units.Flow.ToSi(library.LinkValue(project.Handle, project.LinkIndex(link.Id), LinkFlow)))];
        }

        return new(code, project.CloseWithMessages(code), heads, flows);
    }
}
