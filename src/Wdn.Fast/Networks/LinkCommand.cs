namespace Wdn.Fast.Networks;

/// <summary>
/// What a link is told to do. The setting is a pump's speed, or a valve's pressure (m), flow, loss coefficient or
/// opening; a valve without one is fully open.
/// </summary>
internal readonly record struct LinkCommand(bool IsClosed, double? Setting)
{
    public static LinkCommand Open => new(false, null);

    public static LinkCommand Closed => new(true, null);

    public static LinkCommand AtSpeed(double speed) => speed > 0 ? new(false, speed) : Closed;
}

/// <summary>A control on a junction's head, which only the solution can decide.</summary>
internal sealed record PressureControl(int Link, LinkCommand Command, int Node, bool WhenAbove, double Head)
{
    /// <summary>As in EPANET, a head within 0.0005 ft of the threshold has reached it.</summary>
    public const double Tolerance = 0.0005 * Units.Foot;

    public bool ActsAt(double head) => WhenAbove ? head >= Head - Tolerance : head <= Head + Tolerance;
}
