namespace Wdn.Fast.Networks;

/// <summary>What a tank stores, in SI units.</summary>
/// <param name="Node">Its index among the nodes.</param>
/// <param name="Lowest">The head at which it is empty.</param>
/// <param name="Highest">The head at which it is full.</param>
/// <param name="Area">Of its water's surface, unless it has a curve.</param>
/// <param name="Curve">Its volume against its head, or empty.</param>
internal sealed record Tank(int Node, double Lowest, double Highest, double Area, Point[] Curve)
{
    /// <summary>Whether it spills what it cannot hold, and so never shuts its inlets.</summary>
    public bool Overflows { get; init; }

    /// <summary>Whether EPANET's rounding keeps it from shutting them once its level has moved.</summary>
    public bool NeverSeemsFull { get; init; }

    /// <summary>Whether that keeps it from shutting its outlets, which only a curve can cause.</summary>
    public bool NeverSeemsEmpty { get; init; }

    /// <summary>Only differences of volume mean anything.</summary>
    public double VolumeAt(double head) => Curve.Length == 0 ? (head - Lowest) * Area : Interpolate(Curve, head, inverse: false);

    [MethodImpl(Inline)]
    public double HeadAt(double volume) => Curve.Length == 0 ? Lowest + volume / Area : Interpolate(Curve, volume, inverse: true);

    /// <summary>Straight between the points, and level past both ends.</summary>
    public static double Interpolate(ReadOnlySpan<Point> curve, double at, bool inverse)
    {
        Point before = default;
        for (int index = 0; index < curve.Length; index++)
        {
            Point point = inverse ? new(curve[index].Y, curve[index].X) : curve[index];
            if (point.X >= at)
            {
                return index == 0 ? point.Y : point.Y - (point.X - at) * (point.Y - before.Y) / (point.X - before.X);
            }

            before = point;
        }

        return before.Y;
    }
}
