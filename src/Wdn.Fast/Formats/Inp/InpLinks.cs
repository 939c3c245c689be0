using Wdn.Fast.Networks;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads the pipes, pumps and valves.</summary>
internal sealed class InpLinks(InpOptions options, InpSeries series, InpTable<Node> nodes)
{
    private const double KilowattsPerHorsepower = 0.7457;
    private static readonly LinkKind[] ValveKinds = [.. Enum.GetValues<LinkKind>().Where(kind => kind > LinkKind.Pump)];

    private readonly Units units = options.Units;

    public InpTable<Link> Links { get; } = new("link");

    /// <summary>The speeds that patterns give, which overrule [STATUS].</summary>
    public List<Patterned> PumpSpeeds { get; } = [];

    public void Read(InpDocument document)
    {
        foreach (InpRow row in document.Rows("PIPES").Where(row => row.Has(3, "an ID and two nodes")))
        {
            Links.Add(row, ReadPipe(row, document.Log));
        }

        foreach (InpRow row in document.Rows("PUMPS").Where(row => row.Has(5, "an ID, two nodes, and HEAD or POWER")))
        {
            Links.Add(row, ReadPump(row));
        }

        HashSet<int> regulated = [];
        foreach (InpRow row in document.Rows("VALVES").Where(row => row.Has(5, "an ID, two nodes, a diameter and a type")))
        {
            Link valve = ReadValve(row);
            int node = valve.Kind == LinkKind.Prv ? valve.To : valve.From;
            if (valve.Kind is LinkKind.Prv or LinkKind.Psv && node >= 0 && (nodes[node].IsSource || !regulated.Add(node)))
            {
                row.Error($"the valve cannot set the pressure at {InputLog.Quote(nodes[node].Id)}, which a tank, a reservoir or another valve sets");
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

    private Link ReadPipe(InpRow row, InputLog log)
    {
        if (row.Count < 6 && log.Warnings.Count < 20)
        {
            log.Warn(row.Place, $"pipe {InputLog.Quote(row[0])} lacks its length, diameter or roughness; EPANET's defaults are used");
        }

        bool IsStatus(int field) => row.Is(field, "OPEN") || row.Is(field, "CLOSED") || row.Is(field, "CV");
        int status = row.Count == 7 && IsStatus(6) ? 6 : 7;
        if (status < row.Count && !IsStatus(status))
        {
            row.Error($"status {InputLog.Quote(row[status])} is not OPEN, CLOSED or CV");
        }

        return Start(row, LinkKind.Pipe) with
        {
            Length = units.Length.ToSi(row.Positive(3, "length", units.IsMetric ? 100 : 330)),
            Diameter = units.Diameter.ToSi(row.Positive(4, "diameter", units.IsMetric ? 254 : 10)),
            Roughness = options.Formula switch
            {
                LossFormula.DarcyWeisbach => units.Length.ToSi(row.Positive(5, "roughness", 0.0005)) / 1000,
                LossFormula.ChezyManning => row.Positive(5, "roughness", 0.01),
                _ => row.Positive(5, "roughness", 130),
            },
            MinorLoss = status == 6 ? 0 : row.NotNegative(6, "minor loss"),
            HasCheckValve = row.Is(status, "CV"),
            Command = row.Is(status, "CLOSED") ? LinkCommand.Closed : LinkCommand.Open,
        };
    }

    private Link ReadPump(InpRow row)
    {
        Link pump = Start(row, LinkKind.Pump);
        bool rated = false;
        for (int field = 3; field < row.Count && row.Has(field + 2, $"a value after {InputLog.Quote(row[field])}"); field += 2)
        {
            rated |= row.Is(field, "HEAD") || row.Is(field, "POWE");
            if (row.Is(field, "HEAD"))
            {
                pump = pump with { Pump = FitCurve(row, series.Curve(row, field + 1, units.Flow.Size, units.Length.Size)) };
            }
            else if (row.Is(field, "POWE"))
            {
                // EPANET 2.3 converts kilowatts twice. Its heads are the ones to match, so this does too, and warns.
                double horsepower = row.Positive(field + 1, "power") / (units.IsMetric ? KilowattsPerHorsepower * KilowattsPerHorsepower : 1);
                pump = pump with { Pump = pump.Pump ?? new PumpCurve.ConstantPower(8.814 * horsepower * Units.Foot * Units.CubicFoot) };
            }
            else if (row.Is(field, "SPEE"))
            {
                pump = pump with { Command = Setting(LinkKind.Pump, row.NotNegative(field + 1, "speed")) };
            }
            else if (row.Is(field, "PATT"))
            {
                PumpSpeeds.Add(new(Links.Items.Count, 1, series.Pattern(row, field + 1) ?? []));
            }
            else
            {
                row.Error($"{InputLog.Quote(row[field])} is not HEAD, POWER, SPEED or PATTERN");
            }
        }

        if (!rated)
        {
            row.Error("the pump has neither a HEAD curve nor a POWER");
        }

        return pump;
    }

    private static PumpCurve? FitCurve(InpRow row, Point[] points)
    {
        // EPANET completes one point with a shut-off head a third higher, and no head at twice the flow.
        if (points is [var only])
        {
            points = [new(0, 1.33334 * only.Y), only, new(2 * only.X, 0)];
        }

        if (points.Zip(points.Skip(1)).Any(pair => pair.First.Y <= pair.Second.Y || pair.First.X >= pair.Second.X))
        {
            row.Error("the pump's head must fall as its flow rises");
            return null;
        }

        if (points is not [{ X: 0 } shutOff, var design, var last])
        {
            return points.Length == 0 ? null : new PumpCurve.Piecewise(points);
        }

        double exponent = Math.Log((shutOff.Y - last.Y) / (shutOff.Y - design.Y)) / Math.Log(last.X / design.X);
        if (exponent > 20)
        {
            row.Error("the pump's three points fit no curve with an exponent up to 20");
        }

        return new PumpCurve.Fitted(design.X, shutOff.Y, (shutOff.Y - design.Y) / Math.Pow(design.X, exponent), exponent);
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

        valve = valve with { Curve = series.Curve(row, 5, units.Flow.Size, units.Length.Size) };
        if (valve.Curve.Length == 1)
        {
            row.Error("a GPV's curve needs at least two points");
        }

        return valve;
    }
}
