using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads a problem file's fires.</summary>
internal sealed class FireReader(Network network, Chooser junctions, TimesReader times, InputLog log)
{
    public static readonly string[] Keys = ["fireFlow", "firePressure", "fireLoad", "fireAt", "fireMaxVelocity", "hydrants", "hydrantFlows", "unservedHydrants"];

    private static readonly TableColumn[] FlowColumns = [KeyedTable.Node, new("flow", "^(fire)?flow$", "flow|demand")];

    /// <summary>Null without fires, or after an error.</summary>
    public FireFlows? Read(KeySet keys)
    {
        if (Keys.FirstOrDefault(keys.Has) is not { } first)
        {
            return null;
        }

        if (!keys.Has("firePressure") || !(keys.Has("fireFlow") || keys.Has("hydrantFlows")))
        {
            log.Error(keys[first]!.Place, "fires need both --fire-pressure and --fire-flow, or --hydrant-flows in place of that");
            return null;
        }

        double? flow = keys.Cell("fireFlow") is { } general ? Flow(general) : null;
        double? pressure = keys.Cell("firePressure")!.Pressure("firePressure", network.Units, log);
        double? velocity = keys.Cell("fireMaxVelocity")?.Velocity("fireMaxVelocity", network.Units, log);
        if (velocity <= 0)
        {
            log.Error(keys["fireMaxVelocity"]!.Place, "fireMaxVelocity must be above zero");
        }

        return new(flow ?? 0, pressure ?? 0)
        {
            Hydrants = keys.Has("hydrants") || keys.Has("hydrantFlows") ? Hydrants(keys, flow) : null,
            Load = keys.Cell("fireLoad")?.Text.Trim() ?? Load.Base.Name,
            Times = times.ReadList(keys, "fireAt"),
            MaxVelocity = velocity ?? double.PositiveInfinity,
            IgnoresUnserved = keys.Word("unservedHydrants", "fail", "ignore") == "ignore",
        };
    }

    private double? Flow(Cell cell)
    {
        double? flow = cell.Flow("fire flow", network.Units, log);
        if (flow is not (<= 0 or > Fires.MostFlow))
        {
            return flow;
        }

        string most = $"{NumberText.Write(Math.Round(network.Units.Flow.FromSi(Fires.MostFlow)))} {network.Units.Flow.Name}";
        log.Error(cell.Place, $"fire flow {InputLog.Quote(cell.Text)} must be above zero, and at most {most}");
        return null;
    }

    /// <summary>Those of the list with the general flow, and those of the table with their own.</summary>
    private Dictionary<string, double> Hydrants(KeySet keys, double? general)
    {
        Dictionary<string, double> hydrants = [];
        if (keys["hydrants"] is { } list)
        {
            // A list that only leaves some out starts from the usual hydrants, and not from every junction.
            bool[] served = IncidentFamily.CustomersOf(network, network);
            junctions.Choose(list, "hydrants", among: node => served[node]).ForEach(node => hydrants[network.Nodes[node].Id] = general ?? 0);
        }

        HashSet<int> listed = [];
        foreach (Dictionary<string, Cell> row in keys.ByNode("hydrantFlows", FlowColumns))
        {
            Cell? flow = row.GetValueOrDefault("flow");
            if (!row.TryGetValue("node", out Cell? id) || (flow is null && !keys.Has("fireFlow")))
            {
                log.Error(row.Values.First().Place, $"a hydrant needs a node, and a flow unless --fire-flow gives one; this row has only {InputLog.Quote(row.Values.First().Text)}");
            }
            else if (junctions.Find(id) is int node)
            {
                hydrants[network.Nodes[node].Id] = (flow is null ? general : Flow(flow)) ?? 0;
                if (!listed.Add(node))
                {
                    log.Error(id.Place, $"hydrant {InputLog.Quote(id.Text)} is listed twice");
                }
            }
        }

        return hydrants;
    }
}
