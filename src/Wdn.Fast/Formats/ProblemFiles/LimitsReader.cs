using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads the limits of a problem file, and those of each of its loads.</summary>
internal sealed class LimitsReader(Network network, Chooser junctions, Chooser pipes, InputLog log)
{
    public const string ResilienceKey = "minResilience";

    public static readonly string[] Keys =
        ["minPressure", "maxPressure", "minShare", "minPressureAt", "limitNodes", "nodes", "maxVelocity", "maxHeadLoss", "taper", "limitPipes", "pipeLimits", ResilienceKey];

    private static readonly TableColumn[] NodeColumns =
    [
        KeyedTable.Node,
        new("minPressure", "^minpressure$", "^min(imum)?(pressure|p$|$)|^p(ressure)?min|^(min|req|needed).*pressure|^pressure.*(min|required)$"),
        new("maxPressure", "^maxpressure$", "^max(imum)?(pressure|p$|$)|^p(ressure)?max|^max.*pressure|^pressure.*max$"),
        new("minShare", "^minshare$", "^min.*share"),
    ];

    private static readonly TableColumn[] PipeColumns =
    [
        KeyedTable.Pipe,
        new("maxVelocity", "^maxvelocity$", "^max.*velocity|^v(elocity)?max"),
        new("maxHeadLoss", "^maxheadloss$", "^max.*(loss|gradient)|(loss|gradient).*max$"),
    ];

    private static readonly (string Key, LimitKind Kind)[] Kinds =
    [
        ("minPressure", LimitKind.MinPressure), ("maxPressure", LimitKind.MaxPressure), ("maxVelocity", LimitKind.MaxVelocity),
        ("maxHeadLoss", LimitKind.MaxHeadLoss), ("taper", LimitKind.Taper), ("minShare", LimitKind.MinShare),
    ];

    /// <summary>Each limit that has been read, with where it stands.</summary>
    private readonly List<(Limit Limit, Cell Cell)> read = [];

    /// <summary>Negative infinity for none, and null after an error.</summary>
    public static double? MinResilience(Cell cell, InputLog log)
    {
        if (cell.Text.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            return double.NegativeInfinity;
        }

        double? value = cell.Number(ResilienceKey, log);
        if (value is < 0 or > 1)
        {
            log.Error(cell.Place, $"{ResilienceKey} {InputLog.Quote(cell.Text)} must be from 0 to 1");
            return null;
        }

        return value;
    }

    /// <summary>The limits in the order in which they are set.</summary>
    /// <param name="keys">Of the file, or of a load.</param>
    /// <param name="file">Of the file. A load's general limits hold where the file's do, unless it says otherwise.</param>
    public List<Limit> Read(KeySet keys, KeySet file)
    {
        int first = read.Count;
        KeySet scope = keys.Over(file, ["minPressureAt", "limitNodes", "limitPipes"]);
        bool atDemands = scope.Word("minPressureAt", "all", "demand") == "demand";
        string[]? nodes = scope["limitNodes"] is { } chosenNodes ? [.. junctions.Choose(chosenNodes, "limitNodes").Select(node => network.Nodes[node].Id)] : null;
        string[]? links = scope["limitPipes"] is { } chosenPipes ? [.. pipes.Choose(chosenPipes, "limitPipes").Select(pipe => network.Links[pipe].Id)] : null;
        foreach ((string key, LimitKind kind) in Kinds)
        {
            if (keys.Cell(key) is { } cell && Value(keys, key, kind, cell) is double value)
            {
                // A general limit replaces all that came before it, also where it does not itself hold.
                var limit = new Limit(kind, value);
                read.Add((Limit.Lifted(kind), cell));
                read.Add((limit with { At = limit.IsOnNodes ? nodes : links, AtDemandsOnly = atDemands && kind == LimitKind.MinPressure }, cell));
            }
        }

        if (keys.Cell(ResilienceKey) is { } least && MinResilience(least, log) is double index)
        {
            read.Add((new(LimitKind.MinResilience, index), least));
        }

        RefuseIdle(keys, "limitNodes", keys.Has("minShare") ? ["minShare"] : ["minPressure", "maxPressure"]);
        RefuseIdle(keys, "limitPipes", "maxVelocity", "maxHeadLoss", "taper");
        ReadRows(keys, keys.Table("nodes", NodeColumns, junctions, "pressure|head|hgl"), "node", junctions, node => network.Nodes[node].Id);
        ReadRows(keys, keys.Table("pipeLimits", PipeColumns, pipes, "velocity|loss|gradient"), "pipe", pipes, pipe => network.Links[pipe].Id);
        return [.. read.Skip(first).Select(entry => entry.Limit)];
    }

    /// <summary>The value that was read last of those that set a node's pressures.</summary>
    public Cell LastPressureAt(string node) => read.Last(entry => entry.Limit.IsOnNodes && entry.Limit.At?.Contains(node) != false).Cell;

    /// <summary>A load that only moves a limit would seem to work, and change nothing.</summary>
    private void RefuseIdle(KeySet keys, string scope, params string[] limits)
    {
        if (keys[scope] is { } item && !limits.Any(keys.Has))
        {
            log.Error(item.Place, $"{scope} says where {string.Join(" and ", limits)} hold, but none of them is given beside it");
        }
    }

    private double? Value(KeySet keys, string key, LimitKind kind, Cell cell)
    {
        if (kind == LimitKind.Taper)
        {
            return keys.Flag(key) == true ? 0 : double.PositiveInfinity;
        }

        if (cell.Text.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            return Limit.Lifted(kind).Value;
        }

        double? value = kind switch
        {
            LimitKind.MaxVelocity => cell.Velocity(key, network.Units, log),
            LimitKind.MaxHeadLoss => cell.HeadLoss(key, log),
            LimitKind.MinShare => cell.Share(key, log),
            _ => cell.Pressure(key, network.Units, log),
        };
        if (value <= 0 && kind is LimitKind.MaxVelocity or LimitKind.MaxHeadLoss)
        {
            log.Error(cell.Place, $"{key} {InputLog.Quote(cell.Text)} must be above zero");
            return null;
        }

        return value;
    }

    private void ReadRows(KeySet keys, List<Dictionary<string, Cell>> rows, string idKey, Chooser chooser, Func<int, string> idOf)
    {
        Dictionary<int, int> listedOn = [];
        foreach (Dictionary<string, Cell> row in rows)
        {
            if (!row.TryGetValue(idKey, out Cell? id))
            {
                log.Error(row.Values.First().Place, $"the limit {InputLog.Quote(row.Values.First().Text)} names no {idKey}");
                continue;
            }

            if (chooser.Find(id) is not int index)
            {
                continue;
            }

            if (!listedOn.TryAdd(index, id.Place.Line))
            {
                log.Error(id.Place, $"{idKey} {InputLog.Quote(id.Text)} is also listed on line {listedOn[index]}");
            }

            foreach ((string key, LimitKind kind) in Kinds)
            {
                if (row.TryGetValue(key, out Cell? cell) && Value(keys, key, kind, cell) is double value)
                {
                    read.Add((new(kind, value) { At = [idOf(index)] }, cell));
                }
            }
        }
    }
}
