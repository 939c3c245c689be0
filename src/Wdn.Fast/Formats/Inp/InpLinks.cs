namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads the pipes, pumps and valves.</summary>
internal sealed class InpLinks(InpOptions options, InpSeries series, InpTable<Node> nodes, InputLog log)
{
    /// <summary>The fields of a pipe's row up to its roughness.</summary>
    public const int FullPipeRow = 6;

    private static readonly LinkKind[] ValveKinds = [.. Enum.GetValues<LinkKind>().Where(kind => kind > LinkKind.Pump)];

    private readonly Units units = options.Units;

    public InpTable<Link> Links { get; } = new("link");

    public InpPumps Pumps { get; } = new(options.Units, series, log);

    /// <summary>The length, diameter and roughness of a pipe whose row leaves them out, in the file's units.</summary>
    public static double[] UsualSizes(Units units, LossFormula formula) =>
    [
        units.IsMetric ? 100 : 330,
        units.IsMetric ? 254 : 10,
        formula == LossFormula.DarcyWeisbach ? 0.0005 : formula == LossFormula.ChezyManning ? 0.01 : 130,
    ];

    public void Read(InpDocument document)
    {
        foreach (InpRow row in document.Rows("PIPES").Where(row => row.Has(3, "an ID and two nodes")))
        {
            Links.Add(row, ReadPipe(row));
        }

        foreach (InpRow row in document.Rows("PUMPS").Where(row => row.Has(4, "an ID, two nodes, and HEAD or POWER")))
        {
            Links.Add(row, Pumps.Read(row, Start(row, LinkKind.Pump), Links.Items.Count));
        }

        foreach (InpRow row in document.Rows("VALVES").Where(row => row.Has(5, "an ID, two nodes, a diameter and a type")))
        {
            Link valve = ReadValve(row);
            int node = valve.Kind == LinkKind.Prv ? valve.To : valve.From;
            if (valve.Kind is LinkKind.Prv or LinkKind.Psv && node >= 0 && nodes[node].IsSource)
            {
                row.Error($"the valve cannot set the pressure at {InputLog.Quote(nodes[node].Id)}, which is a tank or a reservoir");
            }

            Links.Add(row, valve);
        }
    }

    /// <summary>The command that a number in [VALVES], [STATUS] or [CONTROLS] gives a link.</summary>
    public LinkCommand Setting(LinkKind kind, double value) => kind switch
    {
        LinkKind.Pipe or LinkKind.Pump when value == 0 => LinkCommand.Closed,
        LinkKind.Pipe => LinkCommand.Open,
        LinkKind.Prv or LinkKind.Psv or LinkKind.Pbv => new(false, units.Pressure.ToSi(value)),
        LinkKind.Fcv => new(false, units.Flow.ToSi(value)),
        _ => new(false, value),
    };

    private Link Start(InpRow row, LinkKind kind)
    {
        if (row[1] == row[2])
        {
            row.Error("the link starts and ends at the same node");
        }

        return new(row[0], kind, nodes.Require(row, 1) ?? -1, nodes.Require(row, 2) ?? -1);
    }

    private Link ReadPipe(InpRow row)
    {
        double[] usual = UsualSizes(units, options.Formula);
        if (row.Count < FullPipeRow && log.Warnings.Count < 20)
        {
            string assumed = string.Join(' ', usual.Skip(row.Count - 3).Select(NumberText.Write));
            const string Caution = "which design.inp spells out, since EPANET takes US and Hazen-Williams defaults unless [OPTIONS] comes first";
            log.Warn(row.Place, $"pipe {InputLog.Quote(row[0])} lacks its length, diameter or roughness; the defaults '{assumed}' are used, {Caution}");
        }

        bool IsStatus(int field) => row.Is(field, "OPEN") || row.Is(field, "CLOSED") || row.Is(field, "CV");
        int status = row.Count == 7 && IsStatus(6) ? 6 : 7;
        if (status < row.Count && !IsStatus(status))
        {
            row.Error($"status {InputLog.Quote(row[status])} is not OPEN, CLOSED or CV");
        }

        double roughness = row.Positive(5, "roughness", usual[2]);
        return Start(row, LinkKind.Pipe) with
        {
            Length = units.Length.ToSi(row.Positive(3, "length", usual[0])),
            Diameter = units.Diameter.ToSi(row.Positive(4, "diameter", usual[1])),
            Roughness = options.Formula == LossFormula.DarcyWeisbach ? units.Length.ToSi(roughness) / 1000 : roughness,
            MinorLoss = status == 6 ? 0 : row.NotNegative(6, "minor loss"),
            HasCheckValve = row.Is(status, "CV"),
            Command = row.Is(status, "CLOSED") ? LinkCommand.Closed : LinkCommand.Open,
        };
    }

    private Link ReadValve(InpRow row)
    {
        LinkKind kind = ValveKinds.FirstOrDefault(kind => row.Is(4, kind.ToString()));
        if (kind == LinkKind.Pipe)
        {
            row.Error($"valve type {InputLog.Quote(row[4])} is not PRV, PSV, FCV, TCV, PBV, GPV or PCV");
        }

        Link valve = Start(row, kind) with { Diameter = units.Diameter.ToSi(row.Positive(3, "diameter")), MinorLoss = row.NotNegative(6, "minor loss") };
        if (kind != LinkKind.Gpv)
        {
            Point[] capacity = kind == LinkKind.Pcv && row.Count > 7 ? series.Curve(row, 7, 1, 1) : [];
            return valve with { Command = Setting(kind, row.Number(5, "setting")), Curve = capacity };
        }

        // Only a GPV that can open needs a curve, which is not known yet.
        return row.Count > 5 ? valve with { Curve = series.Curve(row, 5, units.Flow.Size, units.Length.Size) } : valve;
    }
}
