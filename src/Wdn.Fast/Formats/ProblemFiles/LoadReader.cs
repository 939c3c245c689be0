using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads one entry of a problem file's <c>loads</c>.</summary>
internal sealed class LoadReader(Network network, Chooser junctions, Chooser links, TimesReader times, InputLog log)
{
    public static readonly string[] Keys = ["name", "time", "multiplier", "demands", "extraDemands", "closed", .. PeriodReader.Keys, .. LimitsReader.Keys];

    private static readonly TableColumn[] DemandColumns = [KeyedTable.Node, new("demand", "^demand$", "demand|flow", "^q$")];

    public LoadCase Read(KeySet keys, IReadOnlyList<Limit> limits, TankEnd usualEnd)
    {
        string[] closed = keys["closed"] is { } list ? [.. links.Choose(list, "closed").Select(link => network.Links[link].Id)] : [];
        return new(keys.Cell("name")?.Text.Trim() ?? "")
        {
            Time = keys.Cell("time") is { } time ? ReadTime(time) : TimeSpan.Zero,
            Multiplier = keys.Cell("multiplier")?.Number("multiplier", log) ?? 1,
            Demands = ReadDemands(keys, "demands"),
            ExtraDemands = ReadDemands(keys, "extraDemands"),
            ClosedLinks = closed,
            Period = PeriodReader.Length(keys, log),
            TankEnd = PeriodReader.End(keys, usualEnd, isNeeded: keys.Has("period"), log),
            Limits = limits,
        };
    }

    private TimeSpan ReadTime(Cell cell)
    {
        TimeSpan time = times.Read(cell) ?? TimeSpan.Zero;
        if (times.Doubt(cell) is { } question)
        {
            log.Warn(cell.Place, question);
        }

        if (time > TimeSpan.Zero && !network.Schedule.Varies)
        {
            log.Warn(cell.Place, "the time changes nothing, because the model has no patterns");
        }
        else if (time > TimeSpan.Zero && (network.Schedule.HasLaterControls || network.Nodes.Any(node => node.Kind == NodeKind.Tank)))
        {
            log.Warn(cell.Place, "the time moves only the patterns: tanks stand at their initial levels, and controls as at the start");
        }

        return time;
    }

    /// <summary>An object from junction to flow, or a table.</summary>
    private Dictionary<string, double> ReadDemands(KeySet keys, string key)
    {
        IEnumerable<Dictionary<string, Cell>> rows = keys.ByNode(key, DemandColumns, junctions, suspect: "demand|flow");
        Dictionary<string, double> demands = [];
        foreach (Dictionary<string, Cell> row in rows)
        {
            if (!row.TryGetValue("node", out Cell? id) || !row.TryGetValue("demand", out Cell? flow))
            {
                log.Error(row.Values.First().Place, $"a demand needs both a node and a flow, and this row has only {InputLog.Quote(row.Values.First().Text)}");
            }
            else if (junctions.Find(id) is int node && flow.Flow("demand", network.Units, log) is double demand && !demands.TryAdd(network.Nodes[node].Id, demand))
            {
                log.Error(id.Place, $"node {InputLog.Quote(id.Text)} is listed twice");
            }
        }

        return demands;
    }
}
