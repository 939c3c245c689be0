namespace Wdn.Fast.Formats;

/// <summary>Gives each node its pressure limits, from the problem's general ones and a table of exceptions.</summary>
internal static class LimitsReader
{
    public static readonly CsvColumn[] Columns =
    [
        new("node", "^node(id)?$", "^(junction|node)(id|name|label|no|number)?$", "^(id|name|label|knoten|noeud|nodo|nudo)$"),
        new("minPressure", "^minpressure$", "^min(imum)?(pressure|p$|$)|^p(ressure)?min", "^(min|req).*pressure"),
        new("maxPressure", "^maxpressure$", "^max(imum)?(pressure|p$|$)|^p(ressure)?max", "^max.*pressure"),
    ];

    public static PressureLimits[] Read(Network network, Dictionary<string, Cell> general, bool demandOnly, List<Dictionary<string, Cell>> rows, InputLog log)
    {
        PressureLimits Override(PressureLimits limits, Dictionary<string, Cell> cells)
        {
            limits = new(
                cells.GetValueOrDefault("minPressure")?.Pressure("minPressure", network.Units, log) ?? limits.Minimum,
                cells.GetValueOrDefault("maxPressure")?.Pressure("maxPressure", network.Units, log) ?? limits.Maximum);
            if (limits.Minimum > limits.Maximum && (cells.GetValueOrDefault("maxPressure") ?? cells.GetValueOrDefault("minPressure")) is { } cell)
            {
                log.Error(cell.Place, $"{InputLog.Quote(cell.Text)} puts the minimum pressure above the maximum");
            }

            return limits;
        }

        PressureLimits usual = Override(PressureLimits.None, general);
        PressureLimits[] limits =
        [
            .. network.Nodes.Select(node => node.IsSource ? PressureLimits.None
                : demandOnly && node.Demand <= 0 ? usual with { Minimum = double.NegativeInfinity } : usual),
        ];

        Dictionary<string, int> indices = network.Nodes.Index().ToDictionary(node => node.Item.Id, node => node.Index);
        Dictionary<int, int> listedOn = [];
        foreach (Dictionary<string, Cell> row in rows)
        {
            if (!row.TryGetValue("node", out Cell? id))
            {
                log.Error(row.Values.First().Place, $"the limit {InputLog.Quote(row.Values.First().Text)} names no node");
            }
            else if (!indices.TryGetValue(id.Text, out int node) || network.Nodes[node].IsSource)
            {
                log.Error(id.Place, $"{InputLog.Quote(id.Text)} is not a junction of the network");
            }
            else if (!listedOn.TryAdd(node, id.Place.Line))
            {
                log.Error(id.Place, $"node {InputLog.Quote(id.Text)} is also listed on line {listedOn[node]}");
            }
            else
            {
                limits[node] = Override(limits[node], row);
            }
        }

        return limits;
    }
}
