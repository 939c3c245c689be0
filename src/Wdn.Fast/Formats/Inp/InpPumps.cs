namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads what a row of [PUMPS] says after its ID and nodes.</summary>
internal sealed class InpPumps(Units units, InpSeries series, InputLog log)
{
    public const double KilowattsPerHorsepower = 0.7457;

    /// <summary>EPANET's foot-cubic-feet a second in one horsepower.</summary>
    public const double LiftPerHorsepower = 8.814;
    public const int FirstField = 3;

    private bool hasWarnedOfKilowatts;

    /// <summary>The speeds that patterns give, which overrule [STATUS].</summary>
    public List<Patterned> Speeds { get; } = [];

    /// <summary>Whether a row has bare numbers, as in EPANET 1, where later versions have keywords.</summary>
    public static bool HasOldForm(InpRow row) => row[FirstField] is [>= '0' and <= '9' or '.', ..];

    /// <summary>
    /// The points of an old row's curve, in the file's units: from a head and a flow, or from a shut-off head and two
    /// such pairs. Empty if the row gives only a power.
    /// </summary>
    public static Point[] OldCurve(InpRow row)
    {
        Point Pair(int field) => new(row.Positive(field + 1, "flow"), row.NotNegative(field, "head"));
        return (row.Count - FirstField) switch
        {
            1 => [],
            2 => [Pair(FirstField)],
            _ when row.Has(FirstField + 5, "a power, a head and a flow, or a shut-off head and two heads with their flows") =>
                [new(0, row.Positive(FirstField, "head")), Pair(FirstField + 1), Pair(FirstField + 3)],
            _ => [],
        };
    }

    /// <param name="row">The row.</param>
    /// <param name="pump">Its link so far.</param>
    /// <param name="index">The index that the link will have.</param>
    public Link Read(InpRow row, Link pump, int index)
    {
        if (HasOldForm(row))
        {
            return pump with { Pump = ReadOldForm(row) };
        }

        bool rated = false;
        if ((row.Count - FirstField) % 2 == 1)
        {
            row.Warn($"{InputLog.Quote(row[row.Count - 1])} has no value after it, and as in EPANET is skipped");
        }

        for (int field = FirstField; field + 1 < row.Count; field += 2)
        {
            rated |= row.Is(field, "HEAD") || row.Is(field, "POWE");
            if (row.Is(field, "HEAD"))
            {
                pump = pump with { Pump = FitCurve(row, series.Curve(row, field + 1, units.Flow.Size, units.Length.Size)) };
            }
            else if (row.Is(field, "POWE"))
            {
                pump = pump with { Pump = pump.Pump ?? ReadPower(row, field + 1) };
            }
            else if (row.Is(field, "SPEE"))
            {
                double speed = row.NotNegative(field + 1, "speed");
                pump = pump with { Command = LinkCommand.AtSpeed(speed), StartsIdle = speed == 0 };
            }
            else if (row.Is(field, "PATT"))
            {
                Speeds.Add(new(index, 1, series.Pattern(row, field + 1) ?? []));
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

    private static PumpCurve.ConstantPower OfHorsepower(double horsepower) => new(LiftPerHorsepower * horsepower * Units.Foot * Units.CubicFoot);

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

    /// <summary>EPANET 2.3 converts kilowatts twice. Its heads are the ones to match, so this does too, and warns.</summary>
    private PumpCurve.ConstantPower ReadPower(InpRow row, int field)
    {
        if (units.IsMetric && !hasWarnedOfKilowatts)
        {
            hasWarnedOfKilowatts = true;
            log.Warn(row.Place, "as in EPANET 2.3, a pump whose POWER is in kW delivers 34% more than that; EPANET 2.2 did not, so check it or give the pump a curve");
        }

        return OfHorsepower(row.Positive(field, "power") / (units.IsMetric ? KilowattsPerHorsepower * KilowattsPerHorsepower : 1));
    }

    private PumpCurve? ReadOldForm(InpRow row)
    {
        Point[] curve = OldCurve(row);
        string meaning = curve.Length > 0 ? "a curve of heads and flows" : $"a constant {row[FirstField]} {(units.IsMetric ? "kW" : "hp")} given to the water";
        log.Warn(row.Place, $"pump {InputLog.Quote(row[0])} has the form of EPANET 1, and is read as {meaning}; EPANET 2.3 cannot run it, so design.inp has it in today's form");
        return curve.Length > 0
            ? FitCurve(row, [.. curve.Select(point => new Point(units.Flow.ToSi(point.X), units.Length.ToSi(point.Y)))])
            : OfHorsepower(row.Positive(FirstField, "power") / (units.IsMetric ? KilowattsPerHorsepower : 1));
    }
}
