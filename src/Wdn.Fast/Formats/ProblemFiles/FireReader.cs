using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads a problem file's fires.</summary>
internal sealed class FireReader(Network network, Chooser junctions, TimesReader times, InputLog log)
{
    public static readonly string[] Keys = ["fireFlow", "firePressure", "fireLoad", "fireAt", "fireMaxVelocity", "hydrants", "hydrantFlows", "unservedHydrants"];

    /// <summary>In m³/s, which a garden hose gives.</summary>
    private const double TinyFlow = 5e-4;

    /// <summary>What a hydrant test has measured is no requirement.</summary>
    private const string NotMeasured = "^(?!.*(available|avail|test|measured|actual|static|base|max))";

    private static readonly TableColumn[] FlowColumns =
    [
        new("node", "^hydrantnode|^node(id)?$", KeyedTable.Node.Headers[1], "^(fire)?hydrants?(id|name|label|no|number)?$|^(id|name)hydrant$", KeyedTable.Node.Headers[2], "^no$"),
        new("flow", $"{NotMeasured}(?=.*(required|needed|design|fire))(?=.*(flow|demand))|^nff$", "^(flow|q)$", $"{NotMeasured}.*(flow|demand)"),
        new("pressure", $"{NotMeasured}(?=.*(required|needed|design|min|fire))(?=.*pressure)|^pmin$", "^pressure$"),
    ];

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

        if (keys.Has("hydrantFlows") && keys.Has("fireFlow") && !keys.Has("hydrants"))
        {
            log.Note(keys["hydrantFlows"]!.Place, "only the junctions of this table are hydrants; --hydrants all adds every other junction, with the flow of --fire-flow");
        }

        Dictionary<string, double> ownPressures = [];
        return new(flow ?? 0, pressure ?? 0)
        {
            Hydrants = keys.Has("hydrants") || keys.Has("hydrantFlows") ? Hydrants(keys, flow, pressure, ownPressures) : null,
            HydrantPressures = ownPressures.Count > 0 ? ownPressures : null,
            Load = keys.Cell("fireLoad")?.Text.Trim() ?? Load.Base.Name,
            Times = times.ReadList(keys, "fireAt"),
            MaxVelocity = velocity ?? double.PositiveInfinity,
            IgnoresUnserved = keys.Word("unservedHydrants", "fail", "ignore") == "ignore",
        };
    }

    private double? Flow(Cell cell)
    {
        double? flow = cell.Flow("fire flow", network.Units, log);
        if (flow is > 0 and < TinyFlow)
        {
            log.WarnSparingly(cell.Place, $"fire flow {InputLog.Quote(cell.Text)} is read as {NumberText.Write(Math.Round(1000 * flow.Value, 4))} L/s, which is less than a garden hose gives");
        }

        if (flow is not (<= 0 or > Fires.MostFlow))
        {
            return flow;
        }

        string most = $"{NumberText.Write(Math.Round(network.Units.Flow.FromSi(Fires.MostFlow)))} {network.Units.Flow.Name}";
        log.Error(cell.Place, $"fire flow {InputLog.Quote(cell.Text)} must be above zero, and at most {most}");
        return null;
    }

    /// <summary>Null unless it asks for more than every customer must keep anyway.</summary>
    private double? OwnPressure(Cell cell, double? general)
    {
        const double Rounding = 1e-5;
        double? own = cell.Pressure("pressure", network.Units, log);
        if (own < general - Rounding)
        {
            log.WarnSparingly(cell.Place, $"pressure {InputLog.Quote(cell.Text)} is below --fire-pressure, which holds at this hydrant too");
        }

        return own > general + Rounding ? own : null;
    }

    /// <summary>Those of the list with the general flow, and those of the table with their own. The table may also give pressures.</summary>
    private Dictionary<string, double> Hydrants(KeySet keys, double? general, double? generalPressure, Dictionary<string, double> ownPressures)
    {
        Dictionary<string, double> hydrants = [];
        if (keys["hydrants"] is { } list)
        {
            // A list that only leaves some out starts from the usual hydrants, and not from every junction.
            bool[] served = IncidentFamily.CustomersOf(network, network);
            junctions.Choose(list, "hydrants", among: node => served[node]).ForEach(node => hydrants[network.Nodes[node].Id] = general ?? 0);
        }

        HashSet<int> listed = [];
        foreach (Dictionary<string, Cell> row in keys.ByNode("hydrantFlows", FlowColumns, junctions, suspect: "pressure|flow|demand"))
        {
            Cell? flow = row.GetValueOrDefault("flow");
            if (!row.TryGetValue("node", out Cell? id) || (flow is null && !keys.Has("fireFlow")))
            {
                log.Error(row.Values.First().Place, $"a hydrant needs a node, and a flow unless --fire-flow gives one; this row has only {InputLog.Quote(row.Values.First().Text)}");
            }
            else if (junctions.Find(id) is int node)
            {
                hydrants[network.Nodes[node].Id] = (flow is null ? general : Flow(flow)) ?? 0;
                if (row.GetValueOrDefault("pressure") is { } cell && OwnPressure(cell, generalPressure) is double own)
                {
                    ownPressures[network.Nodes[node].Id] = own;
                }

                if (!listed.Add(node))
                {
                    log.Error(id.Place, $"hydrant {InputLog.Quote(id.Text)} is listed twice");
                }
            }
        }

        return hydrants;
    }
}
