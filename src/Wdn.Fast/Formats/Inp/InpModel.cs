namespace Wdn.Fast.Formats.Inp;

/// <summary>A network, with what else its file knows of it.</summary>
/// <param name="document">The file.</param>
/// <param name="network">The network at time zero.</param>
/// <param name="nodeLines">The line of each node.</param>
/// <param name="linkLines">The line of each link.</param>
internal sealed class InpModel(InpDocument document, Network network, IReadOnlyList<int> nodeLines, IReadOnlyList<int> linkLines)
{
    private readonly Dictionary<string, Dictionary<string, string>> tags = [];

    public InpDocument Document => document;

    public TextFile File => document.File;

    public Network Network => network;

    public IReadOnlyList<int> NodeLines => nodeLines;

    public IReadOnlyList<int> LinkLines => linkLines;

    /// <summary>The tag of each NODE or each LINK that has one, by ID.</summary>
    public Dictionary<string, string> Tags(string kind)
    {
        if (!tags.TryGetValue(kind, out Dictionary<string, string>? found))
        {
            found = tags[kind] = [];
            foreach (InpRow row in document.Rows("TAGS").Where(row => row.Count > 2 && row.Is(0, kind)))
            {
                found[row[1]] = row[2];
            }
        }

        return found;
    }

    /// <summary>Refuses the faults that only a period meets.</summary>
    public void CheckPeriod()
    {
        document.PeriodFaults.ForEach(fault => document.Log.Error(fault.Place, fault.Cause));
        document.Log.ThrowIfErrors();
    }

    /// <summary>The warnings so far, less those that a period makes untrue.</summary>
    public string[] WarningsInPeriod() => [.. document.Log.Warnings.Except(document.TimeZeroWarnings)];

    /// <summary>Refuses a demand that nothing can reach, even with every pipe built.</summary>
    public void CheckSupply(Network built)
    {
        foreach (int node in built.StrandedDemands())
        {
            string id = InputLog.Quote(built.Nodes[node].Id);
            document.Log.Error(new(File.Path, nodeLines[node]), $"junction {id} has a demand, but no open link joins it to a reservoir or tank");
        }

        document.Log.ThrowIfErrors();
    }
}
