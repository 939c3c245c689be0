namespace Wdn.Fast.Formats.Inp;

/// <summary>Applies [STATUS] to the links, and sorts [CONTROLS] by when they act.</summary>
internal sealed class InpCommands(InpOptions options, InpTimes times, InpTable<Node> nodes, InpLinks reader)
{
    private const int MaxRanges = 100;

    private readonly InpTable<Link> links = reader.Links;

    /// <summary>What the controls do before the first solve.</summary>
    public List<(int Link, LinkCommand Command)> StartCommands { get; } = [];

    /// <summary>The controls on times and levels.</summary>
    public List<StepControl> StepControls { get; } = [];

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

        List<(InpRow Row, PressureControl Control)> waiting = [];
        foreach (InpRow row in document.Rows("CONTROLS"))
        {
            if (ApplyControl(row) is { } control)
            {
                waiting.Add((row, control));
            }
        }

        Dictionary<int, LinkCommand> started = StartCommands.GroupBy(start => start.Link).ToDictionary(link => link.Key, link => link.Last().Command);
        return [.. waiting.Select(each => AsEpanetObeys(each.Row, each.Control, started)).OfType<PressureControl>()];
    }

    private void ApplyStatus(InpRow row)
    {
        int field = row.Count - 1;
        bool numeric = !row.IsAny(field, "OPEN", "CLOSED");
        bool CanBeSet(Link link) => !link.HasCheckValve && !(numeric && link.Kind == LinkKind.Gpv);
        IEnumerable<int> chosen = field > 1
            ? Enumerable.Range(0, links.Items.Count).Where(link => CanBeSet(links[link]) && InRange(links[link].Id, row[0], row[1]))
            : links.Require(row, 0) is int one ? [one] : [];
        if (field > 1 && !chosen.Any())
        {
            // A remark without its semicolon makes a row a range, and would otherwise be lost in silence.
            string range = $"the row is read as the range of links from {InputLog.Quote(row[0])} to {InputLog.Quote(row[1])}";
            if (numeric && !NumberText.TryWithComma(row[field], out _))
            {
                row.Error($"{range}, and {InputLog.Quote(row[field])} is no status; a remark needs a ';' before it");
            }
            else
            {
                row.Warn($"{range}, which holds none");
            }
        }

        foreach (int link in chosen)
        {
            // A number means nothing to a pipe here, and ACTIVE leaves a valve at its setting.
            if (!row.Is(field, "ACTIVE") && ReadCommand(row, field, links[link], mayBeNegative: false) is { } command && !(numeric && links[link].Kind == LinkKind.Pipe))
            {
                links[link] = links[link] with { Command = command, StartsIdle = false };
            }
        }
    }

    /// <summary>As in EPANET, a range whose ends start with numbers takes in every ID that starts with one between them.</summary>
    private static bool InRange(string id, string first, string last) =>
        LeadingNumber(first) is > 0 and long low && LeadingNumber(last) is > 0 and long high
            ? LeadingNumber(id) >= low && LeadingNumber(id) <= high
            : string.CompareOrdinal(first, id) <= 0 && string.CompareOrdinal(id, last) <= 0;

    private static long LeadingNumber(ReadOnlySpan<char> id)
    {
        int end = id.IndexOfAnyExceptInRange('0', '9');
        return long.TryParse(end < 0 ? id : id[..end], out long number) ? number : 0;
    }

    /// <summary>A control on a pressure does less in EPANET than its manual says. Null if it does nothing.</summary>
    private PressureControl? AsEpanetObeys(InpRow row, PressureControl control, Dictionary<int, LinkCommand> started)
    {
        Link link = links[control.Link];
        if (link.Kind == LinkKind.Gpv)
        {
            row.Warn($"as in EPANET, a control on a junction's pressure does not move GPV {InputLog.Quote(link.Id)}");
            return null;
        }

        if (link.Kind == LinkKind.Pcv && control.Command.Setting is not null)
        {
            row.Warn($"as in EPANET, a control on a junction's pressure leaves PCV {InputLog.Quote(link.Id)} with the loss that it starts with");
            return control with { Command = new(false, started.GetValueOrDefault(control.Link, link.Command).Setting) };
        }

        return control;
    }

    private LinkCommand? ReadCommand(InpRow row, int field, Link link, bool mayBeNegative)
    {
        LinkCommand? word = row.Is(field, "OPEN") ? LinkCommand.Open : row.Is(field, "CLOSED") ? LinkCommand.Closed : null;
        if (link.HasCheckValve || (link.Kind == LinkKind.Gpv && word is null))
        {
            row.Error(link.HasCheckValve ? "the status of a check valve cannot be set" : "a GPV can only be OPEN or CLOSED");
            return null;
        }

        const string What = "status or setting";
        return word ?? reader.Setting(link.Kind, mayBeNegative ? row.Number(field, What) : row.NotNegative(field, What));
    }

    private PressureControl? ApplyControl(InpRow row)
    {
        if (!row.Has(6, "LINK id status, then IF NODE id ABOVE|BELOW value or AT TIME|CLOCKTIME time"))
        {
            return null;
        }

        bool isDisabled = row.Is(row.Count - 1, "DISABLED");
        if (isDisabled && !(nodes.Find(row[5]) is int watched && !nodes[watched].IsSource && !row.IsAny(4, "TIME", "CLOCKTIME")))
        {
            return null;
        }

        if (links.Require(row, 1) is not int link || ReadCommand(row, 2, links[link], mayBeNegative: links[link].Kind > LinkKind.Pump) is not { } command)
        {
            return null;
        }

        if (isDisabled)
        {
            row.Warn("as in EPANET, a control on a junction's pressure acts although it is DISABLED; make it a comment to turn it off");
        }

        if (row.IsAny(4, "TIME", "CLOCKTIME"))
        {
            AddTimed(row, link, command);
            return null;
        }

        if (!row.Has(8, "LINK id status IF NODE id ABOVE|BELOW value") || nodes.Require(row, 5) is not int index)
        {
            return null;
        }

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
        if (node.Kind == NodeKind.Reservoir)
        {
            row.Warn($"as in EPANET, a control on the level of reservoir {InputLog.Quote(node.Id)} always acts");
        }

        double head = node.Elevation + options.Units.Length.ToSi(value);
        StepControls.Add(new(link, command, node.Kind == NodeKind.Reservoir ? Trigger.Always : above ? Trigger.Above : Trigger.Below, head, index));
        Start(link, command, node.Kind == NodeKind.Reservoir || (above ? node.FixedHead >= head : node.FixedHead <= head));
        return null;
    }

    private void AddTimed(InpRow row, int link, LinkCommand command)
    {
        // EPANET rounds the clock, but cuts a control's time to whole seconds.
        double seconds = Math.Floor(3600 * row.Hours(5));
        if (double.IsNaN(seconds))
        {
            row.Error(row.NotATime(5));
        }

        bool isClock = !row.Is(4, "TIME");
        seconds = isClock ? seconds % Operation.Day : seconds;
        StepControls.Add(new(link, command, isClock ? Trigger.Clock : Trigger.Time, seconds));
        Start(link, command, seconds == (isClock ? times.ClockFor(row) : 0));
    }

    private void Start(int link, LinkCommand command, bool actsNow)
    {
        HasLaterControls |= !actsNow;
        if (actsNow)
        {
            StartCommands.Add((link, command));
        }
    }
}
