namespace Wdn.Fast.Formats.Inp;

/// <summary>Finds what EPANET 2.3 refuses or misreads in a model that was read, and that no repair of its text could mend.</summary>
internal static class InpAudit
{
    private const int LongestId = 31;

    public static void Check(InpModel model)
    {
        CheckIds(model);
        CheckJunctions(model);
        CheckValveCurves(model);
        CheckValvePlaces(model);
        CheckRules(model);
    }

    private static void Refused(InpModel model, int line, string cause) =>
        model.Document.Log.WarnSparingly(new(model.File.Path, line), $"EPANET cannot open this model: {cause}");

    private static void CheckIds(InpModel model)
    {
        IEnumerable<(string Id, int Line)> ids = model.Network.Nodes.Select(node => node.Id).Zip(model.NodeLines)
            .Concat(model.Network.Links.Select(link => link.Id).Zip(model.LinkLines))
            .Concat(model.Document.Ids("PATTERNS", "CURVES").Select(series => (series.Key, series.Value)));
        System.Text.Encoding encoding = InpTextRepairs.EncodingFor(model.File);
        foreach ((string id, int line) in ids.Where(each => encoding.GetByteCount(each.Id) > LongestId).Take(1))
        {
            Refused(model, line, $"ID {InputLog.Quote(id)} is longer than {LongestId} bytes");
        }
    }

    private static void CheckJunctions(InpModel model)
    {
        Network network = model.Network;
        bool[] isLinked = new bool[network.Nodes.Count];
        foreach (Link link in network.Links)
        {
            isLinked[link.From] = isLinked[link.To] = true;
        }

        foreach ((int index, Node node) in network.Nodes.Index().Where(node => !node.Item.IsSource && !isLinked[node.Index]).Take(1))
        {
            Refused(model, model.NodeLines[index], $"junction {InputLog.Quote(node.Id)} has no link");
        }
    }

    private static void CheckValveCurves(InpModel model)
    {
        bool[] closed = model.Network.AlwaysClosed();
        bool[] staysClosed = (model.Network with { IsRunning = true }).AlwaysClosed();
        foreach ((int index, Link valve) in model.Network.Links.Index().Where(link => link.Item.Kind == LinkKind.Gpv && !staysClosed[link.Index]))
        {
            var place = new Place(model.File.Path, model.LinkLines[index]);
            if (valve.Curve.Length < 2 && closed[index])
            {
                model.Document.BarPeriod(place, $"GPV {InputLog.Quote(valve.Id)} is opened later, so its curve needs at least two points");
            }
            else if (valve.Curve.Length < 2)
            {
                model.Document.Log.Error(place, $"GPV {InputLog.Quote(valve.Id)} is open, so its curve needs at least two points");
            }
            else if (valve.Curve.Zip(valve.Curve.Skip(1)).Any(pair => pair.First.Y > pair.Second.Y))
            {
                const string Effect = "as in EPANET, the loss there is what that stretch would reach at no flow";
                model.Document.Log.WarnSparingly(place, $"the curve of GPV {InputLog.Quote(valve.Id)} falls; {Effect}");
            }
        }
    }

    private static void CheckValvePlaces(InpModel model)
    {
        Network network = model.Network;
        bool[] closed = network.AlwaysClosed();
        int[] valves = [.. Enumerable.Range(0, closed.Length).Where(link => network.Links[link].Kind is LinkKind.Prv or LinkKind.Psv or LinkKind.Fcv)];
        if (valves.Length == 0)
        {
            return;
        }

        int[] lines = [.. model.LinkLines.Order()];
        foreach (int index in valves)
        {
            Link valve = network.Links[index];
            if (network.Nodes[valve.From].IsSource || network.Nodes[valve.To].IsSource)
            {
                Refused(model, model.LinkLines[index], $"valve {InputLog.Quote(valve.Id)} needs a pipe between it and the tank or reservoir");
            }
        }

        // EPANET lets a valve pass that stands on the very next row of links.
        bool AreNeighbours(int first, int second) =>
            Math.Abs(Array.BinarySearch(lines, model.LinkLines[first]) - Array.BinarySearch(lines, model.LinkLines[second])) == 1;

        ILookup<int, int> holding = valves.Where(valve => network.Links[valve].Kind != LinkKind.Fcv).ToLookup(valve => HeldNode(network.Links[valve]));
        foreach (int index in valves)
        {
            Link valve = network.Links[index];
            foreach (int other in holding[valve.From].Concat(holding[valve.To]).Where(other => other != index).Take(3))
            {
                Link holder = network.Links[other];
                string pair = $"valves {InputLog.Quote(holder.Id)} and {InputLog.Quote(valve.Id)}";
                int line = Math.Max(model.LinkLines[index], model.LinkLines[other]);
                if (Clash(holder, valve) && !AreNeighbours(index, other))
                {
                    Refused(model, line, $"{pair} need a pipe between them");
                }
                else if (other < index && valve.Kind != LinkKind.Fcv && HeldNode(valve) == HeldNode(holder) && !closed[index] && !closed[other])
                {
                    const string Effect = "here the one that the pressure calls for acts, and EPANET may give other heads; put a pipe between them";
                    model.Document.Log.WarnSparingly(new(model.File.Path, line), $"{pair} set the same pressure; {Effect}");
                }
            }
        }
    }

    private static int HeldNode(Link valve) => valve.Kind == LinkKind.Prv ? valve.To : valve.From;

    /// <summary>Whether EPANET forbids another valve at the node that a PRV or PSV holds.</summary>
    private static bool Clash(Link holder, Link other)
    {
        bool continuesTheLine = HeldNode(holder) == (holder.Kind == LinkKind.Prv ? other.From : other.To);
        return other.Kind == holder.Kind || continuesTheLine;
    }

    private static void CheckRules(InpModel model)
    {
        if (model.Document.Count("RULES") == 0)
        {
            return;
        }

        HashSet<string> nodes = [.. model.Network.Nodes.Select(node => node.Id)];
        HashSet<string> links = [.. model.Network.Links.Select(link => link.Id)];
        foreach (InpRow row in model.Document.Rows("RULES").Where(row => !row.Is(0, "RULE")))
        {
            if ((InpRules.NamesNode(row) && !nodes.Contains(row[2])) || (InpRules.NamesLink(row) && !links.Contains(row[2])))
            {
                Refused(model, row.Line, $"the rule names {InputLog.Quote(row[2])}, which is not defined");
            }
            else if (!row.IsAny(0, "IF", "AND", "OR", "THEN", "ELSE", "PRIO", "DISABLED"))
            {
                Refused(model, row.Line, $"{InputLog.Quote(row[0])} starts no clause of a rule");
            }
        }
    }
}
