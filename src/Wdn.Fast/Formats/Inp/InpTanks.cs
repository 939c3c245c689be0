namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads what a row of [TANKS] says of a tank's storage, which does not bear on time zero.</summary>
internal sealed class InpTanks(Units units, InpSeries series)
{
    private const int VolumeField = 6, CurveField = 7, OverflowField = 8;

    public List<Tank> Tanks { get; } = [];

    /// <param name="row">The row.</param>
    /// <param name="node">The index that its node will have.</param>
    /// <param name="shape">Its numbers, in the file's units.</param>
    public void Read(InpRow row, int node, TankShape shape)
    {
        IReadOnlyList<Point>? curve = series.FindCurve(row[CurveField]);
        if (FaultOf(row, shape, curve) is { } fault)
        {
            row.Warn($"EPANET cannot open this model: {fault}");
            row.BarPeriod(fault);
            return;
        }

        if (shape.Diameter == 0)
        {
            return;
        }

        if (curve is not null && (curve.Count < 2 || curve.Zip(curve.Skip(1)).Any(pair => pair.First.X >= pair.Second.X || pair.First.Y > pair.Second.Y)))
        {
            row.BarPeriod("the levels of the tank's curve must rise, and its volumes must not fall");
            return;
        }

        double length = units.Length.Size;
        double Head(double level) => units.Length.ToSi(shape.Elevation) + units.Length.ToSi(level);
        Point[] points = [.. curve ?? []];
        Point[] volumes = Array.ConvertAll(points, point => new Point(Head(point.X), point.Y * length * length * length));
        double leastVolume = row.Number(VolumeField, "minimum volume");
        Tanks.Add(new(node, Head(shape.Lowest), Head(shape.Highest), Bore.AreaOf(shape.Diameter * length), volumes)
        {
            Overflows = row.Is(OverflowField, "YES"),
            NeverSeemsFull = RoundingAt(shape.Highest, shape, leastVolume, points) < 0,
            NeverSeemsEmpty = RoundingAt(shape.Lowest, shape, leastVolume, points) > 0,
        });
    }

    private static string? FaultOf(InpRow row, TankShape shape, IReadOnlyList<Point>? curve)
    {
        const double Rounding = 1e-6;
        bool hasCurve = row[CurveField] is not ("" or ['*', ..]);
        bool isBeyondCurve = curve is [var first, ..] && shape.Diameter > 0 && (shape.Lowest < first.X - Rounding || shape.Highest > curve[^1].X + Rounding);
        bool hasVolume = NumberText.TryWithComma(row[VolumeField], out double volume) && volume >= 0;
        return hasCurve && curve is null ? $"curve {InputLog.Quote(row[CurveField])} is not defined"
            : hasCurve && isBeyondCurve ? "the tank's levels go beyond its volume curve"
            : row.Count > OverflowField && !row.IsAny(OverflowField, "YES", "NO") ? $"overflow {InputLog.Quote(row[OverflowField])} is not YES or NO"
            : row.Count > VolumeField && !hasVolume ? "the minimum volume is not a number from zero up"
            : null;
    }

    /// <summary>
    /// EPANET takes a level to a volume and back, in feet, and then compares it with the limit exactly. This is what that
    /// adds to the level, so the order of the operations matters.
    /// </summary>
    private double RoundingAt(double level, TankShape shape, double leastVolume, Point[] curve)
    {
        double foot = units.IsMetric ? Units.Foot : 1;
        double cubicFoot = foot * foot * foot;
        double ground = shape.Elevation / foot;
        double limit = ground + level / foot;
        if (curve.Length > 0)
        {
            double stored = Tank.Interpolate(curve, level, inverse: false) / cubicFoot;
            return ground + Tank.Interpolate(curve, stored * cubicFoot, inverse: true) / foot - limit;
        }

        double area = Math.PI * (shape.Diameter * shape.Diameter) / 4;
        double empty = leastVolume > 0 ? leastVolume : area * shape.Lowest;
        double filled = empty + area * (level - shape.Lowest);
        double areaInFeet = Math.PI * (shape.Diameter / foot * (shape.Diameter / foot)) / 4;
        return ground + shape.Lowest / foot + (filled / cubicFoot - empty / cubicFoot) / areaInFeet - limit;
    }
}

/// <summary>A tank's numbers as its row has them.</summary>
internal readonly record struct TankShape(double Elevation, double Lowest, double Highest, double Diameter);
