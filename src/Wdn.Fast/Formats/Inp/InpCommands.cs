using Wdn.Fast.Networks;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Applies [STATUS] to the links, and sorts [CONTROLS] by when they act.</summary>
internal sealed class InpCommands(InpOptions options, InpTable<Node> nodes, InpLinks reader)
{
    private const int MaxRanges = 100;

    private readonly InpTable<Link> links = reader.Links;

    /// <summary>What the controls do before the first solve.</summary>
    public List<(int Link, LinkCommand Command)> StartCommands { get; } = [];

    /// <summary>Whether some control waits for a later time or another tank level.</summary>
    public bool HasLaterControls { get; private set; }

    /// <summary>Returns the controls that depend on the solution.</summary>
    public List<PressureControl> Apply(InpDocument document)
    {
        int ranges = 0;
        foreach (InpRow row in document.Rows("STATUS").Where(row => row.Has(2, "a link and a status")))
        {
            // Each range visits every link, so their number bounds the time to read.
            if (row.Count > 2 && ++ranges > MaxRanges)
            {
                throw document.Log.Fatal(row.Place, $"[STATUS] has more than the limit of {MaxRanges} ranges of links");
            }

            ApplyStatus(row);
        }

        IEnumerable<string> ruled = InpRules.Actions(document).Select(row => row[InpRules.LinkField]);
        foreach (int link in document.Rows("CONTROLS").Select(row => row[1]).Concat(ruled).Select(links.Find).OfType<int>())
        {
            links[link] = links[link] with { IsControlled = true };
        }

        return [.. document.Rows("CONTROLS").Select(ApplyControl).OfType<PressureControl>()];
    }

    private void ApplyStatus(InpRow row)
    {
        int field = row.Count - 1;
        IEnumerable<int> chosen = field > 1
            ? Enumerable.Range(0, links.Items.Count).Where(link => !links[link].HasCheckValve && InRange(links[link].Id, row[0], row[1]))
            : links.Require(row, 0) is int one ? [one] : [];
        foreach (int link in chosen)
        {
            // A number means nothing to a pipe here, and ACTIVE leaves a valve at its setting.
            bool numeric = !row.Is(field, "OPEN") && !row.Is(field, "CLOSED");
            if (!row.Is(field, "ACTIVE") && ReadCommand(row, field, links[link]) is { } command && !(numeric && links[link].Kind == LinkKind.Pipe))
            {
                links[link] = links[link] with { Command = command };
            }
        }
    }

    private static bool InRange(string id, string first, string last) =>
        long.TryParse(first, out long low) && long.TryParse(last, out long high)
            ? long.TryParse(id, out long number) && number >= low && number <= high
            : string.CompareOrdinal(first, id) <= 0 && string.CompareOrdinal(id, last) <= 0;

    private LinkCommand? ReadCommand(InpRow row, int field, Link link)
    {
        LinkCommand? word = row.Is(field, "OPEN") ? LinkCommand.Open : row.Is(field, "CLOSED") ? LinkCommand.Closed : null;
        if (link.HasCheckValve || (link.Kind == LinkKind.Gpv && word is null))
        {
            row.Error(link.HasCheckValve ? "the status of a check valve cannot be set" : "a GPV can only be OPEN or CLOSED");
            return null;
        }

        return word ?? reader.Setting(link.Kind, row.NotNegative(field, "status or setting"));
    }

    private PressureControl? ApplyControl(InpRow row)
    {
        if (!row.Has(6, "LINK id status, then IF NODE id ABOVE|BELOW value or AT TIME|CLOCKTIME time")
            || row.Is(row.Count - 1, "DISABLED")
            || links.Require(row, 1) is not int link
            || ReadCommand(row, 2, links[link]) is not { } command)
        {
            return null;
        }

        bool acts = false;
        if (row.Is(4, "TIME") || row.Is(4, "CLOCKTIME"))
        {
            acts = row.Is(4, "TIME") ? row.Seconds(5) == 0 : row.Seconds(5) % 86400 == options.StartClockTime;
        }
        else if (row.Has(8, "LINK id status IF NODE id ABOVE|BELOW value") && nodes.Require(row, 5) is int index)
        {
            Node node = nodes[index];
            bool above = row.Is(6, "ABOVE");
            double value = row.Number(7, "level or pressure");
            if (!above && !row.Is(6, "BELOW"))
            {
                row.Error($"{InputLog.Quote(row[6])} is not ABOVE or BELOW");
            }

            if (!node.IsSource)
            {
                return new(link, command, index, above, node.Elevation + options.Units.Pressure.ToSi(value));
            }

            // EPANET compares volumes, and a reservoir's is the same at every level.
            double head = node.Elevation + options.Units.Length.ToSi(value);
            acts = node.Kind == NodeKind.Reservoir || (above ? node.FixedHead >= head : node.FixedHead <= head);
        }

        HasLaterControls |= !acts;
        if (acts)
        {
            StartCommands.Add((link, command));
        }

        return null;
    }
}
