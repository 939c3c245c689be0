namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads an EPANET model as it stands at time zero, with what moves it on from there.</summary>
internal static class InpReader
{
    private const char NoBreakSpace = '\u00A0';

    /// <summary>A no-break space is a letter, as in EPANET, unless the model makes sense only with it as a blank.</summary>
    public static InpModel Read(TextFile file, InputLog log)
    {
        int first = file.Text.IndexOf(NoBreakSpace, StringComparison.Ordinal);
        if (first < 0 || MakesSense(file))
        {
            return ReadAsItIs(file, log);
        }

        TextFile spaced = file with { Text = file.Text.Replace(NoBreakSpace, ' ') };
        if (!MakesSense(spaced))
        {
            return ReadAsItIs(file, log);
        }

        log.Warn(file.PlaceOf(first), "no-break spaces part the fields, which EPANET cannot read; design.inp has plain spaces");
        return ReadAsItIs(spaced, log);
    }

    private static bool MakesSense(TextFile file)
    {
        try
        {
            // A keyword that is joined to its value would be passed over without an error.
            InpDocument document = ReadAsItIs(file, new()).Document;
            return !document.Rows("OPTIONS").Concat(document.Rows("TIMES")).Any(row => row[0].Contains(NoBreakSpace));
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static InpModel ReadAsItIs(TextFile file, InputLog log)
    {
        var document = new InpDocument(file, log);
        CheckSize(document);
        var options = new InpOptions(document);
        var times = new InpTimes(document);
        var series = new InpSeries(document, options);
        var nodeReader = new InpNodes(options, series);
        nodeReader.Read(document);
        InpTable<Node> nodes = nodeReader.Nodes;
        var linkReader = new InpLinks(options, series, nodes, log);
        linkReader.Read(document);
        log.ThrowIfErrors();
        InpLeakage.Read(document, options.Units, nodes, linkReader.Links);
        var commands = new InpCommands(options, times, nodes, linkReader);
        List<PressureControl> controls = commands.Apply(document);
        log.ThrowIfErrors();

        ReadMap(document, nodes, linkReader.Links);
        WarnOfRules(document);

        Network network = new Network(nodes.Items, linkReader.Links.Items, options.Units)
        {
            Title = document.Rows("TITLE").Select(row => file.Text[row.Extent].Trim()).FirstOrDefault() ?? "",
            Formula = options.Formula,
            Viscosity = options.Viscosity,
            EmitterExponent = options.EmitterExponent,
            EmittersTakeBackflow = options.EmittersTakeBackflow,
            PressureDemand = options.PressureDemand,
            Pumping = new InpEnergy(document).Read(options, series, linkReader.Links.Items),
            Controls = controls,
            Operation = times.Steps() with
            {
                Tanks = nodeReader.Storage.Tanks,
                Controls = commands.StepControls,
                Rules = new InpRuleReader(options.Units, times, nodes, linkReader).Read(document),
            },
            Schedule = new()
            {
                Step = times.PatternStep,
                Start = times.PatternStart,
                DemandMultiplier = options.DemandMultiplier,
                Demands = nodeReader.Demands,
                ReservoirHeads = nodeReader.ReservoirHeads,
                PumpSpeeds = linkReader.Pumps.Speeds,
                StartCommands = commands.StartCommands,
                HasLaterControls = commands.HasLaterControls,
            },
        }.At(0);
        var model = new InpModel(document, network, nodes.Lines, linkReader.Links.Lines);
        InpAudit.Check(model);
        InpQuirks.Tell(model);
        InpRepairs.Apply(document, network);
        log.ThrowIfErrors();
        return model;
    }

    private static void CheckSize(InpDocument document)
    {
        int links = document.Count("PIPES", "PUMPS", "VALVES"), nodes = document.Count("JUNCTIONS", "RESERVOIRS", "TANKS");
        string? fault = links > Network.MaxLinks ? $"the model has {links} links, more than the limit of {Network.MaxLinks}"
            : nodes > Network.MaxNodes ? $"the model has {nodes} nodes, more than the limit of {Network.MaxNodes}"
            : links == 0 ? "no links found: an EPANET model has a [PIPES] section"
            : document.Count("RESERVOIRS", "TANKS") == 0 ? "the model has no reservoir or tank"
            : null;
        if (fault is not null)
        {
            throw document.Log.Fatal(new(document.File.Path), fault);
        }
    }

    /// <summary>The map changes no result, so faulty rows are passed over, as in EPANET.</summary>
    private static void ReadMap(InpDocument document, InpTable<Node> nodes, InpTable<Link> links)
    {
        static Point? At(InpRow row) =>
            NumberText.TryWithComma(row[1], out double x) && NumberText.TryWithComma(row[2], out double y) ? new(x, y) : null;

        foreach (InpRow row in document.Rows("COORDINATES"))
        {
            if (nodes.Find(row[0]) is int node)
            {
                nodes[node] = nodes[node] with { Position = At(row) };
            }
        }

        foreach (IGrouping<int?, Point?> bends in document.Rows("VERTICES").GroupBy(row => links.Find(row[0]), At))
        {
            if (bends.Key is int link)
            {
                links[link] = links[link] with { Vertices = [.. bends.OfType<Point>()] };
            }
        }
    }

    private static void WarnOfRules(InpDocument document)
    {
        if (document.Rows("RULES").FirstOrDefault() is { } rule)
        {
            rule.WarnOfTimeZero("rule-based controls are not applied without --period: in EPANET too, they act only after time zero");
        }
    }
}
